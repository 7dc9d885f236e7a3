"""Sorts a fleet into kinds. Real vehicles of one kind often differ a little: in price, hours, or a pinned order."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from antroute.kernels.haco.instance import CLOSES, LENGTH, NONE, OPENS, Instance

ALIKE = 0.1  # the share by which two vehicles of a kind may differ, in any amount and in the stops that they may serve
AMOUNTS = "fixed_cost cost_per_distance cost_per_duration pace max_duration max_distance max_stops max_reloads capacity"


def kinds_of(instance: Instance) -> NDArray[np.intp]:
    """[vehicle] its kind, or NONE if it is under way. The dearest and largest come first: insertion overlooks those."""
    hours = instance.shift_end - instance.shift_start
    amounts = np.column_stack([hours, *_times(instance), *(getattr(instance, name) for name in AMOUNTS.split())])
    stops = np.bincount(instance.group, minlength=len(instance.allowed))  # [group]
    hubs = np.zeros((instance.vehicles, instance.depots), bool)
    np.put_along_axis(hubs, instance.hubs - instance.stops, instance.max_reloads[:, None] > 0, axis=1)
    ways = np.column_stack([instance.start, instance.end, instance.profile, instance.first_period, hubs])
    kinds, count = np.full(instance.vehicles, NONE), 0
    rest = np.lexsort((-hours, *-instance.capacity.T, -instance.cost_per_distance, -instance.fixed_cost))
    rest = rest[instance.under_way[rest] == 0]
    while len(rest):
        first = rest[0]
        alike = (ways[rest] == ways[first]).all(axis=1)
        alike &= (np.abs(amounts[rest] - amounts[first]) <= ALIKE * np.abs(amounts[first])).all(axis=1)
        alike &= np.abs(instance.shift_start[rest] - instance.shift_start[first]) <= ALIKE * abs(hours[first])
        differing = stops @ (instance.allowed[:, rest[alike]] != instance.allowed[:, [first]])
        alike[alike] = differing <= ALIKE * (stops @ instance.allowed[:, first])
        kinds[rest[alike]], rest, count = count, rest[~alike], count + 1
    return kinds


def _times(instance: Instance) -> Iterator[NDArray[np.float64]]:
    """[vehicle] its overtime, what all the stops would take it, and its first break."""
    yield instance.overtime_cost
    yield np.round(instance.shift_end - instance.overtime_from, 3)
    if instance.service_varies:
        yield (instance.bare_service + instance.setup).sum(axis=1)[instance.crew]
    if len(instance.breaks):
        yield instance.breaks[instance.first_break[:-1]][:, [OPENS, CLOSES, LENGTH]]
