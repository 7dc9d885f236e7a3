"""Great circles on the Earth, lengthened to stand in for roads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

EARTH_RADIUS = 6_371_008.8  # metres, the mean radius


@dataclass(frozen=True)
class Sphere:
    points: Sequence[tuple[float, float]]  # latitude, longitude of each place, in degrees
    speed: float  # metres a second
    detour_factor: float

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        """Metres and seconds."""
        distance = _arc(self.points[origin], self.points[destination]) * self.detour_factor
        return distance, distance / self.speed


@lru_cache(maxsize=2**14)  # a change times, prices and checks the same legs, and the next one most of them again
def _arc(origin: tuple[float, float], destination: tuple[float, float]) -> float:
    (lat1, lon1), (lat2, lon2) = origin, destination
    north, east = math.sin(math.radians(lat2 - lat1) / 2), math.sin(math.radians(lon2 - lon1) / 2)
    haversine = north**2 + math.cos(math.radians(lat1)) * math.cos(math.radians(lat2)) * east**2
    return 2 * EARTH_RADIUS * math.asin(min(1.0, math.sqrt(haversine)))
