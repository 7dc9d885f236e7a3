"""Puts an instance's nodes on the networks of its profiles."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from antroute.kernels.haco.instance import FOREVER, PLANE, SPHERE, TABLE, Instance
from antroute.travel import Network, Plane, Table
from antroute.travel.euclidean import NUDGE
from antroute.travel.haversine import EARTH_RADIUS


def points_of(networks: Sequence[Network], places: Sequence[int]) -> NDArray[np.float64]:
    """Points whose straight-line distances rank as the networks' do. For tables that holds only roughly."""
    network = networks[0]
    if isinstance(network, Table):
        tables = {id(each.distances): each.distances for each in networks if isinstance(each, Table)}
        return _distances_from_corners(list(tables.values()), np.array(places))
    points = np.array([network.points[place] for place in places], float).reshape(-1, 2)
    if isinstance(network, Plane):
        return points
    latitude, longitude = np.radians(points).T
    parallel = np.cos(latitude)
    return np.column_stack([parallel * np.cos(longitude), parallel * np.sin(longitude), np.sin(latitude)])


def _distances_from_corners(tables: Sequence[NDArray[np.float64]], places: NDArray[np.int64]) -> NDArray[np.float64]:
    axes, corner = [], 0
    for _ in range(4):
        axis = np.min([table[places[corner], places] for table in tables], axis=0, initial=FOREVER)
        axes.append(np.minimum(axis, 2 * np.sort(axis)[len(axis) * 9 // 10]))  # a stop out of reach is no corner
        corner = int(np.min(axes, axis=0).argmax())
    return np.column_stack(axes[1:])


def nearby_together(networks: Sequence[Network], places: Sequence[int]) -> Sequence[int]:
    """An order of the places in which neighbours are close. They then share cache lines, and are routed together."""
    return KDTree(points_of(networks, places), leafsize=4).indices.tolist()


def lay_out(instance: Instance, networks: Sequence[Network], places: Sequence[int]) -> NDArray[np.float64]:
    """Places the nodes on each vehicle's network. Returns their times per unit of what `Instance.pace` multiplies."""
    instance.point = points_of(networks, places)
    roads = [_roads(network) for network in networks]
    profiles = dict(zip(roads, networks, strict=True))
    instance.profile, instance.profiles = np.array([*map(list(profiles).index, roads)]), len(profiles) > 1
    if tables := [network for network in profiles.values() if isinstance(network, Table)]:
        _stack(instance, tables, np.array(places))
    else:
        instance.network = PLANE if isinstance(networks[0], Plane) else SPHERE
        instance.stretch, instance.rounding_offset = np.array(list(profiles)).T
        instance.proportional = instance.metric = True
    return np.array([1.0 if isinstance(network, Table) else 1 / network.speed for network in networks])


def _roads(network: Network) -> tuple[float, float]:
    """What tells profiles apart: which tables they have, or else their `stretch` and `rounding_offset`."""
    if isinstance(network, Table):
        return id(network.distances), id(network.durations)
    if isinstance(network, Plane):
        sign, offset = {"none": (0, 0), "down": (1, 0), "nearest": (1, 0.5), "up": (-1, 0)}[network.rounding]
        return sign * 10**network.decimals, offset + NUDGE
    return EARTH_RADIUS * network.detour_factor, 0.0


def _stack(instance: Instance, tables: Sequence[Table], places: NDArray[np.int64]) -> None:
    """A single table is used where it lies. Of several, the places in use are copied."""
    instance.network, instance.proportional = TABLE, all(table.distances is table.durations for table in tables)
    if len(tables) == 1:
        instance.place, instance.places = places.astype(np.int32), len(tables[0].distances)
        instance.distance_table, instance.duration_table = tables[0].distances, tables[0].durations
        return
    used, renumbered = np.unique(places, return_inverse=True)
    instance.place, instance.places = renumbered.astype(np.int32), len(used)

    def stacked(name: str) -> NDArray[np.float64]:
        whole = np.empty((len(tables), len(used), len(used)))
        for table, part in zip(tables, whole, strict=True):
            getattr(table, name)[used].take(used, axis=1, out=part, mode="clip")
        return whole.reshape(-1, len(used))

    instance.distance_table = stacked("distances")
    instance.duration_table = instance.distance_table if instance.proportional else stacked("durations")


def tables_of(instance: Instance) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """[profile, place, place] distances and durations."""
    shape = -1, instance.places, instance.places
    return instance.distance_table.reshape(shape), instance.duration_table.reshape(shape)
