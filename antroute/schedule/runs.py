"""Driving a route's legs from a given time of setting off, with each stop as early as it can be."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from antroute.records import Vehicle, exceeds
from antroute.schedule.calls import Breaks, Call, advance
from antroute.schedule.legs import Leg, Origin

# Where a ride may be shorter at another time of day, its pickup is put off in more steps, and then in doubling leaps.
FURTHER_STEPS = 50
MOST_LEAPS = 24


class Run(NamedTuple):
    """A whole way through the legs. The first two fields are better when smaller."""

    overrun: float  # by how much hard limits are missed
    cost: float  # the part that depends on timing and on the choice of end
    departure: float
    finish: float
    waited: float
    legs: list[Leg]  # the last is to the chosen end
    calls: list[Call]  # one for each leg
    breaks: Breaks  # those that `Call.taken` counts


def drive(vehicle: Vehicle, origin: Origin, legs: list[Leg], ends: Sequence[Leg], departure: float) -> Run:
    """The best run that sets off at `departure`. A pickup is put off by as much as its ride is too long."""
    best = run = _driven(vehicle, origin, legs, ends, departure)
    if not run.calls[-1].excess or has_hopeless_ride(legs):
        return run
    steps = 2 * sum(leg.ride < math.inf for leg in legs) + 6  # putting one off may lengthen another's ride
    leaps = MOST_LEAPS if legs[0].traffic or (run.breaks and legs[0].taken is None) else 0
    steps += FURTHER_STEPS if legs[0].traffic or run.breaks else 0
    for attempt in range(steps + leaps):
        if not (delays := _too_long(run)):
            break
        factor, legs = 2 ** max(0, attempt + 1 - steps), list(legs)
        for index, delay in delays.items():
            legs[index] = legs[index]._replace(not_before=run.calls[index].start + factor * delay)
        run = _driven(vehicle, origin, legs, ends, departure)
        if run.calls[-1].overrun > best.calls[-1].overrun:  # it now misses a window
            break
        best = run if run.overrun == 0 < best.overrun or exceeds(best.overrun, run.overrun) else best
    return best


def has_hopeless_ride(legs: Sequence[Leg]) -> bool:
    """Whether a ride is too long even with no waiting, no break and the fastest traffic."""
    clock, ends = 0.0, dict[int, float]()
    for leg in legs:
        clock += leg.drive / max(leg.traffic.factors)
        if leg.type == "delivery" and exceeds(clock, ends.get(leg.ref, math.inf)):
            return True
        clock += leg.service
        ends |= {leg.ref: clock + leg.ride} if leg.ride < math.inf else {}
    return False


def _too_long(run: Run) -> dict[int, float]:
    """By how much, for the leg of each pickup."""
    pickups = {leg.ref: index for index, leg in enumerate(run.legs) if leg.ride < math.inf}
    found: dict[int, float] = {}
    for leg, call in zip(run.legs, run.calls, strict=True):
        if leg.type == "delivery" and (index := pickups.get(leg.ref)) is not None:
            due = run.calls[index].finish + run.legs[index].ride
            found |= {index: call.start - due} if exceeds(call.start, due) and call.start < math.inf else {}
    return found


def _driven(vehicle: Vehicle, origin: Origin, legs: list[Leg], ends: Sequence[Leg], departure: float) -> Run:
    left_at = departure if origin.left_at is None else origin.left_at
    breaks = [(index, rest) for index, rest in origin.breaks if left_at < rest.window[1]]
    calls = [Call(0.0, departure, 0.0, 0.0, 0, departure, (), 0.0, origin.rides, None)]
    for leg in legs:
        calls = advance(calls, leg, breaks) or advance(calls, leg._replace(taken=None), breaks)
    driven = origin.distance + sum(leg.distance for leg in legs)

    def judge(call: Call, distance: float) -> tuple[float, float, float]:
        limits = (
            (call.finish, vehicle.deadline),
            (call.finish - left_at, vehicle.max_duration),
            (distance, vehicle.max_distance),
        )
        overrun = call.overrun + sum(value - limit for value, limit in limits if exceeds(value, limit))
        if any(exceeds(call.finish, rest.window[0]) for _, rest in breaks[call.taken :]):
            overrun = math.inf  # a break is owed; the way that takes it, however late, is among the others
        cost = vehicle.cost_per_distance * distance + vehicle.cost_per_duration * (call.finish - left_at)
        if vehicle.overtime_cost and exceeds(call.finish, vehicle.shift[1]):
            cost += vehicle.overtime_cost * (call.finish - vehicle.shift[1])
        return overrun, call.excess, cost + call.penalty

    best: Run | None = None
    for end in ends:
        if best is not None and best.overrun == 0 and end.distance > best.legs[-1].distance:
            break
        distance = driven + end.distance
        last = min(advance(calls, end, breaks), key=lambda call: (judge(call, distance), call.finish))
        overrun, excess, cost = judge(last, distance) if last.finish + distance < math.inf else (math.inf, 0, math.inf)
        if best is None or (overrun + excess, cost) < best[:2]:
            best = Run(overrun + excess, cost, departure, last.finish, last.waited, [*legs, end], _unwind(last), breaks)
    assert best is not None
    return best


def _unwind(call: Call) -> list[Call]:
    calls = []
    while call.before is not None:
        calls.append(call)
        call = call.before
    return calls[::-1]


def latest_departures(run: Run, deadline: float) -> list[float]:
    """For each leg, the last time to be ready for it that ends the run by `deadline` and adds no lateness.

    The breaks stay on their legs.
    """
    return [ready for ready, _ in latest_times(run, deadline, {})]


def latest_times(run: Run, deadline: float, starts: Mapping[int, float]) -> list[tuple[float, float]]:
    """Each of those times, with the start of service that follows. `starts` limits that on some legs."""
    latest, first = [], run.calls[0].before
    rides = dict(first.rides if first else ())
    for index in reversed(range(len(run.legs))):
        leg, call = run.legs[index], run.calls[index]
        due = min(starts.get(index, math.inf), rides.get(leg.ref, math.inf) if leg.type == "delivery" else math.inf)
        deadline = start = leg.latest_start(min(deadline - leg.service, due), call.start)
        left = leg.drive
        for (_, rest), began in zip(run.breaks[: call.taken][::-1], call.rests[::-1], strict=False):
            # The break is as late as it can be; only the time that its window leaves after it is for driving.
            last = deadline - rest.duration
            begins = max([began, *(min(closes, last) for opens, closes in rest.choices if opens <= last)])
            left -= min(left, max(0.0, leg.traffic.driven(begins + rest.duration, deadline)))
            deadline = begins
        deadline = leg.traffic.departure(deadline, left)
        latest.append((deadline, start))
    return latest[::-1]
