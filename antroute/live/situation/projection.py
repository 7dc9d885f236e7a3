"""When the stops that a vehicle was told to make follow from the last thing known about it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from antroute.live.situation.day import Day, anchor
from antroute.records import LOADINGS, VISITS, Stop, exceeds
from antroute.schedule.legs import Leg, Origin
from antroute.schedule.measures import setting_off
from antroute.schedule.runs import drive
from antroute.schedule.timetable import timed_stops

NEVER = math.inf  # as a stop's `set_off`: the vehicle is not bound to it, nor to any after it


class ToldLeg(NamedTuple):
    breaks: tuple[Stop, ...]  # on the way
    stop: Stop
    set_off: float
    waits: bool  # the plan keeps the vehicle back before it


def told_legs(stops: Sequence[Stop], first: int) -> Iterator[tuple[int, ToldLeg]]:
    """The legs to the stops from index `first` on, each with its stop's index."""
    begins = first
    for index in range(first, len(stops)):
        if stops[index].type != "break":
            set_off = setting_off(stops[begins - 1], stops[begins])
            waits = exceeds(set_off, stops[begins - 1].finish) and set_off < NEVER
            yield index, ToldLeg(tuple(stops[begins:index]), stops[index], set_off, waits)
            begins = index + 1


def legs_after(stops: Sequence[Stop], count: int) -> list[ToldLeg]:
    return [leg for _, leg in told_legs(stops, count)]


def left_open(stops: Sequence[Stop], legs: Sequence[ToldLeg]) -> list[Stop]:
    """The stops, followed by ones that the vehicle is not bound to, whatever their times."""
    ahead = [
        Stop(leg.stop.type, leg.stop.ref, cargo=leg.stop.cargo, set_off=NEVER) for leg in legs if not leg.stop.is_void
    ]
    return [*stops, *ahead]


def driven_on(
    day: Day,
    past: Sequence[Stop],
    legs: Sequence[ToldLeg],
    *,
    punctual: bool = False,
    from_road: tuple[float, float] | None = None,
) -> list[Stop]:
    """The past, and the legs driven from there.

    An assumption never runs ahead of both the plan and the clock, except on the leg right after a known departure.
    A `punctual` vehicle reaches no stop before the time that it was told. `from_road` is a time, and how long the drive
    to the first stop then still was, without traffic.
    """
    stops = list(past)
    for number, told in enumerate(legs):
        leg, last = day.leg(stops, told.stop), stops[-1]
        leg = leg._replace(not_before=told.stop.start) if day.is_put_off(told.stop) else leg
        free = last.departure if last.left else last.finish
        if from_road and number == 0:
            free, leg = max(free, from_road[0]), leg._replace(drive=from_road[1])
        elif told.set_off == NEVER or math.isinf(leg.drive):
            return left_open(stops, legs[number:])
        else:
            free = max(free, _earliest(day, stops, told, leg, punctual, number == 0 and last.left))
        taken = {stop.ref for stop in stops if stop.type == "break"} if told.breaks else ()
        breaks = tuple((rest.ref, day.vehicle.breaks[rest.ref]) for rest in told.breaks if rest.ref not in taken)
        run = drive(day.vehicle, Origin(0, free, breaks, stops[0].departure), [], [leg], free)
        stops = timed_stops(day.world, day.vehicle, stops, run)
        stops[-1] = replace(stops[-1], cargo=told.stop.cargo, outcome=told.stop.outcome, length=told.stop.length)
        if not stops[0].left and stops[0].start != stops[0].departure:
            stops[0] = leaving_at(stops[0], stops[0].departure)
    return stops


def _earliest(day: Day, stops: Sequence[Stop], told: ToldLeg, leg: Leg, punctual: bool, departed: bool) -> float:
    orders, here = day.world.orders, stops[anchor(stops)]
    floors = [day.logbook.ready]
    if told.stop.type in VISITS:
        floors.append(orders[told.stop.ref].placed)
    if here.type in LOADINGS and not here.left:
        floors += [orders[key].release for key in here.cargo]
    if punctual:
        floors += [day.now, told.set_off if told.breaks else leg.traffic.departure(told.stop.arrival, leg.drive)]
    elif day.hold and told.waits and here.type != "start":
        floors.append(told.set_off)
    elif not departed:
        floors.append(min(told.set_off, max(day.now, 0.0)))
    return max(floors)


def leaving_at(start: Stop, time: float) -> Stop:
    return replace(start, arrival=time, start=time, finish=time, departure=time)


def reached_at(day: Day, before: Sequence[Stop], stop: Stop, arrival: float, not_before: float = -math.inf) -> Stop:
    """The stop after those `before` if the vehicle is there at that time, and begins as soon as it may."""
    if stop.type == "break":
        start, service = arrival, day.vehicle.breaks[stop.ref].duration
    else:
        leg = day.leg(before, stop)
        not_before = max(not_before, stop.start) if day.is_put_off(stop) else not_before
        start, service = leg.begin(max(arrival, not_before))[0], leg.service
    return replace(stop, arrival=arrival, start=start, finish=start + service, departure=start + service)
