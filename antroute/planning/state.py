"""Everything that is known about one version of a plan."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from msgspec import Struct

from antroute.planning import stored
from antroute.planning.memo import Memo
from antroute.planning.migration import migrated
from antroute.planning.order_index import OrderIndex
from antroute.planning.outlook import Outlook
from antroute.planning.timebase import Timebase
from antroute.records import Balance, Depot, Logbook, Order, Record, Route, Stop, StopType, Vehicle, World, entry_of
from antroute.schedule.loads import completed
from antroute.travel import TravelMap

Notice = tuple[str, str | None, str]  # a warning's code, id and detail


class Settings(Record, frozen=True):
    vehicles_first: bool
    commit_horizon: float
    hold: bool
    reassignment_cost: float | None
    algorithm: str
    parameters: str  # JSON
    seed: int
    threads: int
    by_reports: bool = False  # only a report makes a stop done
    anticipate: bool = False
    compact: bool = False
    balance: Balance | None = None

    @property
    def dispatch(self) -> str:
        return "anticipate" if self.anticipate else "compact" if self.compact else "hold" if self.hold else "asap"


class LeftOut(Record, frozen=True):
    reason: str
    detail: str
    dropped: bool = False  # it was planned once, so it comes before orders that never were


class Stock(Record, frozen=True):
    """Goods that a dispatcher said were at a depot."""

    time: float
    depot: int
    vehicle: str | None = None  # the one there that has them


class Effort(Record, frozen=True):
    """The search that made a version."""

    seed: int = 0
    iterations: int = 0
    seconds: float = 0.0
    memory: str = "{}"  # JSON: what the algorithm keeps for its next search


class Head(Struct, frozen=True):
    id: str
    settings: Settings
    timebase: Timebase
    load_names: tuple[str, ...]
    next_key: int  # orders are known by keys, since the versions of one share its id
    version: int = 1
    now: float | None = None
    effort: Effort = Effort()
    out_of_service: dict[str, float] = {}  # vehicles, or whole entries, and since when
    pins: dict[int, str] = {}  # an order's key, and the vehicle that it stays on
    anchors: dict[int, tuple[StopType, int]] = {}  # a pinned order's key, and the stop that it directly follows
    stock: dict[int, Stock] = {}  # by an order's key
    warnings: tuple[Notice, ...] = ()  # those that last until their order is cancelled or reported
    notices: tuple[Notice, ...] = ()  # those about this version's change alone
    outlook: Outlook | None = None

    @property
    def clock(self) -> float:
        """No vehicle sets off earlier."""
        return 0.0 if self.now is None else self.now

    @property
    def until(self) -> float:
        """A stop is committed if its vehicle sets off for it before this."""
        return -math.inf if self.now is None else self.now + self.settings.commit_horizon

    def broke_down(self, name: str) -> float | None:
        """Since when a vehicle is out of service."""
        return self.out_of_service.get(name, self.out_of_service.get(entry_of(name))) if self.out_of_service else None

    def is_broken(self, name: str) -> bool:
        return self.broke_down(name) not in (None, math.inf)  # infinity: restored, though the rest of its entry is not


_SHAPES: dict[str, Any] = {
    "head": Head,
    "depots": tuple[Depot, ...],
    "fleet": dict[str, Vehicle],
    "singles": dict[str, Vehicle],
    "orders": dict[int, Order],
    "routes": dict[str, Route],
    "left_out": dict[int, LeftOut],
    "logbooks": dict[str, Logbook],
}


def carriers(orders: Mapping[int, Order], routes: Iterable[Route]) -> dict[int, str]:
    return {orders[key].heir or key: route.vehicle for route in routes for key in completed(route.stops)}


def _served(routes: Mapping[str, Route], memo: Memo) -> dict[int, str]:
    """The vehicle whose route completes each order, from the same for the version before."""
    known, served = memo.find("served", ()) or (dict[str, tuple[Stop, ...]](), dict[int, str]())
    stops, served = {name: route.stops for name, route in routes.items()}, served.copy()
    for name, old in known.items():
        for key in completed(old) if old is not stops.get(name) else ():
            served.pop(key, None)
    for name, new in stops.items():
        if new is not known.get(name):
            served |= dict.fromkeys(completed(new), name)
    memo.put("served", (), (stops, served))
    return served


@dataclass(frozen=True, eq=False)
class PlanState:
    """Immutable. Times are exact, and count from the plan's start."""

    head: Head
    travel_map: TravelMap
    depots: tuple[Depot, ...]
    fleet: Mapping[str, Vehicle]
    orders: Mapping[int, Order]
    routes: Mapping[str, Route]  # by vehicle name
    left_out: Mapping[int, LeftOut]
    singles: Mapping[str, Vehicle] = field(default_factory=dict)
    logbooks: Mapping[str, Logbook] = field(default_factory=dict)  # by vehicle name
    history: bytes | None = None  # past days, for `anticipate`
    undo: bytes | None = None  # the stored parts that the last change replaced
    memo: Memo = field(default_factory=Memo)

    @property
    def id(self) -> str:
        return self.head.id

    @property
    def version(self) -> int:
        return self.head.version

    @cached_property
    def world(self) -> World:
        return World.of(self.travel_map, self.depots, self.fleet, self.orders, self.singles)

    @property
    def open_depots(self) -> list[Depot]:
        return [self.depots[index] for index in sorted({route.stops[0].ref for route in self.routes.values()})]

    @property
    def cost(self) -> float:
        skipping = (self.orders[key].skip_cost or 0.0 for key in self.left_out)
        opening = (depot.opening_cost for depot in self.open_depots)
        return math.fsum([*(route.cost for route in self.routes.values()), *opening, *skipping])

    @property
    def ends_at(self) -> float:
        """When the last route ends, on the caller's clock; 0 without routes."""
        ends = [route.stops[-1].departure for route in self.routes.values()]
        return max(ends) + self.head.timebase.origin if ends else 0.0

    @cached_property
    def carriers(self) -> dict[int, str]:
        """The vehicle that serves or has served each order, by its latest key."""
        orders, found = self.orders, _served(self.routes, self.memo).copy()
        for key in found.keys() & self.retired:
            name = found.pop(key)
            found |= {} if orders[latest := orders[key].heir or key].cancelled else {latest: name}
        return found

    @cached_property
    def index(self) -> OrderIndex:
        index = (self.memo.find("index", ()) or OrderIndex()).following(self.orders)
        self.memo.put("index", (), index)
        return index

    @property
    def retired(self) -> set[int]:
        return self.index.retired

    def parts(self) -> dict[str, bytes]:
        """The whole state as named bytes, of which a change alters few. The others stay the same objects."""
        return self._parts if self.undo is None else self._parts | {"undo": self.undo}

    @cached_property
    def _parts(self) -> dict[str, bytes]:
        pages = stored.pages({name: getattr(self, name) for name in _SHAPES}, {"orders": self.index.pages})
        parts = stored.encode(pages, self.memo) | self.travel_map.parts()
        return parts if self.history is None else parts | {"history": self.history}

    def with_undo(self, undo: bytes) -> "PlanState":
        state = replace(self, undo=undo)
        vars(state).update(vars(self) | {"undo": undo})  # with all that has been worked out already
        return state

    @classmethod
    def from_parts(cls, parts: Mapping[str, bytes], known: "PlanState | None" = None) -> "PlanState":
        """Whatever `known`, another version of the plan, has from equal parts is not decoded again."""
        memo = known.memo.copy() if known and known.parts() else Memo()
        fields = stored.decode(migrated(parts), _SHAPES, memo)
        travel_map = TravelMap.from_parts(parts, known.travel_map if known else None)
        return cls(travel_map=travel_map, history=parts.get("history"), undo=parts.get("undo"), memo=memo, **fields)

    def ordered_routes(self) -> list[Route]:
        """In the order of the fleet, and by number within an entry."""
        return self._ordered_routes

    @cached_property
    def _ordered_routes(self) -> list[Route]:
        rank = {entry: index for index, entry in enumerate(self.fleet)}
        names = sorted(self.routes, key=lambda name: (rank[entry_of(name)], len(name), name))
        return [self.routes[name] for name in names]
