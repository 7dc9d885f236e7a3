"""The body of `POST /jobs`, and of `POST /evaluate`."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from antroute.model.callback import Callback
from antroute.model.fleet import Depot, Vehicle
from antroute.model.given import GivenRoute
from antroute.model.options import Live, Options
from antroute.model.orders import Customer, Shipment
from antroute.model.travel import Travel
from antroute.model.values import Many, Number, Record, is_none

_EXAMPLE: dict[str, Any] = {
    "depots": [{"id": "north", "location": {"lat": 52.55, "lon": 13.39}}],
    "vehicles": [{"id": "van", "count": 3, "depot": "north", "capacity": 100, "shift": ["08:00", "17:00"]}],
    "customers": [
        {
            "id": "bakery",
            "location": {"lat": 52.51, "lon": 13.42},
            "delivery": 12,
            "service_duration": 300,
            "time_windows": [["09:00", "11:00"]],
        },
        {"id": "florist", "location": {"lat": 52.53, "lon": 13.35}, "delivery": 30, "service_duration": 300},
    ],
    "options": {"time_limit": 2},
}


class Balance(Record):
    """How evenly work is spread over the fleet. It is no part of the plan's cost."""

    by: Literal["stops", "duration"] = "stops"
    strength: Annotated[Number, Field(ge=0, le=1)] = 1.0
    """At 0 only cost counts. At 1, work is spread as evenly as the rules allow."""


class Problem(Record):
    """Depots, vehicles and orders to plan.

    With `lat`/`lon` locations, durations are seconds and distances are metres; otherwise the units are your own.
    A time is a number on any clock, `"HH:MM[:SS]"` (hours may pass 24), or RFC 3339 with an offset: one form per
    problem, and answers use the same. A window is `[earliest, latest]`, both included. A quantity is a number, or
    named amounts such as `{"kg": 12.5, "pallets": 1}`.
    """

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    depots: Many[Depot] = Field(min_length=1)
    vehicles: Many[Vehicle]
    """May be empty, for a live plan whose vehicles join later."""
    customers: Many[Customer] = Field(default_factory=list)
    shipments: Many[Shipment] = Field(default_factory=list)
    travel: Travel | None = None
    """If left out: `euclidean` for `x`/`y` locations, `haversine` for `lat`/`lon`."""
    objective: Literal["cost", "vehicles_first"] = "cost"
    """`vehicles_first` uses as few vehicles as it can, and only then lowers the cost."""
    balance: Balance | None = Field(default=None, exclude_if=is_none)
    live: Live = Field(default_factory=Live)
    initial_routes: Many[GivenRoute] = Field(default_factory=list)
    """A warm start. It is repaired if infeasible, and the answer is never worse than a feasible one."""
    options: Options = Field(default_factory=Options)
    callback: Callback | None = None
    """Called when the job ends, and for each later version of its plan."""
    name: Annotated[str, Field(max_length=200)] | None = Field(default=None, exclude_if=is_none)
    """What the plan is called in lists."""
    currency: Annotated[str, Field(max_length=12)] | None = Field(default=None, examples=["EUR"], exclude_if=is_none)
    """The unit of the costs, for display."""


class EvaluationRequest(Record):
    """Routes made elsewhere, to be timed, costed and checked."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"problem": _EXAMPLE, "routes": [{"vehicle": "van#1", "stops": ["bakery", "florist"]}]}]
        }
    )

    problem: Problem
    routes: Many[GivenRoute]
