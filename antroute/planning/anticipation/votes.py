"""Solves futures, and has them vote on which known orders cannot wait for the next change.

The rounds follow L. Lan and others, "An iterative sample scenario approach for the dynamic dispatch waves problem",
2024 (arXiv:2308.14476).
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from msgspec import structs

from antroute.algorithms.task import Task, TaskOrder, TaskVehicle, Tour
from antroute.planning.anticipation.stages import Stages
from antroute.planning.hold import latest_set_offs
from antroute.planning.subproblem import Subproblem
from antroute.schedule.timetable import best_run

POSTPONE_BELOW = 0.2, 0.3  # shares of the votes, in the rounds before the last
SLACK_USED = 0.8  # of the time that a vehicle which goes on working could wait in a future
PERSIST = 0
LATE = 1
PER_ROUND = 5


@dataclass
class Vote:
    """One future's routes, and what they do with the known orders before the next change."""

    tours: list[Tour]
    sent: set[int] = field(default_factory=set)  # on a vehicle that leaves its depot and is then done for
    due: dict[tuple[int, int], float] = field(default_factory=dict)  # the others, and each visit's latest start

    @property
    def leaving(self) -> set[int]:
        return self.sent | {order for order, _ in self.due}


@dataclass(frozen=True)
class Ballot:
    subproblem: Subproblem
    task: Task  # with the known orders and those of all futures
    known: Mapping[int, TaskOrder]
    until: float

    def held(
        self, futures: Sequence[Mapping[int, TaskOrder]], start: list[Tour], stages: Stages, span: tuple[float, float]
    ) -> list[Vote]:
        """The last round's votes. Each round postpones the orders that few futures want to leave."""
        known, votes, (first, last) = dict(self.known), list[Vote](), span
        rounds = min(len(POSTPONE_BELOW) + 1, max(1, len(futures) // PER_ROUND))
        if (
            LATE
            and any(map(is_spent_by_leaving, self.task.vehicles))
            and any(order.delivery for order in known.values())
        ):
            # A search soon fills the routes that leave, but is slow to do away with one. So it starts with the fewest.
            waiting = {key: postponed(order, self.until) if order.delivery else order for key, order in known.items()}
            start = stages.solve(self.task, waiting | dict(futures[0]), [], 0.0)
        for number in range(rounds):
            cast: list[Vote] = []
            for index in range(number * len(futures) // rounds, (number + 1) * len(futures) // rounds):
                if stages.is_past(last):
                    return cast if len(cast) > len(votes) / 2 else votes
                share = first + (last - first) * (index + 1) / len(futures)
                future = futures[len(cast) if PERSIST else index]
                if PERSIST and votes:
                    start = votes[min(len(cast), len(votes) - 1)].tours
                start = stages.solve(self.task, known | dict(future), start, share)
                cast.append(self.vote(start, len(known) + len(future)))
            votes, shares = cast, shares_of(cast)
            if not shares or number == rounds - 1:
                break
            for key, order in self.known.items():
                if shares.get(key, 0.0) < POSTPONE_BELOW[number]:
                    known[key] = postponed(order, self.until)
        return votes

    def vote(self, tours: list[Tour], orders: int) -> Vote:
        vote = Vote(tours)
        for tour in tours:
            if any(step.order in self.known for step in tour.steps):
                self._count(tour, vote)
        return vote

    def _count(self, tour: Tour, vote: Vote) -> None:
        world, standing = self.subproblem.draft.world, self.subproblem.groups[tour.vehicle].standing
        stops = [self.subproblem.stop(tour, step) for step in tour.steps]
        run = best_run(world, standing.vehicle, standing.origin, stops, tour.departure)
        latest = latest_set_offs(world, standing.vehicle, standing.origin, run)
        soonest = [max(run.departure, call.start - leg.drive) for leg, call in zip(run.legs, run.calls, strict=True)]
        loads = [step.order >= 0 and bool(self.task.orders[step.order].delivery) for step in tour.steps]
        if any(loads) and is_spent_by_leaving(self.task.vehicles[tour.vehicle]):
            if not self.until <= latest[0] + 1e-6 < math.inf:
                vote.sent.update(step.order for step in tour.steps if step.order in self.known)
            return
        times = [
            early + SLACK_USED * max(0.0, late - early) if late < math.inf else early
            for early, late in zip(soonest, latest, strict=True)
        ]
        for index, loading in _loadings(tour):
            step, leg = tour.steps[index], run.legs[index]
            if step.order in self.known and times[loading if loads[index] else index] + 1e-6 < self.until:
                vote.due[step] = max(run.calls[index].start, times[index] + leg.drive)


def _loadings(tour: Tour) -> Iterator[tuple[int, int]]:
    """Each visit's position, and that of the first of its trip."""
    first = 0
    for index, step in enumerate(tour.steps):
        if step.order < 0:
            first = index + 1
        else:
            yield index, first


def is_spent_by_leaving(vehicle: TaskVehicle) -> bool:
    """Whether there is no call to think of its return: it has one trip, or there are as many like it as are needed."""
    record = vehicle.record
    return vehicle.under_way is None and (record.max_trips == 1 or (record.count is None and not record.fixed_cost))


def shares_of(votes: Sequence[Vote]) -> dict[int, float]:
    counts = Counter(order for vote in votes for order in vote.leaving)
    return {order: count / len(votes) for order, count in counts.items()}


def postponed(order: TaskOrder, until: float) -> TaskOrder:
    return replace(order, record=structs.replace(order.record, release=max(order.record.release, until)))
