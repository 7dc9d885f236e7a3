"""The told route with the reported calls in it, in the order in which they happened."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from antroute.live.situation.day import Day, anchor
from antroute.live.situation.matching import Fact, facts_of, is_same_stop
from antroute.live.situation.projection import driven_on, leaving_at, left_open, legs_after, reached_at, told_legs
from antroute.records import LOADINGS, VISITS, Evidence, Stop, exceeds
from antroute.schedule.legs import fresh


@dataclass
class Reported:
    stops: list[Stop]
    squeezed: list[tuple[Stop, Stop]] = field(default_factory=list)  # an assumed stop, and the report too soon after it


def with_reports(day: Day, told: Sequence[Stop]) -> Reported:
    if not day.logbook.calls and day.logbook.estimate is None:
        return Reported(_held_back(day, told))
    told = told or [leaving_at(Stop("start", day.vehicle.depot), math.inf)]
    facts = facts_of(day, told)
    used = {fact.at for fact in facts}
    past, found, since = list[Stop](), Reported([]), -math.inf
    for fact in facts:
        assumed = [index for index in _taken_as_done(day, told, fact) if index not in used]
        used.update(assumed)
        stops = [replace(told[index], evidence=min(told[index].evidence, Evidence.POSITION)) for index in assumed]
        needed = _least_time(day, past, stops, fact)
        past = _joined(day, past, stops, fact, told, since)
        if not fact.known and not day.by_reports and exceeds(needed, fact.call.first):
            found.squeezed += [(stop, past[-1]) for stop in stops if stop.serves]
        since = fact.call.first if fact.evidence == Evidence.ESTIMATE else fact.call.last
    reached = max(index for index in used if index is not None)
    rest = [
        (index, leg)
        for index, leg in told_legs(told, 1)
        if index not in used and not (leg.stop.is_void and index < reached)
    ]
    past = _typed(past, more=any(leg.stop.type in VISITS for _, leg in rest))
    legs, last = [leg for _, leg in rest], facts[-1].at
    if past[-1].type == "end" or any(index < reached for index, _ in rest):
        found.stops = left_open(past, legs)  # it has strayed from its route, so nothing says where it goes next
    elif last == reached and _is_unmoved(day, told, last, past[-1]):
        found.stops = [*past[:-1], replace(past[-1], departure=told[last].departure), *told[last + 1 :]]
    else:
        found.stops = driven_on(day, past, legs)
    return found


def _held_back(day: Day, told: Sequence[Stop]) -> list[Stop]:
    """The route of a vehicle that is known to be at its depot until some time."""
    if not told or day.logbook.ready <= told[0].departure:
        return list(told)
    start = leaving_at(replace(told[0], left=False, evidence=Evidence.CLOCK), day.logbook.ready)
    legs = [leg for leg in legs_after(told, 1) if not leg.stop.is_void]
    return left_open([start], legs) if day.logbook.ready > day.now else driven_on(day, [start], legs)


def _is_unmoved(day: Day, told: Sequence[Stop], index: int, last: Stop) -> bool:
    """Whether the told times after the latest fact already follow from it."""
    ahead = told[index + 1 : index + 2]
    held = bool(ahead) and max(ahead[0].set_off or -math.inf, told[index].departure) < day.logbook.ready
    return (told[index].finish, told[index].evidence) == (last.finish, last.evidence) and not held


def _taken_as_done(day: Day, told: Sequence[Stop], fact: Fact) -> list[int]:
    """The told stops that a call shows to lie behind the vehicle."""
    time = fact.call.first
    count = fact.at
    if count is None:
        count = 1 + sum(stop.set_off != math.inf and stop.finish <= time for stop in told[1:] if stop.type != "end")

    def is_passed(stop: Stop) -> bool:
        if stop.type == "break":
            return day.vehicle.breaks[stop.ref].next_window(stop.start)[0] <= time and (
                stop.start <= time or not day.by_reports
            )
        return stop.start <= time if stop.is_void else not day.by_reports

    implied = _implied(day, told, count, fact) if fact.at and day.by_reports else ()
    return [index for index in range(count) if index == 0 or index in implied or is_passed(told[index])]


def _implied(day: Day, told: Sequence[Stop], count: int, fact: Fact) -> set[int]:
    """The stop at which the goods for a reported visit came on board."""
    stop, latest = told[count], day.world.latest
    if stop.type not in ("customer", "delivery"):
        return set()
    key = latest(stop.ref)
    if stop.type == "delivery":
        return {index for index in range(count) if told[index].serves and day.identity(told[index]) == ("pickup", key)}
    loadings = (index for index in range(count) if told[index].type in LOADINGS and not told[index].is_void)
    carrying = [index for index in loadings if key in map(latest, told[index].cargo)]
    return set(carrying[:1] if day.world.orders[key].from_depot else ())


def _least_time(day: Day, past: Sequence[Stop], assumed: Sequence[Stop], fact: Fact) -> float:
    """When the vehicle would be at the reported stop if it had made the assumed ones without any waiting."""
    stops = [stop for stop in (*past[anchor(past) :][:1], *assumed) if stop.type != "break"] if past else list(assumed)
    if not assumed or fact.call.type == "break":
        return -math.inf
    time, stops = stops[0].finish, [stop for stop in stops if stop.type != "break"]
    for index in range(1, len(stops)):
        leg = day.leg(stops[:index], stops[index])
        time = leg.traffic.arrival(time, leg.drive) + leg.service
    leg = day.leg(stops, _stop_of(fact, None))
    return leg.traffic.arrival(time, leg.drive)


def _stop_of(fact: Fact, told: Stop | None) -> Stop:
    call = fact.call
    if call.at_depot:
        kind = told.type if told and (told.type != "start" or fact.at == 0) else "reload"
        return Stop(kind, call.ref, cargo=told.cargo if told else ())
    assert call.type is not None
    updated = told is not None and fact.known and fact.evidence < Evidence.DEPARTURE and told.type in VISITS
    if told is not None and updated:  # the vehicle is still there, so an edit since the report applies
        return Stop(call.type, max(told.ref, call.ref), outcome=told.outcome)
    return Stop(call.type, call.ref, outcome=call.outcome)


def _joined(
    day: Day, past: list[Stop], assumed: list[Stop], fact: Fact, told: Sequence[Stop], since: float
) -> list[Stop]:
    """The past, then assumed stops, then a reported one. `since` is the time of the report before."""
    call, was = fact.call, None if fact.at is None else told[fact.at]
    stop, before = _stop_of(fact, was), [*past, *assumed]
    if not before:
        return [replace(leaving_at(stop, call.last), arrival=call.first, evidence=fact.evidence, left=True)]
    drive = 0.0 if stop.type == "break" else day.leg(before, stop).drive
    drive = drive if drive < math.inf else 0.0
    follows = (
        was is not None
        and fact.at
        and day.identity(told[anchor(told, fact.at)]) == day.identity(before[anchor(before)])
    )
    traffic = day.world.traffic_of(day.vehicle)
    arrival = latest = _latest_arrival(day, fact, before, stop, was, since, drive)
    set_off = traffic.departure(latest, drive)
    if not past:  # even a vehicle that was faster than it can be did not leave before its shift
        since = min(fresh(day.world, day.vehicle).ready, latest)
    if past and not past[-1].left:
        past = [*past[:-1], _within(past[-1], since, max(since, set_off), keep_arrival=True)]
    since = past[-1].departure if past else since
    before = [*past, *(_within(each, since, max(since, set_off)) for each in assumed)]
    if fact.evidence == Evidence.ESTIMATE and was is not None and follows and not day.by_reports:
        arrival = max(before[-1].departure, min(latest, was.arrival))
    elif call.arrival is None and not fact.known:
        driven = traffic.arrival(before[anchor(before)].departure, drive)
        as_told = was.arrival if was is not None and follows and not day.by_reports else -math.inf
        arrival = min(latest, max(before[-1].departure, driven, as_told))
    waits = was is not None and (fact.known or (day.is_put_off(stop) and call.departure is None))
    stop = reached_at(day, before, stop, arrival, was.start if was is not None and waits else -math.inf)
    if was is not None and fact.known and was.arrival == arrival:
        stop = replace(stop, start=was.start)
    return [*before, _as_left(day, stop, fact, was.length if was is not None and follows else None)]


def _latest_arrival(
    day: Day, fact: Fact, before: Sequence[Stop], stop: Stop, was: Stop | None, since: float, drive: float
) -> float:
    call, traffic = fact.call, day.world.traffic_of(day.vehicle)
    if fact.evidence == Evidence.ESTIMATE:  # by the clock it may still be on its way; by reports it is there
        planned = was.arrival if was is not None and (fact.known or not day.by_reports) else call.first
        return max(since, min(planned, call.last))
    if call.arrival is not None:
        return call.arrival
    if was is not None and fact.known:
        return min(call.last, was.arrival if was.arrival >= since else traffic.arrival(since, drive))
    served, driven = reached_at(day, before, stop, call.last), traffic.arrival(before[anchor(before)].departure, drive)
    return max(since, call.last - (served.finish - served.start), min(driven, call.last))


def _as_left(day: Day, stop: Stop, fact: Fact, length: float | None) -> Stop:
    """With the reported or the estimated end of the call."""
    end, calls, estimate = fact.call.departure, day.logbook.calls, day.logbook.estimate
    if end is None and estimate is not None and fact.call is calls[-1] and is_same_stop(day, fact.call, estimate):
        end = estimate.last if estimate.last >= stop.arrival else None
    if end is not None:
        stop = replace(stop, start=min(stop.start, end), finish=end, departure=end)
    return replace(stop, evidence=fact.evidence, left=fact.evidence == Evidence.DEPARTURE, length=length)


def _within(stop: Stop, earliest: float, latest: float, keep_arrival: bool = False) -> Stop:
    times = {
        name: min(max(getattr(stop, name), earliest), latest) for name in ("arrival", "start", "finish", "departure")
    }
    if keep_arrival:
        times["arrival"], times["start"] = stop.arrival, min(stop.start, latest)
    return replace(stop, set_off=None, **times)


def _typed(past: Sequence[Stop], more: bool) -> list[Stop]:
    """A route's end is a reload if the vehicle went out again, or has left with `more` to do."""
    last = anchor(past)
    return [
        replace(stop, type="reload")
        if stop.type == "end" and not stop.is_void and (index < last or (more and stop.left))
        else stop
        for index, stop in enumerate(past)
    ]
