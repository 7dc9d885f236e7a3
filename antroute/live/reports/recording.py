"""Joining a report to the calls that a logbook has: as a new one, as the rest of one, or as a repeat."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from msgspec.structs import replace

from antroute.live.reports.meaning import resolved
from antroute.live.reports.possibility import check_others, check_time
from antroute.live.reports.reading import Impossible, Reading, is_same_time, shares_a_time
from antroute.live.situation.matching import is_same_stop
from antroute.model import ProgressReport
from antroute.model.checking.checks import unknown_vehicle
from antroute.model.errors import quoted
from antroute.planning.draft import Draft
from antroute.records import LOADINGS, VISITS, Call, Evidence, StopType, exceeds

_RANK: dict[StopType | None, int] = {"start": 0, "pickup": 1, "customer": 2, "delivery": 2, "end": 3}  # at equal times


def record_calls(draft: Draft, reports: Sequence[ProgressReport]) -> set[str]:
    """Takes in the reports of stops, earliest first. Returns the ids that they name."""
    read = draft.head.timebase.read

    def time_of(report: ProgressReport) -> float:
        time = report.arrival if report.departure is None else report.departure
        return draft.head.clock if time is None else read(time)

    at_stops = [(position, report) for position, report in enumerate(reports) if report.stop is not None]
    versions: dict[str | None, list[int]] = {report.stop: [] for _, report in at_stops}
    for key in sorted(key for key, order in draft.orders.items() if order.id in versions) if versions else ():
        versions[draft.orders[key].id].append(key)
    for position, report in sorted(at_stops, key=lambda pair: time_of(pair[1])):
        try:
            if message := unknown_vehicle(report.vehicle, draft.fleet, single=True):
                raise Impossible("vehicle", message)
            _record(Reading(draft, report, versions[report.stop]))
        except Impossible as refusal:
            draft.refuse(("progress", position, refusal.args[0]), refusal.args[1], report.vehicle)
    return {report.stop for _, report in at_stops if report.stop}


def _record(reading: Reading) -> None:
    report, draft, read = reading.report, reading.draft, reading.draft.head.timebase.read
    arrival, departure = (None if time is None else read(time) for time in (report.arrival, report.departure))
    if arrival is not None and exceeds(arrival, reading.now):
        raise Impossible("arrival", f"is after the plan's clock, {reading.tell(reading.now)}; send 'now' with it")
    estimate = departure if departure is not None and exceeds(departure, reading.now) else None
    if provisional := report.outcome is not None and (departure is None or estimate is not None):
        departure = max(draft.head.clock, -math.inf if arrival is None else arrival)  # so its work there is over
    elif estimate is not None:
        departure = None
    given = Call(None, 0, arrival, departure, report.outcome or "served", provisional=provisional)
    if arrival is not None or departure is not None:
        _take(reading, resolved(reading, given))
    if estimate is not None:
        _expect(reading, resolved(reading, replace(given, arrival=reading.now, departure=None)), estimate)


def _split_around(reading: Reading, call: Call) -> None:
    """A stop between the arrival and the departure that were taken for one call at a depot shows that they were two."""
    for index, known in enumerate(reading.calls):
        around = known.joined and exceeds(call.first, known.first) and exceeds(known.last, call.last)
        if around and call.type != "break" and not call.provisional:
            again = known.second_arrival if (known.second_arrival or -math.inf) >= call.last else None
            came = Call(None, known.ref, arrival=known.arrival)
            reading.calls[index : index + 1] = came, Call(None, known.ref, again, known.departure)
            return


def _take(reading: Reading, call: Call) -> None:
    _split_around(reading, call)
    same = [each for each in reading.calls if is_same_stop(reading.day, each, call)]
    last = reading.calls[-1] if reading.calls else None
    if (
        call.provisional
        and call.arrival is None
        and same
        and same[-1].departure is not None
        and same[-1].outcome == call.outcome
    ):
        due = (stop for stop in reading.stops if stop.serves and stop.evidence < Evidence.DEPARTURE)
        still_there = same[-1] is last and same[-1].provisional
        if still_there or not any(is_same_stop(reading.day, call, Call(stop.type, stop.ref)) for stop in due):
            return None  # with no time of its own, it is a repeat unless a further attempt is due
    if last and last.provisional and (last.type, last.ref) == (call.type, call.ref) and reading.report.outcome is None:
        call = replace(call, outcome=last.outcome)
    known = next((each for each in same if shares_a_time(each, call)), None)
    known = known or next((each for each in same if _completes(reading, each, call)), None)
    if known is not None:
        if (merged := _merged(reading, known, call)) is None or merged == known:
            return None
        reading.calls.remove(known)
        call = merged
    elif _is_clocking_in(reading, call):
        return reading.draft.log(reading.name, ready=max(reading.day.logbook.ready, call.last))
    elif (earlier := _made_already(reading, call, same)) is not None:
        return _differs(reading, earlier, call)
    check_time(reading, call, new=known is None)
    if call.type in VISITS and (known is None or known.departure is None):
        check_others(reading, call)
    calls = _in_order([*reading.calls, call])
    logbook = reading.day.logbook
    estimate = logbook.estimate
    if estimate and (call.last >= estimate.first or is_same_stop(reading.day, call, estimate)) and calls[-1] is call:
        still_there = call.departure is None and call.last <= estimate.last
        estimate = estimate if still_there and is_same_stop(reading.day, call, estimate) else None
    if calls != logbook.calls:
        reading.draft.log(
            reading.name, calls=calls, estimate=estimate, ready=-math.inf if calls[-1] is call else logbook.ready
        )


def _completes(reading: Reading, known: Call, call: Call) -> bool:
    """Whether the two are about the same call, though they have no time in common."""
    if (known.provisional or call.provisional) and None not in (known.departure, call.departure):
        bare, timed = (call, known) if call.provisional else (known, call)
        if known.outcome == call.outcome and (known.ref == call.ref or bare.first <= timed.last):
            return True
    coming, going = (known, call) if known.departure is None else (call, known)
    if coming.departure is not None or going.departure is None or (going is known and going.arrival is not None):
        return False
    between = (each for each in reading.calls if each is not known and coming.first < each.first < going.last)
    typed = {known.type, call.type} - {None}
    return (
        coming.first <= going.last
        and (going.provisional or not any(between))
        and not (len(typed) == 2 and "start" in typed)
    )


def _merged(reading: Reading, known: Call, call: Call) -> Call | None:
    """The known call with what the report adds to it; None if they contradict each other."""
    both = None not in (known.departure, call.departure)
    if both and known.outcome != call.outcome:
        raise Impossible("outcome", f"{reading.stop} was reported as {known.outcome}; a confirmed stop never changes")
    if both and not (known.provisional or call.provisional or is_same_time(known.departure, call.departure)):
        _differs(reading, known, call)
        return None
    firmer = call.departure is not None and (known.departure is None or known.provisional > call.provisional)
    closing, arrival = call if firmer else known, call.arrival if known.arrival is None else known.arrival
    if arrival is not None and exceeds(arrival, closing.last):
        closing = closing if not closing.provisional else replace(closing, departure=arrival)
        arrival = arrival if closing.provisional else known.arrival if not firmer else None
    closing = replace(closing, ref=known.ref) if known.provisional else closing  # an update since then stands
    joined = known.at_depot and (known.joined or not shares_a_time(known, call))
    later = joined and firmer and not is_same_time(call.arrival, arrival)
    closing = replace(closing, joined=joined, second_arrival=call.arrival if later else known.second_arrival)
    return replace(closing, arrival=arrival, type=known.type or call.type, guessed=known.guessed)


def _is_clocking_in(reading: Reading, call: Call) -> bool:
    """Whether it is an arrival at its own depot before its route."""
    if not call.at_depot or call.departure is not None or call.ref != reading.day.vehicle.depot:
        return False
    if call.type is not None or (reading.calls and reading.calls[0].first < call.first):
        return call.type == "start"
    ahead = [stop for stop in reading.stops[1:] if stop.type != "break"][:1]
    return (
        bool(reading.calls)
        or not ahead
        or call.first <= reading.stops[0].departure + reading.day.leg(reading.stops[:1], ahead[0]).drive
    )


def _made_already(reading: Reading, call: Call, same: Sequence[Call]) -> Call | None:
    """The confirmed call of which this can only be another account."""
    if call.at_depot:
        if call.type == "start":
            first = (each for each in reading.calls[:1] if each in same and each.arrival is None)
            return next((each for each in first if each.type != "reload" or call.last >= each.first), None)
        # Leaving twice, with nothing reported in between and no second trip to have left for
        if call.arrival is not None or sum(stop.type in LOADINGS for stop in reading.stops) > 1:
            return None
        return next((each for each in reading.calls[-1:] if each in same and each.departure is not None), None)
    if call.type == "pickup":  # its goods may have been unloaded, to be picked up again
        same = [
            each
            for each in same
            if reading.draft.orders[each.ref].visits[0].place == reading.draft.orders[call.ref].visits[0].place
        ]
    served = next((each for each in same if each.outcome == "served" and each.departure is not None), None)
    if served is not None and call.outcome == "failed" and call.last > served.last:
        raise Impossible(
            "outcome", f"{reading.stop} was served at {reading.tell(served.last)}; a confirmed stop never changes"
        )
    if served is not None and call.outcome == "served" and (call.departure is not None or call.first > served.first):
        return served
    return next(
        (each for each in same if each.departure is None and call.departure is None and each is reading.calls[-1]),
        None,
    )


def _differs(reading: Reading, known: Call, call: Call) -> None:
    """The confirmed stop stays as it is, but a vehicle that is still there is not free any sooner."""
    detail = (
        f"{reading.name} had reported {reading.stop} at {reading.tell(known.last)}, and a confirmed stop never changes"
    )
    reading.draft.notice("conflicting_report", reading.report.stop, detail)
    if known is reading.calls[-1] and call.last > known.last:
        reading.draft.log(reading.name, ready=max(reading.day.logbook.ready, call.last))


def _expect(reading: Reading, call: Call, departure: float) -> None:
    """An estimate. If the stop has been left already, the vehicle is just not free until then."""
    calls = reading.draft.logbook(reading.name).calls
    same = [each for each in calls if is_same_stop(reading.day, each, call) and each.departure is not None]
    if call.at_depot:
        loadings = [stop for stop in reading.stops if stop.type in LOADINGS]
        nearest = min(loadings, key=lambda stop: abs(stop.departure - departure), default=None)
        starting = call.type == "start" or (
            call.type is None and (reading.day.by_reports or not nearest or nearest.type == "start")
        )
        over = (not calls and starting and call.ref == reading.day.vehicle.depot) or (
            bool(same) and same[-1] is calls[-1]
        )
    else:
        over = any(each.outcome == "served" or each is calls[-1] for each in same)
    if (
        reading.day.broken
        and not over
        and not any(is_same_stop(reading.day, call, Call(stop.type, stop.ref)) for stop in reading.stops)
    ):
        raise Impossible("vehicle", f"{quoted(reading.name)} is out of service; restore it first")
    if over:
        reading.draft.log(reading.name, ready=departure, estimate=None)
    else:
        reading.draft.log(reading.name, estimate=replace(call, departure=departure, outcome="served"))


def _in_order(calls: Iterable[Call]) -> tuple[Call, ...]:
    """By time. A provisional departure gives way to the next report."""
    ordered = sorted(calls, key=lambda each: (each.first, each.last, _RANK.get(each.type, 1)))
    for index, (call, following) in enumerate(pairwise(ordered)):
        if call.provisional and call.last > following.first:
            ordered[index] = replace(call, departure=following.first)
    return tuple(ordered)
