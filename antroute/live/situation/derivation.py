"""The one way from a vehicle's told route, its logbook and the clock to its situation."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from msgspec.structs import replace

from antroute.live.situation import commitment
from antroute.live.situation.amendment import amended, broken_off, resumed
from antroute.live.situation.day import Day
from antroute.live.situation.goods import with_goods
from antroute.live.situation.reported import with_reports
from antroute.live.situation.retiming import in_new_traffic
from antroute.live.situation.whereabouts import with_position, with_silence
from antroute.model.errors import quoted
from antroute.planning.draft import Draft, mentioned
from antroute.records import Logbook, Route, Stop
from antroute.schedule.measures import id_of
from antroute.travel import Traffic


@dataclass(frozen=True)
class Upsets:
    """What a change has done to a vehicle's route, beyond its logbook."""

    elsewhere: Collection[int] = ()  # orders that another vehicle has turned out to have, or to have served
    recalled: Collection[int] = ()  # orders that the dispatcher has taken off it
    regained: Collection[int] = ()  # orders that it lost to another vehicle, which has turned out not to have them
    freed: bool = False  # it is bound to nothing that it has not physically begun
    resumes: float | None = None  # it goes on after breaking down at this time
    traffic: Traffic | None = None  # what its times were worked out with, if that has changed


def situate(draft: Draft, name: str, seen: Logbook, upsets: Upsets | None = None) -> None:
    """Brings a vehicle's route up to date. `seen` is its logbook as far as the route shows it already.

    `upsets` is None if no order or vehicle has been edited. The open stops keep their order, and are left to be timed.
    """
    day, route = Day.of(draft, name), draft.routes.get(name) or Route(name, ())
    logbook, told = day.logbook, list(route.stops)
    stops = told
    if stops and upsets and upsets.resumes is not None:
        others = (key for each, other in draft.routes.items() if each != name for key in mentioned(other))
        stops = resumed(day, stops, upsets.resumes, draft.left_out.keys() - map(day.world.latest, others))
    if reported := (logbook.calls, logbook.estimate, logbook.ready) != (seen.calls, seen.estimate, seen.ready):
        found = with_reports(day, stops)
        stops = found.stops
        _warn(draft, day, found.squeezed)
    if not stops:
        return
    if reported or logbook.position != seen.position:
        stops = with_position(day, stops)
    if day.by_reports:
        stops = with_silence(day, stops)
    if upsets and upsets.traffic is not None and not day.broken:
        stops = in_new_traffic(day, stops, upsets.traffic)
    if reported or upsets or stops is not told:
        upsets = upsets or Upsets()
        begun = commitment.begun(day, stops, commitment.committed(day, stops))
        stops = with_goods(day, told, stops, begun, upsets.elsewhere, upsets.regained)
        _warn_of_corrections(draft, day, told, stops)
        recalled = {*upsets.elsewhere, *upsets.recalled}
        stops = broken_off(day, stops) if day.broken else amended(day, stops, recalled, upsets.freed)
    if stops is not told and (stops != told or (upsets and upsets.freed)):
        draft.stale.add(name)
        route = replace(route, stops=tuple(stops))
    if stops:
        draft.routes[name] = _marked(draft, day, route)
    else:
        del draft.routes[name]


def mark(draft: Draft, name: str) -> None:
    """Notes on a route how much of it is committed, and how much is done."""
    draft.routes[name] = _marked(draft, Day.of(draft, name), draft.routes[name])


def _marked(draft: Draft, day: Day, route: Route) -> Route:
    count = len(route.stops) if day.broken else commitment.committed(day, route.stops)
    done = commitment.done(day, route.stops, count, day.now if draft.head.now is None else draft.head.now)
    return route if (route.committed, route.done) == (count, done) else replace(route, committed=count, done=done)


def _warn(draft: Draft, day: Day, squeezed: Collection[tuple[Stop, Stop]]) -> None:
    warnings = list(draft.head.warnings)
    for stop, report in squeezed:
        name, later = (id_of(day.world, day.vehicle, each) for each in (stop, report))
        detail = (
            f"{quoted(name)} counts as done, but {day.name} reported {quoted(later)} too soon to have been there; "
            "report it, as failed if it was not served"
        )
        warnings = [each for each in warnings if each[:2] != ("passed_over", name)] + [("passed_over", name, detail)]
    if squeezed:
        draft.update(warnings=tuple(warnings))


def _warn_of_corrections(draft: Draft, day: Day, told: Sequence[Stop], stops: Sequence[Stop]) -> None:
    """For goods that are taken to be on board although nobody said so."""
    known = {key for stop in told for key, _ in stop.transfers} | {key for _, key, _ in day.logbook.transfers}
    for stop in stops:
        for (old, _), (new, received) in pairwise(stop.transfers):
            if received and new not in known and day.world.latest(old) == new:
                detail = f"{day.name} had taken its goods before their amount was raised; check that it has them all"
                draft.notice("goods_short", day.world.orders[new].id, detail)
