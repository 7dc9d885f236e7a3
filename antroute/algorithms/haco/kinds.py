"""Sorts a fleet into kinds. Real vehicles of one kind often differ a little: in price, hours, or a pinned order."""

import numpy as np
from numpy.typing import NDArray

from antroute.kernels.haco.instance import NONE, Instance

ALIKE = 0.1  # the share by which two vehicles of a kind may differ, in any amount and in the stops that they may serve
AMOUNTS = "fixed_cost cost_per_distance cost_per_duration pace max_duration max_distance max_stops max_reloads capacity"


def kinds_of(instance: Instance) -> NDArray[np.intp]:
    """[vehicle] its kind, or NONE if it is under way. The dearest and largest come first: insertion overlooks those."""
    hours = instance.shift_end - instance.shift_start
    service = instance.bare_service.sum(axis=1)[instance.crew] if instance.service_varies else np.zeros(len(hours))
    amounts = np.column_stack(
        [hours, service, instance.overtime_cost, *(getattr(instance, name) for name in AMOUNTS.split())]
    )
    stops = np.bincount(instance.group, minlength=len(instance.allowed))  # [group]
    hubs = np.zeros((instance.vehicles, instance.depots), bool)
    np.put_along_axis(hubs, instance.hubs - instance.stops, instance.max_reloads[:, None] > 0, axis=1)
    kinds, count = np.full(instance.vehicles, NONE), 0
    rest = np.lexsort((-hours, *-instance.capacity.T, -instance.cost_per_distance, -instance.fixed_cost))
    rest = rest[instance.under_way[rest] == 0]
    while len(rest):
        first = rest[0]
        alike = (instance.start[rest] == instance.start[first]) & (instance.end[rest] == instance.end[first])
        alike &= instance.profile[rest] == instance.profile[first]
        alike &= (hubs[rest] == hubs[first]).all(axis=1)
        alike &= (np.abs(amounts[rest] - amounts[first]) <= ALIKE * np.abs(amounts[first])).all(axis=1)
        alike &= np.abs(instance.shift_start[rest] - instance.shift_start[first]) <= ALIKE * abs(hours[first])
        differing = stops @ (instance.allowed[:, rest[alike]] != instance.allowed[:, [first]])
        alike[alike] = differing <= ALIKE * (stops @ instance.allowed[:, first])
        kinds[rest[alike]], rest, count = count, rest[~alike], count + 1
    return kinds
