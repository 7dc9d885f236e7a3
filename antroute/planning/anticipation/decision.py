"""From the futures' votes to routes of known orders alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from msgspec import structs

from antroute.algorithms.task import Step, Task, TaskDepot, TaskOrder, Tour
from antroute.planning.anticipation.stages import Stages
from antroute.planning.anticipation.votes import Ballot, Vote, shares_of
from antroute.records import total
from antroute.schedule.loads import throughput

SENDING = 0.7  # of the allowance that is left, for the routes that leave for good
# Leaving an order behind costs a multiple of what it costs in the futures: from this with no votes, to that with all.
PRICES = 0.8, 3.2


def decided(ballot: Ballot, votes: Sequence[Vote], stages: Stages, spent: float) -> tuple[list[Tour], set[int]]:
    """The tours, and the orders on vehicles that go on working which should not wait."""
    task, shares, sent = ballot.task, shares_of(votes), list[Tour]()
    typical = min(votes, key=lambda vote: sum(0.5 - shares[order] for order in vote.leaving))
    if any(vote.sent for vote in votes):
        sent = _sent(ballot, votes, typical, stages, spent + (1 - spent) * SENDING)
    gone = {step.order for tour in sent for step in tour.steps}
    pressing = {step.order for step in typical.due if ballot.steering and shares[step.order] >= 0.5} - gone
    vehicle_of = {step.order: tour.vehicle for tour in typical.tours for step in tour.steps}
    rest = {}
    for key, order in ballot.known.items():
        if key in pressing:
            rest[key] = _pressed(key, order, typical.due, vehicle_of[key])
        elif key not in gone:
            rest[key] = order if key in shares else ballot.postponed(key)
    used = Counter(tour.vehicle for tour in sent)
    vehicles = {
        group: vehicle if vehicle.count is None else replace(vehicle, count=vehicle.count - used[group])
        for group, vehicle in enumerate(task.vehicles)
        if vehicle.count is None or vehicle.count > used[group]
    }
    start = typical.tours if pressing else task.tours
    return sent + stages.solve(replace(task, depots=_depots_after(task, sent)), rest, start, 1.0, vehicles), pressing


def _sent(ballot: Ballot, votes: Sequence[Vote], typical: Vote, stages: Stages, until: float) -> list[Tour]:
    """The routes that leave for good. They have what all futures send, and whatever else is cheaper now than later."""
    counts, costs = Counter(order for vote in votes for order in vote.sent), _costs(ballot, votes)
    orders = {}
    for key, order in ballot.known.items():
        if counts[key] == len(votes):
            orders[key] = order
        elif key in costs and (counts[key] or order.delivery):
            price = costs[key] * (PRICES[0] + (PRICES[1] - PRICES[0]) * counts[key] / len(votes))
            record = structs.replace(order.record, skip_cost=price)
            orders[key] = replace(order, record=record, required=False, promised=False)
    vehicles = {group: ballot.task.vehicles[group] for group in ballot.spent_by_leaving}
    start = [tour for tour in typical.tours if any(step.order in typical.sent for step in tour.steps)]
    return [tour for tour in stages.solve(ballot.task, orders, start, until, vehicles) if ballot.vote([tour]).sent]


def _costs(ballot: Ballot, votes: Sequence[Vote]) -> dict[int, float]:
    """What each known order costs in the futures: halfway between its detour and an even share of its route."""
    task, costs = ballot.task, defaultdict[int, list[float]](list)
    for tour in (tour for vote in votes for tour in vote.tours):
        vehicle = task.vehicles[tour.vehicle].record
        network, home = task.network_of(vehicle), task.depots[vehicle.depot].record.place
        per_distance, per_duration = vehicle.cost_per_distance, vehicle.cost_per_duration / vehicle.speed_factor
        visits = (home if order < 0 else task.orders[order].visits[visit].place for order, visit in tour.steps)
        places = [home, *visits, home]
        legs, shortcuts = (
            [
                per_distance * distance + per_duration * drive
                for distance, drive in (network.leg(*each) for each in ways)
            ]
            for ways in (pairwise(places), zip(places, places[2:], strict=False))
        )
        share = (sum(legs) + vehicle.fixed_cost) / len(tour.steps)
        for at, step in enumerate(tour.steps):
            if step.order in ballot.known and math.isfinite(both := legs[at] + legs[at + 1] - shortcuts[at] + share):
                costs[step.order].append(max(0.0, both / 2))
    return {key: fmean(each) for key, each in costs.items()}


def _pressed(key: int, order: TaskOrder, due: Mapping[Step, float], group: int) -> TaskOrder:
    """The order as the typical future serves it: by that vehicle, and no later."""
    visits, done = list(order.record.visits), len(order.record.visits) - len(order.visits)
    for number, visit in enumerate(order.visits):
        if (latest := due.get(Step(key, number))) is not None and visit.lateness_cost is None:
            windows = visit.windows or ((0.0, math.inf),)
            cut = tuple((opens, min(closes, latest + 1e-6)) for opens, closes in windows if opens <= latest + 1e-6)
            visits[done + number] = structs.replace(visit, windows=cut or visit.windows)
    return replace(order, record=structs.replace(order.record, visits=tuple(visits)), vehicles=frozenset([group]))


def _depots_after(task: Task, sent: Sequence[Tour]) -> list[TaskDepot]:
    depots = list(task.depots)
    for tour in sent:
        at = task.vehicles[tour.vehicle].record.depot
        load = throughput(task.orders[step.order].record for step in tour.steps if step.order >= 0 and not step.visit)
        depots[at] = replace(depots[at], used=total([depots[at].used or {}, load]))
    return depots
