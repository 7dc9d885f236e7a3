"""Turns a task into the arrays of an instance."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.layout import lay_out, nearby_together
from antroute.algorithms.haco.time_rules import choose_timing, encode_times
from antroute.algorithms.haco.trip_rules import encode_trip_rules
from antroute.algorithms.task import Step, Task, TaskOrder
from antroute.algorithms.units import UNLIMITED, Amounts
from antroute.kernels.haco.instance import ABOARD, CUSTOMER, DROP, FOREVER, MANY, NONE, PICKUP, Instance

_DEAREST = 1e15  # skip cost; a higher one would drown the costs of routes in rounding errors


@dataclass(frozen=True)
class Encoding:
    instance: Instance
    steps: Sequence[Step]  # [stop]


def encode(task: Task) -> Encoding:
    networks = [task.network_of(vehicle.record) for vehicle in task.vehicles]
    arrangement = nearby_together(networks, [order.visits[0].place for order in task.orders])
    steps = [Step(order, visit) for order in arrangement for visit in range(len(task.orders[order].visits))]
    places = [task.orders[order].visits[visit].place for order, visit in steps]
    places += [depot.record.place for depot in task.depots]
    places += [vehicle.under_way.place for vehicle in task.vehicles if vehicle.under_way]
    instance = Instance(
        stops=len(steps),
        depots=len(task.depots),
        any_depot=len(places),
        vehicles=len(task.vehicles),
        vehicles_first=task.vehicles_first,
        by_duration=task.balance is not None and task.balance.by == "duration",
        dimensions=task.dimensions,
        reassignment_cost=task.reassignment_cost * any(order.planned_on is not None for order in task.orders),
    )
    paces = lay_out(instance, networks, places)
    encode_times(instance, task, steps)
    _encode_loads(instance, task, steps)
    _encode_orders(instance, task, steps)
    _encode_vehicles(instance, task, paces)
    encode_trip_rules(instance, task, steps)
    _choose_features(instance, task)
    choose_timing(instance, task, steps)
    return Encoding(instance, steps)


def _count(limit: int | None) -> int:
    return MANY if limit is None else min(limit, MANY)


def _limits(values: Iterable[float], tolerance: float) -> NDArray[np.float64]:
    return np.minimum(np.fromiter(values, float) + tolerance, FOREVER)


def _grid(rows: Sequence[Amounts | None], dimensions: int) -> NDArray[np.int64]:
    nothing, unlimited = (0,) * dimensions, (UNLIMITED,) * dimensions
    filled = [unlimited if row is None else row or nothing for row in rows]
    return np.array(filled, np.int64).reshape(len(rows), dimensions)


def _per_node(instance: Instance, values: NDArray | Sequence[float]) -> NDArray:
    """Extends what the first nodes have with zeros for the rest."""
    given = np.asarray(values)
    extended = np.zeros((instance.any_depot + 2, *given.shape[1:]), given.dtype)
    extended[: len(given)] = given
    return extended


def _kind(order: TaskOrder, visit: int) -> int:
    if order.aboard:
        return ABOARD
    return CUSTOMER if len(order.visits) == 1 else (PICKUP, DROP)[visit]


def _encode_loads(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    orders = [task.orders[step.order] for step in steps]
    kind = instance.kind = np.array([_kind(order, step.visit) for order, step in zip(orders, steps, strict=True)])
    demand, delivery, pickup, quantity = (
        _grid([task.units.load(load(order)) for order in orders], task.dimensions)
        for load in map(attrgetter, ("record.demand", "delivery", "record.pickup", "quantity"))
    )
    amount = (demand + delivery + pickup + quantity) * (kind != DROP)[:, None]
    instance.amount = _per_node(instance, amount)
    instance.load_before, instance.load_after = demand + delivery, demand + pickup
    instance.carried_change = np.where((kind == PICKUP)[:, None], quantity, -quantity)
    instance.needs_loading = np.asarray(delivery.any(axis=1), np.uint8)
    instance.goods_release = instance.release * _per_node(instance, instance.needs_loading)
    instance.per_amount = len(amount) / np.maximum(amount.sum(axis=0), 1)
    instance.bulk = (amount / amount.max(axis=0, initial=1)).sum(axis=1)
    instance.loads_vary = bool((kind != CUSTOMER).any() or (delivery.any() and pickup.any()))


def _encode_orders(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    orders = [task.orders[step.order] for step in steps]
    instance.last_stop = np.arange(len(steps)) + (instance.kind == PICKUP)
    planned_on = [NONE if order.planned_on is None else order.planned_on for order in orders]
    instance.planned_on = np.where(instance.kind == DROP, NONE, planned_on)

    levels = [_importance(order) for order in orders]
    tiers = {level: tier for tier, level in enumerate(sorted(set(filter(None, levels)), reverse=True))}
    instance.tiers, instance.tier = len(tiers), np.array([tiers[level] if level else NONE for level in levels])
    skip_costs = [min(order.skip_cost or 0.0, _DEAREST) for order in orders]
    instance.skip_cost = np.where(instance.tier == NONE, skip_costs, 0.0)


def _importance(order: TaskOrder) -> tuple[bool, bool, float] | None:
    """The higher, the later it is left out. None for an optional order."""
    if order.skip_cost is not None and not order.promised:
        return None
    return order.promised, order.skip_cost is None, order.priority


def _encode_vehicles(instance: Instance, task: Task, paces: NDArray[np.float64]) -> None:
    vehicles, depots, tolerance = task.vehicles, task.depots, instance.tolerance
    pasts = [vehicle.under_way for vehicle in vehicles]
    under_way = instance.under_way = np.array([past is not None for past in pasts], bool)
    instance.count = np.array([_count(vehicle.count) for vehicle in vehicles])
    instance.depot = np.array([vehicle.record.depot for vehicle in vehicles])
    home = instance.stops + instance.depot
    instance.start = np.where(under_way, instance.stops + instance.depots + under_way.cumsum() - 1, home)
    ends = {"any_depot": instance.any_depot, "open": instance.any_depot + 1}
    given = [vehicle.record.end for vehicle in vehicles]
    instance.end = np.array([ends[end] if isinstance(end, str) else instance.stops + end for end in given])

    instance.loading = np.array([past is None or past.loading for past in pasts])
    instance.capacity = _grid([task.units.capacity(vehicle.record.capacity) for vehicle in vehicles], task.dimensions)
    instance.trip_load = _grid([past.trip_load if past else () for past in pasts], task.dimensions)
    instance.carried = _grid([past.carried if past else () for past in pasts], task.dimensions)
    instance.past_peak = _grid([past.peak if past else () for past in pasts], task.dimensions)

    opening = np.where(under_way, 0.0, instance.ready[home])
    instance.shift_start = np.maximum([vehicle.shift[0] for vehicle in vehicles], opening)
    instance.leave_by = np.where(under_way, [past.left_at if past else 0.0 for past in pasts], instance.due[home])
    instance.max_duration = _limits((vehicle.record.max_duration for vehicle in vehicles), tolerance)
    instance.max_distance = _limits((vehicle.max_distance * (1 + 1e-13) for vehicle in vehicles), 1e-7)
    instance.max_stops = np.array([_count(vehicle.max_stops) for vehicle in vehicles])
    instance.max_reloads = np.array([_count(vehicle.max_reloads) for vehicle in vehicles])
    instance.fixed_cost = np.array([vehicle.fixed_cost for vehicle in vehicles])
    instance.cost_per_distance = np.array([vehicle.record.cost_per_distance for vehicle in vehicles])
    instance.cost_per_duration = np.array([vehicle.record.cost_per_duration for vehicle in vehicles])
    instance.pace = paces / [vehicle.record.speed_factor for vehicle in vehicles]

    instance.opening_cost = np.array([depot.opening_cost for depot in depots])
    instance.depot_capacity = _grid([depot.room(task.units) for depot in depots], task.dimensions)
    instance.depots_limited = any(depot.record.capacity is not None for depot in depots)


def _choose_features(instance: Instance, task: Task) -> None:
    """Sets the flags that spare a problem the work of features that it does not use."""
    idle = [vehicle.record for vehicle in task.vehicles if not vehicle.under_way]
    kinds = {
        (task.units.capacity(each.capacity), each.fixed_cost, each.cost_per_distance, each.profile) for each in idle
    }
    instance.mixed_fleet = len(kinds) > 1
    instance.shipments = bool((instance.kind == PICKUP).any())
    instance.reloads = bool(instance.max_reloads.any())
    instance.loads_vary |= bool(
        instance.reloads
        or instance.sourced
        or instance.carried.any()
        or (instance.past_peak > instance.trip_load).any()
        or (instance.needs_loading.any() and not instance.loading.all())
    )
    needs = instance.load_before if instance.loads_vary else instance.amount[: instance.stops]
    instance.need = needs[:, :1].sum(axis=1)
