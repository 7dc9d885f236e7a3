"""Real roads, from the OSRM servers that the operator has named."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import groupby
from typing import Annotated, TypeVar

import numpy as np
from pydantic import Field, PrivateAttr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from antroute.model import Fault, InputError, OsrmTravel, Problem, Vehicle, fault
from antroute.model.checking import walk
from antroute.model.errors import MOST_FAULTS, Path, quoted
from antroute.travel.osrm_queries import Queries
from antroute.travel.osrm_server import Server
from antroute.travel.profiles import Outline, fields_of, outline_of, table_of
from antroute.travel.roads import Legs, Point, TravelUnavailable

Item = TypeVar("Item")
Result = TypeVar("Result")


class Osrm(BaseSettings):
    """Each field is also the setting `ANTROUTE_OSRM_<FIELD>`."""

    model_config = SettingsConfigDict(env_prefix="ANTROUTE_OSRM_", env_ignore_empty=True, hide_input_in_errors=True)

    urls: Annotated[dict[str, str], NoDecode] = Field(default_factory=dict, repr=False)  # by profile
    max_snap: float = Field(default=500.0, gt=0)  # metres from an address to its road
    max_locations: int = Field(default=5000, ge=1)  # different ones in a plan; memory grows with its square
    tile: int = Field(default=100, ge=1, le=1000)  # points on a side of one table request; OSRM's own default limit
    concurrency: int = Field(default=4, ge=1, le=64)
    timeout: float = Field(default=10.0, gt=0)  # seconds for one request

    _servers: dict[str, Server] = PrivateAttr(default_factory=dict)

    @classmethod
    def from_environment(cls) -> "Osrm":
        return cls()

    @field_validator("urls", mode="before")
    @classmethod
    def _read_urls(cls, value: object) -> object:
        """From `car=http://...,bike=http://...`. An address alone serves `car`."""
        if not isinstance(value, str):
            return value
        urls = {}
        for entry in filter(None, map(str.strip, value.split(","))):
            profile, _, url = ("car", "", entry) if "=" not in entry.partition("://")[0] else entry.partition("=")
            if not url.strip().startswith(("http://", "https://")) or not profile.strip():
                raise ValueError("write ANTROUTE_OSRM_URLS as car=http://host:5000,bike=http://host:5001")
            urls[profile.strip()] = url.strip()
        return urls

    def check(self, problem: Problem) -> None:
        """Refuses a problem that these servers will never serve, however often it is tried."""
        if not isinstance(problem.travel, OsrmTravel):
            return
        travel = outline_of(problem)
        faults = self.unserved(travel, [each for each in walk.vehicles(problem) if each[1].profile is not None])
        profiles = {vehicle.profile for vehicle in problem.vehicles} or {None}
        if None in profiles and problem.travel.profile not in self.urls:
            faults.insert(0, fault(("travel", "profile"), self._unknown(problem.travel.profile)))
        locations = {(at.lat, at.lon) for _, _, at in walk.locations(problem)}
        faults += self._too_many(len(locations), len({table_of(travel, profile) for profile in profiles}))
        if faults:
            raise InputError(faults)

    def unserved(self, travel: Outline, vehicles: Iterable[tuple[Path, Vehicle]]) -> list[Fault]:
        faults = []
        for path, vehicle in vehicles:
            if (server := fields_of(travel, vehicle.profile)["profile"]) not in self.urls:
                nameless = travel.get("profiles", {}).get(vehicle.profile) == {}
                hint = "; its entry in 'profiles' can name one as 'profile'" if nameless else ""
                faults.append(fault((*path, "profile"), self._unknown(server) + hint, vehicle.id))
        return faults[:MOST_FAULTS]

    def check_size(self, locations: int, tables: int) -> None:
        if faults := self._too_many(locations, tables):
            raise InputError(faults)

    def legs(self, profile: str, points: Sequence[Point], known: int) -> Legs:
        self.check_size(len(points), 1)
        old, new = self._runs(0, known), self._runs(known, len(points))
        tiles = [(sources, ends) for sources in new for ends in old + new]
        tiles += [(sources, ends) for sources in old for ends in new]
        added = len(points) - known
        legs = Legs(np.empty((added, len(points), 2)), np.empty((known, added, 2)), {})

        def fill(queries: Queries, tile: tuple[range, range]) -> None:
            sources, ends = tile
            cells = queries.table(points[sources.start : sources.stop], points[ends.start : ends.stop])
            if sources.start < known:
                legs.columns[sources.start : sources.stop, ends.start - known : ends.stop - known] = cells
            else:
                legs.rows[sources.start - known : sources.stop - known, ends.start : ends.stop] = cells

        with self._queries(profile) as queries:
            self._each(partial(fill, queries), tiles)
        legs.off_road.update({at: gap for at in range(known, len(points)) if (gap := queries.off_road(points[at]))})
        return legs

    def paths(self, profile: str, routes: Sequence[Sequence[Point]]) -> list[list[Point] | None]:
        with self._queries(profile) as queries:
            return self._each(queries.path, [[point for point, _ in groupby(route)] for route in routes])

    def _too_many(self, locations: int, tables: int) -> list[Fault]:
        most = math.isqrt(self.max_locations**2 // tables)
        shared = f", or {most} with {tables} profiles" if tables > 1 else ""
        limit = f"the limit on roads is {self.max_locations}{shared} (ANTROUTE_OSRM_MAX_LOCATIONS)"
        return [fault((), f"the plan would have {locations} different locations; {limit}")] if locations > most else []

    def _runs(self, start: int, stop: int) -> list[range]:
        return [range(first, min(first + self.tile, stop)) for first in range(start, stop, self.tile)]

    def _each(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        with ThreadPoolExecutor(self.concurrency) as pool:
            return list(pool.map(work, items))  # the first failure cancels what has not begun

    @contextmanager
    def _queries(self, profile: str) -> Iterator[Queries]:
        if profile not in self.urls:
            raise TravelUnavailable(self._unknown(profile))
        with self._servers.setdefault(profile, Server(self.urls[profile], profile, self.timeout)).session() as session:
            yield Queries(session, self.max_snap)

    def _unknown(self, profile: str) -> str:
        offered = f"there is one for {', '.join(map(repr, self.urls))}" if self.urls else "none is set up"
        return f"no OSRM server for the profile {quoted(profile)}; {offered} (ANTROUTE_OSRM_URLS)"
