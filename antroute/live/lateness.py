"""Names the orders that a change has made late, or has given too long a ride."""

import math
from collections.abc import Iterable, Iterator

from antroute.model import Change
from antroute.planning.draft import Draft
from antroute.planning.state import Notice, PlanState
from antroute.records import Route, Stop, World, exceeds
from antroute.schedule.audit import lateness, windows_of


def name_late(before: PlanState, change: Change, draft: Draft) -> None:
    """`draft` has the new routes. Only new traffic names lateness: after a report, each stop shows its own."""
    names = [name for name in sorted(draft.stale) if name in draft.routes]
    notices = [*_long_rides(before, draft, names), *(() if change.traffic is None else _late(before, draft))]
    if notices:
        draft.update(notices=(*draft.head.notices, *notices))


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


def _long_rides(before: PlanState, draft: Draft, names: Iterable[str]) -> Iterator[Notice]:
    world = draft.world
    for name in names:
        if rides := dict(_too_long(world, draft.routes[name])):
            known = dict(_too_long(before.world, before.routes[name])) if name in before.routes else {}
            for order, (ride, limit) in rides.items():
                if exceeds(ride, known.get(order, (0.0,))[0]):
                    yield "ride_time", order, f"rides on {name} for {ride:g}; its max_ride_time is {limit:g}"


def _too_long(world: World, route: Route) -> Iterator[tuple[str, tuple[float, float]]]:
    pickups: dict[int, Stop] = {}
    for stop in route.stops:
        if stop.type == "pickup" and stop.serves:
            pickups[world.latest(stop.ref)] = stop
        elif stop.type == "delivery" and stop.serves and (pickup := pickups.get(world.latest(stop.ref))):
            order, ride = world.orders[stop.ref], stop.start - pickup.finish
            if exceeds(ride, order.max_ride_time + 1e-5):
                yield order.id, (ride, order.max_ride_time)
