"""A plan: routes with their timetable, and what was left out."""

import operator
from typing import Any, Literal

from pydantic import Field

from antroute.model.location import Location
from antroute.model.values import Answer, is_none

StopType = Literal["start", "customer", "pickup", "delivery", "reload", "break", "end"]
StopStatus = Literal["planned", "committed", "done", "cancelled"]
Outcome = Literal["served", "failed"]


class Stop(Answer):
    """One stop of a route. Times have the form that the problem uses."""

    type: StopType
    """`pickup` and `delivery` are the halves of a shipment. An open route has no `end`."""
    id: str = Field(examples=["bakery"])
    """The id of the order, depot or break."""
    arrival: float | str = Field(examples=["08:58:10"])
    start: float | str = Field(examples=["09:00:00"])
    """When service starts, or the set-up before it."""
    setup: float = Field(default=0.0, exclude_if=operator.not_)
    """The set-up time that is spent here."""
    departure: float | str = Field(examples=["09:05:00"])
    """When the vehicle sets off for the next stop. It may be later than the end of service."""
    load: float | dict[str, float] = 0.0
    """On board when it leaves."""
    status: StopStatus = "planned"
    """A stop is `committed` once its vehicle has set off for it."""
    confirmed: bool = False
    """A report says that the vehicle was there. Any other stop is assumed from the clock, or still to come."""
    outcome: Outcome | None = Field(default=None, exclude_if=is_none)
    """Of an order's stop, once reported."""
    lateness: float = 0.0
    """How long after the end of its last window service starts."""
    location: Location | None = None
    """`null` for a break on the road."""
    metadata: dict[str, Any] | None = None
    """The order's or the depot's own."""


class Geometry(Answer):
    """The roads that a route follows, as a GeoJSON LineString."""

    type: Literal["LineString"] = "LineString"
    coordinates: list[tuple[float, float]]
    """Longitude first, as GeoJSON has it."""


class Waiting(Answer):
    """A vehicle's next wait: where it stays although it is free to go on, and why."""

    at: str = Field(examples=["north"])
    """The id of the stop."""
    until: float | str = Field(examples=["10:40:00"])
    """When it sets off, unless a later version says otherwise."""
    reason: str = Field(examples=["expected_orders"])
    """A stable code: `expected_orders`, `time_in_hand`, `time_window` or `release_time`."""
    detail: str = Field(examples=["about 12 more orders are expected by 10:00:00, and may join or change its route"])


class Route(Answer):
    """One vehicle's day."""

    vehicle: str = Field(examples=["van#1"])
    """The entry's id, followed by `#n` unless its `count` is 1. It never changes."""
    depot: str = Field(examples=["north"])
    """Where it starts."""
    cost: float
    """Its fixed, distance, duration, overtime and lateness costs."""
    distance: float
    duration: float
    """From leaving the depot to the end, waiting included."""
    overtime: float = Field(default=0.0, exclude_if=operator.not_)
    """How long after its shift it ends, if the vehicle has a `max_overtime` or an `overtime_cost`."""
    utilisation: float = 0.0
    """Its highest load as a share of its capacity."""
    stops: list[Stop]
    out_of_service: bool = False
    """The vehicle has broken down: the route ends where it had got to."""
    metadata: dict[str, Any] | None = None
    """The vehicle's own."""
    waiting: Waiting | None = Field(default=None, exclude_if=is_none)
    """With `dispatch` `anticipate`, if it is to wait before its next open stop."""
    road_profile: str | None = Field(default=None, exclude_if=is_none)
    """The OSRM profile of its vehicle, if that is not the plan's `road_profile`."""
    geometry: Geometry | None = Field(default=None, exclude_if=is_none)
    """Only when asked for, on a plan with `osrm` travel."""


class Unassigned(Answer):
    """An order that no route serves."""

    id: str
    reason: str = Field(examples=["capacity"])
    """A stable code: `capacity`, `time_window`, `skills`, `unreachable`, `off_road`, `route_limit`, `depot_capacity`,
    `fleet_full`, `skipped`, `vehicle_unavailable`, `failed`, ..."""
    detail: str = Field(examples=["needs 140 kg; the largest vehicle carries 100 kg"])
    metadata: dict[str, Any] | None = None
    """The order's own."""


class PlanWarning(Answer):
    """Something that is allowed, but worth a look."""

    code: str = Field(examples=["far_location"])
    """Stable, for programs to act on."""
    id: str | None = None
    """The record that it is about."""
    detail: str


class Solver(Answer):
    """The search that made this version."""

    algorithm: str = Field(examples=["haco"])
    seed: int
    iterations: int
    seconds: float


class Timetable(Answer):
    """Routes and their totals."""

    cost: float
    """Opening, fixed, distance, duration, overtime, lateness and skip costs together."""
    distance: float
    duration: float
    vehicles_used: int
    open_depots: list[str]
    """The depots where a route starts."""
    routes: list[Route]
    """Unused vehicles have none."""
    unassigned: list[Unassigned] = Field(default_factory=list)
    warnings: list[PlanWarning] = Field(default_factory=list)


class Position(Answer):
    """Where a vehicle last reported being on the road."""

    vehicle: str
    location: Location
    time: float | str


class OrderStatus(Answer):
    """Where one order stands."""

    id: str
    status: str = Field(examples=["planned"])
    """`planned`, `committed`, `done`, `failed`, `unassigned` or `cancelled`. A shipment has that of its delivery."""
    vehicle: str | None = None
    start: float | str | None = None
    """When its service starts or started; for a shipment, its delivery."""
    goods_at: str | None = None
    """The depot or vehicle that has its goods. `null` if it has none, they are delivered, or none has them yet."""
    confirmed: bool = False
    """Whether a report stands behind the status."""
    stops_before: int | None = None
    """How many other stops of orders its vehicle has still to make first."""
    stops: list[Stop] = Field(default_factory=list)
    """Its stops in the plan, failed attempts included."""
    reason: str | None = None
    """Why it is unassigned, as in the plan."""
    detail: str | None = None
    version: int = 1
    """Of the plan."""
    metadata: dict[str, Any] | None = None


class _Identity(Answer):
    id: str
    """The id of its job."""
    version: int = 1
    """Each change adds one."""
    now: float | str | None = None
    """The plan's clock; `null` until a change sets it."""


class Plan(Timetable, _Identity):
    """One version of a live plan."""

    solver: Solver
    positions: list[Position] = Field(default_factory=list, exclude_if=operator.not_)
    """The last reported position of each vehicle that has one."""
    road_profile: str | None = Field(default=None, exclude_if=is_none)
    """The profile of a plan with `osrm` travel."""


class Violation(Answer):
    """A hard constraint that given routes break."""

    code: str = Field(examples=["time_window"])
    """Stable, for programs to act on."""
    vehicle: str | None = None
    id: str | None = None
    """The order, depot or break concerned."""
    amount: float | None = None
    """By how much, in the constraint's own unit."""
    detail: str


class Evaluation(Timetable):
    """The times, cost and violations of routes made elsewhere."""

    feasible: bool
    """True if there are no violations."""
    violations: list[Violation] = Field(default_factory=list)
