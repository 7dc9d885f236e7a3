"""The price of uneven work, scaled to a problem by its cheapest routes."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.geography import mean_pace
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.task import Task
from antroute.kernels.haco.fairness import work_of
from antroute.kernels.haco.instance import MANY, NONE, Instance

DEAREST = 100  # what the square of one stop's work costs at most, in whole plans
FREE, LEAST = 0.95, 0.6  # of the usual duration: a route pays for being longer than the one, or shorter than the other


class FairShares:
    """Its `instance` serves just what the `cheapest` routes do. `plain` is a searcher of theirs, which it uses up."""

    def __init__(self, task: Task, plain: Searcher, cheapest: Routing) -> None:
        self._plain, self._cheapest, given = plain, cheapest, cheapest.instance
        instance = self.instance = Instance(**{name: getattr(given, name) for name in Instance._layout})
        instance.balancing = True
        _settle_orders(instance, cheapest)
        used = np.bincount(cheapest.vehicle, minlength=given.vehicles)
        instance.count = np.where((given.count == MANY) | given.vehicles_first, used, given.count)
        served = len(cheapest.visits[1])
        self._fleet = max(min(int(instance.count.sum()), served + int(given.under_way.sum())), 1)

        elapsed = np.where(given.under_way, given.shift_start - given.leave_by, 0.0)
        visits = np.array([vehicle.under_way.visits if vehicle.under_way else 0 for vehicle in task.vehicles])
        instance.past_work = elapsed * (not given.windows) if instance.by_duration else visits
        work = self._work(cheapest)
        instance.mean_work = work.mean()
        ahead = max(work.sum() - elapsed.sum(), 0.0) if instance.by_duration else served
        instance.stop_work = ahead / max(served, 1) or 1.0
        instance.round_trip = np.r_[2 * given.depot_distance * mean_pace(given).min(), np.zeros(given.depots)]

        cost, strength = float(cheapest.route_cost.sum()) or 1.0, task.balance.strength if task.balance else 0.0
        self._worth = cost * (2 * strength / max(1 - strength, 1e-9)) ** 2
        dearest = cost + given.fixed_cost.max() + given.opening_cost.max() + given.reassignment_cost
        self._full_price = DEAREST * dearest / instance.stop_work**2
        self.price = min(self._worth / (self._fleet * (instance.mean_work or 1.0) ** 2), self._full_price)
        instance.work_price = self.price

    def rank(self, routing: Routing) -> tuple[float, ...]:
        """What the routes' own prices stand in for: the cost, and the variance of work relative to its mean."""
        work, cost = self._work(routing), self._plain.kept_routing().cost
        unevenness = work.var() / (work.mean() or 1.0) ** 2
        return *replace(routing, instance=self.instance).rank[:-1], cost + self._worth * unevenness

    def start(self, searcher: Searcher, given: Routing) -> Routing:
        """The best of the cheapest routes, and the `given` ones filled up by insertion."""
        candidates, left_out = [self._cheapest], self._cheapest.left_out
        given = given.without(left_out[self.instance.tier[left_out] == NONE])
        self.instance.mean_work = _water_level(self._work(given), self._work(self._cheapest).sum())
        for price in dict.fromkeys((self._full_price, self.price)):
            self.instance.work_price = price
            searcher.adopt(given)
            searcher.insert(searcher.left_out())
            candidates.append(searcher.kept_routing())
        return self.levelled(searcher, min(candidates, key=self.rank))

    def levelled(self, searcher: Searcher, routing: Routing) -> Routing:
        """Takes the usual duration from these routes, and returns them at the price that holds from now on."""
        instance = self.instance
        work = self._work(routing)
        instance.mean_work = work.mean()
        if instance.by_duration:
            busy = work[work > 0]
            usual = min(work.mean(), busy[(len(busy) - 1) // 2]) if len(busy) else 0.0  # not swayed by a remote stop
            instance.free_work, instance.least_work = FREE * usual, LEAST * usual
        searcher.adopt(routing)
        return searcher.kept_routing()

    def at_cost(self, routing: Routing) -> Routing:
        """Without the price of uneven work."""
        self._plain.adopt(routing)
        return self._plain.kept_routing()

    def _work(self, routing: Routing) -> NDArray[np.float64]:
        """Of each vehicle, idle ones too, in rising order."""
        self._plain.adopt(routing)
        kept = self._plain.kept
        rows = np.flatnonzero(kept.vehicle[1:] != NONE) + 1
        work = np.sort([work_of(self.instance, kept, row) for row in rows.tolist()])
        return np.r_[np.zeros(max(self._fleet - len(work), 0)), work]


def _water_level(work: NDArray[np.float64], total: float) -> float:
    """Up to which the least of this rising work must be raised, for all of it to come to the total."""
    return float(((total - work.sum() + work.cumsum()) / np.arange(1, len(work) + 1)).min())


def _settle_orders(instance: Instance, cheapest: Routing) -> None:
    """Optional orders that are served become the last tier of required ones, and no vehicle may serve the others."""
    optional = instance.tier == NONE
    skipped = optional & np.isin(np.arange(instance.stops), cheapest.visits[1], invert=True)
    instance.tier, instance.tiers = np.where(optional & ~skipped, instance.tiers, instance.tier), instance.tiers + 1
    instance.skip_cost = np.zeros(instance.stops)
    instance.group = np.where(skipped, len(instance.allowed), instance.group)
    instance.allowed = np.vstack([instance.allowed, np.zeros(instance.vehicles)])
    instance.restricted |= bool(skipped.any())
