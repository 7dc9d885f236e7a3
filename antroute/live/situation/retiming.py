"""What a change of traffic means for the stops that a vehicle is bound to."""

from collections.abc import Sequence
from itertools import pairwise

from antroute.live.situation.commitment import begun, committed, is_driving_to
from antroute.live.situation.day import Day, next_placed
from antroute.live.situation.projection import driven_on, left_open, reached_at, told_legs
from antroute.records import Evidence, Stop
from antroute.schedule.measures import setting_off
from antroute.travel import Traffic


def in_new_traffic(day: Day, stops: Sequence[Stop], old: Traffic) -> list[Stop]:
    """The drive that it is on goes on at the new speed. No further committed stop comes sooner than it was told."""
    count = committed(day, stops)
    first = begun(day, stops, count)
    past, ahead = list(stops[: max(first, 1)]), next_placed(stops, first)
    if ahead < count and is_driving_to(day, stops, first, ahead):
        past += [*stops[first:ahead], _arriving(day, stops[:ahead], stops[ahead], first, old)]
    legs = list(told_legs(stops, len(past)))
    bound = driven_on(day, past, [leg for index, leg in legs if index < count], punctual=True)
    return left_open(bound, [leg for index, leg in legs if index >= count])


def _arriving(day: Day, before: Sequence[Stop], stop: Stop, first: int, old: Traffic) -> Stop:
    """Any break on the way stays at its time."""
    if stop.arrival <= day.now or stop.evidence >= Evidence.ARRIVAL:
        return stop
    new, pairs = day.world.traffic_of(day.vehicle), pairwise([*before[first - 1 :], stop])
    drives = [(max(day.now, setting_off(one, other)), max(day.now, other.arrival)) for one, other in pairs]
    left = sum(old.driven(*drive) for drive in drives) - sum(new.driven(*drive) for drive in drives[:-1])
    arrival = new.arrival(drives[-1][0], max(0.0, left))
    return (
        stop if stop.evidence == Evidence.ESTIMATE and arrival <= stop.start else reached_at(day, before, stop, arrival)
    )
