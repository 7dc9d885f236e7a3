"""Where a problem's past days do not fit it.

The fleet may have changed since, so a past order may name vehicles or skills that are gone: none like it is expected.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from antroute.model.change import Change
from antroute.model.checking import checks, walk
from antroute.model.clock import FORM_NAMES, Form, form_of
from antroute.model.errors import Fault, fault
from antroute.model.history import Arrival
from antroute.model.problem import Problem
from antroute.model.travel import MatrixTravel

_NO_CHANGE = Change(plan_id="history")
_ORDER_FIELDS = "customers", "shipments"
_ORDER = re.compile(r"^(duplicate id: )?/(customers|shipments)/(\d+)")


def history_faults(problem: Problem) -> Iterator[Fault]:
    """For a problem that has no other fault in its depots, fleet or travel."""
    if not (days := problem.live.history):
        return
    travel, first = problem.travel, problem.depots[0].location
    size = travel.size if isinstance(travel, MatrixTravel) else None
    kind = "index" if size is not None else "x" if first.lat is None else "lat"
    clock = walk.clock_of(problem)
    form: Form = clock.form if clock else next((form_of(day[0].now) for day in days if day), "number")
    names = [name for _, _, load in walk.loads(problem) if load for name in (load if isinstance(load, dict) else [""])]
    for number, day in enumerate(days):
        orders = as_change(day)
        misplaced = (
            checks.location_fault(path, record, location, kind, "like today's locations", size, live=False)
            for path, record, location in walk.locations(orders)
        )
        found = chain(
            checks.duplicate_ids(walk.orders(orders), "an order"),
            filter(None, misplaced),
            checks.quantity_faults(orders, problem.vehicles, dict.fromkeys(names)),
            _time_faults(day, orders, form),
        )
        yield from _located(found, day, f"/live/history/{number}")


def as_change(arrivals: Sequence[Arrival]) -> Change:
    """All their orders in one body."""
    orders = {field: [order for each in arrivals for order in getattr(each, field)] for field in _ORDER_FIELDS}
    return _NO_CHANGE.model_copy(update=orders)


def _time_faults(day: Sequence[Arrival], orders: Change, today: Form) -> Iterator[Fault]:
    """A day has one form of time. Clock times and dated ones both tell the time of day, so either suits the other."""
    times = [*(((at, "now"), None, arrival.now) for at, arrival in enumerate(day)), *walk.times(orders)]
    forms = Counter(form_of(time) for _, _, time in times)
    form = next((each for each, _ in forms.most_common() if (each == "number") == (today == "number")), today)
    if set(forms) != {form}:
        for path, record, time in times:
            if form_of(time) != form:
                yield fault(
                    path, f"is {FORM_NAMES[form_of(time)]}, but must be {FORM_NAMES[form]} like the others", record
                )


def _located(faults: Iterator[Fault], day: Sequence[Arrival], root: str) -> Iterator[Fault]:
    """Faults of the day as one change, with pointers into its arrivals."""
    paths: dict[str, list[str]] = {}

    def path(match: re.Match[str]) -> str:
        if (field := match[2]) not in paths:
            counts = (len(getattr(arrival, field)) for arrival in day)
            paths[field] = [f"/{at}/{field}/{index}" for at, count in enumerate(counts) for index in range(count)]
        return (match[1] + root if match[1] else "") + paths[field][int(match[3])]

    for found in faults:
        moved = {"pointer": root + _ORDER.sub(path, found.pointer), "message": _ORDER.sub(path, found.message)}
        yield found.model_copy(update=moved)
