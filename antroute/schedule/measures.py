"""What a timed route drives, takes and costs, read off its stops."""

import math
from collections.abc import Sequence
from itertools import pairwise

from antroute.records import VISITS, Stop, Vehicle, Window, World, exceeds


def windows_of(world: World, vehicle: Vehicle, stop: Stop) -> Sequence[Window]:
    if stop.type in VISITS:
        return world.orders[stop.ref].visit(stop.type).windows
    return vehicle.breaks[stop.ref].choices if stop.type == "break" else [world.depots[stop.ref].window]


def lateness(windows: Sequence[Window], start: float) -> float:
    return start - windows[-1][1] if windows and exceeds(start, windows[-1][1]) else 0.0


def id_of(world: World, vehicle: Vehicle, stop: Stop) -> str:
    if stop.type in VISITS:
        return world.orders[stop.ref].id
    return vehicle.breaks[stop.ref].id if stop.type == "break" else world.depots[stop.ref].id


def duration(stops: Sequence[Stop]) -> float:
    return stops[-1].finish - stops[0].departure


def overtime(vehicle: Vehicle, stops: Sequence[Stop]) -> float:
    return lateness([vehicle.shift], stops[-1].finish)


def setting_off(before: Stop, stop: Stop) -> float:
    """When the vehicle heads for a stop."""
    return before.departure if stop.set_off is None else stop.set_off


def distance(world: World, vehicle: Vehicle, stops: Sequence[Stop]) -> float:
    network = world.network_of(vehicle)
    placed = [(world.place(stop), stop.length) for stop in stops if stop.type != "break"]
    legs = (
        network.leg(origin, place)[0] if length is None else length for (origin, _), (place, length) in pairwise(placed)
    )
    return sum(leg for leg in legs if leg < math.inf)  # a driver may report a way that the matrix does not know


def price(world: World, vehicle: Vehicle, stops: Sequence[Stop]) -> tuple[float, float]:
    """A route's distance and cost."""
    driven = distance(world, vehicle, stops)
    cost = vehicle.fixed_cost + vehicle.cost_per_distance * driven + vehicle.cost_per_duration * duration(stops)
    cost += vehicle.overtime_cost and vehicle.overtime_cost * overtime(vehicle, stops)
    for stop in stops:
        if (
            stop.type in VISITS
            and not stop.is_void
            and (visit := world.orders[stop.ref].visit(stop.type)).lateness_cost
        ):
            cost += visit.lateness_cost * lateness(visit.windows, stop.start)
    return driven, cost
