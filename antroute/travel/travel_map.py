"""A plan's networks and traffic, and the place that each location has in them."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from antroute.model import Change, InputError, Location, MatrixTravel, Problem, TrafficPeriod, fault
from antroute.model.checking import walk
from antroute.model.checking.checks import wrong_locations
from antroute.model.checking.consistency import LOCATION_KIND
from antroute.model.checking.profiles import unknown_profiles
from antroute.travel import description
from antroute.travel.euclidean import Plane
from antroute.travel.extension import extended_tables, given_tables
from antroute.travel.haversine import Sphere
from antroute.travel.matrix import Table
from antroute.travel.profiles import Profile, fields_of, outline_of, table_of
from antroute.travel.roads import Point, Roads, TravelUnavailable
from antroute.travel.stored_map import StoredMap, paged
from antroute.travel.tables import EMPTY, StoredTable
from antroute.travel.traffic import FREE_FLOW, Traffic

Network = Plane | Sphere | Table
Leg = tuple[float, float]


@dataclass(frozen=True, eq=False)
class TravelMap(StoredMap):
    """Immutable. An extended map keeps every place's number and every leg, so a plan keeps its travel times."""

    @classmethod
    def of(cls, problem: Problem, roads: Roads | None = None, origin: float = 0.0) -> "TravelMap":
        """`origin` is the plan's start on the caller's clock, from which traffic counts."""
        travel, outline = problem.travel, outline_of(problem)
        traffic: dict[Profile, Traffic] = {}
        if travel is not None:
            periods = {None: travel.traffic or None} | {name: own.traffic for name, own in travel.profiles.items()}
            traffic = {name: Traffic.of(each, origin) for name, each in periods.items() if each is not None}
        if isinstance(travel, MatrixTravel):
            tables = {name: StoredTable().grown_to(table) for name, table in given_tables(outline, travel)}
            return cls(outline, tables=tables, traffic=traffic)
        profiles = [vehicle.profile for vehicle in problem.vehicles] or [None]
        return cls(outline, traffic=traffic).with_locations(_locations(problem), roads, profiles)

    def extended(self, change: Change, roads: Roads | None = None) -> "TravelMap":
        """With the places of its new orders and the roads of its new vehicles. Raises InputError, TravelUnavailable."""
        kind, travel_map = self.travel["type"], self
        if change.matrix_extension is not None:
            if kind != "matrix":
                raise InputError([fault(("matrix_extension",), f"is for matrix plans; this one's travel is {kind!r}")])
            old = {name: each.table for name, each in self.tables.items()}
            grown = extended_tables(self.travel, old, change.matrix_extension)
            travel_map = replace(self, tables={name: self.tables[name].grown_to(table) for name, table in grown})
        why, size = f"since the plan's travel is {kind!r}", len(travel_map.table.distances)
        faults = list(wrong_locations(change, LOCATION_KIND[kind], why, size))
        if kind != "osrm":
            faults += unknown_profiles(change, self.travel.get("profiles", ()), bool(self.travel.get("matrices", True)))
        else:
            new = [each for each in walk.vehicles(change) if table_of(self.travel, each[1].profile) not in self.tables]
            faults += _needed(roads).unserved(self.travel, new) if new else ()
        if faults:
            raise InputError(faults)
        return travel_map.with_locations(_locations(change), roads, [each.profile for each in change.add_vehicles])

    def with_locations(
        self, locations: Iterable[Location], roads: Roads | None, profiles: Iterable[Profile] = ()
    ) -> "TravelMap":
        """With a place for each of them and, on roads, a table for each of those profiles."""
        if self.travel["type"] == "matrix":
            return self
        grown = self
        if new := [point for point in dict.fromkeys(map(_point, locations)) if point not in self.places]:
            places = {**self.places, **{point: place for place, point in enumerate(new, len(self.places))}}
            grown = replace(self, places=places, stored_points=paged(self.stored_points, list(places)))
        if self.road_profile is None:
            return grown
        tables = dict(self.tables)
        for profile in profiles:
            tables.setdefault(table_of(self.travel, profile), StoredTable())
        if not new and len(tables) == len(self.tables):
            return self
        if len(tables) > 1:
            _needed(roads).check_size(len(grown.places), len(tables))
        for name, each in tables.items():
            if (known := len(each.table.distances)) < len(grown.places):
                tables[name] = each.with_legs(_needed(roads).legs(name or self.road_profile, grown.points, known))
        return replace(grown, tables=tables)

    def with_traffic(self, periods: Sequence[TrafficPeriod], now: float | None, origin: float) -> "TravelMap":
        """With other traffic from `now` on, for every profile that has none of its own."""
        traffic = Traffic.of(periods, origin)
        if now is not None:
            traffic = self.traffic.get(None, FREE_FLOW).until(now, traffic)
        own = {name: each for name, each in self.traffic.items() if name is not None}
        return replace(self, traffic=({None: traffic} if traffic else {}) | own)

    def later(self, by: float) -> "TravelMap":
        """For a plan whose start has moved back that far."""
        return replace(self, traffic={name: each.later(by) for name, each in self.traffic.items()})

    @cached_property
    def points(self) -> list[Point]:
        return list(self.places)

    @property
    def table(self) -> Table:
        """The travel's own; where no vehicle has that, the first profile's."""
        return (self.tables.get(None) or next(iter(self.tables.values()))).table if self.tables else EMPTY

    @cached_property
    def network(self) -> Network:
        return self.table if self.tables else self._lines(self.points, None)

    @cached_property
    def networks(self) -> Mapping[Profile, Network]:
        """By a vehicle's profile. Those with the same legs share one object."""
        found: dict[Profile, Network] = {None: self.network}
        servers = [self.road_profile, *self.tables] if self.road_profile else []
        for name in (*self.travel.get("profiles", ()), *servers):
            if not self.tables:
                lines = self._lines(self.points, name)
                found[name] = next((each for each in found.values() if each == lines), lines)
            elif stored := self.tables.get(table_of(self.travel, name)):
                found[name] = stored.table
        return found

    def _lines(self, points: Sequence[Point], profile: Profile) -> Network:
        own = fields_of(self.travel, profile)
        if own["type"] == "euclidean":
            return Plane(points, own["speed"], own["rounding"], own["decimals"])
        return Sphere(points, own["speed_kmh"] / 3.6, own["detour_factor"])

    @property
    def road_profile(self) -> str | None:
        return self.travel.get("profile")

    def road_profile_of(self, profile: Profile) -> str | None:
        """The OSRM server of a vehicle's profile, if it is not the plan's own."""
        return table_of(self.travel, profile) if self.road_profile else None

    def place(self, location: Location) -> int:
        return self.places[_point(location)] if location.index is None else location.index

    @property
    def gaps(self) -> bool:
        """Whether any place is off any profile's roads."""
        return any(each.gaps for each in self.tables.values())

    def off_road(self, location: Location, profiles: Iterable[Profile] = ()) -> str | None:
        """Why no leg leads to or from a location, if no road of those profiles, or else of any, is near it."""
        names = {table_of(self.travel, profile) for profile in profiles}
        tables = [each for name, each in self.tables.items() if name in names or not names]
        if not (gap := min((each.gaps.get(self.place(location), 0) for each in tables), default=0)):
            return None
        return f"the nearest road is {gap:,.0f} m from latitude {location.lat}, longitude {location.lon}"

    def legs_from(
        self, trips: Sequence[tuple[Location, Collection[int]]], roads: Roads | None, profile: Profile = None
    ) -> list[dict[int, Leg]]:
        """For each location, the legs to those of its places that can be reached. The map does not grow."""
        if self.travel["type"] == "matrix":
            network, origins, numbers = self.networks[profile], [self.place(location) for location, _ in trips], None
        else:
            wanted = sorted({place for _, places in trips for place in places})
            numbers = {place: number for number, place in enumerate(wanted)}
            points = [*(self.points[place] for place in wanted), *(_point(location) for location, _ in trips)]
            origins = list(range(len(wanted), len(points)))
            if self.road_profile is None:
                network = self._lines(points, profile)
            elif wanted:
                rows = _needed(roads).legs(fields_of(self.travel, profile)["profile"], points, len(wanted)).rows
                network, origins = Table(rows[..., 0], rows[..., 1]), list(range(len(trips)))
        found = [
            {place: network.leg(origin, numbers[place] if numbers else place) for place in places}
            for origin, (_, places) in zip(origins, trips, strict=True)
        ]
        return [{place: leg for place, leg in legs.items() if sum(leg) < math.inf} for legs in found]

    def described(self, show: Callable[[float], float | str]) -> dict[str, Any]:
        """As a problem's `travel`. `show` writes a time on the caller's clock."""
        return description.described(self, show)


def _needed(roads: Roads | None) -> Roads:
    if roads is None:
        raise TravelUnavailable("travel of type 'osrm' needs a road engine, and none was given")
    return roads


def _locations(body: Problem | Change) -> Iterator[Location]:
    return (location for _, _, location in walk.locations(body))


def _point(location: Location) -> Point:
    first, second = (location.x, location.y) if location.lat is None else (location.lat, location.lon)
    assert first is not None and second is not None
    return first, second
