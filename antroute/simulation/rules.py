"""Whether the stops that are still the plan's to choose keep the rules of the moment."""

import math
from collections.abc import Iterator
from itertools import pairwise

from antroute.model import Customer, Route, Shipment, Stop, Vehicle, seconds
from antroute.simulation.books import work_at
from antroute.simulation.world import DEPOT, World, kind_of


def broken_rules(world: World, route: Route) -> Iterator[tuple[str, str]]:
    """The ids of stops, and what is wrong."""
    stops, vehicle = [stop for stop in route.stops if stop.status == "planned"], world.books.vehicle(route.vehicle)
    if not any(kind_of(stop) not in (DEPOT, "break") for stop in stops):
        return  # it has no choice but to drive to its end
    yield from _order_of_stops(world, vehicle, stops)
    yield from _durations(world, vehicle, stops)
    if vehicle.shift and seconds(stops[-1].start) > seconds(vehicle.shift[1]) + vehicle.max_overtime + world.tick:
        yield route.vehicle, f"ends at {stops[-1].start}, after its shift and its max_overtime"


def _order_of_stops(world: World, vehicle: Vehicle, stops: list[Stop]) -> Iterator[tuple[str, str]]:
    rank = -math.inf
    for stop in stops:
        if stop.type == "reload":
            rank = -math.inf
            if stop.id not in (vehicle.reload_depots or [vehicle.depot]):
                yield stop.id, f"is not a depot where {vehicle.id!r} may reload"
        elif stop.type == "customer" and isinstance(order := world.books.order(stop.id), Customer):
            if order.rank < rank:
                yield stop.id, f"has the rank {order.rank}, and follows a stop with the rank {rank}"
            rank = order.rank


def _durations(world: World, vehicle: Vehicle, stops: list[Stop]) -> Iterator[tuple[str, str]]:
    traffic, slack, picked_up = world.books.traffic_of(vehicle), 2 * world.tick, {}
    placed = [at for at, stop in enumerate(stops) if stop.location]
    for first, last in pairwise(placed):
        before, stop = stops[first], stops[last]
        assert before.location and stop.location
        moving = [
            (seconds(one.departure) - slack, seconds(to.arrival) + slack)
            for one, to in pairwise(stops[first : last + 1])
        ]
        drive = world.streets.drive(before.location, stop.location, vehicle)
        if sum(traffic.driven(*each) for each in moving) < drive / world.streets.doubt:
            yield stop.id, f"is reached at {stop.arrival}, sooner than the roads and the traffic allow"
        if kind_of(stop) == DEPOT:
            continue
        finish = seconds(stop.start) + work_at(world.books.visit(stop.type, stop.id), vehicle, before.location)
        if stop.location == world.books.visit(stop.type, stop.id).location and seconds(stop.departure) < finish - slack:
            yield stop.id, f"is left at {stop.departure}, before its set-up and service are over"
        order = world.books.order(stop.id)
        if stop.type == "pickup":
            picked_up[stop.id] = finish
        elif isinstance(order, Shipment) and order.max_ride_time is not None:
            ride = seconds(stop.start) - picked_up.get(stop.id, math.inf)
            if ride > order.max_ride_time + slack:
                yield stop.id, f"is delivered at {stop.start}, after its max_ride_time"
