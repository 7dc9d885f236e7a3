"""A route's stops in the words of the contract: as data for the models, and straight as JSON, which is far quicker."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import orjson

from antroute.model import UNNAMED, StopStatus
from antroute.planning.state import PlanState
from antroute.records import NOTHING, VISITS, Evidence, Load, Route, Stop, Vehicle
from antroute.schedule.loads import loads, trip_loads, trips
from antroute.schedule.measures import lateness

Json = dict[str, Any]

_GAP = b"\0"  # in place of a status, which changes with the clock while all else stays. JSON never holds this byte.
_VOID = b"\1"  # before the gap of a stop that is cancelled, whatever the clock


def status_of(route: Route, index: int) -> StopStatus:
    if route.stops[index].is_void:
        return "cancelled"
    return "planned" if index >= route.committed else "done" if index < route.done else "committed"


def stops_of(state: PlanState, route: Route) -> tuple[list[Json], float]:
    """The stops, and the route's utilisation."""
    vehicle, carried = state.world.vehicle(route.vehicle), loads(state.orders, route.stops)
    stops = _stops(state, vehicle, route.stops, carried, None)
    return [stop | {"status": status_of(route, at)} for at, stop in enumerate(stops)], _utilisation(vehicle, carried)


def stops_json(state: PlanState, route: Route) -> tuple[bytes, float]:
    """The same, as the inside of a JSON list. Only the trips that have changed are written anew."""
    head, vehicle, written = state.head, state.world.vehicle(route.vehicle), []
    for number, trip in enumerate(trips(route.stops)):
        sources = trip, vehicle, state.depots, head.timebase, head.load_names
        written.append(state.memo.get(("trip", route.vehicle, number), sources, partial(_trip, state, vehicle, trip)))
    text = b",".join(each for each, _ in written)
    text = text.replace(_GAP, b'"done"', min(route.done, route.committed))
    text = text.replace(_GAP, b'"committed"', max(route.committed - route.done, 0)).replace(_GAP, b'"planned"')
    if _VOID in text:
        for status in (b'"done"', b'"committed"', b'"planned"'):
            text = text.replace(_VOID + status, b'"cancelled"')
    return text, max(utilisation for _, utilisation in written)


def _trip(state: PlanState, vehicle: Vehicle, trip: Sequence[Stop]) -> tuple[bytes, float]:
    carried = trip_loads(state.orders, trip)[:-1]
    stops = list(_stops(state, vehicle, trip, carried, orjson.Fragment(_GAP)))
    for stop, fields in zip(trip, stops, strict=True):
        if stop.outcome == "void":
            fields["status"] = orjson.Fragment(_VOID + _GAP)
    return orjson.dumps(stops)[1:-1], _utilisation(vehicle, carried)


def _stops(
    state: PlanState, vehicle: Vehicle, stops: Sequence[Stop], carried: Sequence[Load], status: object
) -> Iterator[Json]:
    """Exactly as `model.Stop` writes them, from a call at a depot on."""
    show, names, orders = state.head.timebase.show, state.head.load_names, state.orders
    plain = names in ((), (UNNAMED,))
    place = None
    for stop, load in zip(stops, carried, strict=True):
        location, metadata, setup, outcome, void = None, None, 0.0, None, stop.outcome == "void"
        if stop.type in VISITS:
            order = orders[stop.ref]
            visit = order.visit(stop.type)
            name, windows, location, metadata = order.id, visit.windows, visit.location, order.metadata
            setup, place = 0.0 if void else visit.setup_for(vehicle, place), visit.place
            outcome = stop.outcome if stop.evidence == Evidence.DEPARTURE else None
        elif stop.type == "break":
            name, windows = vehicle.breaks[stop.ref].id, (vehicle.breaks[stop.ref].window,)
        else:
            depot = state.depots[stop.ref]
            name, windows, location, metadata = depot.id, (depot.window,), depot.location, depot.metadata
            place = depot.place
        start = show(stop.start)
        fields = {
            "type": stop.type,
            "id": name,
            "arrival": start if stop.arrival == stop.start else show(stop.arrival),
            "start": start,
            "setup": setup,
            "departure": show(stop.departure),
            "load": float(load.get(UNNAMED, 0)) if plain else {each: float(load.get(each, 0)) for each in names},
            "status": status,
            "confirmed": stop.evidence >= Evidence.ARRIVAL,
            "outcome": outcome,
            "lateness": lateness(windows, stop.start) if windows and not void else 0.0,
            "location": location,
            "metadata": None if metadata is None else json.loads(metadata),
        }
        if not setup:
            del fields["setup"]
        if outcome is None:
            del fields["outcome"]
        yield fields


def _utilisation(vehicle: Vehicle, carried: Sequence[Load]) -> float:
    limits = [(name, limit) for name, limit in (vehicle.capacity or {}).items() if limit]
    shares = (max([load.get(name, NOTHING) for load in carried]) / limit for name, limit in limits)
    return min(1e15, float(max(shares, default=0)))
