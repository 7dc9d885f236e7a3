"""What the past leaves of the rules that link one stop to another. Neither may cost a planned order its place."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from antroute.live.situation.day import Day
from antroute.records import Stop, World, exceeds
from antroute.schedule.legs import Origin
from antroute.schedule.loads import trips
from antroute.schedule.runs import Run
from antroute.schedule.timetable import best_run

MOST_PLACES = 12  # that a delivery is moved forward by


def rank_reached(world: World, past: Sequence[Stop], steps: Sequence[Stop]) -> int | None:
    """The highest rank on this trip, unless the driver has passed over a lower one, or an update has made one."""
    behind = [world.orders[stop.ref].rank for stop in trips(past)[-1] if stop.type == "customer" and not stop.is_void]
    ahead = takewhile(lambda step: step.type != "reload", steps)
    owed = (world.orders[step.ref].rank for step in ahead if step.type == "customer")
    return min([max(behind), *owed]) if behind else None


def with_rides(
    day: Day, past: Sequence[Stop], origin: Origin, steps: list[Stop], stale: bool
) -> tuple[Origin, list[Stop]]:
    """The origin with the time at which each ride that has begun is up, and the steps in an order that keeps to it.

    Whoever is on board is delivered all the same. Where no earlier place in the route helps, the ride may take as long
    as it now has to.
    """
    orders, latest = day.world.orders, day.world.latest
    ends = {
        key: stop.finish + orders[key].max_ride_time
        for stop in past
        if stop.type == "pickup" and stop.serves and (key := latest(stop.ref)) in origin.aboard
        if orders[key].max_ride_time < math.inf
    }
    if not ends:
        return origin, steps
    starts = {step.ref: step.start for step in steps if step.type == "delivery"}
    if stale or not ends.keys() <= starts.keys():
        for key in sorted(ends, key=ends.__getitem__):
            steps = min(_brought_forward(day, origin, steps, key, ends), key=lambda each: each[0])[1]
        starts = _deliveries(best_run(day.world, day.vehicle, origin, steps))
    rides = ((key, max(end, starts.get(key, math.inf))) for key, end in ends.items())
    return replace(origin, rides=tuple(ride for ride in rides if ride[1] < math.inf)), steps


def _brought_forward(
    day: Day, origin: Origin, steps: list[Stop], key: int, ends: dict[int, float]
) -> Iterator[tuple[tuple[float, float], list[Stop]]]:
    """The steps with a delivery ever earlier, until it is in time: by how much each misses windows, and then rides."""
    at = next((index for index, step in enumerate(steps) if (step.type, step.ref) == ("delivery", key)), None)
    if at is None:
        yield (0.0, 0.0), steps
        return
    for place in sorted({0, *range(max(0, at - MOST_PLACES), at + 1)}, reverse=True):
        moved = [*steps[:place], steps[at], *steps[place:at], *steps[at + 1 :]]
        run = best_run(day.world, day.vehicle, origin, moved)
        starts = _deliveries(run)
        over = {each: starts[each] - end for each, end in ends.items() if exceeds(starts.get(each, end), end)}
        yield (run.overrun, sum(over.values())), moved
        if key not in over:
            return


def _deliveries(run: Run) -> dict[int, float]:
    return {leg.ref: call.start for leg, call in zip(run.legs, run.calls, strict=True) if leg.type == "delivery"}
