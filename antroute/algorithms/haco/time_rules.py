"""The times of an instance's nodes, and which rules of time its task uses."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.breaks import encode_breaks
from antroute.algorithms.task import Step, Task, TaskOrder
from antroute.kernels.haco.instance import DROP, FOREVER, NONE, Instance
from antroute.records import ALWAYS, Visit, Window, entry_of

MOST_SPARE_LABELS = 20


def encode_times(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    orders = [task.orders[step.order] for step in steps]
    visits = [order.visits[step.visit] for order, step in zip(orders, steps, strict=True)]
    windows = [_windows(order, visit) for order, visit in zip(orders, visits, strict=True)]
    windows += [(depot.record.window,) for depot in task.depots]
    windows += [(ALWAYS,)] * (instance.any_depot + 2 - len(windows))
    table = np.array([window for own in windows for window in own], float)
    # Only times that are reached bear on rounding errors: a far-off "never" must not loosen the rest.
    horizon = max(table[:, 0].max(), *(vehicle.shift[0] for vehicle in task.vehicles), 0.0)
    tolerance = instance.tolerance = 1e-7 + 1e-13 * horizon
    table[:, 1] = np.minimum(table[:, 1] + tolerance, FOREVER)
    instance.window, instance.first_window = table, np.cumsum([0, *map(len, windows)])
    instance.lateness_cost = _per_node(instance, [visit.lateness_cost or 0.0 for visit in visits])
    instance.release = _per_node(
        instance, [0.0 if visit else task.orders[order].record.release for order, visit in steps]
    )
    instance.ready = np.maximum(table[instance.first_window[:-1], 0], instance.release)
    instance.late_from = table[instance.first_window[1:] - 1, 1]
    instance.due = instance.late_from.copy()
    for stop, (order, visit) in enumerate(zip(orders, visits, strict=True)):
        if visit.lateness_cost is not None and len(windows[stop]) >= len(visit.windows):
            instance.due[stop] = min(order.ride_ends + tolerance, FOREVER)
    _encode_service(instance, task, visits)


def _per_node(instance: Instance, values: Sequence[float], rest: float = 0.0) -> NDArray[np.float64]:
    return np.concatenate([values, np.full(instance.any_depot + 2 - len(values), rest)])


def _windows(order: TaskOrder, visit: Visit) -> Sequence[Window]:
    """What a ride that has begun leaves of them. If nothing, one that closes before it opens."""
    windows = visit.windows or (ALWAYS,)
    if order.ride_ends == math.inf:
        return windows
    within = [window for window in windows if window[0] <= order.ride_ends] or windows[:1]
    return [(opens, min(closes, order.ride_ends)) for opens, closes in within]


def _encode_service(instance: Instance, task: Task, visits: Sequence[Visit]) -> None:
    """Vehicles that no visit names are one crew."""
    reloading = [depot.record.reload_duration for depot in task.depots]
    named = {name for visit in visits for name in (*visit.service_by_vehicle, *visit.setup_by_vehicle)}
    if not named and not any(visit.setup for visit in visits):
        instance.service = _per_node(instance, [visit.service for visit in visits] + reloading)
        return
    names = [name if (name := entry_of(vehicle.record.id)) in named else None for vehicle in task.vehicles]
    crews = {name: vehicle.record for name, vehicle in zip(names, task.vehicles, strict=True)}
    row_of = {name: row for row, name in enumerate(crews)}
    services = [[visit.service_for(vehicle) for visit in visits] + reloading for vehicle in crews.values()]
    service = np.array([_per_node(instance, row) for row in services])
    setup = np.array([_per_node(instance, [visit.setup_for(each) for visit in visits]) for each in crews.values()])

    places = [visit.place for visit in visits] + [depot.record.place for depot in task.depots]
    places += [past.place if past.parked else NONE for vehicle in task.vehicles if (past := vehicle.under_way)]
    _, site, sharing = np.unique([*places, NONE, NONE], return_inverse=True, return_counts=True)
    shared = sharing[site] > 1
    service, setup = service + setup * ~shared, setup * shared
    longest = np.zeros((len(sharing), len(crews)))  # [site, crew]
    np.maximum.at(longest, site, setup.T)

    instance.crew, instance.site = np.array([row_of[name] for name in names]), site.astype(np.int32)
    instance.bare_service, instance.setup, instance.longest_setup = service, setup, setup.max()
    instance.service = (service + setup - longest[site].T).min(axis=0)  # it may spare the next stop a longer set-up
    instance.service_varies = bool(setup.any() or (service != service[0]).any())
    instance.metric &= not setup.any()


def choose_timing(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    """Sets the flags that spare a problem the rules of time that it does not use."""
    first_start = instance.shift_start.min(initial=math.inf)
    depot_hours = any(depot.record.window != ALWAYS for depot in task.depots)
    instance.end_choice = bool(
        (instance.end == instance.any_depot).any() and (depot_hours or not instance.proportional)
    )
    instance.releases = bool(instance.release.max() > first_start)
    instance.soft = bool((instance.due != instance.late_from).any())
    _encode_overtime(instance, task)
    _encode_traffic(instance, task)
    _encode_rides(instance, task, steps)
    instance.several_windows = len(instance.window) > instance.any_depot + 2
    breaks = any(vehicle.breaks for vehicle in task.vehicles)
    choices = instance.end_choice or instance.soft or instance.several_windows or breaks
    waits = instance.ready.max() > first_start
    by_the_clock = instance.shipments or instance.overtime or instance.traffic
    instance.windows = bool(choices or by_the_clock or waits or instance.due.min() < FOREVER)
    duration_matters = bool(instance.cost_per_duration.any() or (instance.max_duration < FOREVER).any())
    duration_matters |= instance.overtime or (task.balance is not None and task.balance.by == "duration")
    instance.durations = instance.windows and duration_matters
    paid_in_traffic = instance.traffic and instance.durations
    instance.intricate = (
        choices
        or instance.rides
        or paid_in_traffic
        or (instance.durations and instance.shipments)
        or (instance.releases and (instance.durations or instance.traffic))
    )
    instance.summarised = instance.rides != paid_in_traffic and not (choices or instance.releases)
    if instance.intricate:
        encode_breaks(instance, task.vehicles)
        # One for each list of breaks owed tells what is on time. Only duration and lateness call for more.
        lists = instance.most_labels = int(np.diff(instance.first_break).max())
        if instance.durations or instance.soft:
            spare = 4 * lists * breaks + 12 * (instance.several_windows or instance.break_choice)
            instance.most_labels += min(spare, MOST_SPARE_LABELS)
    instance.timed = instance.windows or duration_matters or bool((instance.shift_end < FOREVER).any())
    instance.service_varies &= instance.timed
    if not instance.windows:  # nobody waits, so all limits of time come down to one on driving and service
        elapsed = np.where(instance.under_way, instance.shift_start - instance.leave_by, 0.0)
        instance.max_duration = np.minimum(instance.max_duration - elapsed, instance.shift_end - instance.shift_start)
    late = (instance.shift_start > instance.leave_by) & (instance.under_way == 0)  # its depot has closed
    instance.max_stops[late] = 0


def _encode_overtime(instance: Instance, task: Task) -> None:
    records = [vehicle.record for vehicle in task.vehicles]
    instance.overtime_from = np.minimum([record.shift[1] for record in records], FOREVER)
    instance.overtime_cost = np.array([record.overtime_cost for record in records])
    instance.shift_end = np.minimum([record.deadline + instance.tolerance for record in records], FOREVER)
    instance.overtime = any(record.overtime_cost and record.deadline > record.shift[1] for record in records)


def _encode_traffic(instance: Instance, task: Task) -> None:
    traffics = [task.traffic_of(vehicle.record) for vehicle in task.vehicles]
    instance.traffic = any(traffics)
    starts: list[float] = []
    speeds: list[float] = []
    first = {}
    for traffic in dict.fromkeys(traffics):
        first[traffic] = len(starts)
        starts += [-math.inf, *traffic.times, math.inf]
        speeds += [*np.divide(traffic.factors, max(traffic.factors)), 1.0]
    instance.period_start, instance.speed = np.array(starts), np.array(speeds)
    instance.first_period = np.array([first[traffic] for traffic in traffics])
    instance.last_period = np.array([first[traffic] + len(traffic.times) for traffic in traffics])
    instance.pace = instance.pace / [max(traffic.factors) for traffic in traffics]


def _encode_rides(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    """Also narrows the times of each half to those that the other's allow."""
    drops = np.flatnonzero(instance.kind == DROP)
    limits = np.array([task.orders[steps[drop].order].record.max_ride_time for drop in drops.tolist()])
    drops, limits = drops[limits < FOREVER], limits[limits < FOREVER]
    if not len(drops):
        return
    instance.rides, instance.max_ride = True, _per_node(instance, [], FOREVER)
    instance.max_ride[drops] = limits + instance.tolerance
    longest = (instance.bare_service + instance.setup).max(axis=0) if instance.service_varies else instance.service
    pickups, apart = drops - 1, longest[drops - 1] + limits
    instance.ready[pickups] = np.maximum(instance.ready[pickups], instance.ready[drops] - apart)
    instance.due[drops] = np.minimum(instance.due[drops], instance.due[pickups] + apart)
