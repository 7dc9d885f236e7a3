"""Encodes which vehicle and which trip may take an order, and where in the trip: hubs, the place of goods, ranks."""

from collections.abc import Sequence

import numpy as np

from antroute.algorithms.task import Step, Task, TaskOrder, TaskVehicle
from antroute.kernels.haco.instance import NONE, Instance


def encode_trip_rules(instance: Instance, task: Task, steps: Sequence[Step]) -> None:
    orders = [task.orders[step.order] for step in steps]
    _encode_hubs(instance, task.vehicles)
    _encode_access(instance, orders)
    _encode_ranks(instance, task.vehicles, orders)


def _encode_hubs(instance: Instance, vehicles: Sequence[TaskVehicle]) -> None:
    hubs = [vehicle.record.hubs for vehicle in vehicles]
    instance.hub_count = np.array([len(own) for own in hubs])
    most = int(instance.hub_count.max())
    instance.hubs = instance.stops + np.array([own + own[:1] * (most - len(own)) for own in hubs])
    elsewhere = (instance.hubs != instance.stops + instance.depot[:, None]).any(axis=1)
    instance.hub_choice = bool((elsewhere & (instance.max_reloads > 0)).any())
    first = instance.stops + np.array([_first_source(vehicle) for vehicle in vehicles])
    instance.first_source = np.where(instance.loading, first, NONE)


def _first_source(vehicle: TaskVehicle) -> int:
    past = vehicle.under_way
    return vehicle.record.depot if past is None or past.loading_at is None else past.loading_at


def _encode_access(instance: Instance, orders: Sequence[TaskOrder]) -> None:
    """A vehicle that cannot load where an order's goods lie may not serve it. Often nothing more needs checking."""
    instance.source = np.array([NONE if each.loaded_at is None else instance.stops + each.loaded_at for each in orders])
    groups: dict[tuple[frozenset[int] | None, int | None], int] = {(None, None): 0}
    instance.group = np.array([groups.setdefault((order.vehicles, order.loaded_at), len(groups)) for order in orders])
    instance.allowed = np.zeros((len(groups), instance.vehicles), np.uint8)
    sources = np.column_stack([instance.first_source, np.where(instance.max_reloads[:, None], instance.hubs, NONE)])
    for (vehicles, depot), group in groups.items():
        allowed = instance.allowed[group]
        allowed[slice(None) if vehicles is None else list(vehicles)] = True
        if depot is not None:
            there = sources == instance.stops + depot
            allowed &= there.any(axis=1)
            instance.sourced |= bool((~there & (sources != NONE))[allowed > 0].any())
    instance.restricted = not instance.allowed.all()


def _encode_ranks(instance: Instance, vehicles: Sequence[TaskVehicle], orders: Sequence[TaskOrder]) -> None:
    ranks = [None if order.record.is_shipment else order.record.rank for order in orders]
    reached = [vehicle.under_way.rank for vehicle in vehicles if vehicle.under_way]
    of_nodes = [*ranks, *[None] * instance.depots, *reached, None, None]
    number = {rank: index for index, rank in enumerate(sorted({rank for rank in of_nodes if rank is not None}))}
    instance.rank = np.array([NONE if rank is None else number[rank] for rank in of_nodes])
    own = instance.rank[: instance.stops]
    instance.ranked = bool((own[own != NONE] < instance.rank.max()).any())
