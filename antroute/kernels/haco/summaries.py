"""Brings a route's summaries and cost up to date with its nodes."""

from antroute.kernels.haco.fairness import unfairness
from antroute.kernels.haco.hubs import hub_for
from antroute.kernels.haco.instance import CUSTOMER, NO_WAY, NONE, Instance
from antroute.kernels.haco.loads import absorb_load, measure_room, summarise_loads, total_fits
from antroute.kernels.haco.route_times import absorb_times, plain_time_cost, summarise_times, time_exactly
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.sequence import trips_in_order
from antroute.kernels.haco.travel import drive_time, leg_from
from antroute.kernels.jit import inline, part


@inline
def measure_leg(instance: Instance, routes: Routes, route: int, position: int) -> None:
    vehicle, origin, destination = routes.vehicle[route], routes.node[route, position], routes.node[route, position + 1]
    distance = routes.leg[route, position] = leg_from(instance, vehicle, origin, destination)
    if instance.timed:
        routes.drive[route, position] = drive_time(instance, vehicle, origin, destination, distance)


@inline
def is_moved(instance: Instance, stop: int, vehicle: int) -> bool:
    return instance.reassignment_cost > 0 and instance.planned_on[stop] != NONE and instance.planned_on[stop] != vehicle


@part
def refresh(instance: Instance, routes: Routes, route: int) -> bool:
    """Takes any `size` nodes and a vehicle as a route. Returns whether it is feasible."""
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    nodes[0], nodes[size + 1] = instance.start[vehicle], instance.end[vehicle]
    permitted = True
    for position in range(1, size + 1):
        if nodes[position] >= instance.stops:
            nodes[position] = hub_for(instance, vehicle, nodes[position - 1], nodes[position], nodes[position + 1])
        elif instance.restricted and not instance.allowed[instance.group[nodes[position]], vehicle]:
            permitted = False
    for position in range(size + 1):
        measure_leg(instance, routes, route, position)
    if not (_summarise(instance, routes, route, True) and permitted):
        routes.cost[route] = NO_WAY
    return routes.cost[route] < NO_WAY


@inline
def summarise(instance: Instance, routes: Routes, route: int) -> bool:
    """The same for a route whose legs are measured and whose stops are permitted."""
    return _summarise(instance, routes, route, False)


@part
def _summarise(instance: Instance, routes: Routes, route: int, afresh: bool) -> bool:
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    if size == 0 and (not instance.under_way[vehicle] or routes.leg[route, 0] >= NO_WAY):
        routes.leg[route, 0] = 0.0
        if instance.timed:
            routes.drive[route, 0] = 0.0
    distance, reloads, moved = routes.leg[route, 0], 0, 0
    for position in range(1, size + 1):
        distance += routes.leg[route, position]
    if instance.reloads or instance.reassignment_cost > 0:
        for position in range(1, size + 1):
            if nodes[position] >= instance.stops:
                reloads += 1
            elif is_moved(instance, nodes[position], vehicle):
                moved += 1
    routes.distance[route], routes.reloads[route], routes.moved[route] = distance, reloads, moved

    feasible = distance <= instance.max_distance[vehicle]
    feasible &= size - reloads <= instance.max_stops[vehicle] and reloads <= instance.max_reloads[vehicle]
    if instance.ranked or instance.sourced:
        feasible &= trips_in_order(instance, routes, route)
    for dimension in range(instance.dimensions):
        amount = 0
        for position in range(1, size + 1):
            amount += instance.amount[nodes[position], dimension]
        routes.amount[route, dimension] = amount
    if instance.loads_vary:
        feasible &= summarise_loads(instance, routes, route)
    else:
        measure_room(instance, routes, route)
        feasible &= total_fits(instance, routes, route, instance.stops)
    if instance.timed:
        feasible &= summarise_times(instance, routes, route)
    if instance.intricate:
        routes.labels_hold[route] = False
        feasible = (feasible or size == 0) and time_exactly(instance, routes, route, afresh)

    if size == 0:  # always allowed: a vehicle that is late already cannot be helped by leaving more out
        cost = driving_cost(instance, routes, route) + standing_cost(instance, routes, route)
        routes.cost[route] = cost if instance.under_way[vehicle] else 0.0
        return True
    cost = driving_cost(instance, routes, route) + standing_cost(instance, routes, route)
    routes.cost[route] = cost if feasible else NO_WAY
    return feasible


@inline
def confirm(instance: Instance, routes: Routes, route: int) -> bool:
    """Gives a feasible route the very cost that `refresh` would, and says whether that agrees that it is feasible.

    A prefix joined to a suffix is a real timetable, but rounding and dropped labels may tell it from the one afresh.
    """
    if not instance.intricate or routes.size[route] == 0:
        return True
    if routes.cost[route] >= NO_WAY or not time_exactly(instance, routes, route, True):
        return False
    routes.cost[route] = driving_cost(instance, routes, route) + standing_cost(instance, routes, route)
    return True


@inline
def driving_cost(instance: Instance, routes: Routes, route: int) -> float:
    vehicle = routes.vehicle[route]
    cost = instance.cost_per_distance[vehicle] * routes.distance[route]
    if instance.intricate:
        return cost + routes.time_cost[route]
    return cost + plain_time_cost(instance, routes, route) if instance.timed else cost


@inline
def standing_cost(instance: Instance, routes: Routes, route: int) -> float:
    cost = instance.fixed_cost[routes.vehicle[route]] + instance.reassignment_cost * routes.moved[route]
    return cost + unfairness(instance, routes, route) if instance.balancing else cost


@inline
def absorb(instance: Instance, routes: Routes, route: int, position: int) -> bool:
    """Updates only the summaries that a stop just spliced in has changed."""
    size, stop, legs = routes.size[route], routes.node[route, position], routes.leg[route]
    replaced, replaced_time = legs[position - 1], routes.drive[route, position - 1] if instance.timed else 0.0
    if instance.windows:
        drives, depart, latest = routes.drive[route], routes.depart[route], routes.latest[route]
        for index in range(size, position - 1, -1):
            legs[index + 1], drives[index + 1] = legs[index], drives[index]
            depart[index + 1], latest[index + 1] = depart[index], latest[index]
    else:
        for index in range(size, position, -1):
            legs[index] = legs[index - 1]
        if instance.timed:
            for index in range(size, position, -1):
                routes.drive[route, index] = routes.drive[route, index - 1]
    measure_leg(instance, routes, route, position - 1)
    measure_leg(instance, routes, route, position)
    feasible = absorb_times(instance, routes, route, position, replaced_time)
    for dimension in range(instance.dimensions):
        routes.amount[route, dimension] += instance.amount[stop, dimension]
    routes.distance[route] += legs[position - 1] + legs[position] - replaced
    routes.moved[route] += int(is_moved(instance, stop, routes.vehicle[route]))
    if instance.loads_vary and instance.kind[stop] == CUSTOMER:
        absorb_load(instance, routes, route, position)
    elif instance.loads_vary:
        feasible &= summarise_loads(instance, routes, route)
    else:
        measure_room(instance, routes, route)
    if instance.intricate:
        routes.labels_hold[route] = False
        feasible &= time_exactly(instance, routes, route, False)
    routes.cost[route] = driving_cost(instance, routes, route) + standing_cost(instance, routes, route)
    return feasible
