"""Taking reported positions into the vehicles' logbooks."""

from collections import defaultdict
from collections.abc import Sequence

from antroute.live.situation.day import Day
from antroute.live.situation.whereabouts import places_to_locate
from antroute.model import Location, ProgressReport
from antroute.model.checking.checks import location_fault, unknown_vehicle
from antroute.model.checking.consistency import LOCATION_KIND
from antroute.planning.conversion import location_of
from antroute.planning.draft import Draft
from antroute.records import Position, exceeds
from antroute.travel import Roads
from antroute.travel.outliers import NEVER_FAR


def check_positions(draft: Draft, reports: Sequence[ProgressReport]) -> None:
    kind, timebase, now = draft.travel_map.travel["type"], draft.head.timebase, draft.head.now
    why, size = f"since the plan's travel is {kind!r}", len(draft.travel_map.table.distances)
    for number, report in enumerate(reports):
        if report.location is None:
            continue
        path = "progress", number
        if message := unknown_vehicle(report.vehicle, draft.fleet, single=True):
            draft.refuse((*path, "vehicle"), message, report.vehicle)
        if found := location_fault(
            (*path, "location"), report.vehicle, report.location, LOCATION_KIND[kind], why, size, True
        ):
            draft.faults.append(found)
        if now is None:
            draft.refuse((*path, "time"), "is required, unless the plan's clock is set with 'now'", report.vehicle)
        elif report.time is not None and exceeds(timebase.read(report.time), now):
            draft.refuse((*path, "time"), f"is after the plan's clock, {timebase.tell(now)}", report.vehicle)


def record_positions(draft: Draft, reports: Sequence[ProgressReport], roads: Roads | None) -> list[str]:
    """Keeps each vehicle's latest. Returns the vehicles for which that is news."""
    timed = [
        (
            draft.head.clock if report.time is None else draft.head.timebase.read(report.time),
            report.vehicle,
            report.location,
        )
        for report in reports
        if report.location is not None
    ]
    latest = {
        name: (time, location)
        for time, name, location in sorted(timed, key=lambda each: each[0])
        if (known := draft.logbook(name).position) is None or known.time <= time
    }
    days = {name: Day.of(draft, name) for name in latest}
    trips: dict[str | None, dict[str, tuple[Location, set[int]]]] = defaultdict(dict)  # by profile and vehicle
    for name, (time, location) in latest.items():
        places = places_to_locate(days[name], draft.routes[name].stops, time) if name in draft.routes else set()
        trips[draft.world.vehicle(name).profile][name] = location, places
    found = {
        name: legs
        for profile, own in trips.items()
        for name, legs in zip(own, draft.travel_map.legs_from([*own.values()], roads, profile), strict=True)
    }
    for name, (time, location) in latest.items():
        legs = found[name]
        if days[name].on_earth and legs and min(distance for distance, _ in legs.values()) > NEVER_FAR:
            draft.notice("far_location", name, f"the position of {name} is far from all its stops, so it was ignored")
        else:
            draft.log(name, position=Position(time, location_of(location), legs))
    return list(latest)
