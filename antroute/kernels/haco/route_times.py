"""Brings the times of a route up to date: its summaries, and for an intricate route its exact timing."""

from antroute.kernels.haco.bounds import departure_of, summarise_durations, summarise_lateness
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.kernels.haco.label_cache import forget_changes
from antroute.kernels.haco.passes import time_by_passes
from antroute.kernels.haco.rides import hold_pickups, summarise_rides
from antroute.kernels.haco.routes import TRIAL, Routes, splice
from antroute.kernels.haco.service import service_at
from antroute.kernels.haco.timing import Insertion, Timing, time_insertion, time_route
from antroute.kernels.haco.travel import drive_between
from antroute.kernels.haco.windows import pull_arrivals, push_departures, summarise_windows, unhurried_departure
from antroute.kernels.jit import inline, part


@inline
def summarise_times(instance: Instance, routes: Routes, route: int) -> bool:
    """For a route whose legs are measured. False if the summaries show that it breaks a rule of time."""
    if instance.windows:
        on_time = summarise_windows(instance, routes, route)
        on_time &= not instance.rides or summarise_rides(instance, routes, route)
        return on_time & (not instance.durations or summarise_durations(instance, routes, route, 1))
    vehicle, nodes, busy = routes.vehicle[route], routes.node[route], routes.drive[route, 0]
    for position in range(1, routes.size[route] + 1):
        busy += service_at(instance, vehicle, nodes[position - 1], nodes[position]) + routes.drive[route, position]
    routes.duration[route] = busy
    return busy <= instance.max_duration[vehicle]


@inline
def absorb_times(instance: Instance, routes: Routes, route: int, position: int, replaced: float) -> bool:
    """The same for a stop just spliced in, whose legs have `replaced` a drive of that length."""
    if instance.releases or instance.service_varies or instance.rides:
        return _summarise_again(instance, routes, route)
    if instance.windows:
        push_departures(instance, routes, route, position, True)
        pull_arrivals(instance, routes, route, position, True)
        if instance.durations:
            summarise_durations(instance, routes, route, position)
    elif instance.timed:
        driving = routes.drive[route, position - 1] + routes.drive[route, position] - replaced
        routes.duration[route] += driving + instance.service[routes.node[route, position]]
    return True


@part
def _summarise_again(instance: Instance, routes: Routes, route: int) -> bool:
    return summarise_times(instance, routes, route)


@part
def time_exactly(instance: Instance, routes: Routes, route: int, afresh: bool) -> bool:
    """Corrects what the summaries say of an intricate route."""
    if _timed_whole(instance, routes, route, NONE):
        timing = _time_whole(instance, routes, route)
    else:
        timing = time_route(instance, routes, route, afresh)
    feasible = timing.cost < NO_WAY
    if feasible:
        routes.time_cost[route], routes.duration[route] = timing.cost, timing.duration
        routes.least_busy[route], routes.overtime[route] = timing.busy, timing.overtime
    else:  # of use to a vehicle that is late with no stops
        routes.time_cost[route] = plain_time_cost(instance, routes, route)
    if instance.soft:
        shown = summarise_lateness(instance, routes, route)
        routes.hidden_lateness[route] = max(timing.lateness - shown, 0.0) if feasible else 0.0
    return feasible


@inline
def plain_time_cost(instance: Instance, routes: Routes, route: int) -> float:
    """By the summaries alone."""
    paid = instance.cost_per_duration[routes.vehicle[route]] * routes.duration[route]
    return paid + routes.overtime[route] if instance.overtime else paid


@inline
def time_cost_with(instance: Instance, routes: Routes, route: int, insertion: Insertion, most: float) -> float:
    """The `time_cost` of an intricate route with an order more. May give up once lateness costs more than `most`."""
    if _timed_whole(instance, routes, route, insertion.drop):
        return _try_in_trial(instance, routes, route, insertion)
    return time_insertion(instance, routes, route, insertion, most).cost


@inline
def _timed_whole(instance: Instance, routes: Routes, route: int, drop: int) -> bool:
    """Whether a later stop bears on an earlier one, so that no head can be timed alone."""
    if instance.summarised or (instance.traffic and instance.durations):
        return True
    return instance.rides and (routes.rides[route] > 0 or (drop != NONE and instance.max_ride[drop] < FOREVER))


@part
def _time_whole(instance: Instance, routes: Routes, route: int) -> Timing:
    if instance.summarised:
        timing = _by_summaries(instance, routes, route)
        if timing.duration <= instance.max_duration[routes.vehicle[route]]:
            routes.departure = timing.departure
            if instance.rides and route == TRIAL:
                hold_pickups(instance, routes, route, routes.held)
            return timing
    forget_changes(instance, routes, route)
    return time_by_passes(instance, routes, route)


@inline
def _by_summaries(instance: Instance, routes: Routes, route: int) -> Timing:
    vehicle = routes.vehicle[route]
    if not instance.durations:
        return Timing(0.0, 0.0, 0.0, 0.0, 0.0, instance.shift_start[vehicle], NO_WAY)
    duration, busy, departure = routes.duration[route], routes.least_busy[route], departure_of(instance, routes, route)
    if instance.traffic and not instance.under_way[vehicle]:
        departure, busy = unhurried_departure(instance, routes, route)
        duration = routes.end_from[route] - departure
    overtime = routes.overtime[route] if instance.overtime else 0.0
    cost = instance.cost_per_duration[vehicle] * duration + overtime
    return Timing(cost, 0.0, overtime, duration, busy, departure, NO_WAY)


@part
def _try_in_trial(instance: Instance, routes: Routes, route: int, insertion: Insertion) -> float:
    vehicle, size = routes.vehicle[route], routes.size[route]
    routes.vehicle[TRIAL], routes.size[TRIAL], routes.labels_hold[TRIAL] = vehicle, size, False
    routes.distance[TRIAL] = routes.distance[route] + insertion.distance
    for position in range(size + 2):
        routes.node[TRIAL, position] = routes.node[route, position]
        routes.drive[TRIAL, position] = routes.drive[route, position]
    if insertion.drop != NONE:
        _splice_drives(instance, routes, insertion.drop_position, insertion.drop)
    _splice_drives(instance, routes, insertion.position, insertion.stop)
    return _time_whole(instance, routes, TRIAL).cost if _summarise_again(instance, routes, TRIAL) else NO_WAY


@part
def _splice_drives(instance: Instance, routes: Routes, position: int, stop: int) -> None:
    vehicle, nodes, drives = routes.vehicle[TRIAL], routes.node[TRIAL], routes.drive[TRIAL]
    for index in range(routes.size[TRIAL], position, -1):
        drives[index + 1] = drives[index]
    splice(routes, TRIAL, position, stop)
    drives[position] = drive_between(instance, vehicle, nodes[position], stop)
    drives[position + 1] = drive_between(instance, vehicle, stop, nodes[position + 2])
