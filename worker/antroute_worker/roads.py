"""A change's new legs, fetched in the background, so that a slow road server holds up no other plan."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from antroute.model import Fault, Vehicle
from antroute.model.errors import Path
from antroute.travel.profiles import Outline
from antroute.travel.roads import Legs, Point, Roads

_THREADS = 4  # for each road server
_SLOW_SECONDS = 0.5  # a healthy server takes a fraction of this
_KEPT_SECONDS = 60  # for a change that does not come back, because another worker ended it
_TICK_SECONDS = 0.02

_Call = tuple[tuple[Point, ...], int]


class StillFetching(Exception):
    """Other work waits. The same call, made later, finds what was fetched meanwhile."""


@dataclass
class _Fetch:
    legs: Future[Legs]
    started: float = field(default_factory=time.monotonic)
    wanted: float = field(default_factory=time.monotonic)  # when it last was


class BackgroundRoads:
    def __init__(self, roads: Roads, needed_elsewhere: Callable[[], bool]) -> None:
        self._roads, self._needed_elsewhere = roads, needed_elsewhere
        self._threads: dict[str, ThreadPoolExecutor] = defaultdict(lambda: ThreadPoolExecutor(_THREADS, "roads"))
        self._fetches: dict[str, dict[_Call, _Fetch]] = defaultdict(dict)  # by profile, then by the other arguments
        self._taken: dict[str, tuple[_Call, _Fetch]] = {}  # what the latest change has had for its other profiles

    def legs(self, profile: str, points: Sequence[Point], known: int) -> Legs:
        fetches, call = self._fetches[profile], (tuple(points), known)
        for stale in [each for each, fetch in fetches.items() if time.monotonic() - fetch.wanted > _KEPT_SECONDS]:
            fetches.pop(stale).legs.cancel()
        self._taken = {name: each for name, each in self._taken.items() if name != profile and each[0][0] == call[0]}
        if (fetch := fetches.get(call)) is None:
            fetch = fetches[call] = _Fetch(self._threads[profile].submit(self._roads.legs, profile, points, known))
        while not wait([fetch.legs], _TICK_SECONDS).done:
            now = fetch.wanted = time.monotonic()
            slow = any(now - each.started > _SLOW_SECONDS and not each.legs.done() for each in fetches.values())
            if slow and self._needed_elsewhere():
                for name, (asked, taken) in self._taken.items():  # or each return would fetch them again
                    self._fetches[name][asked], taken.wanted = taken, now
                raise StillFetching
        legs = fetches.pop(call).legs.result()
        if known:  # a whole table is fetched last, and is too large to hold on to
            self._taken[profile] = call, fetch
        return legs

    def paths(self, profile: str, routes: Sequence[Sequence[Point]]) -> list[list[Point] | None]:
        return self._roads.paths(profile, routes)

    def unserved(self, travel: Outline, vehicles: Iterable[tuple[Path, Vehicle]]) -> list[Fault]:
        return self._roads.unserved(travel, vehicles)

    def check_size(self, locations: int, tables: int) -> None:
        self._roads.check_size(locations, tables)
