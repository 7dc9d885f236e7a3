"""How long a drive takes on a quiet day, and where a vehicle is on the way."""

import math
from functools import cache
from itertools import pairwise
from typing import Any

from antroute.model import (
    EuclideanTravel,
    HaversineTravel,
    Location,
    MatrixTravel,
    Plan,
    Problem,
    Vehicle,
    seconds,
    split_vehicle_name,
)
from antroute.travel import Plane, Sphere


class Streets:
    def __init__(self, problem: Problem, morning: Plan) -> None:
        self._travel, self._is_matrix = problem.travel, isinstance(problem.travel, MatrixTravel)
        self._fields = cache(self._fields_of)
        self.doubt = 1.001 if morning.road_profile is None else math.inf  # how much longer the plan may take a drive
        self._stretch: dict[str | None, float] = {}
        if morning.road_profile is not None:  # great circles stand in for the roads, at the morning plan's pace
            fleet = {vehicle.id: vehicle for vehicle in problem.vehicles}
            legs = [
                (
                    vehicle.profile,
                    seconds(to.arrival) - seconds(stop.departure),
                    self.drive(stop.location, to.location, vehicle),
                )
                for route in morning.routes
                for vehicle in [fleet[split_vehicle_name(route.vehicle)[0]]]
                for stop, to in pairwise(route.stops)
                if stop.location and to.location
            ]
            for profile in {profile for profile, _, _ in legs}:
                if direct := sum(direct for its, _, direct in legs if its == profile):
                    self._stretch[profile] = sum(planned for its, planned, _ in legs if its == profile) / direct

    def _fields_of(self, profile: str | None) -> dict[str, Any]:
        """The travel's fields, with the profile's own laid over them."""
        own = self._travel.profiles.get(profile) if self._travel and profile else None
        holders = (EuclideanTravel(), HaversineTravel(), self._travel, own)
        return {name: value for holder in holders for name, value in holder or () if value is not None}

    def drive(self, origin: Location, to: Location, vehicle: Vehicle | None = None) -> float:
        """Without traffic. Infinite where a matrix has no way through."""
        profile, speed = (vehicle.profile, vehicle.speed_factor) if vehicle else (None, 1.0)
        fields, points = self._fields(profile), [_point(origin), _point(to)]
        if self._is_matrix:
            grids = [fields[name] for name in ("durations", "distances") if name in fields]
            cells = [float(grid.cells[origin.index, to.index]) for grid in grids]
            return cells[0] / speed if cells and math.isfinite(sum(cells)) else math.inf
        if origin.lat is None:
            return Plane(points, fields["speed"], fields["rounding"], fields["decimals"]).leg(0, 1)[1] / speed
        drive = Sphere(points, fields["speed_kmh"] / 3.6, fields["detour_factor"]).leg(0, 1)[1]
        return drive * self._stretch.get(profile, 1.0) / speed

    def between(self, origin: Location, to: Location, share: float) -> Location:
        """In a matrix, the nearer end."""
        if self._is_matrix:
            return origin if share < 0.5 else to
        first, second = (a + (b - a) * share for a, b in zip(_point(origin), _point(to), strict=True))
        return Location(x=first, y=second) if origin.lat is None else Location(lat=first, lon=second)


def _point(location: Location) -> tuple[float, float]:
    return (location.lat or location.x or 0.0, location.lon or location.y or 0.0)
