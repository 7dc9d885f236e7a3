"""When a vehicle sets off, and the times of its stops."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from antroute.records import Stop, Vehicle, World, exceeds
from antroute.schedule.calls import Breaks, Call
from antroute.schedule.departures import turning_points
from antroute.schedule.legs import NOWHERE, Leg, Origin, legs_of
from antroute.schedule.rides import with_breaks_placed
from antroute.schedule.runs import Run, drive, latest_departures

MOST_DELAYS = 24  # later windows tried for one route; the search's own departure is tried besides


def best_run(
    world: World,
    vehicle: Vehicle,
    origin: Origin,
    steps: Sequence[Stop],
    hint: float | None = None,
    shortest: bool = False,
) -> Run:
    """The cheapest way to serve the steps that breaks no limit, or else the one that breaks them least.

    `hint` is a time of leaving the depot that is worth trying, and so is the `start` of a step that picks up for a
    limited ride. Of equally cheap runs it gives the earliest or, if asked, the `shortest`.
    """
    legs, ends = legs_of(world, vehicle, origin, steps)
    run = _best_of(world, vehicle, origin, legs, ends, hint, shortest)
    if all(leg.ride == math.inf for leg in legs) or (run.overrun == 0 and not run.breaks):
        return run

    def better(other: Run) -> Run:
        return other if other.overrun == 0 and (run.overrun > 0 or exceeds(run.cost, other.cost)) else run

    told = {index: steps[index].start for index, leg in enumerate(legs) if leg.ride < math.inf and steps[index].start}
    if told:
        put_off = [leg._replace(not_before=told.get(index, 0.0)) for index, leg in enumerate(legs)]
        run = better(_best_of(world, vehicle, origin, put_off, ends, hint, shortest))
    if run.overrun == 0 and (told or not exceeds(run.waited, 0.0)):  # else it may have waited for a break needlessly
        return run
    hint = run.departure if hint is None and run.overrun == 0 else hint
    departure = origin.ready if origin.left_at is not None or hint is None else max(hint, origin.ready)
    left_at = departure if origin.left_at is None else origin.left_at
    if origin.left_at is None and exceeds(departure, world.depots[vehicle.depot].window[1]):
        return run
    breaks = [(index, rest) for index, rest in origin.breaks if left_at < rest.window[1]]
    for placed in with_breaks_placed(legs, breaks, departure):
        run = better(drive(vehicle, origin, placed, ends, departure))
    return run


def _best_of(
    world: World,
    vehicle: Vehicle,
    origin: Origin,
    legs: list[Leg],
    ends: Sequence[Leg],
    hint: float | None,
    shortest: bool,
) -> Run:
    if origin.left_at is not None:
        return drive(vehicle, origin, legs, ends, origin.ready)
    closes = max(origin.ready, world.depots[vehicle.depot].window[1])

    tried: dict[float, Run] = {}

    def leaving(departure: float) -> Run:
        if (departure := min(max(departure, origin.ready), closes)) not in tried:
            tried[departure] = drive(vehicle, origin, legs, ends, departure)
        return tried[departure]

    soonest = leaving(legs[0].release if legs else origin.ready)
    released, minds_duration = soonest.departure, vehicle.minds_duration or shortest
    if minds_duration or origin.breaks or soonest.calls[-1].excess:
        last_chance = _last_chance(legs)
        for time in (origin.ready, *(rest.window[1] for _, rest in origin.breaks), hint):
            if time is not None and time < last_chance:
                leaving(time)
    if minds_duration:
        if traffic := world.traffic_of(vehicle):
            latest = min(_last_chance(legs), vehicle.deadline)
            for time in turning_points(list(tried.values()), traffic, vehicle, latest, thorough=hint is None):
                leaving(time)
        for run in [run for run in tried.values() if run.overrun < math.inf]:
            for _ in range(MOST_DELAYS):
                if not exceeds(run.waited, 0.0):
                    break
                run = leaving(max(run.departure, latest_departures(run, run.finish)[0]))
                later = _next_departure(vehicle, run)
                if later is None or later > closes:
                    break
                run = leaving(later)
    runs = tried.values()
    least = min(run.overrun for run in runs)
    cheapest = min(run.cost for run in runs if run.overrun == least)
    good = [run for run in runs if run.overrun == least and run.cost <= cheapest + 1e-9 + 1e-12 * cheapest]
    if shortest:
        least = min(run.finish - run.departure for run in good)
        good = [run for run in good if not exceeds(run.finish - run.departure, least)]
    chosen = min(good, key=lambda run: (run.departure < released, run.departure))
    return chosen._replace(overrun=math.inf) if exceeds(origin.ready, world.depots[vehicle.depot].window[1]) else chosen


def _last_chance(legs: Sequence[Leg]) -> float:
    """A vehicle that leaves later than this misses a window, however it drives."""
    return min((leg.windows[-1][1] + 1 for leg in legs if leg.windows and leg.lateness_cost is None), default=math.inf)


def _next_departure(vehicle: Vehicle, run: Run) -> float | None:
    """A later departure that may shorten a run which cannot be shortened without missing a window."""
    if not exceeds(run.waited, 0.0):
        return None
    jumps = []
    for leg, call in zip(run.legs, run.calls, strict=True):
        if call.overrun > 0:
            return None
        # Leaving later by more than the waiting so far and this window's slack moves the stop into its next window.
        closes = next((closes for _, closes in leg.windows[:-1] if not exceeds(call.start, closes)), None)
        if closes is not None:
            jumps.append(run.departure + call.waited + closes - call.start + 1e-5 + 1e-11 * closes)
    too_long = run.finish - run.departure - vehicle.max_duration
    if exceeds(too_long, 0.0) and too_long <= run.waited:
        jumps.append(run.departure + too_long)  # feasible if the windows in the way are soft
    return min(jumps, default=None)


def _lay_out(run: Run, leave_by: float = math.inf, leaving_depot: bool = False) -> tuple[float, list[Stop]]:
    """The time of setting off, and the stops after it. Each drive begins just in time for its stop.

    The first begins by `leave_by` all the same. A vehicle that is `leaving_depot` takes no break that is over by then.
    """
    stops: list[Stop] = []
    first = run.finish
    for index in reversed(range(len(run.legs))):
        leg, call = run.legs[index], run.calls[index]
        stops.append(Stop(leg.type, leg.ref, call.start, call.start, call.finish, first))
        ready = run.calls[index - 1].finish if index else run.departure
        first, rests = _back(leg, call, ready, run.breaks)
        stops += rests
    stops = [stop for stop in reversed(stops) if (stop.type, stop.ref) != ("end", NOWHERE)]
    while leaving_depot and stops and stops[0].type == "break" and stops[0].arrival == first:
        closes = dict(run.breaks)[stops[0].ref].window[1]
        if not closes <= stops[0].departure <= leave_by:
            break
        first = stops.pop(0).departure
    if stops and first > leave_by:
        traffic = run.legs[0].traffic
        arrival = traffic.arrival(leave_by, traffic.driven(first, stops[0].arrival))
        stops[0] = replace(stops[0], arrival=min(arrival, stops[0].arrival))
        first = leave_by
    return first, stops


def _back(leg: Leg, call: Call, ready: float, breaks: Breaks) -> tuple[float, list[Stop]]:
    """When to set off to be there as service starts, and the breaks on the way, last first."""
    left, start, stops, traffic = leg.drive, call.start, [], leg.traffic
    for number, began in enumerate(reversed(call.rests), 1):
        index, rest = breaks[call.taken - number]
        finish = began + rest.duration
        after = min(left, max(0.0, traffic.driven(finish, start)))
        after = after if exceeds(left, after) else left
        stops.append(Stop("break", index, began, began, finish, max(finish, traffic.departure(start, after))))
        left, start = left - after, began
    return max(ready, traffic.departure(start, left)), stops


def timed_stops(
    world: World, vehicle: Vehicle, past: Sequence[Stop], run: Run, leave_by: float = math.inf
) -> list[Stop]:
    """A whole route: its committed stops, or else its start, and then the run."""
    if past:
        departure, ahead = _lay_out(run)
        if not past[-1].left:
            return [*past[:-1], replace(past[-1], departure=departure), *ahead]
        if ahead and departure > past[-1].departure:
            ahead[0] = replace(ahead[0], set_off=departure)
        return [*past, *ahead]
    closes = max(run.departure, world.depots[vehicle.depot].window[1])
    departure, ahead = _lay_out(run, min(leave_by, closes), leaving_depot=True)
    return [Stop("start", vehicle.depot, departure, departure, departure, departure), *ahead]
