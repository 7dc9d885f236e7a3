"""Reorders long routes by Lin-Kernighan moves. Lifting ten stops at a time cannot mend the course of a thousand."""

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.layout import tables_of
from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.pool import SearcherPool
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.kernels.haco.instance import NONE, TABLE, Instance
from antroute.kernels.haco.kicks import CANDIDATES, choose_candidates, run_kicks
from antroute.kernels.haco.lin_kernighan import DEPTH
from antroute.kernels.haco.ring import Ring

LONG = 100  # stops
SHARE, SHARE_ALONE = (
    0.001,
    0.003,
)  # of the budget, for each stop in a route: where routes can trade stops, and where not
MOST_SHARE, MOST_SHARE_ALONE = 0.5, 0.9
HOTTEST = 0.1  # times the instance's scale
TURNS = 8  # after each, the routes are offered as an answer
MOST_REVERSALS = 1000  # after one kick


def share_for_long_routes(routing: Routing) -> float:
    """How much of the budget they deserve."""
    instance, sizes = routing.instance, routing.size[_long_rows(routing)].astype(float)
    length = float((sizes**2).sum() / instance.stops)  # of the route that a stop is in, on average
    if len(routing) == 1 and not len(routing.left_out):
        return min(SHARE_ALONE * length, MOST_SHARE_ALONE)
    return min(SHARE * length, MOST_SHARE)


def reorder_long_routes(pool: SearcherPool, until: float) -> None:
    """Goes on from the best solution until this share of the budget is spent."""
    start, began = pool.best, pool.spent
    rows, routes = _long_rows(start), start.routes()
    rings = [ring_of(start.instance, *routes[row]) for row in rows]

    def work(searcher: Searcher, phase: Phase, ring: Ring) -> list[int]:
        def kick(count: int) -> None:
            run_kicks(searcher.instance, ring, searcher.chance, count)
            searcher.colony.ants += count

        for spent in phase.rounds(searcher, kick):
            ring.temperature = HOTTEST * searcher.instance.scale * (1 - (turn + spent) / TURNS)
        return stops_of(ring)

    for turn in range(TURNS if rings else 0):
        if pool.spent < (end := began + (until - began) * (turn + 1) / TURNS):
            for row, stops in zip(rows, pool.share_out(work, rings, end), strict=True):
                if pool.searchers[0].departure(routes[row][0], stops) is not None:  # a ring knows no limits
                    routes[row] = routes[row][0], stops
            pool.searchers[0].adopt(Routing.listing(start.instance, routes))
            pool.offer(pool.searchers[0].kept_routing())


def _long_rows(routing: Routing) -> NDArray[np.intp]:
    """None where windows, loads or ranks bear on the order of stops."""
    instance = routing.instance
    return np.flatnonzero((routing.size >= LONG) & (not (instance.windows or instance.loads_vary or instance.ranked)))


def ring_of(instance: Instance, vehicle: int, stops: list[int]) -> Ring:
    size, member_of = len(stops) + 2, np.full(instance.any_depot, NONE)
    member_of[stops] = np.arange(1, size - 1)
    ring = Ring(
        size=size,
        vehicle=vehicle,
        symmetric=_is_symmetric(instance, vehicle, stops),
        node=[instance.start[vehicle], *stops, instance.end[vehicle]],
        member_of=member_of,
        member=np.arange(size),
        position=np.arange(size),
        candidates=np.zeros((size, CANDIDATES)),
        candidate_count=np.zeros(size),
        candidate_cost=np.zeros((size, 2 * CANDIDATES)),
        reversals=np.zeros((MOST_REVERSALS, 2)),
        most_reversals=MOST_REVERSALS,
        chain=np.zeros(4 * DEPTH + 2),
        active=np.arange(size),
        active_count=size,
        is_active=np.ones(size),
    )
    choose_candidates(instance, ring)
    ring.member_of = np.zeros(0, np.int32)  # as large as the whole problem, and of no further use
    return ring


def stops_of(ring: Ring) -> list[int]:
    members = np.roll(ring.member, -ring.position[0])[1:]
    return ring.node[members[:-1] if members[-1] == ring.size - 1 else members[:0:-1]].tolist()


def _is_symmetric(instance: Instance, vehicle: int, stops: list[int]) -> bool:
    """Judged by the route's own legs. An error only wastes time, since every result is priced afresh."""
    if instance.network != TABLE:
        return True
    here, there = instance.place[stops[:-1]], instance.place[stops[1:]]
    tables = [of_profiles[instance.profile[vehicle]] for of_profiles in tables_of(instance)]
    return all(np.array_equal(table[here, there], table[there, here]) for table in tables)
