"""How distances and driving times are found."""

from collections.abc import Iterator
from itertools import pairwise
from operator import not_
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from antroute.model.clock import form_of, seconds
from antroute.model.errors import Path
from antroute.model.grid import Grid
from antroute.model.values import WHOLE, Id, Number, Record, Window, is_none, is_text, refusal

MOST_PROFILES = 32
MOST_PERIODS = 200  # two days in quarters of an hour
MATRICES = "distances", "durations"

Speed = Annotated[Number, Field(ge=1e-6, le=1e9)]
Rounding = Literal["none", "nearest", "down", "up"]
Decimals = Annotated[StrictInt, Field(ge=0, le=9), WHOLE]
Detour = Annotated[Number, Field(ge=0.01, le=100)]


class TrafficPeriod(Record):
    """A time of slower or faster roads. A drive changes speed as it crosses the start or the end."""

    time_window: Window = Field(examples=[["07:30", "09:00"]])
    speed_factor: Annotated[Number, Field(ge=0.01, le=100)] = Field(examples=[0.7])
    """Speeds are multiplied by it: at 0.5 a drive takes twice as long."""


def _few_periods(periods: object) -> object:
    if isinstance(periods, list | tuple) and len(periods) > MOST_PERIODS:
        raise ValueError(f"has {len(periods):,} periods; the limit is {MOST_PERIODS}")
    return periods


def _apart(periods: list[TrafficPeriod]) -> list[TrafficPeriod]:
    windows = [period.time_window for period in periods]
    if len({form_of(time) for window in windows for time in window}) > 1:
        return periods  # mixed forms are a fault of their own
    spans = sorted((seconds(opens), seconds(closes), at) for at, (opens, closes) in enumerate(windows))
    faults: list[tuple[Path, str]] = [
        ((at, "time_window"), f"overlaps that of period {other}, which ends at {windows[other][1]}; periods may touch")
        for (_, closes, other), (opens, _, at) in pairwise(span for span in spans if span[0] < span[1])
        if opens < closes
    ]
    if faults:
        raise refusal(*faults)
    return periods


def _few_names(profiles: object) -> object:
    if isinstance(profiles, dict):
        if len(profiles) > MOST_PROFILES:
            raise ValueError(f"has {len(profiles):,} profiles; the limit is {MOST_PROFILES}")
        if not all(name and is_text(name) for name in profiles):
            raise ValueError("the name of a profile must be text, and not empty")
    return profiles


Periods = Annotated[
    list[TrafficPeriod],
    BeforeValidator(_few_periods),
    AfterValidator(_apart),
    Field(json_schema_extra={"maxItems": MOST_PERIODS}),
]
Kind = TypeVar("Kind")
Named = Annotated[dict[str, Kind], BeforeValidator(_few_names)]


def _inherited() -> Any:
    return Field(default=None, exclude_if=is_none)


def _traffic() -> Any:
    description = "Rush hours. Periods must not overlap, and outside them the speed is as given."
    return Field(default_factory=list, exclude_if=not_, description=description)


def _profiles() -> Any:
    description = "By name, for a vehicle's `profile`. A profile has the travel's fields where it gives none."
    return Field(default_factory=dict, exclude_if=not_, description=description)


class Profile(Record):
    traffic: Periods | None = _inherited()
    """In place of the travel's own; `[]` for none."""


class EuclideanProfile(Profile):
    """How one kind of vehicle differs on a plane."""

    speed: Speed | None = _inherited()
    rounding: Rounding | None = _inherited()
    decimals: Decimals | None = _inherited()


class HaversineProfile(Profile):
    """How one kind of vehicle differs on great circles."""

    speed_kmh: Speed | None = _inherited()
    detour_factor: Detour | None = _inherited()


class MatrixProfile(Profile):
    """One kind of vehicle's own matrices, with the same indices as the travel's."""

    distances: Grid | None = _inherited()
    durations: Grid | None = _inherited()


class OsrmProfile(Profile):
    """One kind of vehicle's roads."""

    profile: Id | None = _inherited()
    """The operator's name for the server. Default: this profile's own name."""


class EuclideanTravel(Record):
    """Straight lines on a plane. The default for `x`/`y` locations."""

    type: Literal["euclidean"] = "euclidean"
    speed: Speed = 1.0
    """Units of distance per unit of time."""
    rounding: Rounding = "none"
    """How each leg's distance is rounded."""
    decimals: Decimals = 0
    """The decimal places that `rounding` keeps."""
    profiles: Named[EuclideanProfile] = _profiles()
    traffic: Periods = _traffic()


class HaversineTravel(Record):
    """Great circles, lengthened to stand in for roads. The default for `lat`/`lon` locations."""

    type: Literal["haversine"] = "haversine"
    speed_kmh: Speed = 30.0
    detour_factor: Detour = 1.3
    """Road distance over straight-line distance."""
    profiles: Named[HaversineProfile] = _profiles()
    traffic: Periods = _traffic()


class MatrixTravel(Record):
    """Your own square matrices, `[from][to]`. Either alone serves as both; a `null` cell is no way through."""

    type: Literal["matrix"] = "matrix"
    distances: Grid | None = None
    durations: Grid | None = None
    profiles: Named[MatrixProfile] = _profiles()
    traffic: Periods = _traffic()

    @property
    def size(self) -> int:
        """The number of indices."""
        return next(len(grid.cells) for _, grid in self._grids())

    def _grids(self) -> Iterator[tuple[Path, Grid]]:
        holders: list[tuple[Path, Record]] = [((), self)]
        holders += [(("profiles", name), profile) for name, profile in self.profiles.items()]
        return (((*path, name), grid) for path, holder in holders for name, grid in holder if isinstance(grid, Grid))

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        shapes = {path: grid.cells.shape for path, grid in self._grids()}
        needs = "needs 'distances', 'durations' or both"
        if not shapes:
            raise ValueError(needs)
        faults: list[tuple[Path, str]] = [
            (path, f"must be square, but has {rows} rows of {columns} cells")
            for path, (rows, columns) in shapes.items()
            if rows != columns
        ]
        first, size = "/".join(map(str, next(iter(shapes)))), self.size
        faults = faults or [
            (path, f"has {rows} rows, but {first[:100]!r} has {size}")
            for path, (rows, _) in shapes.items()
            if rows != size
        ]
        if not (self.distances or self.durations):
            bare = (name for name, profile in self.profiles.items() if not (profile.distances or profile.durations))
            faults += [(("profiles", name), f"{needs}, since the travel itself has none") for name in bare]
        if faults:
            raise refusal(*faults)
        return self


class OsrmTravel(Record):
    """Real roads, from an OSRM server that the operator has named. Needs `lat`/`lon` locations."""

    type: Literal["osrm"] = "osrm"
    profile: Id = "car"
    """The operator's name for the server, such as `car` or `bike`. A vehicle's `profile` may name another."""
    profiles: Named[OsrmProfile] = _profiles()
    traffic: Periods = _traffic()


Travel = Annotated[EuclideanTravel | HaversineTravel | MatrixTravel | OsrmTravel, Field(discriminator="type")]
