"""One allowance, spent on many searches in turn."""

import json
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

from antroute.algorithms import catalog
from antroute.algorithms.interface import Budget, Progress
from antroute.algorithms.task import Solution, Step, Task, TaskOrder, TaskVehicle, Tour
from antroute.planning.draft import Draft
from antroute.planning.searching import Allowance, finishing_time

ITERATIONS_A_SECOND = 200_000  # only for sharing out a budget of iterations as one of time would be


class Stages:
    """Shares are of the whole allowance. The caller's watch only ever sees the plan of known orders."""

    def __init__(self, draft: Draft, allowance: Allowance) -> None:
        settings, loading = draft.head.settings, time.monotonic()
        self._search, self._threads = catalog.load(settings.algorithm), settings.threads
        self._parameters = json.loads(settings.parameters)
        self.allowance = replace(allowance, started=allowance.started + time.monotonic() - loading)
        limit = allowance.time_limit
        self._began = time.monotonic()
        self._ends = self.allowance.started + limit - min(finishing_time(draft), limit / 2)
        self._searches = self.iterations = 0
        self.stopped = False
        self._shown = Progress(0.0, 0, 0.0, 0, lambda: Solution(()))

    @property
    def seconds(self) -> float:
        """Roughly what the whole allowance is worth."""
        counted = self.allowance.max_iterations
        return min(self.allowance.time_limit, math.inf if counted is None else counted / ITERATIONS_A_SECOND)

    def deadline(self, share: float) -> float:
        """As in a search: with a number of iterations, the clock only counts once half the time is gone."""
        share = share if self.allowance.max_iterations is None else (1 + share) / 2
        return self._began + share * (self._ends - self._began) if self._ends < math.inf else math.inf

    def is_past(self, share: float) -> bool:
        return self.stopped or time.monotonic() >= self.deadline(share)

    def _iterations(self, share: float) -> int | None:
        counted = self.allowance.max_iterations
        return None if counted is None else max(0, round(share * counted) - self.iterations)

    def allowance_until(self, share: float) -> Allowance:
        """For a search of the known orders, which the watch sees as it is."""

        def watch(progress: Progress) -> bool:
            return self._report(replace(progress, iterations=self.iterations + progress.iterations))

        limit = 0.0 if self.stopped else max(self.deadline(share) - time.monotonic(), 1e-6)
        watched = watch if self.allowance.watch else None
        return Allowance(time.monotonic(), limit, self._iterations(share), self.allowance.seed, watched)

    def _report(self, progress: Progress) -> bool:
        counted = self.allowance.max_iterations
        by_clock = (time.monotonic() - self._began) / max(self._ends - self._began, 1e-9)
        spent = max(by_clock, progress.iterations / counted if counted else 0.0)
        self._shown = progress
        assert self.allowance.watch is not None
        self.stopped = self.stopped or self.allowance.watch(replace(progress, fraction=min(spent, 1.0)))
        return self.stopped

    def solve(
        self,
        task: Task,
        orders: Mapping[int, TaskOrder],
        start: Sequence[Tour],
        until: float,
        vehicles: Mapping[int, TaskVehicle] | None = None,
    ) -> list[Tour]:
        """Searches a part of the task until that share is spent; with 0, it inserts. Indices are the whole task's."""
        if vehicles is not None:
            groups = {group: index for index, group in enumerate(vehicles)}
            orders = {key: _among(order, groups) for key, order in orders.items()}
            orders = {key: order for key, order in orders.items() if order.vehicles != frozenset()}
            task = replace(task, vehicles=list(vehicles.values()))
        else:
            groups = {group: group for group in range(len(task.vehicles))}
        indices = {key: index for index, key in enumerate(orders)}
        task = replace(task, orders=list(orders.values()), tours=_renumbered(start, indices, groups))
        self._searches += 1
        iterations = 0 if self.stopped or not until else self._iterations(until)
        watch = self._watch_unseen if self.allowance.watch else None
        budget = Budget(self.deadline(until), iterations, self.allowance.seed + self._searches, self._threads, watch)
        solution: Solution = self._search(task, budget, self._parameters)
        self.iterations += solution.iterations
        return _renumbered(solution.tours, dict(enumerate(indices)), dict(enumerate(groups)))

    def show(self, tours: Sequence[Tour], left_out: int) -> None:
        """What the watch sees during `solve`."""
        self._shown = replace(self._shown, left_out=left_out, best=lambda: Solution(tours))

    def _watch_unseen(self, progress: Progress) -> bool:
        return self._report(replace(self._shown, iterations=self.iterations + progress.iterations))


def _among(order: TaskOrder, groups: Mapping[int, int]) -> TaskOrder:
    allowed = None if order.vehicles is None else frozenset(groups[each] for each in order.vehicles if each in groups)
    return replace(
        order, vehicles=allowed, planned_on=None if order.planned_on is None else groups.get(order.planned_on)
    )


def _renumbered(tours: Sequence[Tour], orders: Mapping[int, int], groups: Mapping[int, int]) -> list[Tour]:
    """Without the orders and vehicles that have no new number."""
    found = []
    for tour in tours:
        steps = [
            step if step.order < 0 else Step(orders[step.order], step.visit)
            for step in tour.steps
            if step.order < 0 or step.order in orders
        ]
        if tour.vehicle in groups and any(step.order >= 0 for step in steps):
            pickups = {orders[order]: start for order, start in tour.pickups.items() if order in orders}
            found.append(Tour(groups[tour.vehicle], steps, tour.departure, pickups))
    return found
