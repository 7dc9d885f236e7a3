"""The matrices of each profile in use: the caller's, and for what those lack, the road server's."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from antroute.formats.vroom.request import VroomRequest
from antroute.model import InputError, fault
from antroute.travel.osrm import Osrm

Cells = NDArray[np.float64]
LonLat = tuple[float, ...]


@dataclass
class Tables:
    """All matrices have one size, and their rows mean the same places. On straight lines there are none."""

    of: dict[str, dict[str, Cells]] = field(default_factory=dict)  # by profile, then by measure
    rows: dict[LonLat, int] | None = None  # where the request has no indices
    size: int = 0

    def row(self, point: list[float] | None, index: int | None) -> int | None:
        return index if self.rows is None else self.rows.get(tuple(point or ()))


def tables_of(request: VroomRequest, osrm: Osrm, warnings: list[str]) -> Tables:
    tables = Tables({profile: request.given(profile) for profile in request.profiles})
    if request.has_matrices:
        tables.size = request.matrix_size
        points = {index: tuple(point) for _, point, index in request.sites() if point and index is not None}
    elif osrm.urls:
        points = dict(enumerate(dict.fromkeys(tuple(point) for _, point, _ in request.sites() if point)))
        tables.rows, tables.size = {point: row for row, point in points.items()}, len(points)
    else:
        warnings.append("No road server is set up: times and distances are estimated from straight lines.")
        if len(request.profiles) > 1:
            warnings.append("On straight lines all profiles have one speed; 'speed_factor' makes a vehicle slower.")
        return Tables(rows={})
    for profile, given in tables.of.items():
        roads = _fetched(profile, points, tables.size, osrm, warnings) if request.lacking(profile) else {}
        tables.of[profile] = roads | {name: cells[: tables.size, : tables.size] for name, cells in given.items()}
    return tables


def _fetched(profile: str, points: dict[int, LonLat], size: int, osrm: Osrm, warnings: list[str]) -> dict[str, Cells]:
    """`points` are by row."""
    if len(points) > osrm.max_locations:
        limit = f"the limit on roads is {osrm.max_locations} locations (ANTROUTE_OSRM_MAX_LOCATIONS)"
        raise InputError([fault((), limit)])
    places = list(points.values())
    legs = osrm.legs(profile, [(lat, lon) for lon, lat in places], known=0)
    for place, gap in legs.off_road.items():
        legs.rows[place, :] = legs.rows[:, place] = np.inf
        legs.rows[place, place] = 0
        warnings.append(f"{list(places[place])} is {gap:.0f} m from the nearest road and is not served by {profile}.")
    found = {"distances": np.zeros((size, size)), "durations": np.zeros((size, size))}
    for axis, cells in enumerate(found.values()):
        cells[np.ix_(list(points), list(points))] = legs.rows[..., axis].round()  # VROOM's are whole too
    return found
