"""Moves that change which vehicles drive. Inserting one order at a time never pays a vehicle's price or saves it."""

from antroute.kernels.chance import Chance, below
from antroute.kernels.haco.colony import POSITIONS, Colony, free_row, rewrite
from antroute.kernels.haco.insertion import HEADROOM
from antroute.kernels.haco.instance import NO_WAY, NONE, Instance
from antroute.kernels.haco.routes import TRIAL, Routes
from antroute.kernels.haco.travel import leg_from
from antroute.kernels.jit import inline, part


@part
def change_vehicle(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """Gives a route to another vehicle, in exchange for that one's route if none is spare."""
    former, vehicle = routes.vehicle[route], below(chance, instance.vehicles)
    if former in (NONE, vehicle) or instance.under_way[former] or instance.under_way[vehicle]:
        return
    if colony.spare[vehicle] <= 0:
        offset = below(chance, routes.rows - 1)
        for index in range(routes.rows - 1):
            other = 1 + (index + offset) % (routes.rows - 1)
            if routes.vehicle[other] == vehicle:
                _hand_over(instance, colony, routes, other, former)
                break
        else:
            return
    _hand_over(instance, colony, routes, route, vehicle)


@part
def _hand_over(instance: Instance, colony: Colony, routes: Routes, route: int, vehicle: int) -> None:
    size, nodes = routes.size[route], routes.node[route]
    if instance.start[vehicle] != nodes[0] and not (instance.windows or instance.loads_vary or instance.ranked):
        # Taken as a ring, the stops are best entered where the new depot adds least.
        best, least = 0, NO_WAY
        for index in range(size):
            last, first = nodes[1 + (index - 1) % size], nodes[1 + index]
            added = leg_from(instance, vehicle, instance.start[vehicle], first)
            added -= leg_from(instance, vehicle, last, first)
            added += leg_from(instance, vehicle, last, instance.end[vehicle])
            if added < least:
                best, least = index, added
        for index in range(size):
            routes.node[TRIAL, index] = nodes[1 + (index + best) % size]
        for index in range(size):
            nodes[1 + index] = routes.node[TRIAL, index]
    rewrite(instance, colony, routes, route, vehicle, size)


@part
def open_route(instance: Instance, colony: Colony, routes: Routes, chance: Chance) -> None:
    """Starts a route of a spare vehicle with a pending order, whatever that costs.

    Where a matrix makes the order infeasible alone, the nearest pending orders follow it until the route is feasible.
    """
    vehicle = _spare_vehicle(instance, colony, chance)
    if vehicle == NONE or colony.used >= colony.fleet_limit or colony.pending_count == 0:
        return
    route, order, size = free_row(colony, routes), colony.pending[below(chance, colony.pending_count)], 0
    while route != NONE and order != NONE:
        if size + 2 + HEADROOM > routes.width:
            colony.cramped = POSITIONS
            return
        for stop in range(order, instance.last_stop[order] + 1):
            size += 1
            routes.node[route, size] = stop
        if rewrite(instance, colony, routes, route, vehicle, size) or instance.metric:
            return
        order = _nearest_pending(instance, colony, vehicle, routes.node[route, size])


@inline
def _spare_vehicle(instance: Instance, colony: Colony, chance: Chance) -> int:
    offset = below(chance, instance.vehicles)
    for index in range(instance.vehicles):
        vehicle = (index + offset) % instance.vehicles
        if colony.spare[vehicle] > 0:
            return vehicle
    return NONE


@inline
def _nearest_pending(instance: Instance, colony: Colony, vehicle: int, origin: int) -> int:
    nearest, least = NONE, NO_WAY
    for index in range(colony.pending_count):
        order = colony.pending[index]
        if colony.route_of[order] == NONE and leg_from(instance, vehicle, origin, order) < least:
            nearest, least = order, leg_from(instance, vehicle, origin, order)
    return nearest
