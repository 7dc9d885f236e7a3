"""The body of `POST /requests`."""

from operator import not_
from typing import Any

from pydantic import ConfigDict, Field

from antroute.model.callback import Callback
from antroute.model.fleet import Vehicle
from antroute.model.grid import Grid
from antroute.model.options import ChangeOptions
from antroute.model.orders import Customer, Shipment
from antroute.model.progress import ProgressReport
from antroute.model.travel import Named, Periods
from antroute.model.updates import DepotUpdate, OrderMove, OrderUpdate, VehicleUpdate
from antroute.model.values import Flag, Id, Many, Record, Time, Whole, Window, is_none

_EXAMPLE: dict[str, Any] = {
    "plan_id": "the id of a finished job",
    "now": "09:30",
    "customers": [{"id": "cafe", "location": {"lat": 52.52, "lon": 13.41}, "pickup": 5, "service_duration": 240}],
}


class NewCells(Record):
    """What k new indices add to a matrix of n."""

    rows: Grid
    """For each new index, the n + k cells from it to every index."""
    columns: Grid
    """For each new index, the n cells to it from every old index (or all n + k)."""


class ProfileExtension(Record):
    """The new cells of the matrices that a profile has of its own."""

    distances: NewCells | None = None
    durations: NewCells | None = None


class MatrixExtension(Record):
    """New indices for a matrix plan. Extend each matrix that the problem has."""

    distances: NewCells | None = None
    durations: NewCells | None = None
    profiles: Named[ProfileExtension] = Field(default_factory=dict, exclude_if=not_)
    """For each profile that has a matrix of its own."""


class Change(Record):
    """One atomic change to a live plan."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    plan_id: Id
    """The plan's id, which is its job's id."""
    now: Time | None = None
    """The plan's clock. Default: the wall clock for RFC 3339 plans, else the last `now`. It never runs backwards."""
    customers: Many[Customer] = Field(default_factory=list)
    """New orders."""
    shipments: Many[Shipment] = Field(default_factory=list)
    """New orders."""
    cancel: Many[Id] = Field(default_factory=list)
    """Orders to drop. One that is cancelled and added again in the same change is updated."""
    update_orders: Many[OrderUpdate] = Field(default_factory=list)
    update_vehicles: Many[VehicleUpdate] = Field(default_factory=list)
    update_depots: Many[DepotUpdate] = Field(default_factory=list)
    add_vehicles: Many[Vehicle] = Field(default_factory=list)
    remove_vehicles: Many[Id] = Field(default_factory=list, examples=[["van#2"]])
    """Vehicles that break down. Their open orders are planned anew."""
    restore_vehicles: Many[Id] = Field(default_factory=list)
    """Vehicles that broke down, and go on from where they stand with what they have on board."""
    progress: Many[ProgressReport] = Field(default_factory=list)
    move: Many[OrderMove] = Field(default_factory=list)
    pin: Many[Id] = Field(default_factory=list)
    """Orders that stay on their vehicle from now on."""
    unpin: Many[Id] = Field(default_factory=list)
    matrix_extension: MatrixExtension | None = None
    traffic: Periods | None = Field(default=None, exclude_if=is_none)
    """Replaces `travel.traffic` from `now` on; `[]` clears it. A profile with `traffic` of its own keeps that."""
    undo: Flag = False
    """Alone with `expected_version`: makes a new version equal to the one before the last, clock included."""
    dry_run: Flag = False
    """A quote: the same answer, and nothing is stored."""
    slots: Many[Window] = Field(default_factory=list, examples=[[["10:00", "12:00"], ["12:00", "14:00"]]])
    """With `dry_run` and one new order: windows to quote for it."""
    expected_version: Whole | None = None
    """The change is refused with 409 unless the plan is at this version."""
    options: ChangeOptions = Field(default_factory=ChangeOptions)
    callback: Callback | None = None
    """Becomes the plan's callback, from this version on."""
