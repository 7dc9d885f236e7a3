"""Recounts timed routes and names every constraint that they break. It trusts nothing about how they were timed."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from antroute.records import (
    ALWAYS,
    LOADINGS,
    NOTHING,
    VISITS,
    Route,
    Vehicle,
    World,
    entry_of,
    exceeds,
)
from antroute.schedule.legs import Origin
from antroute.schedule.loads import completed, describe, excess, on_board, overflow, throughput, trip_loads, trips
from antroute.schedule.measures import duration, id_of, lateness, setting_off, windows_of

Show = Callable[[float], object]  # writes a time as the caller does


class Violation(NamedTuple):
    code: str
    detail: str
    vehicle: str | None = None
    stop: int | None = None  # its index in the route
    id: str | None = None  # of the order, depot or break
    amount: float | None = None  # by how much the limit is passed


def route_violations(
    world: World, route: Route, show: Show, first: int = 0, origin: Origin | None = None
) -> list[Violation]:
    """What one route breaks. The stops before `first` are facts, not violations.

    `origin` is where the vehicle goes on from after them, and what they have left of ranks and rides.
    """
    vehicle, found = world.vehicle(route.vehicle), []
    for index, code, detail, amount in chain(
        _times(world, vehicle, route, show, first, None if origin is None or origin.parked else origin.place),
        _ranks(world, route, first, origin),
        _rides(world, route, first, origin),
        _breaks(vehicle, route),
        _loads(world, vehicle, route, first),
        _limits(vehicle, route, show, first),
    ):
        if index is None or index >= first:
            named = None if index is None else id_of(world, vehicle, route.stops[index])
            found.append(Violation(code, detail, route.vehicle, index, named, amount))
    return found


Findings = Iterator[tuple[int | None, str, str, float | None]]


def _times(world: World, vehicle: Vehicle, route: Route, show: Show, first: int, origin: int | None) -> Findings:
    stops, depot = route.stops, world.depots[vehicle.depot]
    left, network, traffic = stops[0].departure, world.network_of(vehicle), world.traffic_of(vehicle)
    if exceeds(vehicle.shift[0], left):
        yield 0, "shift", f"leaves at {show(left)}, before its shift", vehicle.shift[0] - left
    if depot.window != ALWAYS and (exceeds(depot.window[0], left) or exceeds(left, depot.window[1])):
        outside = max(depot.window[0] - left, left - depot.window[1])
        yield 0, "depot_time_window", f"leaves at {show(left)}, when the depot is closed", outside
    place, driven, set_off = depot.place, 0.0, math.inf
    loaded = set() if first else set(stops[0].cargo)  # at the last stop, if it has yet to leave with them
    stowed = {world.latest(key) for key in stops[0].cargo}  # at any stop so far
    here = next((index for index in reversed(range(min(first, len(stops)))) if stops[index].type != "break"), 0)
    for index, (before, stop) in enumerate(pairwise(stops), 1):
        if index < here:  # of what is behind it, only the goods bear on the rest
            if stop.cargo or stop.transfers or before.transfers or stop.type == "pickup":
                handed = (key for key, _ in stop.transfers + before.transfers)
                stowed.update(map(world.latest, (*stop.cargo, *handed, *[stop.ref] * (stop.type == "pickup"))))
            continue
        if index == first:
            place, driven, set_off = place if origin is None else origin, 0.0, math.inf
        leaves = setting_off(before, stop)
        driven += traffic.driven(leaves, stop.arrival)
        if stop.type != "break" or exceeds(stop.arrival, leaves):
            set_off = min(set_off, leaves)
        if exceeds(before.finish, leaves) or exceeds(leaves, stop.arrival):
            yield index, "timetable", "is set off for too early", None
        service = vehicle.breaks[stop.ref].duration if stop.type == "break" else 0.0
        windows, soft = windows_of(world, vehicle, stop), False
        if stop.type != "break":
            came_from, place = place, world.place(stop)
            length, drive = network.leg(came_from, place)
            if math.isinf(length + drive):
                yield index, "unreachable", "there is no way to it from the stop before", None
            elif exceeds(stop.arrival - driven + drive / vehicle.speed_factor, stop.arrival + 2e-6):
                yield index, "timetable", "is reached sooner than the drive allows", None
            release = max(world.orders[key].release for key in loaded) if loaded else 0.0
            if stop.type in VISITS:
                visit, release = world.orders[stop.ref].visit(stop.type), max(release, world.orders[stop.ref].release)
                service = visit.setup_for(vehicle, came_from) + visit.service_for(vehicle)
                soft = visit.lateness_cost is not None
            elif stop.type == "reload":
                service = world.depots[stop.ref].reload_duration
            if exceeds(release, set_off) and release > 0:
                yield index, "release_time", f"is set off for before the release at {show(release)}", release - set_off
            driven, set_off, loaded = 0.0, math.inf, {world.latest(key) for key in stop.cargo} - stowed
            stowed.update(loaded, [world.latest(stop.ref)] if stop.type == "pickup" else ())
            loaded = set() if stop.left else loaded
        if stop.transfers or before.transfers:
            stowed.update(world.latest(key) for key, _ in stop.transfers + before.transfers)
        if stop.is_void:
            continue
        if exceeds(stop.arrival, stop.start) or exceeds(stop.start + service, stop.finish):
            yield index, "timetable", "starts before its arrival or ends before its work is done", None
        if not windows:
            continue
        late = lateness(windows, stop.start)
        inside = any(not exceeds(opens, stop.start) and not exceeds(stop.start, closes) for opens, closes in windows)
        if not inside and not (soft and late):
            code = "time_window" if stop.type in VISITS else "break" if stop.type == "break" else "depot_time_window"
            closes = f"; its window ends at {show(windows[-1][1])}" if late else ", outside its windows"
            yield index, code, f"starts at {show(stop.start)}{closes}", late


def _ranks(world: World, route: Route, first: int, origin: Origin | None) -> Findings:
    highest = origin.rank if origin and first else None
    for index, stop in enumerate(route.stops[first:], first):
        if stop.type == "reload" and not stop.is_void:
            highest = None
        elif stop.type == "customer" and stop.serves:
            rank = world.orders[stop.ref].rank
            if highest is not None and rank < highest:
                yield index, "rank", f"has rank {rank}, but follows a stop of rank {highest}", highest - rank
            highest = rank if highest is None else max(rank, highest)


def _rides(world: World, route: Route, first: int, origin: Origin | None) -> Findings:
    ends = dict(origin.rides if origin and first else ())
    for index, stop in enumerate(route.stops[first:], first):
        if stop.type == "pickup" and stop.serves:
            ends[stop.ref] = stop.finish + world.orders[stop.ref].max_ride_time
        elif stop.type == "delivery" and stop.serves and exceeds(stop.start, ends.get(stop.ref, math.inf) + 1e-6):
            limit, over = world.orders[stop.ref].max_ride_time, stop.start - ends[stop.ref]
            yield index, "max_ride_time", f"rides for {limit + over:g}; its max_ride_time is {limit:g}", over


def _breaks(vehicle: Vehicle, route: Route) -> Findings:
    taken = {stop.ref for stop in route.stops if stop.type == "break"}
    for index, rest in enumerate(vehicle.breaks):
        owed = exceeds(rest.window[1], route.stops[0].departure) and exceeds(route.stops[-1].finish, rest.window[0])
        if owed and index not in taken:
            yield None, "break", f"does not take the break {rest.id!r}", None


def _loads(world: World, vehicle: Vehicle, route: Route, first: int) -> Findings:
    stops, orders, offset = route.stops, world.orders, 0
    held: set[int] = set()
    for trip in trips(stops):
        if offset + len(trip) < min(first, len(stops)):  # it is over
            offset += len(trip)
            continue
        held, carried = {world.latest(key) for key in trip[0].cargo}, trip_loads(orders, trip)
        # What has happened may have overfilled it. Then the rest of that trip only must not make it worse.
        so_far = trip_loads(orders, trip[: first - offset])[-1] if offset < first < offset + len(trip) else {}
        worst: dict[str, int] = {}  # by name, the open stop with the trip's highest overload
        for index, stop in enumerate(trip):
            for name in overflow(carried[index], vehicle.capacity) if offset + index >= first else ():
                if carried[index][name] > (carried[worst[name]][name] if name in worst else so_far.get(name, NOTHING)):
                    worst[name] = index
            if stop.serves:
                order, at = orders[stop.ref], offset + index
                if stop.type == "pickup":
                    held.add(world.latest(stop.ref))
                elif (order.is_shipment or order.goods) and world.latest(stop.ref) not in held:
                    code = "shipment_order" if order.is_shipment else "not_on_board"
                    yield at, code, "is delivered before its goods are on this vehicle", None
                if missing := order.skills - vehicle.skills:
                    yield at, "skills", f"needs {', '.join(sorted(missing))}, which the vehicle lacks", None
                if not order.allows(route.vehicle):
                    yield at, "allowed_vehicles", "does not allow this vehicle", None
            for key, received in stop.transfers:
                (held.add if received else held.discard)(world.latest(key))
        for name, index in worst.items():
            limit = vehicle.capacity or {}
            detail = f"carries {describe(carried[index], name)}; its capacity is {describe(limit, name)}"
            yield offset + index, "capacity", detail, float(carried[index][name] - limit.get(name, 0))
        held, offset = on_board(orders, trip), offset + len(trip)
    for index, stop in enumerate(stops):
        if stop.type == "pickup" and stop.serves and stop.ref in held and not orders[stop.ref].cancelled:
            yield index, "shipment_incomplete", "is picked up, but this vehicle does not deliver it afterwards", None


def _limits(vehicle: Vehicle, route: Route, show: Show, first: int) -> Findings:
    stops = route.stops
    reloads = not first or any(stop.type == "reload" for stop in stops[first:])  # else no choice of ours adds a trip
    if vehicle.max_overtime and exceeds(stops[-1].finish, vehicle.deadline):
        detail = f"ends at {show(stops[-1].finish)}; its overtime ends at {show(vehicle.deadline)}"
        yield None, "max_overtime", detail, stops[-1].finish - vehicle.deadline
    elif exceeds(stops[-1].finish, vehicle.deadline):
        detail = f"ends at {show(stops[-1].finish)}; its shift ends at {show(vehicle.shift[1])}"
        yield None, "shift", detail, stops[-1].finish - vehicle.shift[1]
    for code, value, limit in (
        ("max_duration", duration(stops), vehicle.max_duration),
        ("max_distance", route.distance, vehicle.max_distance),
        ("max_stops", sum(stop.type in VISITS for stop in stops), vehicle.max_stops),
        ("max_trips", sum(stop.type in LOADINGS for stop in stops), vehicle.max_trips if reloads else None),
    ):
        if limit is not None and exceeds(value, limit + 1e-12 * abs(stops[-1].finish)):
            yield None, code, f"{value:g} is more than its {code} of {limit:g}", value - limit
    for index, stop in enumerate(stops):
        if stop.type == "reload" and vehicle.reload_depots:
            if stop.ref not in vehicle.reload_depots:
                yield index, "reload_depots", "is not among the vehicle's reload_depots", None
        elif stop.type in LOADINGS and stop.ref != vehicle.depot:
            yield index, "wrong_depot", "is not the vehicle's own depot", None


def plan_violations(world: World, routes: Iterable[Route]) -> list[Violation]:
    """What the routes break together. A depot's capacity is not broken by committed stops alone."""
    found: list[Violation] = []
    served: dict[int, list[int]] = {}
    planned: dict[int, list[int]] = {}
    visits: Counter[tuple[str, int]] = Counter()
    used: Counter[str] = Counter()
    for route in routes:
        if world.depots[home := route.stops[0].ref].capacity is not None:
            served.setdefault(home, []).extend(completed(route.stops))
            planned.setdefault(home, []).extend(completed(route.stops[route.committed :]))
        # A shipment may be picked up again after its goods were unloaded, but not by the same version.
        visits.update(
            (stop.type, stop.ref if stop.type == "pickup" else world.latest(stop.ref))
            for stop in route.stops
            if stop.serves
        )
        used[entry_of(route.vehicle)] += 1
    for (kind, key), times in visits.items():
        if times > 1:
            detail = f"is visited {times} times" if kind == "customer" else f"its {kind} is made {times} times"
            found.append(Violation("duplicate", detail, id=world.orders[key].id))
    for entry, routed in used.items():
        if (count := world.fleet[entry].count) is not None and routed > count:
            detail = f"has {routed} routes for {count} vehicles"
            found.append(Violation("vehicle_count", detail, entry, amount=routed - count))
    for index, keys in served.items():
        depot = world.depots[index]
        if depot.capacity is not None:
            load = throughput(world.orders[key] for key in keys)
            chosen = throughput(world.orders[key] for key in planned[index])
            for name in filter(chosen.__contains__, excess(load, depot.capacity)):
                detail = f"serves {describe(load, name)}; its capacity is {describe(depot.capacity, name)}"
                over = float(load[name] - depot.capacity[name])
                found.append(Violation("depot_capacity", detail, id=depot.id, amount=over))
    return found
