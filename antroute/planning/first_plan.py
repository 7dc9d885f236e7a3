"""A problem's first plan."""

import json
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from antroute.algorithms.interface import Progress
from antroute.collector import without_collection
from antroute.model import GivenRoute, InputError, Problem, fault, itineraries
from antroute.model.checking.features import unsupported
from antroute.planning.anticipation import anticipating_tours
from antroute.planning.conversion import Converter, load_names
from antroute.planning.draft import Draft
from antroute.planning.history import Json, packed
from antroute.planning.hours import warn_of_hours
from antroute.planning.searching import Allowance, conclude
from antroute.planning.state import Head, PlanState, Settings
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.timebase import Timebase
from antroute.records import VISITS, Balance, Stop
from antroute.schedule.measures import id_of
from antroute.travel import Roads, TravelMap, far_locations


@dataclass(frozen=True)
class SearchStatus:
    """How far a job's search has come."""

    fraction: float  # of its budget, 0 to 1
    iterations: int
    cost: float  # of the best routes so far
    left_out: int  # orders that they do not serve
    routes: Callable[[], list[dict[str, Any]]]  # those routes, as `initial_routes`; only valid during the call


def default_time_limit(orders: int) -> float:
    """Seconds: a hundredth for each order, from 0.1 to 120."""
    return min(max(orders / 100, 0.1), 120.0)


def open_plan(
    problem: Problem,
    plan_id: str,
    *,
    watch: Callable[[SearchStatus], bool] | None = None,
    started: float | None = None,
    roads: Roads | None = None,
    history: Sequence[Sequence[Json]] = (),
) -> PlanState:
    """Solves a problem that `parse_problem` has passed. Raises InputError, TravelUnavailable or UnsoundPlan.

    `time_limit` counts from `started`, on time.monotonic(). When `watch` returns True, the search ends with its best.
    `history` stands for `live.history`, as JSON that has been checked.
    """
    started, options = time.monotonic() if started is None else started, problem.options
    if faults := list(unsupported(options.algorithm, problem)):
        raise InputError(faults)
    if problem.live.history_plans:
        message = "names plans on a service, and there is none here; send their changes as 'history'"
        raise InputError([fault(("live", "history_plans"), message)])
    draft = first_draft(problem, plan_id, roads, history)
    subproblem = Subproblem(draft, {})
    start = _warm_start(draft, problem, problem.initial_routes)
    former = {step.ref: name for name, (steps, _) in start.items() for step in steps if step.type in VISITS}

    def report(progress: Progress) -> bool:
        def routes() -> list[dict[str, Any]]:
            world, tours = draft.world, subproblem.tours(progress.best(), former)
            return [
                {
                    "vehicle": name,
                    "stops": [{"type": s.type, "id": id_of(world, world.vehicle(name), s)} for s in steps],
                }
                for name, (steps, _) in tours.items()
            ]

        left_out = progress.left_out + len(subproblem.open) - len(subproblem.keys)
        return bool(
            watch and watch(SearchStatus(progress.fraction, progress.iterations, progress.cost, left_out, routes))
        )

    limit = options.time_limit
    if limit is None:
        limit = default_time_limit(len(draft.orders)) if options.max_iterations is None else math.inf
    if draft.history and limit < math.inf:  # however long it took to read, the first routes are searched for
        started = max(started, time.monotonic() - limit / 2)
    allowance = Allowance(started, limit, options.max_iterations, options.seed, report if watch else None)
    found = anticipating_tours(subproblem, start, former, allowance, live=False)
    return conclude(subproblem, *found, rediagnose=True).state()


@without_collection()
def first_draft(problem: Problem, plan_id: str, roads: Roads | None, past: Sequence[Sequence[Json]] = ()) -> Draft:
    """The problem, with no routes yet."""
    timebase, options, live = Timebase.of(problem), problem.options, problem.live
    converter = Converter(timebase, TravelMap.of(problem, roads, timebase.origin))
    depots = tuple(map(converter.depot, problem.depots))
    fleet, orders = converter.fleet(problem.vehicles, depots), converter.orders(problem)
    settings = Settings(
        vehicles_first=problem.objective == "vehicles_first",
        commit_horizon=live.commit_horizon,
        hold=live.dispatch in ("hold", "anticipate"),
        anticipate=live.dispatch == "anticipate",
        compact=live.dispatch == "compact",
        reassignment_cost=live.reassignment_cost,
        algorithm=options.algorithm,
        parameters=json.dumps(options.parameters),
        seed=options.seed,
        threads=options.threads,
        by_reports=live.tracking == "reports",
        balance=Balance(problem.balance.by, problem.balance.strength)
        if problem.balance and problem.balance.strength
        else None,
    )
    warnings = tuple((each.code, each.id, each.detail) for each in far_locations(problem, converter.travel_map))
    names = load_names((), fleet.values(), orders)
    head = Head(plan_id, settings, converter.timebase, names, len(orders), warnings=warnings)
    history = packed(past or live.history) if settings.anticipate else None
    draft = Draft(head, converter.travel_map, depots, fleet, dict(enumerate(orders)), {}, {}, history=history)
    warn_of_hours(draft)
    return draft


def _warm_start(draft: Draft, problem: Problem, routes: Sequence[GivenRoute]) -> Tours:
    """The given routes, with each order's first visit alone, and each shipment whole and in order or not at all."""
    keys = {order.id: key for key, order in draft.orders.items()}
    depots = {depot.id: index for index, depot in enumerate(draft.depots)}
    placed: set[int] = set()
    tours: Tours = {}
    for route in itineraries(problem, routes):
        steps = [Stop(kind, (depots if kind == "reload" else keys)[name]) for kind, name in route.stops]
        first = {(step.type, step.ref): index for index, step in reversed(list(enumerate(steps)))}
        kept = [
            step
            for index, step in enumerate(steps)
            if step.type == "reload"
            or (
                step.ref not in placed
                and first[step.type, step.ref] == index
                and (
                    step.type == "customer"
                    or first.get(("pickup", step.ref), math.inf) < first.get(("delivery", step.ref), -1)
                )
            )
        ]
        placed.update(step.ref for step in kept if step.type in VISITS)
        departure = None if route.departure is None else draft.head.timebase.read(route.departure)
        tours[route.vehicle.name(route.number)] = kept, departure
    return tours
