"""Sparing the routes that the clock has not touched since they were last brought up to date."""

import math

from antroute.live.situation import situate
from antroute.planning.draft import Draft
from antroute.records import Logbook, Route


def keep_up(draft: Draft, name: str, seen: Logbook) -> None:
    """As `situate`. Without reports or positions, a situation only changes as the clock passes one of its times."""
    head, logbook = draft.head, draft.logbook(name)
    if head.now is None or head.settings.by_reports or logbook.position or logbook is not seen:
        return situate(draft, name, seen)
    broke_down = head.broke_down(name)
    steady = draft.memo.find(("steady", name), (draft.routes[name], logbook, broke_down))
    if steady is None or not steady[0] <= head.now < steady[1]:
        situate(draft, name, seen)
        if route := draft.routes.get(name):
            steady = head.now, _next_event(route, head.now, head.until - head.now)
            draft.memo.put(("steady", name), (route, logbook, broke_down), steady)


def _next_event(route: Route, now: float, horizon: float) -> float:
    """A little before the clock, or the end of its horizon, next meets a time of the stops about the vehicle."""
    about = route.stops[max(route.done - 1, 0) : route.committed + 2]
    times = [time for stop in about for time in (stop.finish, stop.departure, stop.set_off) if time is not None]
    events = [*times, *(time - horizon for time in times)]
    return min((time for time in events if time > now - 1e-3), default=math.inf) - 1e-3
