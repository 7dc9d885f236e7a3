"""Solves futures, and has them vote on which known orders cannot wait for the next change.

The rounds follow L. Lan and others (arXiv:2308.14476).
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from msgspec import structs

from antroute.algorithms.task import Step, Task, TaskOrder, Tour
from antroute.planning.anticipation.stages import Stages
from antroute.planning.hold import latest_set_offs
from antroute.planning.standing import Standing
from antroute.planning.subproblem import Subproblem
from antroute.schedule.timetable import best_run

POSTPONE_BELOW = 0.2, 0.3  # shares of the votes, in the rounds before the last
FEWEST_VOTES = 4  # in a round, if there are several
SLACK_USED = 0.25  # of the time that a vehicle which goes on working could wait; none if the future refuses orders

Orders = Mapping[int, TaskOrder]  # by their index in the whole task


@dataclass
class Vote:
    """One future's routes, and the known orders that they commit before the next change."""

    tours: list[Tour]
    sent: set[int] = field(default_factory=set)  # on a vehicle that is spent by leaving
    due: dict[Step, float] = field(default_factory=dict)  # the visits of the others, each with its latest start

    @property
    def leaving(self) -> set[int]:
        return self.sent | {step.order for step in self.due}


@dataclass(frozen=True)
class Ballot:
    subproblem: Subproblem
    task: Task  # with the known orders and their tours, and the orders of all futures
    known: Orders  # those that are to be served
    until: float
    steering: bool  # the votes also count for vehicles that go on working

    def held(self, futures: Sequence[Orders], stages: Stages, first: float, last: float) -> list[Vote]:
        """The last round's votes, between two shares of the allowance. A round postpones what few futures send.

        Each future starts from the routes of the one before.
        """
        known, votes, tours = dict(self.known), list[Vote](), self._first_tours(futures[0], stages)
        rounds = max(1, min(len(futures) // FEWEST_VOTES, len(POSTPONE_BELOW) + 1))
        for number in range(rounds):
            cast: list[Vote] = []
            for index in range(number * len(futures) // rounds, (number + 1) * len(futures) // rounds):
                if stages.is_past(last):
                    return cast if len(cast) > len(votes) / 2 else votes
                orders = {**known, **futures[index]}
                tours = stages.solve(self.task, orders, tours, first + (last - first) * (index + 1) / len(futures))
                served = {step.order for tour in tours for step in tour.steps}
                cast.append(self.vote(tours, SLACK_USED if served >= orders.keys() else 0.0))
            votes, shares = cast, shares_of(cast)
            if not shares or number == rounds - 1:
                break
            known |= {key: self.postponed(key) for key in self.known if shares.get(key, 0.0) < POSTPONE_BELOW[number]}
        return votes

    def _first_tours(self, future: Orders, stages: Stages) -> list[Tour]:
        """A search soon fills the routes that leave, but is slow to do away with one. So it starts with the fewest."""
        if not self.spent_by_leaving or not any(order.delivery for order in self.known.values()):
            return list(self.task.tours)
        waiting = {key: self.postponed(key) if order.delivery else order for key, order in self.known.items()}
        return stages.solve(self.task, {**waiting, **future}, [], 0.0)

    @cached_property
    def spent_by_leaving(self) -> list[int]:
        return [index for index, group in enumerate(self.subproblem.groups) if is_spent_by_leaving(group.standing)]

    def postponed(self, key: int) -> TaskOrder:
        order = self.known[key]
        if not self.steering and not (order.delivery and self.spent_by_leaving):
            return order
        return replace(order, record=structs.replace(order.record, release=max(order.record.release, self.until)))

    def vote(self, tours: list[Tour], slack: float = 0.0) -> Vote:
        vote = Vote(tours)
        for tour in tours:
            if any(step.order in self.known for step in tour.steps):
                self._count(tour, vote, slack)
        return vote

    def _count(self, tour: Tour, vote: Vote, slack: float) -> None:
        world, standing = self.subproblem.draft.world, self.subproblem.groups[tour.vehicle].standing
        stops = [self.subproblem.stop(tour, step) for step in tour.steps]
        run = best_run(world, standing.vehicle, standing.origin, stops, tour.departure)
        latest = latest_set_offs(world, standing.vehicle, standing.origin, run)
        loaded = [step.order >= 0 and bool(self.task.orders[step.order].delivery) for step in tour.steps]
        if any(loaded) and is_spent_by_leaving(standing):
            if not self.until <= latest[0] + 1e-6 < math.inf:
                vote.sent.update(step.order for step in tour.steps if step.order in self.known)
            return
        soonest = (max(run.departure, call.start - leg.drive) for leg, call in zip(run.legs, run.calls, strict=True))
        times = [
            early + slack * max(0.0, late - early) if late < math.inf else early
            for early, late in zip(soonest, latest, strict=True)
        ]
        for index, loading in _loadings(tour):
            step = tour.steps[index]
            if step.order in self.known and times[loading if loaded[index] else index] + 1e-6 < self.until:
                vote.due[step] = max(run.calls[index].start, times[index] + run.legs[index].drive)


def _loadings(tour: Tour) -> Iterator[tuple[int, int]]:
    """Each visit's position, and that of the first of its trip."""
    first = 0
    for index, step in enumerate(tour.steps):
        if step.order < 0:
            first = index + 1
        else:
            yield index, first


def is_spent_by_leaving(standing: Standing) -> bool:
    """Whether its return is of no account: it has one trip, or there are as many like it as are needed, for free."""
    vehicle = standing.vehicle
    return not standing.past and (vehicle.max_trips == 1 or (vehicle.count is None and not vehicle.fixed_cost))


def shares_of(votes: Sequence[Vote]) -> dict[int, float]:
    """Of the futures in which each order leaves."""
    counts = Counter(order for vote in votes for order in vote.leaving)
    return {order: count / len(votes) for order, count in counts.items()}
