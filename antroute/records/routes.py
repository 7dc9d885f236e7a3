"""Timed routes, and what their stops refer to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

from antroute.records.problem import Depot, Order, Vehicle, entry_of
from antroute.records.values import Record, StopType
from antroute.travel import FREE_FLOW, Network, Traffic, TravelMap

VISITS = frozenset({"customer", "pickup", "delivery"})
LOADINGS = frozenset({"start", "reload"})
DEPOT_CALLS = frozenset({"start", "reload", "end"})


class Evidence(IntEnum):
    """What says that a vehicle was at a stop."""

    CLOCK = 0  # nothing but the timetable
    POSITION = 1  # a position showed it there
    ESTIMATE = 2  # a report of when it will leave
    ARRIVAL = 3
    DEPARTURE = 4


class Stop(Record, frozen=True, omit_defaults=True):
    type: StopType
    ref: int  # the key of an order, the index of a depot, or the index of one of the vehicle's breaks
    arrival: float = 0.0
    start: float = 0.0
    finish: float = 0.0
    departure: float = 0.0
    cargo: tuple[int, ...] = ()  # at a start or a reload: the orders whose goods are on board on leaving
    outcome: Literal["served", "failed", "void"] = "served"  # void: called off on the way, so only the drive stays
    evidence: Evidence = Evidence.CLOCK
    left: bool = False  # the vehicle is known to have gone, so `departure` is no longer ours to choose
    set_off: float | None = None  # when the vehicle heads for it, if that is later than leaving the stop before
    length: float | None = None  # of the drive to it, if that led by way of a reported position
    transfers: tuple[tuple[int, bool], ...] = ()  # after it: each order whose goods came on board (True), or went

    @property
    def is_void(self) -> bool:
        return self.outcome == "void"

    @property
    def serves(self) -> bool:
        """Whether an order is served here, or will be."""
        return self.type in VISITS and self.outcome == "served"


class Route(Record, frozen=True):
    vehicle: str  # its name
    stops: tuple[Stop, ...]
    distance: float = 0.0
    cost: float = 0.0
    committed: int = 0  # the vehicle is bound to so many of the stops
    done: int = 0  # and has so many behind it


@dataclass(frozen=True)
class World:
    """What the references in a route refer to."""

    network: Network
    depots: Sequence[Depot]
    fleet: Mapping[str, Vehicle]
    orders: Mapping[int, Order]
    singles: Mapping[str, Vehicle] = field(
        default_factory=dict
    )  # vehicles such as `van#2` that differ from their entry
    networks: Mapping[str | None, Network] = field(default_factory=dict)  # by profile, in place of `network`
    traffic: Mapping[str | None, Traffic] = field(default_factory=dict)  # by profile; that of None is for all others

    @classmethod
    def of(
        cls,
        travel_map: TravelMap,
        depots: Sequence[Depot],
        fleet: Mapping[str, Vehicle],
        orders: Mapping[int, Order],
        singles: Mapping[str, Vehicle],
    ) -> "World":
        return cls(travel_map.network, depots, fleet, orders, singles, travel_map.networks, travel_map.traffic)

    def network_of(self, vehicle: Vehicle) -> Network:
        return self.network if vehicle.profile is None else self.networks.get(vehicle.profile, self.network)

    def traffic_of(self, vehicle: Vehicle) -> Traffic:
        return self.traffic.get(vehicle.profile, self.traffic.get(None, FREE_FLOW)) if self.traffic else FREE_FLOW

    def vehicle(self, name: str) -> Vehicle:
        return self.singles.get(name) or self.fleet[entry_of(name)]

    def latest(self, key: int) -> int:
        """The key of an order's latest version, by which its goods are known."""
        return self.orders[key].heir or key

    def place(self, stop: Stop) -> int:
        """Where a stop other than a break is."""
        return self.orders[stop.ref].visit(stop.type).place if stop.type in VISITS else self.depots[stop.ref].place
