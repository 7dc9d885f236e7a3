"""Finds the cheapest position for one order. The answer is left in the colony, whose `price` is the most to pay."""

from antroute.kernels.chance import Chance, below
from antroute.kernels.haco.colony import PARTNERS, Colony
from antroute.kernels.haco.fairness import unfairness
from antroute.kernels.haco.instance import FOREVER, NEAR, NEAR_WITH_WINDOWS, NO_WAY, NONE, PICKUP, Instance
from antroute.kernels.haco.levelling import share_penalty
from antroute.kernels.haco.loads import total_fits
from antroute.kernels.haco.offers import choose, settle
from antroute.kernels.haco.penalties import depot_penalty, surcharge_for
from antroute.kernels.haco.routes import TRIAL, Routes
from antroute.kernels.haco.scans import scan, scan_for_shortest
from antroute.kernels.haco.shipments import scan_for_shipment
from antroute.kernels.haco.summaries import refresh
from antroute.kernels.haco.travel import leg_from, leg_to
from antroute.kernels.jit import inline, part


@part
def find_position(instance: Instance, colony: Colony, routes: Routes, chance: Chance, order: int, banned: int) -> None:
    """Tries the routes that are likely to take the order, the others if none of those will do, and one of its own.

    The `banned` route, if any, is left out.
    """
    colony.route = NONE
    colony.seen[0] = colony.seen[banned + 1] = colony.stamp = colony.stamp + 1
    _try_routes(instance, colony, routes, chance, _list_likely(instance, colony, routes, order), order, False)
    if _looks_further(instance, colony, routes, chance, order, banned):
        count, near, need, stamp = 0, colony.route, instance.need[order], colony.stamp
        for route in range(1, routes.rows):
            colony.candidates[count] = route
            has_room = int(routes.room[route] >= need) & int(routes.vehicle[route] != NONE)
            count += int(colony.seen[route + 1] != stamp) & has_room
        _try_routes(instance, colony, routes, chance, count, order, True)
        if instance.windows and colony.route != near:
            _note_partner(instance, colony, routes, chance, order)
    if colony.used < colony.fleet_limit and instance.least_alone[order] < colony.price:
        for vehicle in range(instance.vehicles):
            if colony.spare[vehicle] > 0:
                _try_new_route(instance, colony, routes, vehicle, order)


@inline
def _list_likely(instance: Instance, colony: Colony, routes: Routes, order: int) -> int:
    """As `candidates`, the routes of the order's neighbours; with windows, its partners' and the ant's own too."""
    count, need, stamp = 0, instance.need[order], colony.stamp
    for index in range(colony.touched_count if instance.windows else 0):
        if routes.vehicle[colony.touched[index]] != NONE:
            count = _list(colony, routes, colony.touched[index], need, stamp, count)
    for stop in range(order, instance.last_stop[order] + 1):
        for rank in range(min(NEAR_WITH_WINDOWS if instance.windows else NEAR, instance.neighbour_count)):
            count = _list(colony, routes, colony.route_of[instance.neighbours[stop, rank]], need, stamp, count)
    for index in range(PARTNERS if instance.windows else 0):
        count = _list(colony, routes, colony.route_of[colony.partners[order, index]], need, stamp, count)
    return count


@inline
def _list(colony: Colony, routes: Routes, route: int, need: int, stamp: int, count: int) -> int:
    """Adds a route if it is new and has room, without a branch, which could not be predicted. Returns the count."""
    colony.candidates[count] = route
    count += int(colony.seen[route + 1] != stamp) & int(routes.room[max(route, 0)] >= need)
    colony.seen[route + 1] = stamp
    return count


@inline
def _note_partner(instance: Instance, colony: Colony, routes: Routes, chance: Chance, order: int) -> None:
    """A long leg, such as one from the depot, may pass by a stop though neither of its ends is near."""
    nodes = routes.node[colony.route]
    side = below(chance, 2)
    partner = nodes[colony.position + side]
    if partner >= instance.stops:
        partner = nodes[colony.position + 1 - side]
    if partner < instance.stops:
        colony.partners[order, below(chance, PARTNERS)] = partner


@inline
def _looks_further(instance: Instance, colony: Colony, routes: Routes, chance: Chance, order: int, banned: int) -> bool:
    """With windows, far routes take long to rule out, so an ant with a price to keep to does not always try them."""
    if colony.route != NONE:
        return instance.balancing and routes.looks_far and share_penalty(instance, routes, colony.route, order) > 0
    if not (instance.windows and colony.blinking and colony.price < FOREVER / 2):
        return True
    return banned == NONE and below(chance, 8 if instance.tier[order] == NONE else 3) == 0


@inline
def _try_routes(
    instance: Instance, colony: Colony, routes: Routes, chance: Chance, count: int, order: int, far: bool
) -> None:
    shipment = instance.shipments and instance.kind[order] == PICKUP
    for index in range(count):
        route = colony.candidates[index]
        surcharge = _surcharge(instance, colony, routes, route, order)
        if surcharge > 0 and surcharge >= colony.price:
            continue
        if shipment:
            scan_for_shipment(instance, colony, routes, chance, route, order, surcharge)
            settle(instance, colony, routes, order)
        elif far and not instance.windows and _out_of_reach(instance, routes, route, order, colony.price - surcharge):
            continue
        elif _shortest_is_best(instance):
            scan_for_shortest(instance, colony, routes, chance, route, order, surcharge)
        else:
            scan(instance, colony, routes, chance, route, order, surcharge)
    settle(instance, colony, routes, order)


@inline
def _shortest_is_best(instance: Instance) -> bool:
    if instance.intricate or instance.durations or instance.releases or instance.loads_vary or instance.ranked:
        return False
    return (instance.windows or instance.proportional) and not (instance.service_varies or instance.traffic)


@inline
def _surcharge(instance: Instance, colony: Colony, routes: Routes, route: int, order: int) -> float:
    """NO_WAY if the route cannot take the order at any position."""
    vehicle = routes.vehicle[route]
    if instance.dimensions > 1 and not instance.loads_vary and not total_fits(instance, routes, route, order):
        return NO_WAY
    if instance.restricted and not instance.allowed[instance.group[order], vehicle]:
        return NO_WAY
    if routes.size[route] - routes.reloads[route] + instance.last_stop[order] - order >= instance.max_stops[vehicle]:
        return NO_WAY
    return surcharge_for(instance, colony, routes, route, order)


@inline
def _out_of_reach(instance: Instance, routes: Routes, route: int, stop: int, price: float) -> bool:
    """Whether a route that holds none of the stop's neighbours has no leg long enough to pass by it at this price."""
    vehicle, size, nodes, legs = routes.vehicle[route], routes.size[route], routes.node[route], routes.leg[route]
    longest = 0.0
    for position in range(1, size):
        longest = max(longest, legs[position])
    least = min(2 * instance.reach[stop] - longest, _detour(instance, vehicle, nodes[0], stop, nodes[1]) - legs[0])
    least = min(least, _detour(instance, vehicle, nodes[size], stop, nodes[size + 1]) - legs[size])
    return instance.cost_per_distance[vehicle] * least >= price and not routes.reloads[route]


@inline
def _detour(instance: Instance, vehicle: int, before: int, stop: int, after: int) -> float:
    return leg_to(instance, vehicle, stop, before) + leg_from(instance, vehicle, stop, after)


@part
def _try_new_route(instance: Instance, colony: Colony, routes: Routes, vehicle: int, order: int) -> None:
    last, depot = instance.last_stop[order], instance.depot[vehicle]
    opening = 0.0 if colony.depot_routes[depot] or colony.depot_chosen[depot] else instance.opening_cost[depot]
    distance = leg_to(instance, vehicle, order, instance.start[vehicle]) + leg_from(
        instance, vehicle, last, instance.end[vehicle]
    )
    if opening + instance.fixed_cost[vehicle] + instance.cost_per_distance[vehicle] * distance >= colony.price:
        return
    first, second = order, last
    if instance.sourced and instance.source[order] != NONE and instance.source[order] != instance.first_source[vehicle]:
        first, second = instance.source[order], order  # it fetches the goods first
    routes.vehicle[TRIAL], routes.size[TRIAL] = vehicle, 1 + int(first != second)
    routes.node[TRIAL, 1], routes.node[TRIAL, 2] = first, second
    if refresh(instance, routes, TRIAL):
        price = opening + routes.cost[TRIAL] + depot_penalty(instance, colony, vehicle, order)
        if instance.balancing:
            price -= unfairness(instance, routes, TRIAL)
        if price < colony.price:
            other = NONE if first == second else second if first == order else first
            choose(colony, price, TRIAL, 0, other, int(first == order))
            colony.vehicle = vehicle
