"""What an order pays for joining a route, beyond its driving and time.

A depot's capacity is a soft limit: while a colony is hot, a depot may serve too much, at a penalty. Where depots are
full, most ways from one good solution to a better one lead through an overflowing one. A solution that pays any
penalty never counts as the best. A price of FOREVER makes the limit hard.
"""

from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import FOREVER, NO_WAY, Instance
from antroute.kernels.haco.levelling import share_penalty
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.summaries import is_moved
from antroute.kernels.jit import inline


@inline
def surcharge_for(instance: Instance, colony: Colony, routes: Routes, route: int, order: int) -> float:
    """What a route costs the order at any position."""
    vehicle = routes.vehicle[route]
    moving = instance.reassignment_cost if is_moved(instance, order, vehicle) else 0.0
    surcharge = depot_penalty(instance, colony, vehicle, order) + moving
    return surcharge + share_penalty(instance, routes, route, order) if instance.balancing else surcharge


@inline
def depot_penalty(instance: Instance, colony: Colony, vehicle: int, order: int) -> float:
    """For adding the order to a route of this vehicle."""
    overflow, depot = 0.0, instance.depot[vehicle]
    for dimension in range(instance.dimensions if instance.depots_limited else 0):
        amount = instance.amount[order, dimension]
        beyond = colony.depot_amount[depot, dimension] + amount - colony.depot_capacity[depot, dimension]
        overflow += min(max(beyond, 0), amount) * instance.per_amount[dimension]
    if colony.overflow_price >= FOREVER:
        return NO_WAY if overflow > 0 else 0.0
    return overflow * colony.overflow_price


@inline
def overflow(instance: Instance, colony: Colony) -> float:
    """What all depots serve beyond their capacity, in mean stops."""
    total = 0.0
    for depot in range(instance.depots if instance.depots_limited else 0):
        for dimension in range(instance.dimensions):
            beyond = colony.depot_amount[depot, dimension] - colony.depot_capacity[depot, dimension]
            total += max(beyond, 0) * instance.per_amount[dimension]
    return total


@inline
def overflows_hard_limit(instance: Instance, colony: Colony) -> bool:
    return colony.overflow_price >= FOREVER and overflow(instance, colony) > 0
