"""Moves on the trips of vehicles that reload. Inserting an order adds a reload only where it cannot do without."""

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony, rewrite
from antroute.kernels.haco.insertion import HEADROOM
from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import TRIAL, Routes
from antroute.kernels.jit import inline, part

NEW_TRIP_RATE = 0.02  # share of ants that add a reload
NEW_HUB_RATE = 0.15  # and that move one, where there is a choice


@inline
def vary_reloads(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """Now and then, in a route that stops were just lifted from."""
    draw = uniform(chance)
    if draw < NEW_TRIP_RATE:
        _split_trip(instance, colony, routes, chance, route)
    elif instance.hub_choice and draw < NEW_TRIP_RATE + NEW_HUB_RATE and routes.reloads[route]:
        _move_reload(instance, colony, routes, chance, route)


@part
def _move_reload(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """To the hub that is now least out of the way, or to any: it may be quicker there, or suit the lifted stops."""
    vehicle, nodes, position = routes.vehicle[route], routes.node[route], 0
    for _ in range(1 + below(chance, routes.reloads[route])):
        position += 1
        while nodes[position] < instance.stops:
            position += 1
    nodes[position] = _some_hub(instance, chance, vehicle)
    rewrite(instance, colony, routes, route, vehicle, routes.size[route])


@inline
def _some_hub(instance: Instance, chance: Chance, vehicle: int) -> int:
    if instance.hub_choice and below(chance, 2):
        return instance.hubs[vehicle, below(chance, instance.hub_count[vehicle])]
    return instance.any_depot


@part
def _split_trip(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """Puts a reload between two stops. In a matrix, the way by the depot may even be the shorter one."""
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    if size < 2 or routes.reloads[route] >= instance.max_reloads[vehicle] or size + 1 + HEADROOM > routes.width:
        return
    position = 1 + below(chance, size - 1)
    if max(nodes[position], nodes[position + 1]) < instance.stops:
        for index in range(size, position, -1):
            nodes[index + 1] = nodes[index]
        nodes[position + 1] = _some_hub(instance, chance, vehicle)
        rewrite(instance, colony, routes, route, vehicle, size + 1)


@part
def exchange_trips(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """Two routes exchange all their trips from some trip on. That costs little or nothing, and shifts idle time."""
    other = colony.route_of[colony.places[below(chance, colony.place_count)]]
    if min(route, other) == NONE or other == route:
        return
    size, other_size = routes.size[route], routes.size[other]
    cut, other_cut = _trip_end(instance, routes, chance, route), _trip_end(instance, routes, chance, other)
    if max(cut + other_size - other_cut, other_cut + size - cut) + 1 + HEADROOM > routes.width:
        return
    for position in range(size + 1):
        routes.node[TRIAL, position] = routes.node[route, position]
    joined = _join(instance, routes, route, cut, other, other_cut, other_size)
    other_joined = _join(instance, routes, other, other_cut, TRIAL, cut, size)
    rewrite(instance, colony, routes, route, routes.vehicle[route], joined)
    rewrite(instance, colony, routes, other, routes.vehicle[other], other_joined)


@inline
def _trip_end(instance: Instance, routes: Routes, chance: Chance, route: int) -> int:
    """The position of the last stop of one of its trips, or 0."""
    position = 0
    for _ in range(below(chance, routes.reloads[route] + 2)):
        position = min(position + 1, routes.size[route])
        while routes.node[route, position + 1] < instance.stops:
            position += 1
    return position


@inline
def _join(instance: Instance, routes: Routes, route: int, size: int, source: int, cut: int, last: int) -> int:
    """Writes the source's trips after `cut` behind the first `size` nodes of a route. Returns its new size."""
    first = cut + 1 + int(routes.node[source, cut + 1] >= instance.stops)
    if size and first <= last:
        size += 1
        routes.node[route, size] = routes.node[source, first - 1] if first > 1 else instance.any_depot
    for position in range(first, last + 1):
        size += 1
        routes.node[route, size] = routes.node[source, position]
    return size
