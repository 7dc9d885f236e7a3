"""How long and with what a plan is searched for, and how it behaves once it is live."""

import operator
from functools import reduce
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, ValidationInfo

from antroute.model.errors import quoted, suggestion
from antroute.model.history import MOST_DAYS, Arrival
from antroute.model.parameters import PARAMETERS
from antroute.model.values import WHOLE, Amount, Id, Many, Number, Record, Whole

TimeLimit = Annotated[Number, Field(ge=0, le=1e7)]


def _known_algorithm(name: str) -> str:
    if name not in PARAMETERS:
        hint = suggestion(name, PARAMETERS) or f"; choose from {', '.join(PARAMETERS)}"
        raise ValueError(f"unknown algorithm {quoted(name)}{hint}")
    return name


def _own_parameters(given: object, info: ValidationInfo) -> object:
    if "algorithm" not in info.data:  # refused already
        return {}
    return PARAMETERS[info.data["algorithm"]].model_validate(given).model_dump(exclude_unset=True)


Parameters = Annotated[
    dict[str, Any], BeforeValidator(_own_parameters, json_schema_input_type=reduce(operator.or_, PARAMETERS.values()))
]


class Options(Record):
    """The search."""

    algorithm: Annotated[str, AfterValidator(_known_algorithm)] = Field(
        default="haco", json_schema_extra={"enum": list(PARAMETERS)}
    )
    """`GET /algorithms` describes each."""
    time_limit: TimeLimit | None = Field(default=None, examples=[2])
    """Seconds of solving, set-up included. The default grows with the size of the problem."""
    max_iterations: Whole | None = None
    """Ends the search after this many iterations. With one seed, the plan is then the same on every run."""
    seed: Whole = 1
    threads: Annotated[StrictInt, Field(ge=1, le=256), WHOLE] = 1
    """Colonies that search side by side."""
    parameters: Parameters = Field(default_factory=dict)
    """The algorithm's own. Those left out keep their defaults."""


class ChangeOptions(Record):
    """The search that follows a change."""

    time_limit: TimeLimit = 0.5
    """Seconds of solving. 0 inserts new orders without reoptimising."""
    max_iterations: Whole | None = None
    seed: Whole | None = None
    """The problem's own if left out."""


class Live(Record):
    """How the plan takes changes."""

    commit_horizon: Amount = 0.0
    """A stop is committed, and no longer changes, this long before its vehicle sets off for it."""
    dispatch: Literal["asap", "hold", "compact", "anticipate"] = "asap"
    """`asap` sends a vehicle on as early as is useful. `hold` keeps it back while that is safe, for later orders.
    `compact` gives, at no more cost, the shortest working day and then the shortest rides. With `anticipate`, routes
    and departures allow for the orders that are likely still to come."""
    tracking: Literal["clock", "reports"] = "clock"
    """With `clock`, vehicles are taken to keep to the plan. With `reports`, only a report makes a stop done."""
    reassignment_cost: Amount | None = None
    """What moving a planned order to another vehicle must save. The default is small, scaled to the problem."""
    history: Many[Many[Arrival]] = Field(default_factory=list, max_length=MOST_DAYS, exclude_if=operator.not_)
    """For `anticipate`: past days of the same kind. Each lists the orders that came in after its morning plan."""
    history_plans: Many[Id] = Field(default_factory=list, max_length=MOST_DAYS, exclude_if=operator.not_)
    """Your earlier plans on this service, whose changes serve as `history`. Copied when the job is accepted."""
