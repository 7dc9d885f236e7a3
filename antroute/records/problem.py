"""Depots, vehicles and orders."""

import math
from typing import Literal

from antroute.records.values import ALWAYS, Load, Location, Record, StopType, Window, exceeds


class Depot(Record, frozen=True):
    id: str
    place: int
    location: Location = {}
    window: Window = ALWAYS  # bounds leaving it, the start of a reload, and ending there
    opening_cost: float = 0.0
    capacity: Load | None = None  # a name that it lacks is unlimited
    reload_duration: float = 0.0
    metadata: str | None = None  # JSON


class Break(Record, frozen=True):
    """Taken in the order listed, anywhere but during service: on a drive, or while waiting.

    A route owes it unless it leaves at or after the window's end, or ends at or before the window's start.
    """

    id: str
    window: Window  # bounds its start
    duration: float
    windows: tuple[Window, ...] = ()  # sorted and disjoint, if there is a choice; `window` then spans them

    @property
    def choices(self) -> tuple[Window, ...]:
        return self.windows or (self.window,)

    def next_window(self, time: float) -> Window:
        """The first that has not closed by then, or else the last."""
        return next((window for window in self.windows[:-1] if not exceeds(time, window[1])), self.choices[-1])


class Vehicle(Record, frozen=True):
    """An entry of the fleet: `count` vehicles that are alike."""

    id: str
    depot: int  # where it starts, and counts against the depot's capacity
    end: int | Literal["open", "any_depot"]  # a depot; "any_depot" is the nearest that it reaches in time
    count: int | None = 1  # None is as many as needed
    capacity: Load | None = None  # it carries nothing of a name that it lacks
    shift: Window = ALWAYS
    fixed_cost: float = 0.0
    cost_per_distance: float = 1.0
    cost_per_duration: float = 0.0
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_stops: int | None = None  # visits to customers and to either half of a shipment
    max_trips: int | None = 1
    speed_factor: float = 1.0  # driving times are divided by it
    skills: frozenset[str] = frozenset()
    breaks: tuple[Break, ...] = ()
    metadata: str | None = None
    profile: str | None = None
    max_overtime: float = 0.0
    overtime_cost: float = 0.0  # per unit of time from the shift's end to the route's
    reload_depots: tuple[int, ...] = ()

    @property
    def deadline(self) -> float:
        """The latest end of its route."""
        return self.shift[1] + self.max_overtime

    @property
    def hubs(self) -> tuple[int, ...]:
        """The depots where it may reload."""
        return self.reload_depots or (self.depot,)

    @property
    def minds_duration(self) -> bool:
        """Whether the length of its day is limited or costs, so that leaving later may pay."""
        return self.cost_per_duration > 0 or self.max_duration < math.inf


class Visit(Record, frozen=True):
    place: int
    location: Location = {}
    service: float = 0.0
    windows: tuple[Window, ...] = ()  # sorted and disjoint; () is any time
    lateness_cost: float | None = None  # makes the last window's end soft
    setup: float = 0.0  # spent before service, unless the stop before has the same place
    service_by_vehicle: dict[str, float] = {}  # in place of `service`, by fleet entry
    setup_by_vehicle: dict[str, float] = {}  # likewise

    def service_for(self, vehicle: Vehicle) -> float:
        own = self.service_by_vehicle
        return own.get(entry_of(vehicle.id), self.service) if own else self.service

    def setup_for(self, vehicle: Vehicle, coming_from: int | None = None) -> float:
        """`coming_from` is the place of the stop before."""
        if coming_from == self.place:
            return 0.0
        own = self.setup_by_vehicle
        return own.get(entry_of(vehicle.id), self.setup) if own else self.setup


class Order(Record, frozen=True):
    """A customer, with one visit, or a shipment, with two.

    An update makes a new record under a new key, so that past stops go on referring to the order as it then was.
    """

    id: str
    visits: tuple[Visit, ...]
    demand: Load = {}
    goods: Load = {}  # a customer's `delivery`, or a shipment's `quantity`
    pickup: Load = {}
    release: float = 0.0  # nobody sets off towards it earlier; with goods from a depot, its trip does not leave earlier
    skills: frozenset[str] = frozenset()
    allowed_vehicles: tuple[str, ...] | None = None
    priority: float = 0
    skip_cost: float | None = None
    metadata: str | None = None
    cancelled: bool = False  # kept for past stops, goods on board and late reports
    heir: int = 0  # the key of its latest version; 0 if this is that
    since: float = -math.inf  # the clock when this version was made
    placed: float = -math.inf  # the clock when it was first known at these places: nobody sets off for it earlier
    given_release: float | None = None  # `release` as the caller gave it, which may be before the plan's start
    rank: int = 0  # never falls from one customer of a trip to the next; shipments have none
    max_ride_time: float = math.inf  # from the end of service at its pickup to the start of its delivery

    @property
    def is_current(self) -> bool:
        return not (self.cancelled or self.heir)

    @property
    def is_shipment(self) -> bool:
        return len(self.visits) == 2

    @property
    def from_depot(self) -> bool:
        """Whether it has goods to be loaded at a depot."""
        return bool(self.goods) and len(self.visits) == 1

    def visit(self, kind: StopType) -> Visit:
        return self.visits[kind == "delivery"]

    def allows(self, name: str) -> bool:
        return self.allowed_vehicles is None or not {name, entry_of(name)}.isdisjoint(self.allowed_vehicles)


class Balance(Record, frozen=True):
    by: Literal["stops", "duration"]
    strength: float


def entry_of(name: str) -> str:
    """The id of the fleet entry that a vehicle such as `van#2` belongs to."""
    return name.partition("#")[0]
