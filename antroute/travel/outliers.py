"""Warnings about locations that are probably mistakes."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from antroute.model import Change, Location, PlanWarning, Problem
from antroute.model.checking import walk
from antroute.model.errors import quoted
from antroute.travel.haversine import EARTH_RADIUS
from antroute.travel.travel_map import TravelMap

# A place is far if it is this many times further from the middle than three in four places are.
FAR_ON_EARTH, FAR_ON_A_PLANE = 10, 100
NEVER_FAR = 500_000.0  # metres
MOST_WARNINGS = 100
_NEAR_DEGREES = 1.5  # within a square of this side, nothing is NEVER_FAR from the middle


def far_locations(body: Problem | Change, travel_map: TravelMap) -> list[PlanWarning]:
    """For the body's own locations: those far from the rest of the plan, and depots that are off the roads."""
    if not travel_map.points or next(walk.locations(body), None) is None:
        return []
    on_earth = travel_map.travel["type"] != "euclidean"
    points = np.frombuffer(b"".join(travel_map.stored_points), "<f8").reshape(-1, 2)
    if on_earth and not travel_map.gaps and max(np.ptp(points[:, 0]), np.ptp(points[:, 1])) < _NEAR_DEGREES:
        return []
    positions = _in_space(points) if on_earth else points
    middle = np.sort(positions, axis=0)[len(positions) // 2] if len(positions) > 2 else positions[0]
    away = np.linalg.norm(positions - middle, axis=1)
    spread = np.sort(away)[3 * (len(away) - 1) // 4]
    limit = max(FAR_ON_EARTH * spread, NEVER_FAR) if on_earth else FAR_ON_A_PLANE * spread or np.inf
    far = set(np.flatnonzero(away > limit).tolist())

    def warning(record: str, location: Location) -> PlanWarning:
        distance = away[travel_map.place(location)]
        detail = f"{quoted(record)} lies {distance:,.6g} from the middle of the other locations"
        if on_earth:
            metres = 2 * EARTH_RADIUS * np.arcsin(min(1, distance / 2 / EARTH_RADIUS))
            detail = f"{quoted(record)} lies {metres / 1000:,.0f} km from the middle of the other locations"
            if np.linalg.norm(_in_space(np.array([[location.lon, location.lat]]))[0] - middle) <= limit:
                detail += "; are its 'lat' and 'lon' swapped?"
        return PlanWarning(code="far_location", id=record, detail=detail)

    stranded = []
    for _, depot in walk.depots(body) if travel_map.gaps else ():
        profiles = dict.fromkeys(each.profile for _, each in walk.vehicles(body) if each.depot == depot.id)
        if why := travel_map.off_road(depot.location, profiles):
            details = [f"no vehicle can leave depot {quoted(depot.id)}: {why}"]
        else:
            details = [
                f"no vehicle with the profile {quoted(name)} can leave depot {quoted(depot.id)}: {why}"
                for profile in profiles
                if (why := travel_map.off_road(depot.location, [profile]))
                and (name := profile or travel_map.road_profile)
            ]
        stranded += [PlanWarning(code="off_road", id=depot.id, detail=detail) for detail in details]
    found = (warning(record, at) for _, record, at in walk.locations(body) if travel_map.place(at) in far)
    return [*stranded, *islice(found, MOST_WARNINGS if far else 0)]


def _in_space(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Metres from the Earth's centre, in which the date line is no seam."""
    lat, lon = np.radians(points).T
    return EARTH_RADIUS * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
