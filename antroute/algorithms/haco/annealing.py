"""Cools one colony, and steers the price of overflowing a depot so that it pays no penalty by the end."""

import time
from dataclasses import dataclass

from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.kernels.haco.instance import FOREVER

COOLEST = 0.03  # temperatures are multiples of the instance's scale
BEND = 0.8  # below 1, the fall is slower at first and quicker at the end than a geometric one
OVERFLOWING = 0.7  # the share of ants that should find a depot overflowing
SOFT_UNTIL = 0.85  # of the fall; from there, the price only rises
PRICE_RANGE = 1 / 8, 1e8  # times the scale
# Hot routes are wasteful, so optional orders that will pay in the end would be dropped, and whole routes with them.
GENEROSITY = 0.5  # what is added to skip costs at first, as a share of them
GENEROUS_UNTIL = 0.6  # of the fall
QUENCH_SECONDS = 0.05


@dataclass(frozen=True)
class Cooling:
    """The stretch from `first` to `last` of a fall in temperature that runs from 0 to 1."""

    hottest: float
    first: float = 0.0
    last: float = 1.0

    def temperature(self, done: float) -> float:
        return COOLEST * max(self.hottest / COOLEST, 1) ** (max(1 - done, 0) ** BEND)

    def generosity(self, done: float) -> float:
        return 1 + GENEROSITY * max(1 - done / GENEROUS_UNTIL, 0)


def first_overflow_price(best: Routing) -> float:
    """The limit stays hard where an ant would pay any penalty: to serve an order, save a vehicle or even out work."""
    instance = best.instance
    soft = instance.depots_limited and not instance.vehicles_first and not any(best.shortfall)
    return 2 * instance.scale if soft and not instance.balancing else FOREVER


def anneal(searcher: Searcher, phase: Phase, cooling: Cooling) -> None:
    colony = searcher.colony
    first = counted = colony.ants
    for spent in phase.rounds(searcher):
        done = cooling.first + spent * (cooling.last - cooling.first)
        searcher.heat(cooling.temperature(done))
        colony.generosity = cooling.generosity(done)
        if searcher.instance.vehicles_first and colony.has_best and not colony.best_required_left_out:
            colony.fleet_limit = min(colony.fleet_limit, colony.best_used)
        if colony.ants > counted:
            overflowing = colony.overflowing_ants / (colony.ants - counted)
            if done < SOFT_UNTIL:
                _reprice(searcher, 1.1 if overflowing > OVERFLOWING else 1 / 1.1)
            elif overflowing > 0.5:
                _reprice(searcher, 1.3)
        counted, colony.overflowing_ants = colony.ants, 0
    colony.generosity = 1.0
    if colony.ants > first and phase.interrupted(searcher):
        _quench(searcher)


def _reprice(searcher: Searcher, factor: float) -> None:
    if searcher.colony.overflow_price < FOREVER:
        least, most = (limit * searcher.instance.scale for limit in PRICE_RANGE)
        searcher.colony.overflow_price = min(max(searcher.colony.overflow_price * factor, least), most)


def _quench(searcher: Searcher) -> None:
    """A colony that is stopped while hot is far from the best that is within its reach."""
    began, temperature = time.monotonic(), searcher.colony.temperature
    while (spent := (time.monotonic() - began) / QUENCH_SECONDS) < 1:
        searcher.colony.temperature = temperature * (1 - spent) ** 2
        _reprice(searcher, 2.0)
        searcher.run_ants(max(int(QUENCH_SECONDS / 20 / searcher.pace), 1))
