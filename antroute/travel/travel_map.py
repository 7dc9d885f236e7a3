"""A plan's network, and the place that each location has in it."""

import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from antroute.model import Change, HaversineTravel, InputError, Location, MatrixTravel, Problem, fault
from antroute.model.checking import walk
from antroute.model.checking.checks import wrong_locations
from antroute.model.checking.consistency import LOCATION_KIND
from antroute.model.travel import EuclideanTravel
from antroute.travel import table_chunks, tables
from antroute.travel.euclidean import Plane
from antroute.travel.haversine import Sphere
from antroute.travel.matrix import Table
from antroute.travel.roads import Point, Roads, TravelUnavailable
from antroute.travel.traffic import Traffic

FORMAT = 2
POINTS_A_PAGE = 512

Network = Plane | Sphere | Table


@dataclass(frozen=True, eq=False)
class TravelMap:
    """Immutable. An extended map keeps every place's number and every leg, so a plan keeps its travel times."""

    travel: Mapping[str, Any]  # the problem's, as JSON, with only the names of its matrices
    places: Mapping[Point, int] = field(default_factory=dict)  # in order; empty with a matrix, where it is the index
    table: Table = tables.EMPTY
    stored_table: tuple[bytes, ...] = ()
    gaps: Mapping[int, float] = field(default_factory=dict)  # metres to the nearest road, for the places off the roads
    stored_points: tuple[bytes, ...] = ()

    @classmethod
    def of(cls, problem: Problem, roads: Roads | None = None) -> "TravelMap":
        travel = problem.travel or (EuclideanTravel() if problem.depots[0].location.lat is None else HaversineTravel())
        if isinstance(travel, MatrixTravel):
            empty = cls({"type": "matrix", "matrices": tables.matrices_of(travel)})
            return empty._with_table(tables.from_matrices(travel))
        return cls(travel.model_dump()).with_locations(_locations(problem), roads)

    def extended(self, change: Change, roads: Roads | None = None) -> "TravelMap":
        """With the places of the change's new orders. Raises InputError or TravelUnavailable."""
        kind, travel_map = self.travel["type"], self
        if change.matrix_extension is not None:
            if kind != "matrix":
                raise InputError([fault(("matrix_extension",), f"is for matrix plans; this one's travel is {kind!r}")])
            travel_map = self._with_table(
                tables.with_extension(self.table, self.travel["matrices"], change.matrix_extension)
            )
        why, size = f"since the plan's travel is {kind!r}", len(travel_map.table.distances)
        if faults := list(wrong_locations(change, LOCATION_KIND[kind], why, size)):
            raise InputError(faults)
        return travel_map.with_locations(_locations(change), roads)

    @cached_property
    def points(self) -> list[Point]:
        return list(self.places)

    @cached_property
    def network(self) -> Network:
        return self._network_of(self.points)

    @cached_property
    def networks(self) -> Mapping[str | None, Network]:
        """By a vehicle's profile. One that is not here has `network`."""
        return {None: self.network}

    @cached_property
    def traffic(self) -> Mapping[str | None, Traffic]:
        """By a vehicle's profile. One that is not here has that of None, if any."""
        return {}

    def _network_of(self, points: Sequence[Point]) -> Network:
        travel = self.travel
        if travel["type"] == "euclidean":
            return Plane(points, travel["speed"], travel["rounding"], travel["decimals"])
        if travel["type"] == "haversine":
            return Sphere(points, travel["speed_kmh"] / 3.6, travel["detour_factor"])
        return self.table

    @property
    def road_profile(self) -> str | None:
        return self.travel.get("profile")

    def place(self, location: Location) -> int:
        return self.places[_point(location)] if location.index is None else location.index

    def off_road(self, location: Location) -> str | None:
        """Why no leg leads to or from a location, if that is because no road is near it."""
        if (gap := self.gaps.get(self.place(location))) is None:
            return None
        return f"the nearest road is {gap:,.0f} m from latitude {location.lat}, longitude {location.lon}"

    def legs_from(
        self, trips: Sequence[tuple[Location, Collection[int]]], roads: Roads | None
    ) -> list[dict[int, tuple[float, float]]]:
        """For each location, the legs to those of its places that can be reached. The map does not grow."""
        if self.travel["type"] == "matrix":
            network, origins, numbers = self.network, [self.place(location) for location, _ in trips], None
        else:
            wanted = sorted({place for _, places in trips for place in places})
            numbers = {place: number for number, place in enumerate(wanted)}
            points = [*(self.points[place] for place in wanted), *(_point(location) for location, _ in trips)]
            origins = list(range(len(wanted), len(points)))
            if self.road_profile is None:
                network = self._network_of(points)
            elif wanted:
                rows = _needed(roads).legs(self.road_profile, points, len(wanted)).rows
                network, origins = Table(rows[..., 0], rows[..., 1]), list(range(len(trips)))
        found = [
            {place: network.leg(origin, numbers[place] if numbers else place) for place in places}
            for origin, (_, places) in zip(origins, trips, strict=True)
        ]
        return [{place: leg for place, leg in legs.items() if sum(leg) < math.inf} for legs in found]

    def parts(self) -> dict[str, bytes]:
        """Named bytes, from which `from_parts` rebuilds it. Those that growing leaves alone stay the same objects."""
        return self._parts

    @cached_property
    def _parts(self) -> dict[str, bytes]:
        head = {"format": FORMAT, "travel": self.travel, "bands": len(self.stored_table), "gaps": [*self.gaps.items()]}
        parts = {"travel": json.dumps(head).encode()}
        parts |= {f"travel.points.{number}": page for number, page in enumerate(self.stored_points)}
        return parts | {f"travel.band.{number}": chunk for number, chunk in enumerate(self.stored_table)}

    @classmethod
    def from_parts(cls, parts: Mapping[str, bytes], known: "TravelMap | None" = None) -> "TravelMap":
        """What `known` has from equal parts is not decoded again."""
        own = {name: part for name, part in parts.items() if name.startswith("travel")}
        if known is not None and own == known.parts():
            return known
        head = json.loads(own["travel"])
        if head["format"] > FORMAT:
            raise ValueError(f"this plan's travel is stored in format {head['format']}, by a newer antroute")
        count = sum(name.startswith("travel.points.") for name in own)
        pages = tuple(own[f"travel.points.{number}"] for number in range(count))
        written = b"".join(pages) or own.get("travel.points", b"")  # format 1 has them in one part
        places, before = {}, b"".join(known.stored_points) if known else b""
        if known is not None and written.startswith(before):
            places, written = dict(known.places), written[len(before) :]
        for first, second in np.frombuffer(written, "<f8").reshape(-1, 2).tolist():
            places[first, second] = len(places)
        stored = tuple(own[f"travel.band.{number}"] for number in range(head["bands"]))
        if known is not None and stored == known.stored_table:
            table = known.table
        else:
            table = table_chunks.read(stored) if stored else tables.EMPTY
        return cls(head["travel"], places, table, stored, dict(head["gaps"]), pages or _paged((), list(places)))

    def _with_table(self, table: Table) -> "TravelMap":
        return replace(self, table=table, stored_table=table_chunks.with_new_places(self.stored_table, table))

    def with_locations(self, locations: Iterable[Location], roads: Roads | None) -> "TravelMap":
        """With a place for each of them."""
        if self.travel["type"] == "matrix":
            return self
        new = [point for point in dict.fromkeys(map(_point, locations)) if point not in self.places]
        if not new:
            return self
        places = {**self.places, **{point: place for place, point in enumerate(new, len(self.places))}}
        grown = replace(self, places=places, stored_points=_paged(self.stored_points, list(places)))
        if self.road_profile is None:
            return grown
        legs = _needed(roads).legs(self.road_profile, list(places), len(self.places))
        gaps = {**self.gaps, **legs.off_road}
        return replace(grown, gaps=gaps)._with_table(tables.with_legs(self.table, legs, gaps))


def _needed(roads: Roads | None) -> Roads:
    if roads is None:
        raise TravelUnavailable("travel of type 'osrm' needs a road engine, and none was given")
    return roads


def _paged(pages: tuple[bytes, ...], points: Sequence[Point]) -> tuple[bytes, ...]:
    """The pages of all the points, given those of the first ones."""
    firsts = range(len(pages[:-1]) * POINTS_A_PAGE, len(points), POINTS_A_PAGE)
    return (*pages[:-1], *(np.array(points[first : first + POINTS_A_PAGE], "<f8").tobytes() for first in firsts))


def _locations(body: Problem | Change) -> Iterator[Location]:
    return (location for _, _, location in walk.locations(body))


def _point(location: Location) -> Point:
    first, second = (location.x, location.y) if location.lat is None else (location.lat, location.lon)
    assert first is not None and second is not None
    return first, second
