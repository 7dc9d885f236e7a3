"""A day of changes, and what a policy makes of it."""

import time
from dataclasses import dataclass

from antroute.algorithms import catalog
from antroute.formats.source import Json
from antroute.live import apply_change
from antroute.model import parse_change, parse_problem
from antroute.planning import open_plan, plan_of


@dataclass(frozen=True)
class Day:
    name: str
    problem: Json  # with the orders that are known in the morning
    changes: list[Json]  # each with `now` and new orders
    reference: float | None = None  # the cost that a gap is to


@dataclass(frozen=True)
class Outcome:
    cost: float
    served: int
    refused: int
    slowest: float  # seconds, of a change


def play(day: Day, live: Json, seconds: float, seed: int) -> Outcome:
    """Each version passes the product's own check. The morning's plan gets at least five changes' time, up to 1 s.

    An order that gets no vehicle when it comes in is refused: the next change cancels it.
    """
    catalog.load("haco")
    options = {"time_limit": max(seconds, min(5 * seconds, 1.0)), "seed": seed}
    problem = parse_problem(day.problem | {"live": day.problem.get("live", {}) | live, "options": options})
    state, slowest, refused = open_plan(problem, day.name), 0.0, 0
    for change in day.changes:
        unplaced = [state.orders[key].id for key in state.left_out]
        body = change | {"plan_id": day.name, "cancel": unplaced, "options": {"time_limit": seconds}}
        began = time.monotonic()
        state, _ = apply_change(state, parse_change(body), request_id="change", started=began, with_plan=False)
        slowest, refused = max(slowest, time.monotonic() - began), refused + len(unplaced)
    plan = plan_of(state)
    return Outcome(plan.cost, len(state.carriers), refused + len(plan.unassigned), slowest)
