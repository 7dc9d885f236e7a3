"""The orders that came in on past days."""

from pydantic import Field

from antroute.model.orders import Customer, Shipment
from antroute.model.values import Many, Record, Time

MOST_DAYS = 400


class Arrival(Record):
    """The orders that came in at one moment of a past day, after its morning plan."""

    now: Time = Field(examples=["09:30"])
    """When they came in. Dated times count by their time of day."""
    customers: Many[Customer] = Field(default_factory=list)
    shipments: Many[Shipment] = Field(default_factory=list)
