"""The gaps between a plan's open stops, ranked by the detour that a further stop would make, and quick tests of one."""

import heapq
import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from antroute.live.situation.day import anchor
from antroute.planning.draft import Draft
from antroute.records import VISITS, Load, Order, Route, Stop, Vehicle, World, exceeds, total
from antroute.schedule.legs import leg_to
from antroute.schedule.loads import overflow, trip_loads, trips
from antroute.travel.distances import Places, distances

_AT_ONCE = 256  # gaps that are taken out of the arrays; seldom are more wanted


class Gap(NamedTuple):
    least: float  # a stop there adds no less to the route's cost
    vehicle: str
    record: Vehicle
    position: int  # among its open steps
    after: int  # the index of the stop before it
    places: tuple[int, int]  # on either side


class _Gaps(NamedTuple):
    """Those of one route."""

    after: list[int]
    places: Places  # [2, gap] on either side


def gaps_for(draft: Draft, order: Order, closed: Container[str]) -> Iterator[Gap]:
    """Those of every route that may take the order, the cheapest first. The caller may add vehicles to `closed`."""
    world, head, clock = draft.world, draft.head, draft.head.clock
    by_profile: dict[str | None, list[tuple[str, Vehicle, _Gaps]]] = defaultdict(list)
    for name in sorted(draft.routes):
        route, vehicle = draft.routes[name], world.vehicle(name)
        over = route.committed == len(route.stops) and route.stops[-1].type == "end" and vehicle.max_trips == 1
        over = over or vehicle.deadline < clock or head.is_broken(name)
        if not over and order.skills <= vehicle.skills and order.allows(name):
            sources = route.stops, route.committed, draft.depots
            gaps = draft.memo.get(("gaps", name), sources, partial(_gaps, world, route))
            by_profile[vehicle.profile].append((name, vehicle, gaps))
    return heapq.merge(*(_ranked(draft, routes, order.visits[0].place, closed) for routes in by_profile.values()))


def _gaps(world: World, route: Route) -> _Gaps:
    stops, count = route.stops, max(route.committed, 1)
    ahead = (index for index in range(count, len(stops)) if stops[index].type != "break" and not stops[index].is_void)
    after = [anchor(stops, count), *ahead]
    places = [world.place(stops[index]) for index in after]
    if len(after) > 1 and stops[after[-1]].type == "end":
        after.pop()
    else:
        places.append(places[-1])
    return _Gaps(after, np.array([places[:-1], places[1:]]))


def _ranked(
    draft: Draft, routes: Sequence[tuple[str, Vehicle, _Gaps]], place: int, closed: Container[str]
) -> Iterator[Gap]:
    before, behind = np.concatenate([gaps.places for _, _, gaps in routes], axis=1)
    counts = np.array([len(gaps.after) for _, _, gaps in routes])
    ends, numbers = counts.cumsum(), np.arange(len(routes)).repeat(counts)
    there = np.full(len(before), place)
    legs = np.concatenate([before, there, before]), np.concatenate([there, behind, behind])
    coming, going, direct = distances(draft.travel_map, draft.world.network_of(routes[0][1]), *legs).reshape(3, -1)
    going[ends[[isinstance(vehicle.end, str) for _, vehicle, _ in routes]] - 1] = 0  # it may end anywhere
    with np.errstate(invalid="ignore"):
        least = (coming + going - direct) * np.array([vehicle.cost_per_distance for _, vehicle, _ in routes])[numbers]
    ranking = np.argsort(least, kind="stable")
    pieces = (ranking[first : first + _AT_ONCE] for first in range(0, len(ranking), _AT_ONCE))
    for index, number in (
        pair for piece in pieces for pair in zip(piece.tolist(), numbers[piece].tolist(), strict=True)
    ):
        name, vehicle, gaps = routes[number]
        if name not in closed and coming[index] + going[index] < math.inf:
            position = index - int(ends[number]) + len(gaps.after)
            sides = int(before[index]), int(behind[index])
            yield Gap(float(least[index]), name, vehicle, position, gaps.after[position], sides)


def has_room(draft: Draft, gap: Gap, order: Order) -> bool:
    """False if the trip is sure to be too full, or has left without the order's goods."""
    route = draft.routes[gap.vehicle]
    if route.stops[gap.after].type == "end":
        return True
    ahead = draft.memo.get(("trips ahead", gap.vehicle), (route,), partial(_trips_ahead, draft, route))
    trip = next(trip for trip in ahead if gap.after < trip.end)
    if trip.has_left and order.from_depot:
        return False
    ends = [(trip.last_load, order.pickup), *([] if trip.has_left else [(trip.first_load, order.goods)])]
    return not any(
        name in own or name in order.demand
        for load, own in ends
        for name in overflow(total((load, own, order.demand)), gap.record.capacity)
    )


class _Trip(NamedTuple):
    end: int  # the index after its last stop
    has_left: bool
    first_load: Load
    last_load: Load


def _trips_ahead(draft: Draft, route: Route) -> list[_Trip]:
    here, first, found = anchor(route.stops, max(route.committed, 1)), 0, []
    for trip in trips(route.stops):
        if (end := first + len(trip)) > here:
            along = trip_loads(draft.orders, trip)
            found.append(_Trip(end, first < here, along[0], along[-1]))
        first = end
    return found


def has_time(draft: Draft, gap: Gap, key: int) -> bool:
    """False if a window is sure to be missed. That can only be told where every stop is as early as it can be."""
    route, world = draft.routes[gap.vehicle], draft.world
    vehicle, stops = gap.record, route.stops
    waits = draft.head.settings.hold or (vehicle.minds_duration and not route.committed) or not gap.after
    if waits or vehicle.breaks or world.traffic_of(vehicle):
        return True
    clock, place = max(stops[gap.after].finish, draft.head.clock), gap.places[0]
    new = Stop("customer", key)
    for stop in (new, *stops[gap.after + 1 :]):
        if stop.is_void:
            continue
        leg = leg_to(world, vehicle, place, stop)
        start, late = leg.begin(clock + leg.drive)
        if late and leg.lateness_cost is None and (stop.type in VISITS or isinstance(vehicle.end, int)):
            return False
        if not exceeds(start, stop.start) and stop is not new:
            break
        clock, place = start + leg.service, world.place(stop)
    return True


def with_reload(draft: Draft, gap: Gap, order: Order) -> float:
    """The least that a stop in the gap adds to the cost, together with a reload just before or after it."""
    vehicle, (before, behind) = gap.record, gap.places
    if vehicle.max_trips == 1:
        return math.inf
    place = order.visits[0].place
    leg = draft.world.network_of(vehicle).leg
    depot = draft.depots[vehicle.depot].place
    ways = (depot, place), (place, depot)
    onward = isinstance(vehicle.end, int)
    shortest = min(leg(before, one)[0] + leg(one, two)[0] + (leg(two, behind)[0] if onward else 0) for one, two in ways)
    return vehicle.cost_per_distance * (shortest - leg(before, behind)[0]) if shortest < math.inf else math.inf
