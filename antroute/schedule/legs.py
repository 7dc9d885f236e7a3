"""A route's open stops as legs to be driven: all that timing needs to know about them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from antroute.records import Break, Stop, StopType, Vehicle, Window, World, exceeds
from antroute.travel import FREE_FLOW, Traffic

NOWHERE = -1  # the depot at the end of an open route, whose last leg is only a chance to take a break


@dataclass(frozen=True)
class Origin:
    """Where and when a vehicle's open stops begin."""

    place: int
    ready: float
    breaks: tuple[tuple[int, Break], ...]  # those that it has not taken, each with its index
    left_at: float | None = None  # when it left its depot; None while it has yet to
    distance: float = 0.0  # driven so far, where that is limited
    loading: bool = True  # it is at its depot, and the trip that it is about to make can still take on goods
    aboard: frozenset[int] = frozenset()  # the orders whose goods it has already
    parked: bool = True  # `place` is that of a stop, and not a position on the road
    rank: int | None = None  # no customer of a lower one may follow on this trip
    rides: tuple[tuple[int, float], ...] = ()  # each shipment on board whose ride is limited, and when that is up


def fresh(world: World, vehicle: Vehicle, now: float = 0.0) -> Origin:
    """The origin of a vehicle that has not left its depot."""
    depot = world.depots[vehicle.depot]
    return Origin(depot.place, max(vehicle.shift[0], depot.window[0], now), tuple(enumerate(vehicle.breaks)))


class Leg(NamedTuple):
    """The drive to a stop, and the stop."""

    type: StopType
    ref: int
    distance: float
    drive: float  # without traffic
    release: float  # the drive does not begin earlier
    windows: tuple[Window, ...]
    service: float  # with the set-up
    lateness_cost: float | None
    traffic: Traffic = FREE_FLOW
    ride: float = math.inf  # at a pickup: the longest ride
    not_before: float = 0.0  # service is put off until then
    taken: int | None = None  # how many breaks come before this stop, where that is laid down

    def begin(self, arrival: float) -> tuple[float, float]:
        """When service starts, and how long after the last window's end that is."""
        arrival = max(arrival, self.not_before) if self.not_before else arrival
        for opens, closes in self.windows:
            if arrival <= closes or not exceeds(arrival, closes):
                return max(arrival, opens), 0.0
        return arrival, arrival - self.windows[-1][1] if self.windows else 0.0

    def latest_start(self, deadline: float, start: float) -> float:
        """The last start by `deadline` that is no more late than `start`, which is known to be possible."""
        for opens, closes in reversed(self.windows):
            if opens <= deadline:
                return max(start, min(deadline, closes))
        return start if self.windows else max(start, deadline)


def leg_to(world: World, vehicle: Vehicle, place: int, stop: Stop, parked: bool = True) -> Leg:
    distance, drive = world.network_of(vehicle).leg(place, world.place(stop))
    way, traffic = (stop.type, stop.ref, distance, drive / vehicle.speed_factor), world.traffic_of(vehicle)
    if stop.type == "reload":
        depot = world.depots[stop.ref]
        return Leg(*way, 0.0, (depot.window,), depot.reload_duration, None, traffic)
    if stop.type == "end":
        opens, closes = world.depots[stop.ref].window
        return Leg(*way, 0.0, ((opens, min(closes, vehicle.deadline)),), 0.0, None, traffic)
    order = world.orders[stop.ref]
    visit, ride = order.visit(stop.type), order.max_ride_time if stop.type == "pickup" else math.inf
    service = visit.setup_for(vehicle, place if parked else None) + visit.service_for(vehicle)
    return Leg(*way, order.release, visit.windows, service, visit.lateness_cost, traffic, ride)


def legs_of(world: World, vehicle: Vehicle, origin: Origin, steps: Sequence[Stop]) -> tuple[list[Leg], list[Leg]]:
    """The legs to the steps, and the legs to each end that the vehicle may choose, nearest first."""
    legs: list[Leg] = []
    place, first = origin.place, 0 if origin.loading else None  # `first` is the leg on which this trip leaves
    for step in steps:
        leg = leg_to(world, vehicle, place, step, origin.parked or bool(legs))
        legs.append(leg)
        if step.type == "reload":
            first = len(legs)
        elif leg.release and first is not None and world.orders[step.ref].from_depot and step.ref not in origin.aboard:
            legs[first] = legs[first]._replace(release=max(leg.release, legs[first].release))
        place = world.place(step)
    if vehicle.end == "open":
        return legs, [Leg("end", NOWHERE, 0.0, 0.0, 0.0, (), 0.0, None)]
    depots = range(len(world.depots)) if vehicle.end == "any_depot" else [vehicle.end]
    ends = [leg_to(world, vehicle, place, Stop("end", depot)) for depot in depots]
    return legs, sorted(ends, key=lambda end: end.distance if end.drive < math.inf else math.inf)
