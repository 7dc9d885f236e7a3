"""Names the orders that a change has made late, or has given too long a ride."""

import math
from collections.abc import Iterator

from antroute.model import Change
from antroute.planning.draft import Draft
from antroute.planning.state import Notice, PlanState
from antroute.records import Route, Stop, World, exceeds
from antroute.schedule.measures import lateness, windows_of


def name_late(before: PlanState, change: Change, draft: Draft) -> None:
    """`draft` has the new routes. Only new traffic names lateness: after a report, each stop shows its own."""
    if change.traffic is not None:
        draft.update(notices=(*draft.head.notices, *_late(before, draft)))
    known = [each for each in draft.head.warnings if each[0] == "ride_time"]
    routes = draft.routes.keys() if known else draft.stale & draft.routes.keys()
    if (found := [each for name in sorted(routes) for each in _long_rides(draft, draft.routes[name])]) != known:
        draft.update(warnings=(*(each for each in draft.head.warnings if each not in known), *found))


def _late(before: PlanState, draft: Draft) -> Iterator[Notice]:
    world, tell = draft.world, draft.head.timebase.tell
    was = {
        (stop.type, _latest(world, stop.ref)): lateness(before.orders[stop.ref].visit(stop.type).windows, stop.start)
        for route in before.routes.values()
        for stop in route.stops[route.done :]
        if stop.serves
    }
    for name, route in sorted(draft.routes.items()):
        for stop in route.stops:
            if stop.serves and stop.start >= draft.head.clock:
                windows = windows_of(world, world.vehicle(name), stop)
                if exceeds(lateness(windows, stop.start), was.get((stop.type, world.latest(stop.ref)), math.inf)):
                    detail = f"{name} now gets to it at {tell(stop.start)}; its window ends at {tell(windows[-1][1])}"
                    yield "late", world.orders[stop.ref].id, detail
    for key in sorted(draft.left_out.keys() & {key for _, key in was}):
        yield "late", world.orders[key].id, f"is no longer planned: {draft.left_out[key].detail}"


def _latest(world: World, key: int) -> int:
    return world.latest(key) if key in world.orders else key


def _long_rides(draft: Draft, route: Route) -> Iterator[Notice]:
    """Those that are not over. They stand for as long as they are planned so."""
    world, tell, pickups = draft.world, draft.head.timebase.tell, dict[int, Stop]()
    for stop in route.stops:
        if stop.type == "pickup" and stop.serves:
            pickups[world.latest(stop.ref)] = stop
        elif stop.type == "delivery" and stop.serves and (pickup := pickups.get(world.latest(stop.ref))):
            order = world.orders[stop.ref]
            due = pickup.finish + order.max_ride_time
            if exceeds(stop.start, due + 1e-5) and stop.start >= draft.head.clock:
                detail = f"{route.vehicle} delivers it at {tell(stop.start)}; its max_ride_time is up at {tell(due)}"
                yield "ride_time", order.id, detail
