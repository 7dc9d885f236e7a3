"""Where a vehicle is between reports of stops: by its position or, if only reports count, by its silence."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from antroute.live.situation.day import Day, anchor, next_placed, witnessed
from antroute.live.situation.projection import NEVER, driven_on, legs_after, reached_at
from antroute.records import DEPOT_CALLS, Evidence, Position, Stop, exceeds

# On Earth, positions and driving times are rough.
AT_A_STOP = 250.0  # metres
ON_TIME = 30.0  # seconds; a position that differs less from the forecast retimes nothing
ON_THE_LEG = 120.0  # seconds of detour within which a position agrees with the leg that the clock says
MOST_LEGS_BEHIND = 12


def places_to_locate(day: Day, stops: Sequence[Stop], time: float) -> set[int]:
    """Those whose distance from a position at that time says where on its route the vehicle is."""
    behind = _candidates(day, stops, time)
    ahead = (
        [stop for stop in stops[behind[-1] + 1 :] if stop.type != "break" and not stop.is_void][:3] if behind else []
    )
    return {day.world.place(stop) for stop in (*(stops[index] for index in behind), *ahead)}


def _candidates(day: Day, stops: Sequence[Stop], time: float) -> list[int]:
    """The indices of the stops that may be the last that it has reached. None before it is due to leave its depot."""
    if not stops or (time < stops[0].departure and not witnessed(stops)):
        return []
    first = anchor(stops, max(witnessed(stops), 1))
    reached = [first]
    for index in range(first + 1, len(stops)):
        stop = stops[index]
        if stop.set_off == NEVER or stop.start > time or (day.by_reports and stop.type != "break" and not stop.is_void):
            break
        reached += [index] * (stop.type != "break")
    return reached[-MOST_LEGS_BEHIND:]


def with_position(day: Day, stops: list[Stop]) -> list[Stop]:
    position, calls, estimate = day.logbook.position, day.logbook.calls, day.logbook.estimate
    if position is None or (calls and position.time < calls[-1].last) or (estimate and position.time < estimate.last):
        return stops
    time, legs = position.time, position.legs
    candidates = [index for index in _candidates(day, stops, time) if day.world.place(stops[index]) in legs]
    if not candidates:
        return stops
    near = [index for index in candidates if index and not stops[index].left and _is_at(day, position, stops[index])]
    if near:
        return _still_at(day, stops, near[-1], time)
    detours = {index: _detour(day, position, stops, index) for index in candidates}
    least = min(detours.values()) + (ON_THE_LEG if day.on_earth else 1e-6)
    index = max(index for index, detour in detours.items() if detour <= least)
    last = stops[index]
    if last.type == "end" or (day.by_reports and last.type not in DEPOT_CALLS and not (last.left or last.is_void)):
        return stops  # its day is over, or the report of leaving that stop is still to come
    return _on_the_road(day, stops, index, position)


def _is_at(day: Day, position: Position, stop: Stop) -> bool:
    return position.legs.get(day.world.place(stop), (math.inf,))[0] <= (AT_A_STOP if day.on_earth else 0.0)


def _detour(day: Day, position: Position, stops: Sequence[Stop], index: int) -> float:
    """How much longer the leg from a stop takes by way of the position."""
    following = next_placed(stops, index + 1)
    places = [day.world.place(stop) for stop in (stops[index], *stops[following : following + 1])]
    direct = day.world.network_of(day.vehicle).leg(*places)[1] if len(places) == 2 else 0.0
    by_way = sum(position.legs.get(place, (0.0, math.inf))[1] for place in places)
    return max(0.0, by_way - direct) if by_way < math.inf else math.inf


def _still_at(day: Day, stops: list[Stop], index: int, time: float) -> list[Stop]:
    stop = replace(stops[index], evidence=max(stops[index].evidence, Evidence.POSITION))
    if stop.type == "end" or time <= stop.departure + ON_TIME * day.on_earth or index + 1 == len(stops):
        return stops if stop == stops[index] else [*stops[:index], stop, *stops[index + 1 :]]
    return driven_on(day, [*stops[:index], replace(stop, finish=time, departure=time)], legs_after(stops, index + 1))


def _on_the_road(day: Day, stops: list[Stop], index: int, position: Position) -> list[Stop]:
    time, last, speed = position.time, stops[index], day.vehicle.speed_factor
    traffic = day.world.traffic_of(day.vehicle)
    if not last.left:
        since = traffic.departure(time, position.legs[day.world.place(last)][1] / speed)
        gone = max(last.arrival, min(last.departure, since))
        gone = last.departure if last.departure <= time else gone
        last = replace(last, start=min(last.start, gone), finish=min(last.finish, gone), departure=gone, left=True)
    count = index + 1
    while count < len(stops) and stops[count].type == "break" and stops[count].start <= time:
        count += 1
    past = [*stops[:index], last, *stops[index + 1 : count]]
    told = legs_after(stops, count)
    legs = [leg for leg in told if not leg.stop.is_void]  # it need not drive on to a stop that was called off
    if not legs or legs[0].set_off == NEVER or (way := position.legs.get(day.world.place(legs[0].stop))) is None:
        return stops if past == stops[:count] else [*past, *stops[count:]]
    drive, first = 0.0 if _is_at(day, position, legs[0].stop) else way[1] / speed, legs[0]
    arrival = traffic.arrival(time, drive)
    waiting = first.set_off > time and arrival <= first.stop.arrival and _is_at(day, position, last)
    on_time = abs(arrival - first.stop.arrival) <= ON_TIME * day.on_earth
    if len(legs) == len(told) and (waiting or on_time):
        return stops if past == stops[:count] else [*past, *stops[count:]]
    return driven_on(day, past, legs, from_road=(time, drive))


def with_silence(day: Day, stops: list[Stop]) -> list[Stop]:
    """No stop is reached, and no order's stop is left, until a report says so."""
    count = witnessed(stops, Evidence.ESTIMATE)
    if count and not (last := stops[count - 1]).left and last.type not in (*DEPOT_CALLS, "break") and not last.is_void:
        if last.departure >= day.now:
            return stops
        waiting = replace(last, finish=day.now, departure=day.now)
        return driven_on(day, [*stops[: count - 1], waiting], legs_after(stops, count))
    for index in range(max(count, 1), len(stops)):
        if (stop := stops[index]).set_off == NEVER:
            break
        if stop.type != "break" and not stop.is_void:
            if not exceeds(day.now, stop.arrival):
                break
            return driven_on(
                day, [*stops[:index], reached_at(day, stops[:index], stop, day.now)], legs_after(stops, index + 1)
            )
    return stops
