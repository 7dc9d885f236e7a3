"""What a search is given and what it answers: the open part of a plan.

A task refers to the plan's records, and adds only what the past has changed about them. In a static job that is
nothing, and no vehicle is under way.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from antroute.algorithms.units import UNLIMITED, Amounts, Units
from antroute.records import NOTHING, Balance, Break, Depot, Load, Order, Vehicle, Visit, Window
from antroute.travel import FREE_FLOW, Network, Traffic


@dataclass(frozen=True, slots=True)
class TaskDepot:
    record: Depot
    used: Load | None = None  # of its capacity; None until a vehicle has left it

    @property
    def opening_cost(self) -> float:
        return self.record.opening_cost if self.used is None else 0.0

    def room(self, units: Units) -> Amounts | None:
        """What is left of its capacity for the task's orders."""
        if (capacity := self.record.capacity) is None:
            return None
        used = self.used or {}
        return units.capacity({name: limit - used.get(name, NOTHING) for name, limit in capacity.items()}, UNLIMITED)


@dataclass(frozen=True, slots=True)
class UnderWay:
    """Where the fixed past leaves a vehicle. It drives on to its end even when it gets no further stop."""

    place: int  # of its last committed stop
    left_at: float  # when it left its depot: durations count from here
    trip_load: Amounts = ()  # on board until the trip ends: its committed demand and pickups, and undeliverable goods
    carried: Amounts = ()  # the goods of the task's `aboard` orders, which stay on through a reload
    peak: Amounts = ()  # this trip's highest load so far; further `demand` comes on top of it
    loading: bool = False  # it is at a reload that it has not left, so it can still take on a `delivery`
    distance: float = 0.0  # driven so far
    visits: int = 0
    trips: int = 1  # begun
    breaks: tuple[Break, ...] = ()  # those that it still owes
    parked: bool = True  # `place` is that of a stop, and not a position on the road: a visit there needs no set-up
    rank: int | None = None  # the highest on this trip so far
    loading_at: int | None = None  # the depot, while it is `loading`


@dataclass(frozen=True, slots=True)
class TaskVehicle:
    """`count` interchangeable vehicles. Its properties are what the past has left of the record's fields."""

    record: Vehicle
    count: int | None = 1  # None is as many as needed
    ready: float = 0.0  # the earliest setting off from where it is
    under_way: UnderWay | None = None

    @property
    def shift(self) -> Window:
        return self.ready, self.record.shift[1]

    @property
    def fixed_cost(self) -> float:
        return 0.0 if self.under_way else self.record.fixed_cost

    @property
    def max_distance(self) -> float:
        return max(0.0, self.record.max_distance - (self.under_way.distance if self.under_way else 0.0))

    @property
    def max_stops(self) -> int | None:
        most = self.record.max_stops
        return None if most is None else max(0, most - (self.under_way.visits if self.under_way else 0))

    @property
    def max_reloads(self) -> int | None:
        most = self.record.max_trips
        return None if most is None else max(0, most - (self.under_way.trips if self.under_way else 1))

    @property
    def breaks(self) -> tuple[Break, ...]:
        return self.under_way.breaks if self.under_way else self.record.breaks


@dataclass(frozen=True, slots=True)
class TaskOrder:
    """An order that is still owed. Its properties are what the past has left of the record's fields."""

    record: Order
    aboard: bool = False  # its goods are in the `carried` of its one vehicle; its last visit only unloads them
    vehicles: frozenset[int] | None = None  # who may serve it: skills, allowed vehicles, pins. None is anyone
    head_start: float = 0.0  # on top of its priority
    required: bool = False  # whatever its `skip_cost`
    promised: bool = False  # planned before, so kept ahead of any priority, whatever its `skip_cost`
    planned_on: int | None = None  # any other vehicle costs `Task.reassignment_cost`
    loaded_at: int | None = None  # the depot where its `delivery` lies, so its trip begins there; None is any
    ride_ends: float = math.inf  # for one that is `aboard`: the latest start of its delivery, by `max_ride_time`

    @property
    def visits(self) -> tuple[Visit, ...]:
        return self.record.visits[-1:] if self.aboard else self.record.visits

    @property
    def delivery(self) -> Load:
        """Loaded when its trip leaves the depot, so never on a trip that has left."""
        return {} if self.aboard or self.record.is_shipment else self.record.goods

    @property
    def quantity(self) -> Load:
        """A shipment's load, or the goods of an order that is `aboard`."""
        return self.record.goods if self.aboard or self.record.is_shipment else {}

    @property
    def priority(self) -> float:
        return self.record.priority + self.head_start

    @property
    def skip_cost(self) -> float | None:
        return None if self.required else self.record.skip_cost


class Step(NamedTuple):
    """A place in a route: `visits[visit]` of `orders[order]`, or with order -1 a reload at `hubs[visit]`."""

    order: int
    visit: int = 0


RELOAD = Step(-1)


@dataclass(frozen=True, slots=True)
class Tour:
    """The open steps of one vehicle.

    Each visit starts as early as it can. Where duration is limited or costs, the vehicle leaves its depot later to cut
    waiting, but accepts lateness for that only to keep `max_duration`.
    """

    vehicle: int
    steps: Sequence[Step]
    departure: float | None = None  # in an answer: a time of setting off with which the search found it feasible
    pickups: Mapping[int, float] = field(
        default_factory=dict
    )  # likewise, by order: the start of a limited ride's pickup


@dataclass(frozen=True)
class Task:
    network: Network
    units: Units
    depots: Sequence[TaskDepot]
    vehicles: Sequence[TaskVehicle]
    orders: Sequence[TaskOrder]
    tours: Sequence[Tour] = ()  # where to start: repaired if infeasible, never made worse otherwise
    vehicles_first: bool = False
    reassignment_cost: float = 0.0
    now: float | None = None  # the clock of a live change; None in a static job
    memory: Mapping[str, Any] = field(default_factory=dict)  # what the algorithm kept from the plan's last search
    networks: Mapping[str | None, Network] = field(default_factory=dict)  # by profile, in place of `network`
    traffic: Mapping[str | None, Traffic] = field(default_factory=dict)  # by profile; that of None is for all others
    balance: Balance | None = None

    def network_of(self, vehicle: Vehicle) -> Network:
        return self.network if vehicle.profile is None else self.networks.get(vehicle.profile, self.network)

    def traffic_of(self, vehicle: Vehicle) -> Traffic:
        return self.traffic.get(vehicle.profile, self.traffic.get(None, FREE_FLOW))

    @property
    def dimensions(self) -> int:
        """The length of every non-empty Amounts."""
        return len(self.units.exponents)


@dataclass(frozen=True)
class Solution:
    tours: Sequence[Tour]  # those with steps; an order in none of them is left out
    iterations: int = 0
    deferred: frozenset[int] = frozenset()  # left-out orders that the algorithm's own rule keeps for another day
    memory: Mapping[str, Any] = field(default_factory=dict)  # JSON, stored with the plan
