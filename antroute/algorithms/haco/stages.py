"""How the budget is spent: fit everything in, settle the large choices, anneal the cost, and reorder long routes."""

from collections.abc import Callable
from functools import partial

from antroute.algorithms.haco.annealing import Cooling, anneal
from antroute.algorithms.haco.depots import choose_depots, has_choice
from antroute.algorithms.haco.districts import anneal_in_districts, count_districts
from antroute.algorithms.haco.long_routes import reorder_long_routes, share_for_long_routes
from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.pool import SearcherPool
from antroute.algorithms.haco.racing import Runner, race, run_heat
from antroute.algorithms.haco.regrouping import regroup, share_for_regrouping
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Scope, Searcher
from antroute.algorithms.haco.squeezing import (
    may_serve_more,
    precious_left_out,
    serve_all,
    serve_precious,
    shrink_fleet,
)

# The most that a stage takes of the budget that is left
DESCENT, SERVING, LAST_FEW, SHRINKING, DEPOTS, RACE = 0.02, 0.4, 0.6, 0.7, 0.65, 0.7
HOTTEST, HOTTEST_WITH_WINDOWS, HOTTEST_WITH_MIXED_FLEET = 1.2, 2.5, 4.0
AFTER_RACE = 0.4  # of that temperature, so that the winner keeps its shape
NEARLY_ALL = 2  # orders left out
MOST_RUNNERS = 27


def improve(pool: SearcherPool, warm: bool) -> None:
    """Improves `pool.best`. It is `warm` if it is mostly routes that were given, and so likely to be good."""
    instance, colony = pool.best.instance, pool.searchers[0].colony
    _on_each_thread(pool, _descend, DESCENT)
    if may_serve_more(pool.searchers[0], pool.best):
        _on_each_thread(pool, serve_all, pool.later(SERVING))
        # A plan that was given has had this long try before.
        if not warm and 0 < sum(pool.best.shortfall) <= NEARLY_ALL and may_serve_more(pool.searchers[0], pool.best):
            _on_each_thread(pool, partial(serve_all, patience=1.0), pool.later(LAST_FEW))
    if colony.fleet_rate and (share := share_for_regrouping(instance)):
        until = pool.later(share)
        ants = pool.ants_per_stop * instance.stops * (until - pool.spent) / len(pool.searchers)
        _on_each_thread(pool, partial(regroup, ants=ants), until)
    if (
        not warm
        and not any(pool.best.shortfall)
        and 0 < precious_left_out(pool.best) <= NEARLY_ALL + instance.stops // 50
    ):
        _on_each_thread(pool, serve_precious, pool.later(SERVING))
    if instance.vehicles_first:
        _on_each_thread(pool, shrink_fleet, pool.later(SHRINKING))
    runner = Runner(pool.best, Scope(fleet_limit=pool.best.fleet_limit))
    if colony.fleet_rate and has_choice(instance):
        runner = choose_depots(pool, pool.later(DEPOTS))
    refine(pool, runner, warm)


def refine(pool: SearcherPool, runner: Runner, warm: bool) -> None:
    """Spends the rest of the budget on annealing and long routes."""
    if pool.searchers[0].colony.interchange_rate and (share := share_for_long_routes(pool.best)):
        _anneal(pool, runner, warm, pool.later(1 - share))
        if share_for_long_routes(pool.best):
            reorder_long_routes(pool, 1.0)
            return
        runner, warm = Runner(pool.best, Scope(fleet_limit=pool.best.fleet_limit)), True
    _anneal(pool, runner, warm, 1.0)


def _anneal(pool: SearcherPool, runner: Runner, warm: bool, until: float) -> None:
    instance, lanes, share = pool.best.instance, len(pool.searchers), max(until - pool.spent, 0.0)
    ants_per_stop = pool.ants_per_stop * share
    hottest = (
        HOTTEST_WITH_WINDOWS if instance.windows else HOTTEST_WITH_MIXED_FLEET if instance.mixed_fleet else HOTTEST
    )
    # With few ants there is no time to undo much heat, least of all to get back to a good plan.
    hottest *= min(ants_per_stop / 1000 if warm else (ants_per_stop / 200) ** 0.5, 1)
    # A longer annealing gains less than another try, from about this many ants on.
    runners = min(int(ants_per_stop / instance.stops**1.5), MOST_RUNNERS) // lanes * lanes
    if runners >= 2:
        runner = race(pool, [runner] * runners, pool.spent + RACE * share, hottest)
        run_heat(pool, [runner] * lanes, until, hottest * AFTER_RACE)
    elif count_districts(pool.best, lanes) > 1:
        anneal_in_districts(pool, until, hottest)
    else:
        run_heat(pool, [runner] * lanes, until, hottest)


def _descend(searcher: Searcher, phase: Phase, routing: Routing) -> Routing | None:
    """Gives an early answer, and tells how quick the ants are."""
    searcher.adopt(routing)
    anneal(searcher, phase, Cooling(hottest=0.1))
    return searcher.best_routing()


def _on_each_thread(
    pool: SearcherPool, job: Callable[[Searcher, Phase, Routing], Routing | None], until: float
) -> None:
    for routing in pool.share_out(job, [pool.best] * len(pool.searchers), until):
        pool.offer(routing)
