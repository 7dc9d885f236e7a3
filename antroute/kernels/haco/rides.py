"""What limits on rides leave room for, by driving and service alone. Waiting is the business of `passes`."""

from antroute.kernels.haco.instance import FOREVER, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.service import service_at
from antroute.kernels.jit import inline, part


@part
def summarise_rides(instance: Instance, routes: Routes, route: int) -> bool:
    """Fills `ride_slack` and `rides`, and says whether each ride would be short enough if nothing held it up."""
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
    return short_enough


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


@inline
def rides_kept(instance: Instance, routes: Routes, route: int) -> bool:
    """Whether no pickup has to be put off, with each stop at its `depart`."""
    vehicle, nodes, depart = routes.vehicle[route], routes.node[route], routes.depart[route]
    for drop in range(2, routes.size[route] + 1):
        if instance.max_ride[nodes[drop]] < FOREVER:
            start = depart[drop] - service_at(instance, vehicle, nodes[drop - 1], nodes[drop])
            if start - depart[pickup_before(routes, route, drop)] > instance.max_ride[nodes[drop]]:
                return False
    return True
