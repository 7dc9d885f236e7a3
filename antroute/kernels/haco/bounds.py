"""What a stop's time adds to a route's cost at the least, in constant time. That is all of it in a plain route."""

from antroute.kernels.haco.instance import FOREVER, NO_WAY, Instance
from antroute.kernels.haco.rides import rides_allow
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.service import service_at, setup_change
from antroute.kernels.haco.traffic import setting_off
from antroute.kernels.haco.windows import earliest_end, latest_arrival, leaving, reached
from antroute.kernels.jit import inline


@inline
def least_time_price(
    instance: Instance, routes: Routes, route: int, position: int, stop: int, there: float, onward: float
) -> float:
    """For a stop after this position, with these drives. NO_WAY if it is late, or the route too long."""
    vehicle, before, after = routes.vehicle[route], routes.node[route, position], routes.node[route, position + 1]
    service, change = service_at(instance, vehicle, before, stop), setup_change(instance, vehicle, before, stop, after)
    added = there + service + onward - routes.drive[route, position]
    if not rides_allow(instance, routes, route, position, added + min(change, 0.0)):
        return NO_WAY
    added += change
    if not instance.windows:
        fits = routes.duration[route] + added <= instance.max_duration[vehicle]
        return instance.cost_per_duration[vehicle] * added if fits else NO_WAY
    goods = instance.goods_release[stop] if instance.releases else 0.0
    clock = leaving(instance, routes, route, position, goods)
    latest = latest_arrival(instance, routes, route, position + 1, change)
    start = max(reached(instance, vehicle, stop, clock, there), instance.ready[stop])
    arrival = reached(instance, vehicle, after, start + service, onward)
    if (start > instance.due[stop]) | (arrival > latest):
        return NO_WAY
    price = 0.0
    if instance.soft:
        own = instance.lateness_cost[stop] * max(start - instance.late_from[stop], 0.0)
        price = least_lateness_price(routes, route, position + 1, arrival + min(change, 0.0), own)
    if instance.durations:
        busy = routes.busy[route]
        if instance.service_varies:
            arrival = max(arrival, instance.ready[after]) + change
        end = arrival + (busy[routes.size[route] + 1] - busy[position] - routes.drive[route, position])
        leave = min(instance.due[stop], latest - onward - service) - there - busy[position]
        price += least_duration_price(instance, routes, route, added, end, leave)
    return price


@inline
def overtime_price(instance: Instance, vehicle: int, end: float) -> float:
    if not instance.overtime:
        return 0.0
    return instance.overtime_cost[vehicle] * max(end - instance.overtime_from[vehicle], 0.0)


@inline
def least_lateness_price(routes: Routes, route: int, position: int, arrival: float, own: float) -> float:
    """For new stops whose `own` lateness costs this, and which put off the arrival at a position."""
    passed_on = routes.lateness_rate[route] * max(arrival - routes.late_after[route, position], 0.0)
    return max(own + passed_on - routes.hidden_lateness[route], 0.0)


@inline
def least_duration_price(
    instance: Instance, routes: Routes, route: int, added: float, end: float, leave: float
) -> float:
    """For more driving and service, with which the route cannot `end` earlier or `leave` later. NO_WAY if too long."""
    vehicle, shortcut = routes.vehicle[route], min(added, 0.0) if instance.intricate else 0.0
    end = max(end, routes.end_from[route] + shortcut)
    span = end - min(leave, routes.leave_by[route] - shortcut)
    if max(span, routes.busy[route, routes.size[route] + 1] + added) > instance.max_duration[vehicle]:
        return NO_WAY
    longer = max(span, routes.least_busy[route] + added) - routes.duration[route]
    price = instance.cost_per_duration[vehicle] * (max(longer, shortcut) if instance.intricate else longer)
    if instance.overtime:
        dearer = overtime_price(instance, vehicle, end) - routes.overtime[route]
        price += max(dearer, instance.overtime_cost[vehicle] * shortcut)
    return price


@inline
def summarise_durations(instance: Instance, routes: Routes, route: int, first: int) -> bool:
    """Updates `busy` from a position on, and the route's duration without breaks. Says whether that is short enough."""
    vehicle, size, nodes, drives = routes.vehicle[route], routes.size[route], routes.node[route], routes.drive[route]
    busy = routes.busy[route]
    total = busy[first - 1]
    for position in range(first, size + 1):
        total += drives[position - 1] + service_at(instance, vehicle, nodes[position - 1], nodes[position])
        busy[position] = total
    busy[size + 1] = routes.least_busy[route] = total + drives[size]
    end = earliest_end(instance, routes, route)
    routes.leave_by[route] = instance.leave_by[vehicle]
    if not instance.under_way[vehicle]:
        leave_by = setting_off(instance, vehicle, routes.latest[route, 1], drives[0])
        routes.leave_by[route] = min(instance.leave_by[vehicle], leave_by)
    routes.duration[route] = max(busy[size + 1], end - routes.leave_by[route])
    if instance.overtime:
        routes.overtime[route] = overtime_price(instance, vehicle, end)
    # A further stop may let a route end sooner, by bringing it closer to one that is not yet released.
    routes.end_from[route] = 0.0 if instance.releases else end
    return routes.duration[route] <= instance.max_duration[vehicle]


@inline
def departure_of(instance: Instance, routes: Routes, route: int) -> float:
    """For a route with `durations` that is not intricate: the earliest that makes it as short as can be."""
    leave = min(routes.leave_by[route] - instance.tolerance, routes.end_from[route] - routes.least_busy[route])
    return max(leave, instance.shift_start[routes.vehicle[route]])


@inline
def summarise_lateness(instance: Instance, routes: Routes, route: int) -> float:
    """Fills `late_after` and `lateness_rate`. Returns the cost of the lateness that `depart` shows."""
    vehicle, size, nodes, drives = routes.vehicle[route], routes.size[route], routes.node[route], routes.drive[route]
    clock, rate, cost = FOREVER, NO_WAY, 0.0
    routes.late_after[route, size + 1] = clock
    for position in range(size, 0, -1):
        node, service = nodes[position], service_at(instance, vehicle, nodes[position - 1], nodes[position])
        clock -= drives[position] + service
        if instance.lateness_cost[node] > 0:
            start = leaving(instance, routes, route, position, 0.0) - service
            cost += instance.lateness_cost[node] * max(start - instance.late_from[node], 0.0)
            clock, rate = min(clock, max(instance.late_from[node], start)), min(rate, instance.lateness_cost[node])
        routes.late_after[route, position] = clock
    routes.lateness_rate[route] = rate
    return cost
