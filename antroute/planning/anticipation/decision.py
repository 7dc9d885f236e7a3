"""From the futures' votes to routes of known orders alone."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from msgspec import structs

from antroute.algorithms.task import Step, Task, TaskDepot, TaskOrder, Tour
from antroute.planning.anticipation.stages import Stages
from antroute.planning.anticipation.votes import Ballot, Vote, is_spent_by_leaving, postponed, shares_of
from antroute.records import total
from antroute.schedule.loads import throughput

SENDING = 0.7  # of the budget that is left, for the routes that leave for good
SURE = 0.99
PRIZE = 1.0
FROM_BASE = 0
DOUBT = 0.0


def decided(
    ballot: Ballot, votes: Sequence[Vote], usual: list[Tour], stages: Stages, spent: float
) -> tuple[list[Tour], set[int]]:
    """The tours, and the orders on vehicles that go on working which should not wait."""
    shares = shares_of(votes)
    typical = min(votes, key=lambda vote: sum(0.5 - shares[order] for order in vote.leaving))
    task, sent = ballot.task, list[Tour]()
    if any(vote.sent for vote in votes):
        sent = _sent(ballot, votes, typical, stages, spent + (1 - spent) * SENDING)
    gone = {step.order for tour in sent for step in tour.steps}
    pressing = {order for order, _ in typical.due if shares[order] >= 0.5} - gone
    vehicle_of = {step.order: tour.vehicle for tour in typical.tours for step in tour.steps}
    rest = {}
    for key, order in ballot.known.items():
        if key in pressing:
            rest[key] = _pressed(key, order, typical.due, vehicle_of[key])
        elif key not in gone:
            rest[key] = (
                order if key in typical.leaving or shares.get(key, 0) > DOUBT else postponed(order, ballot.until)
            )
    used = Counter(tour.vehicle for tour in sent)
    vehicles = {
        group: vehicle if vehicle.count is None else replace(vehicle, count=vehicle.count - used[group])
        for group, vehicle in enumerate(task.vehicles)
        if vehicle.count is None or vehicle.count > used[group]
    }
    task = replace(task, depots=_depots_after(task, sent))
    start = usual if FROM_BASE or not pressing else typical.tours
    return sent + stages.solve(task, rest, start, 1.0, vehicles), pressing


def _sent(ballot: Ballot, votes: Sequence[Vote], typical: Vote, stages: Stages, until: float) -> list[Tour]:
    """The routes that leave for good before the next change."""
    counts = Counter(order for vote in votes for order in vote.sent)
    orders = {key: order for key, order in ballot.known.items() if counts[key] >= SURE * len(votes)}
    if PRIZE:
        worth = _worth(ballot, votes)
        for key, order in ballot.known.items():
            if key not in orders and order.delivery and key in worth:
                prize = PRIZE * worth[key] * (0.5 + counts[key] / len(votes))
                orders[key] = replace(
                    order, record=structs.replace(order.record, skip_cost=prize), required=False, promised=False
                )
    vehicles = {group: each for group, each in enumerate(ballot.task.vehicles) if is_spent_by_leaving(each)}
    start = [tour for tour in typical.tours if any(step.order in typical.sent for step in tour.steps)]
    tours = stages.solve(ballot.task, orders, start, until, vehicles)
    return [tour for tour in tours if ballot.vote([tour], 0).sent]


def _worth(ballot: Ballot, votes: Sequence[Vote]) -> dict[int, float]:
    """What each order costs in the futures that have it wait: its detour, and its share of the rest of its route."""
    task, costs = ballot.task, dict[int, list[float]]()
    for vote in votes:
        for tour in vote.tours:
            vehicle = task.vehicles[tour.vehicle].record
            network, home = task.network_of(vehicle), task.depots[vehicle.depot].record.place
            places = [home, *(home if o < 0 else task.orders[o].visits[v].place for o, v in tour.steps), home]
            legs = [network.leg(a, b)[0] for a, b in zip(places, places[1:])]
            mean = sum(legs) / len(tour.steps)
            for at, step in enumerate(tour.steps):
                if step.order in ballot.known:
                    detour = legs[at] + legs[at + 1] - network.leg(places[at], places[at + 2])[0]
                    costs.setdefault(step.order, []).append(vehicle.cost_per_distance * (detour + mean) / 2)
    return {key: sum(each) / len(each) for key, each in costs.items()}


def _pressed(key: int, order: TaskOrder, due: Mapping[tuple[int, int], float], group: int) -> TaskOrder:
    """The order as the typical future serves it: by that vehicle, and no later."""
    visits, skipped = list(order.record.visits), len(order.record.visits) - len(order.visits)
    for number, visit in enumerate(order.visits):
        if (latest := due.get(Step(key, number))) is not None and visit.lateness_cost is None:
            windows = visit.windows or ((0.0, math.inf),)
            cut = tuple((opens, min(closes, latest + 1e-6)) for opens, closes in windows if opens <= latest + 1e-6)
            visits[number + skipped] = structs.replace(visit, windows=cut or visit.windows)
    return replace(order, record=structs.replace(order.record, visits=tuple(visits)), vehicles=frozenset([group]))


def _depots_after(task: Task, sent: Sequence[Tour]) -> list[TaskDepot]:
    depots = list(task.depots)
    for tour in sent:
        at = task.vehicles[tour.vehicle].record.depot
        load = throughput(task.orders[step.order].record for step in tour.steps if step.order >= 0 and not step.visit)
        depots[at] = replace(depots[at], used=total([depots[at].used or {}, load]))
    return depots
