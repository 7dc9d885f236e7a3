"""What is asked of a road engine. Whoever plans hands one in, so planning itself needs no network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from antroute.model import Fault, Vehicle
from antroute.model.errors import Path
from antroute.travel.profiles import Outline

Point = tuple[float, float]  # latitude, longitude; or x, y


class TravelUnavailable(Exception):
    """The road engine gave no answer. Nothing has changed, and the same request may succeed later."""


@dataclass(frozen=True, eq=False)
class Legs:
    """Those from and to the new points. The last axis is metres, seconds; both are infinite for no way through."""

    rows: NDArray[np.float64]  # [new point, any point, 2]
    columns: NDArray[np.float64]  # [known point, new point, 2]
    off_road: dict[int, float]  # the points that lie too far from any road, and how far in metres


class Roads(Protocol):
    def legs(self, profile: str, points: Sequence[Point], known: int) -> Legs:
        """The legs that are missing when those between the first `known` points are at hand."""

    def paths(self, profile: str, routes: Sequence[Sequence[Point]]) -> list[list[Point] | None]:
        """The way along the roads through each list of points; None where there is none."""

    def unserved(self, travel: Outline, vehicles: Iterable[tuple[Path, Vehicle]]) -> list[Fault]:
        """The vehicles whose profile it has no roads for. Asked only when a change brings another profile."""

    def check_size(self, locations: int, tables: int) -> None:
        """Raises InputError if one plan must not have so much. Asked only of a plan with several tables."""
