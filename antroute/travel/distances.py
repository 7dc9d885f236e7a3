"""The distances of many legs at once. They equal those of a network's `leg`, but for rounding errors."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from antroute.travel.euclidean import NUDGE, Plane
from antroute.travel.haversine import EARTH_RADIUS
from antroute.travel.matrix import Table
from antroute.travel.travel_map import Network, TravelMap

Places = NDArray[np.int64]


def distances(travel_map: TravelMap, network: Network, origins: Places, destinations: Places) -> NDArray[np.float64]:
    """`network` is one of the map's."""
    if isinstance(network, Table):
        return network.distances[origins, destinations]
    if isinstance(network, Plane):
        first, second = np.frombuffer(b"".join(travel_map.stored_points), "<f8").reshape(-1, 2).T
        straight = np.hypot(first[origins] - first[destinations], second[origins] - second[destinations])
        if network.rounding == "none":
            return straight
        scale = 10**network.decimals
        if network.rounding == "up":
            return np.ceil(straight * scale - NUDGE) / scale
        return np.floor(straight * scale + 0.5 * (network.rounding == "nearest") + NUDGE) / scale
    on_globe = np.concatenate([_on_globe(page) for page in travel_map.stored_points], axis=1)
    apart = on_globe.take(origins, axis=1) - on_globe.take(destinations, axis=1)
    half_chords = np.sqrt((apart * apart).sum(axis=0)) / 2
    return 2 * EARTH_RADIUS * network.detour_factor * np.arcsin(np.minimum(half_chords, 1.0))


@lru_cache(maxsize=256)
def _on_globe(page: bytes) -> NDArray[np.float64]:
    """[axis, place] on a sphere of radius 1."""
    lat, lon = np.radians(np.frombuffer(page, "<f8").reshape(-1, 2)).T
    parallel = np.cos(lat)
    return np.array([parallel * np.cos(lon), parallel * np.sin(lon), np.sin(lat)])
