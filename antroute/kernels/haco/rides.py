"""Limits on rides, in a route's summaries: how much room they leave, and how late they make each pickup.

A pickup is put off by as much as its ride is too long, until none is. That finds the earliest times that keep them all.
"""

from numpy.typing import NDArray

from antroute.kernels.haco.instance import FOREVER, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.service import service_at
from antroute.kernels.haco.traffic import arriving
from antroute.kernels.jit import inline, part

SPARE_ROUNDS = 8  # of putting off pickups, beyond two for each ride


@part
def summarise_rides(instance: Instance, routes: Routes, route: int) -> bool:
    """Fills `ride_slack` and `rides`, and puts off `depart`. Says whether the rides can be kept."""
    vehicle, size, nodes, drives = routes.vehicle[route], routes.size[route], routes.node[route], routes.drive[route]
    slacks, rides, short_enough = routes.ride_slack[route], 0, True
    for drop in range(1, size + 2):
        slacks[drop - 1] = FOREVER
        if instance.max_ride[nodes[drop]] < FOREVER:
            pickup = pickup_before(routes, route, drop)
            slack = instance.max_ride[nodes[drop]] - drives[pickup]
            for position in range(pickup + 1, drop):
                slack -= service_at(instance, vehicle, nodes[position - 1], nodes[position]) + drives[position]
            for position in range(pickup, drop):
                slacks[position] = min(slacks[position], slack)
            rides, short_enough = rides + 1, short_enough and slack >= 0
    routes.rides[route] = rides
    return rides == 0 or (short_enough and _put_off_pickups(instance, routes, route))


@inline
def most_rounds(routes: Routes, route: int) -> int:
    return SPARE_ROUNDS + 2 * routes.rides[route]


@inline
def _put_off_pickups(instance: Instance, routes: Routes, route: int) -> bool:
    nodes, depart = routes.node[route], routes.depart[route]
    drop, rounds = 2, most_rounds(routes, route)
    while drop <= routes.size[route]:
        if instance.max_ride[nodes[drop]] < FOREVER:
            pickup = pickup_before(routes, route, drop)
            excess = start_at(instance, routes, route, drop) - depart[pickup] - instance.max_ride[nodes[drop]]
            if excess > 0:
                depart[pickup] += excess + instance.tolerance / 2
                if rounds == 0 or start_at(instance, routes, route, pickup) > routes.latest[route, pickup]:
                    return False
                _pass_on(instance, routes, route, pickup)
                drop, rounds = pickup, rounds - 1
        drop += 1
    return True


@inline
def _pass_on(instance: Instance, routes: Routes, route: int, first: int) -> None:
    """A later `depart` at a position, until some wait takes it up."""
    vehicle, nodes, depart = routes.vehicle[route], routes.node[route], routes.depart[route]
    for position in range(first + 1, routes.size[route] + 1):
        done = arriving(instance, vehicle, depart[position - 1], routes.drive[route, position - 1])
        done += service_at(instance, vehicle, nodes[position - 1], nodes[position])
        if done <= depart[position]:
            break
        depart[position] = done


@inline
def start_at(instance: Instance, routes: Routes, route: int, position: int) -> float:
    """No service there begins earlier."""
    before, node = routes.node[route, position - 1], routes.node[route, position]
    return routes.depart[route, position] - service_at(instance, routes.vehicle[route], before, node)


@inline
def hold_pickups(instance: Instance, routes: Routes, route: int, held: NDArray) -> None:
    """Notes for each position how far the summaries put it off."""
    for position in range(1, routes.size[route] + 1):
        boards = instance.max_ride[routes.node[route, position] + 1] < FOREVER
        held[position] = start_at(instance, routes, route, position) if boards else 0.0


@inline
def pickup_before(routes: Routes, route: int, drop: int) -> int:
    """The position of the pickup whose delivery is at this one."""
    nodes, position = routes.node[route], drop - 1
    while position > 0 and nodes[position] != nodes[drop] - 1:
        position -= 1
    return position


@inline
def rides_allow(instance: Instance, routes: Routes, route: int, position: int, added: float) -> bool:
    """Whether those on board can bear that much more time on the leg from this position."""
    return not instance.rides or added <= routes.ride_slack[route, position]
