"""How early a vehicle can leave each position, and how late it may arrive there.

These times know release times, set-up and traffic, but no breaks, and each stop's windows only as one, from the first's
start to the last's end. They decide a plain route. In an intricate one they rule positions out, and bound what the
others cost.
"""

from antroute.kernels.haco.instance import FOREVER, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.service import service_at
from antroute.kernels.haco.traffic import arriving, setting_off
from antroute.kernels.jit import inline, part


@inline
def summarise_windows(instance: Instance, routes: Routes, route: int) -> bool:
    """Says whether the route is on time."""
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    routes.depart[route, 0] = instance.shift_start[vehicle]
    routes.latest[route, size + 1] = min(instance.shift_end[vehicle], instance.due[nodes[size + 1]])
    if instance.releases:
        on_time = _push_trips(instance, routes, route)
    else:
        on_time = push_departures(instance, routes, route, 1, False)
    pull_arrivals(instance, routes, route, size, False)
    return on_time & (earliest_end(instance, routes, route) <= routes.latest[route, size + 1])


@inline
def earliest_end(instance: Instance, routes: Routes, route: int) -> float:
    size = routes.size[route]
    clock = leaving(instance, routes, route, size, 0.0)
    arrival = arriving(instance, routes.vehicle[route], clock, routes.drive[route, size])
    return max(arrival, instance.ready[routes.node[route, size + 1]])


@inline
def leaving(instance: Instance, routes: Routes, route: int, position: int, release: float) -> float:
    """The earliest time of leaving a position, if its trip also takes goods that are released then."""
    if not instance.releases:
        return routes.depart[route, position]
    loaded = max(routes.trip_release[route, position], release)
    return max(routes.depart[route, position], loaded + routes.trip_busy[route, position])


@inline
def reaching(instance: Instance, node: int, clock: float, drive: float) -> float:
    """No vehicle that is free at `clock` gets to a node sooner."""
    return _heading_for(instance, node, clock) + drive


@inline
def reached(instance: Instance, vehicle: int, node: int, clock: float, drive: float) -> float:
    """When this one does."""
    return arriving(instance, vehicle, _heading_for(instance, node, clock), drive)


@inline
def _heading_for(instance: Instance, node: int, clock: float) -> float:
    return max(clock, instance.release[node]) if instance.releases else clock


@inline
def latest_arrival(instance: Instance, routes: Routes, route: int, position: int, change: float) -> float:
    """At a position whose set-up would take that much longer."""
    if change == 0:
        return routes.latest[route, position]
    vehicle, nodes = routes.vehicle[route], routes.node[route]
    done_by = setting_off(instance, vehicle, routes.latest[route, position + 1], routes.drive[route, position])
    start_by = done_by - (service_at(instance, vehicle, nodes[position - 1], nodes[position]) + change)
    return min(start_by, instance.due[nodes[position]]) if start_by >= instance.ready[nodes[position]] else -FOREVER


@inline
def push_departures(instance: Instance, routes: Routes, route: int, first: int, until_same: bool) -> bool:
    """Updates `depart` from a position on, without release times, and says whether those stops are on time."""
    nodes, depart, drives = routes.node[route], routes.depart[route], routes.drive[route]
    vehicle, clock, on_time = routes.vehicle[route], depart[first - 1], True
    for position in range(first, routes.size[route] + 1):
        node = nodes[position]
        clock = max(arriving(instance, vehicle, clock, drives[position - 1]), instance.ready[node])
        on_time &= clock <= instance.due[node]
        clock += service_at(instance, vehicle, nodes[position - 1], node)
        if until_same and position > first and clock == depart[position]:
            break
        depart[position] = clock
    return on_time


@inline
def _push_trips(instance: Instance, routes: Routes, route: int) -> bool:
    """The same for a whole route with release times, and what it keeps about each trip."""
    vehicle, size, nodes, drives = routes.vehicle[route], routes.size[route], routes.node[route], routes.drive[route]
    clock, on_time, first = routes.depart[route, 0], True, 0
    load_by = FOREVER if instance.under_way[vehicle] else instance.leave_by[vehicle]
    on_time &= instance.release[nodes[1]] <= load_by
    while first <= size:
        last, release, busy = first, 0.0, 0.0
        routes.trip_busy[route, first], routes.load_by[route, first] = busy, load_by
        while nodes[last + 1] < instance.stops:
            last += 1
            node, service = nodes[last], service_at(instance, vehicle, nodes[last - 1], nodes[last])
            release = max(release, instance.goods_release[node])
            clock = max(reached(instance, vehicle, node, clock, drives[last - 1]), instance.ready[node])
            on_time &= clock <= instance.due[node]
            load_by = min(load_by, instance.due[node] - (busy + drives[last - 1]))
            clock, busy = clock + service, busy + (drives[last - 1] + service)
            routes.depart[route, last], routes.trip_busy[route, last], routes.load_by[route, last] = (
                clock,
                busy,
                load_by,
            )
        on_time &= release <= load_by
        for position in range(first, last + 2):
            routes.trip_release[route, position] = release
        first, load_by = last + 1, FOREVER
        if first <= size:
            clock = max(
                arriving(instance, vehicle, max(clock, release + busy), drives[last]), instance.ready[nodes[first]]
            )
            on_time &= clock <= instance.due[nodes[first]]
            clock = routes.depart[route, first] = clock + service_at(instance, vehicle, nodes[last], nodes[first])
    return on_time


@inline
def pull_arrivals(instance: Instance, routes: Routes, route: int, last: int, until_same: bool) -> None:
    """Updates `latest` from a position back."""
    nodes, latest, drives = routes.node[route], routes.latest[route], routes.drive[route]
    vehicle, clock = routes.vehicle[route], latest[last + 1]
    for position in range(last, 0, -1):
        node, service = nodes[position], service_at(instance, vehicle, nodes[position - 1], nodes[position])
        if instance.traffic:
            clock = min(setting_off(instance, vehicle, clock, drives[position]) - service, instance.due[node])
        else:  # the sum does not wait for the clock
            clock = min(clock - (drives[position] + service), instance.due[node])
        if until_same and position < last and clock == latest[position]:
            break
        latest[position] = clock


@part
def unhurried_departure(instance: Instance, routes: Routes, route: int) -> tuple[float, float]:
    """The last that ends the route as early as can be, with no more lateness, and the driving and service from then."""
    vehicle, size, nodes, drives = routes.vehicle[route], routes.size[route], routes.node[route], routes.drive[route]
    clock, busy = earliest_end(instance, routes, route), 0.0
    for position in range(size, 0, -1):
        service = service_at(instance, vehicle, nodes[position - 1], nodes[position])
        start = setting_off(instance, vehicle, clock, drives[position]) - service
        on_time = max(
            instance.late_from[nodes[position]] - instance.tolerance, routes.depart[route, position] - service
        )
        clock, busy = min(start, on_time), busy + (clock - start)
    leave = setting_off(instance, vehicle, clock, drives[0])
    departure = min(leave, instance.leave_by[vehicle] - instance.tolerance)
    return max(departure, instance.shift_start[vehicle]), busy + (clock - leave)
