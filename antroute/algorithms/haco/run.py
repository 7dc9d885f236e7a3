"""One search, from a task to its solution."""

import random
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from antroute.algorithms.haco.balancing import improve_evenly, insert_evenly
from antroute.algorithms.haco.encoding import Encoding, encode
from antroute.algorithms.haco.geography import find_neighbours, measure_depots, scale_of, tabulate
from antroute.algorithms.haco.pool import SearcherPool
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.haco.stages import improve
from antroute.algorithms.haco.tours import solution_of, starting_routes, turned
from antroute.algorithms.interface import Budget, Progress
from antroute.algorithms.task import Solution, Task, TaskDepot, TaskOrder, TaskVehicle
from antroute.algorithms.units import Units
from antroute.kernels.haco.instance import NONE
from antroute.kernels.haco.variants import VARIANTS
from antroute.records import Depot, Order, Vehicle, Visit
from antroute.travel import Plane

MANY_INSERTIONS = 200_000  # orders times stops, beyond which finding neighbours first saves time


def search(task: Task, budget: Budget, parameters: Mapping[str, Any]) -> Solution:
    if not task.orders or not task.vehicles:
        return Solution(())
    searching = budget.max_iterations != 0 and time.monotonic() < budget.deadline
    encoding = prepare(task, searching)
    room = len(task.tours) + 4, max((len(tour.steps) for tour in task.tours), default=0) + 16
    instance, searcher = encoding.instance, Searcher(encoding.instance, budget.seed, parameters, room)
    given = starting_routes(task, encoding, searcher)
    searcher.adopt(given)
    began, warm = time.monotonic(), 2 * searcher.colony.left_out_count < len(task.orders)
    searcher.insert(searcher.left_out())
    best, ants = searcher.best_routing() or searcher.kept_routing(), 0

    def watch(spent: float, ants: int, best: Routing) -> bool:
        def solution() -> Solution:
            return solution_of(encoding, searcher, best.routes(), ants)

        return bool(budget.watch and budget.watch(Progress(spent, ants, best.cost, len(best.left_out), solution)))

    if searching:
        last_call = min(time.monotonic() - began, (budget.deadline - began) / 4) if len(best.left_out) else 0.0
        searchers = [
            searcher,
            *(Searcher(instance, f"{budget.seed}/{lane}", parameters) for lane in range(1, budget.threads)),
        ]
        draw = np.random.default_rng(random.Random(budget.seed).getrandbits(64))
        with ThreadPoolExecutor(budget.threads) as threads:
            deadline = budget.deadline - max(last_call, 0.0)
            pool = SearcherPool(
                searchers, threads, best, draw, deadline, budget.max_iterations, watch if budget.watch else None
            )
            if task.balance:
                improve_evenly(task, pool, given, warm, parameters)
            else:
                improve(pool, warm)
        best, ants = pool.best, pool.ants
    elif task.balance:
        best = insert_evenly(task, searcher, given, best)
    routes = _last_call(searcher, best).routes()
    return solution_of(encoding, searcher, turned(searcher, routes, given.routes()) if searching else routes, ants)


def prepare(task: Task, searching: bool) -> Encoding:
    """Matrices and neighbours are only worth their time to a search, or to many insertions."""
    encoding = encode(task)
    instance = encoding.instance
    unplaced = instance.stops - sum(len(tour.steps) for tour in task.tours)
    if searching:
        tabulate(instance)
    instance.reach = np.zeros(instance.stops)
    spacing = find_neighbours(instance) if searching or unplaced * instance.stops > MANY_INSERTIONS else 0.0
    measure_depots(instance)
    instance.scale = scale_of(instance, spacing) if searching else 0.0
    return encoding


def _last_call(searcher: Searcher, best: Routing) -> Routing:
    """Tries each order that the best solution leaves out at every position of every vehicle."""
    instance = searcher.instance
    while len(orders := best.left_out):
        searcher.adopt(best)
        searcher.insert(orders[instance.tier[orders] != NONE])
        if instance.vehicles_first:
            searcher.colony.fleet_limit = searcher.colony.used
        searcher.insert(orders[instance.tier[orders] == NONE])
        best = min(searcher.best_routing() or best, best, key=lambda routing: routing.rank[:-1])
        if len(best.left_out) >= len(orders) or instance.metric:  # else a new stop may have opened a way
            break
    return best


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache. No problem needs any others."""
    orders = [TaskOrder(Order(str(place), (Visit(place),))) for place in (1, 2)]
    depots, vehicles = [TaskDepot(Depot("", 0))], [TaskVehicle(Vehicle("", 0, "open"))]
    task = Task(Plane([(0, 0), (1, 0), (0, 1)]), Units((), ()), depots, vehicles, orders)
    search(task, Budget(max_iterations=100), {})
    searcher = Searcher(encode(task).instance, 1, {})
    for _, run_ants in VARIANTS:
        run_ants(searcher.instance, searcher.colony, searcher.routes, searcher.kept, searcher.best, searcher.chance, 0)
