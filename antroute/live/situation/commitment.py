"""How much of its route a vehicle has behind it, has begun, and is bound to."""

from collections.abc import Sequence

from antroute.live.situation.day import Day, anchor, next_placed, witnessed
from antroute.live.situation.projection import NEVER
from antroute.records import Evidence, Position, Stop, exceeds
from antroute.schedule.measures import setting_off

FRESH = 0.2  # of the drive that is left: for so long after a position, the vehicle can still be diverted from there


def committed(day: Day, stops: Sequence[Stop]) -> int:
    """How many stops it is bound to: none, or its start and all that it must set off for before `until`."""
    count = max(witnessed(stops), 1)
    while count < len(stops) and _is_bound(day, stops, count):
        count += 1
    if count == 1 and not (stops[0].left or stops[0].departure < day.now):
        return 0
    # A break in the middle of a drive: the vehicle has set off for the stop beyond it as well.
    breaks = range(anchor(stops, count) + 1, count)
    driving = any(exceeds(stops[index].arrival, setting_off(stops[index - 1], stops[index])) for index in breaks)
    if driving and count < len(stops) and stops[count].set_off != NEVER and not road_position(day, stops, count):
        return min(next_placed(stops, count) + 1, len(stops))
    return count


def _is_bound(day: Day, stops: Sequence[Stop], index: int) -> bool:
    before, stop = stops[index - 1], stops[index]
    set_off = setting_off(before, stop)
    if set_off == NEVER or day.broken or not (before.left or before.type == "break"):
        return set_off < day.until
    position = road_position(day, stops, index)
    if position and stop.type != "break" and _can_do_without(day, stops, stop):
        place = day.world.place(stop)
        left = position.legs[place][1] if place in position.legs else stop.arrival - set_off
        return max(set_off, position.time + FRESH * left) < day.until or stop.arrival < day.now
    return (
        set_off <= max(day.until, before.departure if before.left else day.now)
        if before.left or position
        else set_off < day.until
    )


def _can_do_without(day: Day, stops: Sequence[Stop], stop: Stop) -> bool:
    """Whether the stop that it is driving to could be planned anew. One that has become late is kept, and shown so."""
    due = min(day.vehicle.deadline, stops[0].departure + day.vehicle.max_duration)
    return not day.is_late(stop) and not exceeds(stops[-1].finish, due)


def road_position(day: Day, stops: Sequence[Stop], count: int) -> Position | None:
    """The vehicle's position, if that is the last thing known about it after its first `count` stops."""
    position, last = day.logbook.position, stops[anchor(stops, count)]
    return position if position and position.legs and last.left and position.time >= last.departure else None


def begun(day: Day, stops: Sequence[Stop], count: int) -> int:
    """How many of the `count` committed stops no edit can touch, since the work there has physically begun."""
    first = witnessed(stops)
    if first and not stops[first - 1].left and stops[first - 1].start > day.now:
        return first - 1  # it waits at the door
    if not first and (not count or stops[0].departure >= day.now):
        return 0
    for index in range(max(first, 1), count):
        stop = stops[index]
        if stop.start > day.now or setting_off(stops[index - 1], stop) >= day.now:
            return index
        if day.by_reports and stop.type != "break" and not stop.is_void:
            return index
    return count


def done(day: Day, stops: Sequence[Stop], count: int, now: float) -> int:
    """How many of the `count` committed stops are over."""
    known = witnessed(stops, Evidence.ESTIMATE)
    known -= bool(known) and stops[known - 1].evidence < Evidence.DEPARTURE and stops[known - 1].type != "end"
    if day.by_reports:
        return known
    return next((index for index in range(known, count) if stops[index].finish > now), count)


def is_driving_to(day: Day, stops: Sequence[Stop], first: int, index: int) -> bool:
    """Whether it has physically set off for a stop, given that the `first` stops have begun."""
    if not first or index != next_placed(stops, first) or index == len(stops):
        return False
    moves = (
        at
        for at in range(first, index + 1)
        if at == index or exceeds(stops[at].arrival, setting_off(stops[at - 1], stops[at]))
    )
    at = next(moves)
    return stops[index].evidence > Evidence.CLOCK or setting_off(stops[at - 1], stops[at]) < day.now
