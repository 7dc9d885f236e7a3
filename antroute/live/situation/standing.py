"""A vehicle's situation as planning takes it over."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from antroute import model
from antroute.live.situation.commitment import begun, is_driving_to, road_position
from antroute.live.situation.day import Day, anchor, next_placed
from antroute.live.situation.leeway import rank_reached, with_rides
from antroute.planning.draft import Draft
from antroute.planning.standing import Standing
from antroute.planning.state import Stock
from antroute.planning.vehicle_groups import idle
from antroute.records import LOADINGS, VISITS, Break, Position, Route, Stop, World, exceeds
from antroute.schedule.legs import Origin
from antroute.schedule.loads import on_board, trips
from antroute.schedule.measures import distance


def free_position(draft: Draft, name: str) -> model.Location | None:
    """Where a vehicle is, if it can be sent anywhere from its position on the road."""
    route = draft.routes[name]
    if not route.committed or not draft.logbook(name).position or draft.head.is_broken(name):
        return None
    position = road_position(Day.of(draft, name), route.stops, route.committed)
    return model.Location.model_validate(position.location) if position else None


def reached(draft: Draft, name: str, driving: bool = False) -> Sequence[Stop]:
    """The stops at which a vehicle has physically been, and if asked the one that it is `driving` to."""
    day, route = Day.of(draft, name), draft.routes[name]
    count = begun(day, route.stops, route.committed)
    ahead = next_placed(route.stops, count)
    return route.stops[: ahead + 1 if driving and is_driving_to(day, route.stops, count, ahead) else count]


def goods_of(draft: Draft, name: str, physically: bool = False) -> tuple[frozenset[int], dict[int, Stock]]:
    """The goods that a vehicle has, or is bound to take, and those that it has brought back to a depot."""
    route, stops = draft.routes[name], reached(draft, name)
    past = stops if physically else route.stops[: route.committed]
    return _goods(Day.of(draft, name), past, len(stops), physically) if past else (frozenset(), {})


def standing_of(draft: Draft, name: str, divert: bool = True) -> Standing:
    """To `divert` a vehicle, the travel map must have its `free_position`. Otherwise it keeps to its next stop."""
    day, route = Day.of(draft, name), draft.routes[name]
    count, position = route.committed, None
    if count and not day.broken and (position := road_position(day, route.stops, count)) and not divert:
        timed = count < len(route.stops) and route.stops[count].set_off != math.inf
        count, position = min(next_placed(route.stops, count) + 1, len(route.stops)) if timed else count, None
    steps = [
        stop for stop in route.stops[count:] if (stop.type in VISITS or stop.type == "reload") and not stop.is_void
    ]
    if count == 0:
        at_depot = idle(draft, name)
        return Standing(at_depot.vehicle, at_depot.origin, steps=steps)
    world, vehicle, now = day.world, day.vehicle, max(draft.head.clock, day.logbook.ready)
    past = list(route.stops[:count])
    holds, unloaded = _goods(day, past, begun(day, route.stops, route.committed))
    home = anchor(past)
    ended = past[home].type == "end" and not past[home].is_void
    ending = tuple(past) if ended or day.broken else None
    finished = day.broken or (ended and not _may_go_out_again(day, past, now))
    if ended and not finished:
        finish = past[home].start + world.depots[past[home].ref].reload_duration
        past[home] = replace(past[home], type="reload", finish=finish, departure=finish)
    past[0] = replace(past[0], left=True) if home == 0 and past[0].departure < day.now else past[0]
    last = past[home]
    loading = (
        last.type in LOADINGS and not (last.left or last.is_void or last.type == "start") and last.ref in vehicle.hubs
    )
    breaks = [] if finished else _take_due_breaks(day, past, now, idle=count == len(route.stops))
    detour, heading, place = None, None, world.place(last)
    if position:
        detour, heading, place = _from_the_road(draft, route, count, position, place)
    origin = Origin(
        place=place,
        ready=max(now, past[-1].departure if past[-1].left else past[-1].finish),
        breaks=tuple(breaks),
        left_at=past[0].departure,
        distance=distance(world, vehicle, past) + (detour or 0.0) if vehicle.max_distance < math.inf else 0.0,
        loading=loading,
        aboard=_staying(world, holds, last) if loading else _taken_along(world, holds, past),
        parked=position is None,
        rank=None if loading else rank_reached(world, past, steps),
    )
    origin, steps = with_rides(day, past, origin, steps, name in draft.stale)
    return Standing(vehicle, origin, past, steps, ending, finished, detour, heading, holds, unloaded)


def _from_the_road(
    draft: Draft, route: Route, count: int, position: Position, last: int
) -> tuple[float, tuple[int, float | None] | None, int]:
    """The distance to the position, where the vehicle was heading, and the position's place."""
    world, ahead = draft.world, next_placed(route.stops, count)
    place = draft.travel_map.place(model.Location.model_validate(position.location))
    network = world.network_of(world.vehicle(route.vehicle))
    driven = network.leg(last, place)[0]
    heading = (world.place(route.stops[ahead]), route.stops[ahead].length) if ahead < len(route.stops) else None
    if heading and heading[1] is None and math.isinf(network.leg(last, heading[0])[0]):
        heading = None
    return driven if driven < math.inf else 0.0, heading, place


def _goods(
    day: Day, past: Sequence[Stop], there: int, physically: bool = False
) -> tuple[frozenset[int], dict[int, Stock]]:
    """The goods that no other vehicle can have, and those that it has brought back to a depot.

    Goods come off at a depot only once the vehicle is there.
    """
    orders, unloaded, offset = day.world.orders, dict[int, Stock](), 0
    held: set[int] = set()
    riding: set[int] = set()  # to a depot that it has yet to reach
    parts = trips(past)
    for trip in parts:
        loaded = {day.world.latest(key) for key in trip[0].cargo}
        if offset < there:
            unloaded |= dict.fromkeys(held - loaded, Stock(trip[0].arrival, trip[0].ref))
        else:
            riding |= held - loaded
        waiting = offset and trip is parts[-1] and anchor(trip) == 0 and not trip[0].left
        waiting = waiting and not (physically and trip[0].departure < day.now)
        handed = {day.world.latest(key) for stop in trip for key, _ in stop.transfers}
        held = (
            on_board(orders, trip) & (held | handed) if waiting else on_board(orders, trip)
        )  # it has yet to load the rest
        offset += len(trip)
    end = past[anchor(past)]
    if end.type == "end" and not end.is_void and anchor(past) < there:
        unloaded |= dict.fromkeys((key for key in held if not orders[key].is_shipment), Stock(end.arrival, end.ref))
        held = {key for key in held if orders[key].is_shipment}
    return frozenset(held | riding), unloaded


def _staying(world: World, holds: frozenset[int], reload: Stop) -> frozenset[int]:
    """The goods that stay on board at a reload that the vehicle has not left."""
    cargo, orders = set(map(world.latest, reload.cargo)), world.orders
    return frozenset(key for key in holds if not orders[key].cancelled and (orders[key].is_shipment or key in cargo))


def _taken_along(world: World, holds: frozenset[int], past: Sequence[Stop]) -> frozenset[int]:
    """The goods on the last trip that it is bound to. It may still have others, to leave at the reload before."""
    *earlier, last = trips(past)
    return holds & on_board(world.orders, last) if earlier else holds


def _may_go_out_again(day: Day, past: Sequence[Stop], now: float) -> bool:
    """Whether the end that it has set off for can become a reload."""
    vehicle, end = day.vehicle, past[anchor(past)]
    trips_left = vehicle.max_trips is None or sum(stop.type in LOADINGS for stop in past) < vehicle.max_trips
    is_open = not exceeds(max(now, end.start), day.world.depots[end.ref].window[1])
    return trips_left and is_open and end.ref in vehicle.hubs and not end.left and end is past[-1]


def _take_due_breaks(day: Day, past: list[Stop], now: float, idle: bool) -> list[tuple[int, Break]]:
    """Adds to the past the breaks that cannot wait, and returns the others.

    A driver who stood idle through a break's window has had that break; one who was delayed past it takes it at once.
    """
    taken = {stop.ref for stop in past if stop.type == "break"}
    owed = [
        (index, rest)
        for index, rest in enumerate(day.vehicle.breaks)
        if index not in taken and past[0].departure < rest.window[1]
    ]
    while owed and exceeds(max(now, past[-1].finish), owed[0][1].window[1]):
        index, rest = owed.pop(0)
        free = past[-1].departure if past[-1].left else past[-1].finish
        start = max(free, rest.next_window(free)[0] if idle else now)
        set_off = start if past[-1].left and start > past[-1].departure else None
        past[-1] = past[-1] if past[-1].left else replace(past[-1], departure=start)
        past.append(Stop("break", index, start, start, start + rest.duration, start + rest.duration, set_off=set_off))
    return owed
