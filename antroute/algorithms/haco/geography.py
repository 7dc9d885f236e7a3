"""The travel side of an instance: its matrices, and each stop's neighbours."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from antroute.algorithms.haco.access import access_masks
from antroute.algorithms.haco.layout import tables_of
from antroute.kernels.haco.instance import FOREVER, NEAR, NO_WAY, SPHERE, TABLE, Instance
from antroute.kernels.haco.travel import fill_matrices, measure_from_depots

NEIGHBOURS = 48
WAITING, LATENESS = 0.05, 0.15  # their weights against driving time, in ranking neighbours
MOST_DENSE = 2500  # nodes; beyond that, computing a leg beats fetching it from memory
_CELLS_AT_ONCE = 1 << 21


def tabulate(instance: Instance) -> None:
    """Computes every leg once, where that takes little memory."""
    nodes, profiles = instance.any_depot + 2, int(instance.profile.max()) + 1
    if nodes <= MOST_DENSE and profiles * nodes**2 <= 2 * MOST_DENSE**2:
        instance.distance_from = np.zeros((profiles * nodes, nodes))
        if not instance.proportional:
            instance.duration_from = np.zeros((profiles * nodes, nodes))
        for profile in range(profiles):
            fill_matrices(instance, profile)
        turned = instance.distance_from.reshape(-1, nodes, nodes).swapaxes(1, 2)
        instance.distance_to = turned.reshape(-1, nodes) if instance.network == TABLE else instance.distance_from
        instance.dense = True


def find_neighbours(instance: Instance) -> float:
    """Fills `neighbours`. Returns the mean distance to the first ten, the scale of a small change to a route."""
    nodes = np.r_[: instance.stops, instance.stops + instance.depots : instance.any_depot]
    timely = instance.windows and not instance.shipments
    masks = access_masks(instance)
    divided = not np.bitwise_and.reduce(masks)  # some stops may never share a route
    count = min(NEIGHBOURS * (5 if divided and len(nodes) <= MOST_DENSE else 3 if timely else 1), len(nodes) - 1)
    if count < 1 or not instance.stops:
        return 0.0
    if instance.network == TABLE:
        distances, ranked = _nearest_in_table(instance, nodes, count + 1)
    else:
        distances, ranked = KDTree(instance.point[nodes]).query(instance.point[: instance.stops], count + 1)
        distances *= instance.stretch.min() if instance.network == SPHERE else 1
    others = ranked != np.arange(instance.stops)[:, None]
    others[others.all(axis=1), -1] = False  # where more stops share an address than fit, it may not list itself
    neighbours, distances = nodes[ranked[others].reshape(-1, count)], distances[others].reshape(-1, count)
    if timely or divided:
        keys = distances + _mismatch(instance, neighbours, distances) if timely else distances
        if divided:
            keys = np.where(masks[: instance.stops, None] & masks[neighbours], keys, np.inf)
        ranking = np.argsort(keys, kind="stable")[:, :NEIGHBOURS]
        neighbours, distances = np.take_along_axis(neighbours, ranking, 1), np.take_along_axis(distances, ranking, 1)
    instance.neighbours, instance.neighbour_count = neighbours, neighbours.shape[1]
    instance.reach, nearest = np.minimum(distances[:, min(NEAR, count) - 1], FOREVER), distances[:, :10]
    nearest = nearest[nearest < NO_WAY]
    # A remote stop, or a huge cell that stands for "avoid this", must not set the scale.
    return float(np.minimum(nearest, 3 * np.quantile(nearest, 0.9)).mean()) if len(nearest) else 0.0


def _mismatch(instance: Instance, neighbours: NDArray[np.int64], distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """How badly the windows of two stops suit a drive from one to the other, the better way round, as a distance.

    After T. Vidal and others, "A hybrid genetic algorithm with adaptive diversity management for a large class of
    vehicle routing problems with time-windows", 2013.
    """
    pace, own = float(mean_pace(instance).mean()) or 1.0, np.arange(instance.stops)[:, None]

    def one_way(origin: NDArray[np.int64], destination: NDArray[np.int64]) -> NDArray[np.float64]:
        busy = instance.service[origin] + np.minimum(distances, FOREVER) * pace
        waiting = instance.ready[destination] - busy - instance.late_from[origin]
        lateness = instance.ready[origin] + busy - instance.late_from[destination]
        return WAITING * np.maximum(waiting, 0) + LATENESS * np.maximum(lateness, 0)

    return np.minimum(one_way(own, neighbours), one_way(neighbours, own)) / pace


def _nearest_in_table(
    instance: Instance, nodes: NDArray[np.int64], count: int
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """By whichever profile and direction is the shortest."""
    places, tables = instance.place[nodes], tables_of(instance)[0]
    distances, ranked = np.empty((instance.stops, count)), np.empty((instance.stops, count), np.int64)
    step = max(1, _CELLS_AT_ONCE // max(len(nodes), instance.places))
    for first in range(0, instance.stops, step):
        rows = slice(first, min(first + step, instance.stops))
        ways = (way for table in tables for way in (table[places[rows]], table[:, places[rows]].T))
        block = reduce(np.minimum, ways).take(places, axis=1)
        nearest = np.argpartition(block, count - 1, axis=1)[:, :count]
        ranked[rows] = np.take_along_axis(nearest, np.take_along_axis(block, nearest, 1).argsort(1, kind="stable"), 1)
        distances[rows] = np.take_along_axis(block, ranked[rows], 1)
    return distances, ranked


def measure_depots(instance: Instance) -> None:
    """Fills what the instance knows of each stop's way to the depots."""
    instance.depot_distance, instance.least_alone = np.zeros(instance.stops), np.zeros(instance.stops)
    instance.trip_cost = np.zeros((instance.stops, instance.depots))
    measure_from_depots(instance)


def mean_pace(instance: Instance) -> NDArray[np.float64]:
    """[vehicle] its usual driving time for a unit of distance."""
    if instance.proportional:
        return instance.pace
    legs = instance.place[: instance.stops], np.roll(instance.place[: instance.stops], 1)
    paces = []
    for distance_table, duration_table in zip(*tables_of(instance), strict=True):
        distances, durations = distance_table[legs], duration_table[legs]
        usable = np.isfinite(distances + durations) & (distances > 0)
        paces.append(np.median(durations[usable] / distances[usable]) if usable.any() else 1.0)
    return instance.pace * np.array(paces)[instance.profile]


def scale_of(instance: Instance, spacing: float) -> float:
    """What driving from a stop to one of its neighbours costs."""
    spacing = spacing or float(np.minimum(instance.depot_distance, 1e9).mean()) / 10
    rate = np.mean(instance.cost_per_distance + instance.cost_per_duration * mean_pace(instance))
    return float(max(spacing * rate, 0.0) or instance.fixed_cost.mean() / 100 or 1.0)
