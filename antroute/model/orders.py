"""Customers and shipments: the two kinds of order."""

import operator
from typing import Annotated

from pydantic import Field, StrictInt

from antroute.model.location import Location
from antroute.model.values import (
    HUGE,
    WHOLE,
    Amount,
    Id,
    Many,
    Metadata,
    Number,
    Quantity,
    Record,
    Time,
    Window,
    is_none,
)


class Visit(Record):
    """A place to stop at, and when."""

    location: Location
    service_duration: Amount = Field(default=0.0, examples=[300])
    """The time spent there."""
    time_windows: Many[Window] = Field(default_factory=list, examples=[[["09:00", "11:00"], ["14:00", "16:00"]]])
    """Service starts inside one of them, ends included. An empty list is any time."""
    setup_duration: Amount = Field(default=0.0, exclude_if=operator.not_)
    """Parking or signing in, spent before service unless the last stop was here too. Windows bound its start."""
    service_duration_by_vehicle: dict[Id, Amount] = Field(
        default_factory=dict, examples=[{"bike": 120}], exclude_if=operator.not_
    )
    """In place of `service_duration`, by the id of an entry of `vehicles`."""
    setup_duration_by_vehicle: dict[Id, Amount] = Field(default_factory=dict, exclude_if=operator.not_)
    """In place of `setup_duration`, likewise."""


class Order(Record):
    """What customers and shipments have in common."""

    id: Id = Field(examples=["bakery"])
    """Unique among customers and shipments together."""
    skills: Many[Id] = Field(default_factory=list, examples=[["fridge"]])
    """Its vehicle must have all of them."""
    allowed_vehicles: Annotated[Many[Id], Field(min_length=1)] | None = Field(default=None, examples=[["van#2"]])
    """Only these may serve it: entries (`van`) or single vehicles (`van#2`). Any vehicle if left out."""
    priority: Annotated[Number, Field(ge=-HUGE, le=HUGE)] = 0.0
    """When not everything fits, higher priorities are served first."""
    skip_cost: Annotated[Number, Field(ge=0, le=HUGE)] | None = None
    """Makes the order optional: leaving it out costs this much."""
    metadata: Metadata | None = None
    """Anything of yours. It comes back unchanged on the order's stops."""


class Customer(Visit, Order):
    """An order with one stop."""

    demand: Quantity | None = None
    """Takes up room for the whole trip: a collection, or stock that any vehicle has, such as fuel."""
    delivery: Quantity | None = Field(default=None, examples=[12, {"kg": 12.5, "pallets": 1}])
    """This customer's own goods, loaded at the depot."""
    pickup: Quantity | None = None
    """Collected here and carried to the end of the trip."""
    lateness_cost: Amount | None = None
    """Makes the end of the last window soft: starting later costs this much per unit of time."""
    release_time: Time | None = None
    """No vehicle sets off towards it earlier. With `delivery`, its trip does not leave the depot earlier."""
    rank: Annotated[StrictInt, Field(ge=-(10**9), le=10**9), WHOLE] = Field(default=0, exclude_if=operator.not_)
    """Within a trip, ranks never fall: give urgent stops a lower one, or collections a higher one."""


class Shipment(Order):
    """Goods carried from one place to another: one vehicle, pickup first, both halves or neither."""

    quantity: Quantity | None = None
    """On board between the two stops."""
    pickup: Visit
    delivery: Visit
    max_ride_time: Amount | None = Field(default=None, exclude_if=is_none)
    """The longest time from the end of service at its pickup to the start of its delivery."""
