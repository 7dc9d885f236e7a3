"""Depots and vehicles."""

import operator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from antroute.model.location import Location
from antroute.model.values import (
    Amount,
    Count,
    Id,
    Many,
    Metadata,
    Number,
    Quantity,
    Record,
    VehicleId,
    Whole,
    Window,
    is_none,
    refusal,
)

MOST_BREAK_WINDOWS = 32


class Depot(Record):
    """Where vehicles start, reload and end."""

    id: Id = Field(examples=["north"])
    """Unique among depots."""
    location: Location
    time_window: Window | None = Field(default=None, examples=[["06:00", "20:00"]])
    """Opening hours. They bound leaving it, starting a reload there and ending there."""
    opening_cost: Amount = 0.0
    """Paid once if any route starts here."""
    capacity: Quantity | None = None
    """The total quantity that its routes may serve. Unlimited if left out."""
    reload_duration: Amount = 0.0
    """The time between two trips of one vehicle."""
    metadata: Metadata | None = None
    """Anything of yours. It comes back unchanged on the depot's stops."""


class Break(Record):
    """A driver's rest. It may overlap waiting and may interrupt a drive, but not a service."""

    id: Id = Field(examples=["lunch"])
    """Unique among the vehicle's breaks."""
    time_window: Window | None = Field(default=None, examples=[["11:30", "13:30"]], exclude_if=is_none)
    """Bounds its start. A route that lies wholly before or after the window takes no break."""
    time_windows: Many[Window] = Field(default_factory=list, max_length=MOST_BREAK_WINDOWS, exclude_if=operator.not_)
    """In place of `time_window`: it is taken once, starting in one of them."""
    duration: Amount = Field(examples=[1800])

    @model_validator(mode="after")
    def _has_a_time(self) -> Self:
        if self.time_window is None and not self.time_windows:
            raise refusal((("time_window",), "is required, unless the break has 'time_windows'"))
        if self.time_window is not None and self.time_windows:
            raise refusal((("time_windows",), "cannot stand beside 'time_window': give one of the two"))
        return self


class Vehicle(Record):
    """One vehicle, or `count` that are alike."""

    id: VehicleId = Field(examples=["van"])
    """Unique among vehicles, and without `#`. Plans call them `van#1`, `van#2`, ... unless `count` is 1."""
    depot: Id = Field(examples=["north"])
    """The id of the depot where it starts."""
    count: Count | None = 1
    """`null` is as many as needed."""
    capacity: Quantity | None = Field(default=None, examples=[100, {"kg": 800, "pallets": 4}])
    """Unlimited if left out. With named amounts, it carries none of a name that it lacks."""
    shift: Window | None = Field(default=None, examples=[["08:00", "17:00"]])
    """The earliest start and the latest end of its route."""
    end: Literal["depot", "open", "any_depot"] = "depot"
    """Where the route ends: at `end_depot`, at its last stop, or at the nearest depot."""
    end_depot: Id | None = None
    """With `end: "depot"`: the depot to end at. Its own if left out."""
    fixed_cost: Amount = 0.0
    """Paid if it is used at all."""
    cost_per_distance: Amount = 1.0
    cost_per_duration: Amount = 0.0
    """Per unit of time from leaving the depot to the end of the route, waiting included."""
    max_duration: Amount | None = None
    """The longest time from leaving the depot to the end of the route."""
    max_distance: Amount | None = None
    max_stops: Whole | None = None
    """The most visits to customers and to either half of a shipment."""
    max_trips: Count | None = 1
    """How often it may load at a depot. `null` is unlimited."""
    reload_depots: Annotated[Many[Id], Field(min_length=1)] | None = Field(default=None, exclude_if=is_none)
    """Where it may reload or unload between trips. Its own depot if left out."""
    max_overtime: Amount = Field(default=0.0, exclude_if=operator.not_)
    """Its route may end up to this long after its `shift`."""
    overtime_cost: Amount = Field(default=0.0, exclude_if=operator.not_)
    """Per unit of time from the end of its `shift` to the end of its route, on top of `cost_per_duration`."""
    profile: Id | None = Field(default=None, examples=["bike"], exclude_if=is_none)
    """One of `travel.profiles`, or with `osrm` one of the operator's. The travel's own fields if left out."""
    speed_factor: Annotated[Number, Field(ge=0.001, le=1000)] = 1.0
    """Driving times are divided by it."""
    skills: Many[Id] = Field(default_factory=list, examples=[["fridge", "tail-lift"]])
    """It serves only orders whose `skills` are all among these."""
    breaks: Many[Break] = Field(default_factory=list)
    metadata: Metadata | None = None
    """Anything of yours. It comes back unchanged on the vehicle's route."""

    def name(self, number: int) -> str:
        """What plans call this entry's `number`th vehicle, counting from 1."""
        return self.id if self.count == 1 else f"{self.id}#{number}"


def split_vehicle_name(name: str) -> tuple[str, int | None]:
    """`"van#2"` is `("van", 2)`. A name without a well-formed number is `(name, None)`."""
    entry, mark, digits = name.rpartition("#")
    if mark and digits.isascii() and digits.isdigit() and digits[0] != "0" and len(digits) <= 10:
        return entry, int(digits)
    return name, None
