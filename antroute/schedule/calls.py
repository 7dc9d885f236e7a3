"""From one stop to the next: every way of getting there that no other beats, with any breaks on the way."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from antroute.records import Break, exceeds
from antroute.schedule.legs import Leg

Breaks = Sequence[tuple[int, Break]]


class Call(NamedTuple):
    """One way of having served a stop. The first four fields are better when smaller."""

    overrun: float  # by how much hard windows have been missed so far
    finish: float
    penalty: float  # lateness costs so far
    excess: float  # by how much rides have been too long so far
    taken: int  # how many breaks have been taken
    start: float
    rests: tuple[float, ...]  # the start of each break on the leg to this stop
    waited: float  # in all, neither driving, resting nor serving
    rides: tuple[tuple[int, float], ...]  # each order on board whose ride is limited, and when that is up
    before: "Call | None"


class _Drive(NamedTuple):
    """A leg, as far as the end of a break."""

    clock: float
    left: float  # of the drive, without traffic
    overrun: float
    busy: float  # driving or resting on this leg so far
    rests: tuple[float, ...]


def advance(calls: list[Call], leg: Leg, breaks: Breaks) -> list[Call]:
    if len(calls) == 1 and not (breaks or leg.taken or leg.traffic.times or calls[0].rides or leg.ride < math.inf):
        return [_straight_on(calls[0], leg)]
    found = []
    for call in calls:
        drives = [_Drive(call.finish, leg.drive, call.overrun, 0.0, ())]
        for drive in drives:  # which grows
            leaves, taken = max(drive.clock, leg.release), call.taken + len(drive.rests)
            arrival = leg.traffic.arrival(leaves, drive.left) if leg.traffic.times else leaves + drive.left
            start, late = leg.begin(arrival)
            finish, rides, excess = start + leg.service, call.rides, call.excess
            missed, penalty = (late, 0.0) if leg.lateness_cost is None else (0.0, late * leg.lateness_cost)
            if leg.ride < math.inf:
                rides = (*rides, (leg.ref, finish + leg.ride))
            elif rides and leg.type == "delivery":
                excess += sum(start - due for key, due in rides if key == leg.ref and exceeds(start, due))
                rides = tuple(each for each in rides if each[0] != leg.ref)
            waited = call.waited + start - call.finish - drive.busy - (arrival - leaves)
            overrun, penalty = drive.overrun + missed, call.penalty + penalty
            if leg.taken in (None, taken):
                found.append(Call(overrun, finish, penalty, excess, taken, start, drive.rests, waited, rides, call))
            if taken < (len(breaks) if leg.taken is None else leg.taken):
                drives += _resting(drive, leg, breaks[taken][1], arrival, finish)
    return _undominated(found) if len(found) > 1 else found


def _straight_on(call: Call, leg: Leg) -> Call:
    """The usual leg, which leaves no choice."""
    leaves = max(call.finish, leg.release)
    start, late = leg.begin(arrival := leaves + leg.drive)
    overrun, penalty = (late, 0.0) if leg.lateness_cost is None else (0.0, late * leg.lateness_cost)
    waited = call.waited + start - call.finish - (arrival - leaves)
    so_far = call.overrun + overrun, start + leg.service, call.penalty + penalty, call.excess, call.taken
    return Call(*so_far, start, (), waited, (), call)


def _resting(drive: _Drive, leg: Leg, rest: Break, arrival: float, finish: float) -> Iterator[_Drive]:
    """The drive with a further break. One that can follow the stop need not come before it, but for a ride."""
    opens, closes = rest.next_window(drive.clock)
    if (rest.window[0] if leg.type == "end" else opens) >= finish and leg.ride == math.inf and leg.taken is None:
        return
    leaves, earliest = max(drive.clock, leg.release), max(drive.clock, opens)
    overrun = drive.overrun + (earliest - closes if exceeds(earliest, closes) else 0.0)
    for begins in (earliest, *_in_slow_traffic(leg, rest, earliest, arrival)):
        driving = max(0.0, min(begins, arrival) - leaves)
        left = 0.0 if begins >= arrival else max(0.0, drive.left - leg.traffic.driven(leaves, leaves + driving))
        busy = drive.busy + driving + rest.duration
        yield _Drive(begins + rest.duration, left, overrun, busy, (*drive.rests, begins))


def _in_slow_traffic(leg: Leg, rest: Break, earliest: float, arrival: float) -> list[float]:
    """A later start on the same drive, if the break then takes the place of less of the way."""
    if not leg.traffic.times or arrival == math.inf:
        return []
    marks = {arrival, *(time for window in rest.choices for time in window)}
    marks.update(time - before for time in leg.traffic.times for before in (0.0, rest.duration))
    starts = [
        time
        for time in marks
        if earliest < time <= arrival and any(opens <= time <= closes for opens, closes in rest.choices)
    ]
    best = min(sorted([earliest, *starts]), key=lambda time: round(leg.traffic.driven(time, time + rest.duration), 7))
    return [best] if best > earliest else []


def _undominated(calls: list[Call]) -> list[Call]:
    kept: list[Call] = []
    for call in sorted(calls, key=lambda call: call[:4]):
        if not any(other.taken == call.taken and _beats(other, call) for other in kept):
            kept.append(call)
    return kept


def _beats(one: Call, other: Call) -> bool:
    return one.overrun < other.overrun or (
        one.finish <= other.finish
        and one.penalty <= other.penalty
        and one.excess <= other.excess
        and all(ours >= theirs for ours, theirs in zip(one.rides, other.rides, strict=True))
    )
