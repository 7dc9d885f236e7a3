"""A plan while a change is being made to it."""

from dataclasses import dataclass, field
from typing import Any

from msgspec.structs import replace

from antroute.model import Fault, fault
from antroute.model.errors import Path
from antroute.planning.memo import Memo
from antroute.planning.state import Head, LeftOut, PlanState
from antroute.records import VISITS, Depot, Logbook, Order, Route, Stop, Vehicle, World
from antroute.travel import TravelMap

_EMPTY = Logbook()


@dataclass
class Draft:
    head: Head
    travel_map: TravelMap
    depots: tuple[Depot, ...]
    fleet: dict[str, Vehicle]
    orders: dict[int, Order]
    routes: dict[str, Route]
    left_out: dict[int, LeftOut]
    singles: dict[str, Vehicle] = field(default_factory=dict)
    logbooks: dict[str, Logbook] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)
    history: bytes | None = None
    stale: set[str] = field(default_factory=set)  # the vehicles whose open stops must be timed anew
    faults: list[Fault] = field(default_factory=list)

    @classmethod
    def of(cls, state: PlanState) -> "Draft":
        parts = state.fleet, state.orders, state.routes, state.left_out, state.singles, state.logbooks
        copies: list[Any] = [*map(dict, parts), state.memo.copy(), state.history]  # type: ignore[arg-type]
        return cls(state.head, state.travel_map, state.depots, *copies)

    def state(self) -> PlanState:
        parts = self.depots, self.fleet, self.orders, self.routes, self.left_out, self.singles, self.logbooks
        return PlanState(self.head, self.travel_map, *parts, history=self.history, memo=self.memo)

    @property
    def world(self) -> World:
        return World.of(self.travel_map, self.depots, self.fleet, self.orders, self.singles)

    def update(self, **fields: Any) -> None:
        self.head = replace(self.head, **fields)

    def logbook(self, name: str) -> Logbook:
        return self.logbooks.get(name, _EMPTY)

    def mentioned_by(self, name: str) -> set[int]:
        route = self.routes[name]
        return self.memo.get(("mentioned", name), (route.stops,), lambda: mentioned(route))

    def log(self, name: str, **fields: Any) -> None:
        self.logbooks[name] = replace(self.logbook(name), **fields)

    def notice(self, code: str, record: str | None, detail: str) -> None:
        self.update(notices=(*self.head.notices, (code, record, detail)))

    def refuse(self, path: Path, message: str, record: str | None) -> None:
        self.faults.append(fault(path, message, record))


def mentions(stop: Stop) -> tuple[int, ...]:
    """The orders that a stop visits, was set off for, or has goods of."""
    own = (stop.ref,) if stop.type in VISITS else stop.cargo
    return (*own, *(key for key, _ in stop.transfers)) if stop.transfers else own


def mentioned(route: Route) -> set[int]:
    return {key for stop in route.stops for key in mentions(stop)}
