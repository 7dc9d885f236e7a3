"""The truth of a disturbed day: its time, and where each van and each order's goods really are."""

import heapq
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from antroute.model import Change, Clock, Customer, Location, Plan, Problem, Stop, clock_of, seconds
from antroute.simulation.books import Books, has_goods, orders_of
from antroute.simulation.day import Day, parsed
from antroute.simulation.streets import Streets

DEPOT = "depot"  # the kind of a `start`, `reload` or `end` stop: which of them it is can change after the fact


@dataclass(frozen=True)
class Disturbance:
    """How bad the day is. Each figure is a chance, unless it says otherwise."""

    traffic: float = 0.25  # the spread (sigma) of the log-normal factor on each drive and each service
    delay: float = 0.15  # that a driver is held up before he sets off
    haste: float = 0.1  # that he sets off early
    swap: float = 0.08  # that he goes to a later stop of the trip first
    skip: float = 0.03  # that he passes a stop over for the rest of the trip
    heedless: float = 0.3  # that he serves a stop that was taken off his route while he drove there
    nobody_home: float = 0.06  # at each attempt
    late_report: float = 0.15
    repeat: float = 0.08  # that a report is sent again later
    silence: float = 0.04  # at each report: that nothing gets through for the next few stops
    position: float = 0.2  # that a drive has a position report
    breakdown: float = 0.15  # for each van
    edits: float = 0.3  # what the dispatcher does unasked, as a number for each order
    weather: float = 0.3  # that the traffic changes in the course of the day, and after each change that it does again


class Place(NamedTuple):
    kind: str  # "depot", "van", "source" (a shipment's pickup, or any depot's stock) or "delivered"
    id: str = ""


@dataclass(eq=False)
class Call:
    """A van's stay at a depot or at a door."""

    kind: str  # DEPOT, or the type of an order's stop
    id: str
    arrival: float | None  # None where the van began its day
    departure: float | None = None
    outcome: str | None = None
    lateness: float = 0.0
    start: float = math.nan  # of the set-up or the service
    finish: float = math.nan
    load: dict[str, float] = field(default_factory=dict)  # the goods that it left a depot with, by unit
    sent: set[str] = field(default_factory=set)  # the facts that the driver has reported
    told: set[str] = field(default_factory=set)  # those that have reached the plan

    @property
    def facts(self) -> set[str]:
        return {name for name in ("arrival", "departure", "outcome") if getattr(self, name) is not None}


@dataclass(eq=False)
class Van:
    name: str
    location: Location
    calls: list[Call]
    parked_at: Location | None = None  # the place of its last call

    @property
    def here(self) -> Call | None:
        """The call that it has not left yet."""
        return self.calls[-1] if self.calls[-1].departure is None else None

    @property
    def depot(self) -> str | None:
        return self.here.id if self.here and self.here.kind == DEPOT else None

    @property
    def is_known(self) -> bool:
        """Whether all that it did has reached the plan."""
        return all(call.facts <= call.told for call in self.calls)


class World:
    def __init__(self, day: Day, morning: Plan, disturbance: Disturbance, seed: int) -> None:
        self.chances, self.random = disturbance, random.Random(seed)
        self.books, self.streets = Books(day.problem), Streets(day.problem, morning)
        self.vans: dict[str, Van] = {}
        self.broken: set[str] = set()  # vehicles, or whole entries
        self.goods: dict[str, Place] = defaultdict(lambda: Place("source"))
        self.attempts: dict[str, list[Call]] = defaultdict(list)  # by order
        self.handlers: dict[str, set[str]] = defaultdict(set)  # by order: the vans that had to do with it

        changes = [parsed(change) for change in day.changes]
        bodies: list[Problem | Change] = [day.problem, *changes]
        self.clock = next(filter(None, map(clock_of, bodies)), Clock())
        planned = [stop for route in morning.routes for stop in route.stops if clock_of(day.problem) or not changes]
        times = [seconds(stop.departure) for stop in planned] + [seconds(c.now) for c in changes if c.now is not None]
        hub = day.problem.depots[0].location
        orders = [order for body in bodies for order in orders_of(body)]
        visits = [order if isinstance(order, Customer) else order.delivery for order in orders]
        reaches = [self.streets.drive(hub, visit.location) + visit.service_duration for visit in visits]
        self.pace = statistics.median([each for each in reaches if 0 < each < math.inf] or [60])  # about one stop
        self.tick = 1.0 if self.clock.form != "number" else 2.0 ** math.floor(math.log2(self.pace / 256))
        self.first = self.now = min(times, default=0.0)
        self.last = max([*times, self.first + self.pace])
        self._agenda: list[tuple[float, int, Callable[[], object]]] = []
        self._serial = count()

    def at(self, time: float, action: Callable[[], object]) -> None:
        heapq.heappush(self._agenda, (math.ceil(time / self.tick) * self.tick, next(self._serial), action))

    def step(self) -> bool:
        """Lets the next thing happen, if there is one."""
        if not self._agenda:
            return False
        time, _, action = heapq.heappop(self._agenda)
        self.now = max(self.now, time)
        action()
        return True

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def a_while(self, stops: float = 1.0) -> float:
        """A random time, on average that of so many stops."""
        return self.tick + self.random.expovariate(1 / (stops * self.pace))

    def is_broken(self, name: str) -> bool:
        return name in self.broken or self.books.vehicle(name).id in self.broken

    def is_stranded(self, name: str) -> bool:
        return self.goods[name].kind == "van" and self.is_broken(self.goods[name].id)

    def cargo(self, van: Van) -> list[str]:
        return [name for name, place in self.goods.items() if place == Place("van", van.name)]

    def is_in_stock(self, name: str, depot: str) -> bool:
        order = self.books.order(name)
        at_hand = (Place("source"), Place(DEPOT, depot))
        return isinstance(order, Customer) and has_goods(order) and self.goods[name] in at_hand

    def is_served(self, name: str) -> bool:
        return any(call.kind != "pickup" and call.outcome == "served" for call in self.attempts[name])

    def is_known(self, name: str) -> bool:
        """Whether all that happened to an order has reached the plan, and no driver stands at its door."""
        return all(call.outcome for call in self.attempts[name]) and all(
            self.vans[van].is_known for van in self.handlers[name]
        )


def kind_of(stop: Stop) -> str:
    return DEPOT if stop.type in ("start", "reload", "end") else stop.type
