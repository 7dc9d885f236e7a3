"""Spreads work over the fleet.

A search for the least cost comes first. It settles which orders are served and how many vehicles there are, and gives
the scales of cost and work. The same orders are then planned again, with a price on uneven work.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from antroute.algorithms.haco.fair_shares import FairShares
from antroute.algorithms.haco.pool import SearcherPool
from antroute.algorithms.haco.racing import Runner, run_heat
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.haco.squeezing import may_serve_more
from antroute.algorithms.haco.stages import improve, refine
from antroute.algorithms.task import Task
from antroute.kernels.haco.instance import MANY, NONE

DECIDING, MEASURING = 0.5, 0.1  # the budget's share for the least cost: where that has something to settle, and not
SERVING = 0.85  # and where required orders are then still left out
TURN, TURN_HEAT = 0.04, 1.5  # a short annealing: its share of the budget that is left, and its temperature
RISING_PRICES = np.geomspace(0.01, 3, 8)  # of the square of one stop's work, times the instance's scale
LEVELLING_TURNS = 4  # for durations, whose usual level falls as they even out


def insert_evenly(task: Task, searcher: Searcher, given: Routing, cheapest: Routing) -> Routing:
    """Without a search: adds the orders that `cheapest` has to the `given` routes, with an eye to even work."""
    shares = FairShares(task, searcher, cheapest)
    return shares.at_cost(shares.start(Searcher(shares.instance, 0, {}), given))


def improve_evenly(task: Task, pool: SearcherPool, given: Routing, warm: bool, parameters: Mapping[str, Any]) -> None:
    """Leaves in `pool.best` the best trade of cost and evenness."""
    _find_cheapest(pool, warm)
    shares, watch = FairShares(task, pool.searchers[0], pool.best), pool.watch
    searchers = [Searcher(shares.instance, each.chance.state, parameters) for each in pool.searchers]
    for own, former in zip(searchers, pool.searchers, strict=True):
        own.colony.ants, own.pace = former.colony.ants, former.pace
    pool.searchers, pool.best = searchers, shares.start(searchers[0], given)
    if watch:
        pool.watch = lambda spent, ants, best: watch(spent, ants, shares.at_cost(best))
    if not warm:
        _raise_price(pool, shares)
    for _ in range(LEVELLING_TURNS * shares.instance.by_duration):
        _take_turn(pool, shares, shares.price, 0.0 if warm else TURN_HEAT)
    pool.best = shares.levelled(searchers[0], pool.best)
    refine(pool, Runner(pool.best), warm)
    pool.best = shares.at_cost(pool.best)


def _find_cheapest(pool: SearcherPool, warm: bool) -> None:
    instance = pool.best.instance
    orders_open = len(pool.best.left_out) or (instance.tier == NONE).any()
    fleet_open = instance.vehicles_first or instance.count.max() == MANY
    if share := DECIDING if orders_open or fleet_open else MEASURING * (not warm):
        _improve_until(pool, share, warm)
    if may_serve_more(pool.searchers[0], pool.best):
        _improve_until(pool, SERVING, warm)


def _improve_until(pool: SearcherPool, share: float, warm: bool) -> None:
    part, watch = replace(pool, deadline=pool.began + share * (pool.deadline - pool.began)), pool.watch
    if pool.max_iterations:
        part.max_iterations = math.ceil(share * pool.max_iterations)
    if watch:
        part.watch = lambda spent, ants, best: watch(share * spent, ants, best)
    improve(part, warm)
    pool.best, pool.stopped = part.best, part.stopped


def _raise_price(pool: SearcherPool, shares: FairShares) -> None:
    """At its full price, work is even at once and routes are then hard to untangle. So it rises step by step."""
    instance, start = shares.instance, pool.best
    for price in *(RISING_PRICES * instance.scale / instance.stop_work**2), shares.price:
        _take_turn(pool, shares, min(price, shares.price), TURN_HEAT)
    if len(pool.best) < len(start):  # a low price has sent vehicles home that may pay at the full one
        pool.best = min(pool.best, start, key=shares.rank)


def _take_turn(pool: SearcherPool, shares: FairShares, price: float, hottest: float) -> None:
    shares.instance.work_price = price
    if pool.spent < 1:
        pool.best = shares.levelled(pool.searchers[0], pool.best)
        run_heat(pool, [Runner(pool.best)] * len(pool.searchers), pool.later(TURN), hottest)
