"""Running a search on a draft, and making the next version of the plan from its answer."""

import json
import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

from msgspec import structs

from antroute.algorithms import catalog
from antroute.algorithms.interface import Budget, Watch
from antroute.algorithms.task import Solution
from antroute.planning.crowding import CROWDED
from antroute.planning.draft import Draft
from antroute.planning.reasons import Diagnosis
from antroute.planning.scheduling import insist, schedule_routes
from antroute.planning.state import Effort, LeftOut, carriers
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.unsound import UnsoundPlan
from antroute.records import Route
from antroute.schedule.audit import plan_violations
from antroute.schedule.loads import completed

FINISHING = 5e-5  # seconds an order that are kept back from the search, to time, check and write out the plan
TRIVIAL_ITERATIONS = 20  # for one order, which only has to find its vehicle


@dataclass(frozen=True)
class Allowance:
    """What a job or a change may spend."""

    started: float  # on time.monotonic()
    time_limit: float
    max_iterations: int | None
    seed: int
    watch: Watch | None = None

    def inserting(self) -> "Allowance":
        return replace(self, time_limit=0.0, watch=None)


def best_tours(
    subproblem: Subproblem, start: Tours, former: Mapping[int, str], allowance: Allowance, live: bool
) -> tuple[Tours, Solution, Allowance]:
    """The best tours found from `start`. `former` are the vehicles that orders had, for naming."""
    solution, allowance = _search(subproblem, start, allowance, live)
    tours = subproblem.tours(solution, former)
    if lost_orders(subproblem, tours) and not lost_orders(subproblem, start) and _is_sound(subproblem, start):
        # Nothing forced an order out, so the search's answer is refused: new orders may only join the former routes.
        solution, _ = _search(subproblem, start, allowance.inserting(), live)
        tours = subproblem.tours(solution, former)
        if lost_orders(subproblem, tours):
            tours = _beside_former(subproblem, start, tours, former, allowance.inserting(), live)
    return tours, solution, allowance


def _beside_former(
    subproblem: Subproblem, start: Tours, refused: Tours, former: Mapping[int, str], allowance: Allowance, live: bool
) -> Tours:
    """A route may hold as it was timed, yet not if timed anew. Such routes stay, and new orders join the others."""
    served = served_by(refused)
    staying = {name: tour for name, tour in start.items() if not served.issuperset(completed(tour[0]))}
    standings = dict(subproblem.standings)
    if not staying.keys() <= standings.keys():
        return start
    standings |= {name: replace(standings[name], steps=steps) for name, (steps, _) in staying.items()}
    rest = Subproblem(subproblem.draft, subproblem.planned, standings, {*subproblem.kept, *staying})
    others = {name: tour for name, tour in start.items() if name not in staying}
    tours = rest.tours(_search(rest, others, allowance, live)[0], former) | staying
    return start if lost_orders(subproblem, tours) else tours


def conclude(subproblem: Subproblem, tours: Tours, solution: Solution, allowance: Allowance, rediagnose: bool) -> Draft:
    """The draft with these tours as its routes, and a reason for each order that they leave out."""
    draft = subproblem.draft
    routes = {name: draft.routes[name] for name in subproblem.kept if name in draft.routes and name not in tours}
    routes |= (scheduled := _scheduled(subproblem, tours))
    if subproblem.kept and any(depot.capacity is not None for depot in draft.depots):
        insist(plan_violations(draft.world, routes.values()))
    left_out = _left_out(subproblem, routes, carriers(draft.orders, scheduled.values()), solution, rediagnose)
    seconds = time.monotonic() - allowance.started
    effort = Effort(allowance.seed, solution.iterations, seconds, json.dumps(solution.memory))
    return replace(draft, head=structs.replace(draft.head, effort=effort), routes=routes, left_out=left_out)


def _scheduled(subproblem: Subproblem, tours: Tours) -> dict[str, Route]:
    standings = {
        name: each for name, each in subproblem.standings.items() if name not in subproblem.kept or name in tours
    }
    return schedule_routes(subproblem.draft, standings, tours)


def _search(subproblem: Subproblem, start: Tours, allowance: Allowance, live: bool) -> tuple[Solution, Allowance]:
    head = subproblem.draft.head
    if not subproblem.keys:
        return Solution((), memory=json.loads(head.effort.memory)), allowance
    loading = time.monotonic()
    search = catalog.load(head.settings.algorithm)
    allowance = replace(allowance, started=allowance.started + time.monotonic() - loading)  # compiling is not solving
    iterations = 0 if allowance.time_limit == 0 else allowance.max_iterations
    if len(subproblem.keys) == 1 and iterations is None:
        iterations = TRIVIAL_ITERATIONS
    finishing = min(finishing_time(subproblem.draft), allowance.time_limit / 2)
    deadline = allowance.started + allowance.time_limit - finishing if allowance.time_limit < math.inf else math.inf
    budget = Budget(deadline, iterations, allowance.seed, head.settings.threads, allowance.watch)
    task = subproblem.task(start, max(0.0, head.clock) if live else None)
    return search(task, budget, json.loads(head.settings.parameters)), allowance


def finishing_time(draft: Draft) -> float:
    """Twice as long where routes are timed from several departures, and again where all are timed anew."""
    several = any(each.breaks or each.minds_duration for each in draft.fleet.values())
    return FINISHING * len(draft.orders) * (2 if several else 1) * (2 if draft.head.settings.anticipate else 1)


def served_by(tours: Tours) -> set[int]:
    return {key for steps, _ in tours.values() for key in completed(steps)}


def lost_orders(subproblem: Subproblem, tours: Tours) -> list[int]:
    """Those that the last version served and these tours do not."""
    served = served_by(tours)
    return [key for key in subproblem.keys if key in subproblem.planned and key not in served]


def _is_sound(subproblem: Subproblem, tours: Tours) -> bool:
    try:
        _scheduled(subproblem, tours)
    except UnsoundPlan:
        return False
    return True


def _left_out(
    subproblem: Subproblem, routes: Mapping[str, Route], served: Mapping[int, str], solution: Solution, rediagnose: bool
) -> dict[int, LeftOut]:
    """A reason is kept from one version to the next, unless `rediagnose` or the order's time has run out."""
    draft = subproblem.draft
    deferred = {subproblem.keys[index] for index in solution.deferred}
    diagnosis: Diagnosis | None = None
    left_out: dict[int, LeftOut] = {}
    for key in (key for key in subproblem.open if key not in served):
        known = draft.left_out.get(key)
        if key in deferred:
            left_out[key] = LeftOut("cut_off", "arrived after the cut-off; waits for the next day")
        elif known is not None and not rediagnose and _still_holds(subproblem, key, known):
            left_out[key] = known
        else:
            diagnosis = diagnosis or Diagnosis(subproblem, routes)
            left_out[key] = LeftOut(*diagnosis.reason(key), key in subproblem.planned or bool(known and known.dropped))
    return left_out


def _still_holds(subproblem: Subproblem, key: int, known: LeftOut) -> bool:
    draft = subproblem.draft
    visit = draft.orders[key].visits[-1]
    expired = bool(visit.windows) and visit.lateness_cost is None and visit.windows[-1][1] < draft.head.clock
    moving = key in subproblem.holders or key in subproblem.stock  # the reason says where its goods are
    return bool(known.reason) and not moving and not (known.reason in CROWDED and expired)
