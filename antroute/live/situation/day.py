"""One vehicle's day at the moment of a change: all that its situation is derived from."""

import math
from collections.abc import Sequence

from msgspec import Struct

from antroute.planning.draft import Draft
from antroute.records import VISITS, Evidence, Logbook, Stop, Vehicle, World
from antroute.schedule.legs import Leg, leg_to
from antroute.schedule.measures import lateness


class Day(Struct, frozen=True):
    world: World
    name: str
    vehicle: Vehicle
    logbook: Logbook
    now: float  # for a vehicle that broke down, the clock stopped then, or at its last report
    until: float  # it is bound to a stop that it must set off for before this
    broken: bool
    by_reports: bool
    hold: bool  # the plan may keep it back on purpose
    on_earth: bool  # so times are seconds, and distances metres

    @classmethod
    def of(cls, draft: Draft, name: str) -> "Day":
        head, world = draft.head, draft.world
        now, until, broken = -math.inf if head.now is None else head.now, head.until, head.is_broken(name)
        if broken:
            now = until = max([head.broke_down(name) or 0.0, *(call.last for call in draft.logbook(name).calls[-1:])])
        on_earth = draft.travel_map.travel["type"] in ("haversine", "osrm")
        settings = head.settings.by_reports, head.settings.hold or head.settings.compact
        return cls(world, name, world.vehicle(name), draft.logbook(name), now, until, broken, *settings, on_earth)

    def leg(self, before: Sequence[Stop], stop: Stop) -> Leg:
        """The drive from the last of some stops to a further one, and the work there."""
        leg = leg_to(self.world, self.vehicle, self.world.place(before[anchor(before)]), stop)
        return leg._replace(windows=(), service=0.0, release=0.0) if stop.is_void else leg

    def is_put_off(self, stop: Stop) -> bool:
        """Whether a stop is not to start before the time that was told, since a limited ride begins there."""
        return stop.type == "pickup" and not stop.is_void and self.world.orders[stop.ref].max_ride_time < math.inf

    def is_late(self, stop: Stop) -> bool:
        """Whether it misses a hard window of an order."""
        if not stop.serves:
            return False
        visit = self.world.orders[stop.ref].visit(stop.type)
        return visit.lateness_cost is None and lateness(visit.windows, stop.start) > 0

    def identity(self, stop: Stop) -> tuple[str, int]:
        """The same for the stops of all versions of an order."""
        return stop.type, self.world.latest(stop.ref) if stop.type in VISITS else stop.ref


def anchor(stops: Sequence[Stop], count: int | None = None) -> int:
    """The index of the last stop that has a place, among the first `count`."""
    return next(index for index in reversed(range(count or len(stops))) if stops[index].type != "break")


def next_placed(stops: Sequence[Stop], first: int) -> int:
    """The index of the first stop from there on that has a place; the length if none has."""
    return next((index for index in range(first, len(stops)) if stops[index].type != "break"), len(stops))


def witnessed(stops: Sequence[Stop], least: Evidence = Evidence.POSITION) -> int:
    """How many stops there are up to the last that has such evidence."""
    count, any_will_do = len(stops), least == Evidence.POSITION
    for stop in reversed(stops):
        if stop.evidence >= least or (stop.left and any_will_do):
            return count
        count -= 1
    return 0
