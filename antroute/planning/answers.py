"""A plan's state in the words of the contract."""

import json
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from antroute import model
from antroute.collector import without_collection
from antroute.model import UNNAMED, Plan
from antroute.model.checking.checks import unknown_vehicle
from antroute.planning.state import Notice, PlanState
from antroute.planning.waiting import waiting
from antroute.records import NOTHING, VISITS, Evidence, Load, Route, Vehicle, exceeds
from antroute.schedule.audit import duration, lateness, overtime
from antroute.schedule.loads import loads

Json = dict[str, Any]


@without_collection()
def plan_of(state: PlanState) -> Plan:
    return Plan.model_validate(_identity(state) | timetable_of(state))


@without_collection()
def plan_json(state: PlanState) -> tuple[bytes, dict[str, bytes]]:
    """The plan's JSON without its `routes`, and that of each route by its vehicle, in the plan's order.

    A route that a change left alone is the same object as in the version before.
    """
    head, routes = state.head, {}
    for route in state.ordered_routes():
        name = route.vehicle
        sources = route, state.world.vehicle(name), state.depots, head.timebase, head.load_names, head.is_broken(name)
        own = (waiting(state, route),) if head.settings.anticipate else ()
        routes[name] = state.memo.get(("json", name), (*sources, *own), partial(_route_json, state, route))
    rest = Plan.model_validate(_identity(state) | _totals(state) | {"routes": []})
    return rest.model_dump_json(exclude={"routes"}).encode(), routes


def _route_json(state: PlanState, route: Route) -> bytes:
    return route_of(state, route).model_dump_json().encode()


def route_of(state: PlanState, route: Route) -> model.Route:
    return model.Route.model_validate(_route(state, route))


def empty_route(state: PlanState, name: str) -> model.Route | None:
    """That of a vehicle with no stops; None if the fleet has no such vehicle."""
    if unknown_vehicle(name, state.fleet, single=True):
        return None
    vehicle = state.world.vehicle(name)
    own = {"out_of_service": state.head.is_broken(name), "metadata": _metadata(vehicle.metadata)}
    return model.Route(
        vehicle=name, depot=state.depots[vehicle.depot].id, cost=0, distance=0, duration=0, stops=[], **own
    )


def _identity(state: PlanState) -> Json:
    head, effort, show = state.head, state.head.effort, state.head.timebase.show
    solver = {"algorithm": head.settings.algorithm, "seed": effort.seed, "iterations": effort.iterations}
    return {
        "id": head.id,
        "version": head.version,
        "now": None if head.now is None else show(head.now),
        "solver": solver | {"seconds": effort.seconds},
        "road_profile": state.travel_map.road_profile,
        "positions": [
            {"vehicle": name, "location": position.location, "time": show(position.time)}
            for name in sorted(state.logbooks)
            if (position := state.logbooks[name].position)
        ],
    }


def timetable_of(state: PlanState) -> Json:
    return _totals(state) | {"routes": [_route(state, route) for route in state.ordered_routes()]}


def _totals(state: PlanState) -> Json:
    routes = state.routes.values()
    return {
        "cost": state.cost,
        "distance": math.fsum(route.distance for route in routes),
        "duration": math.fsum(duration(route.stops) for route in routes),
        "vehicles_used": len(routes),
        "open_depots": [depot.id for depot in state.open_depots],
        "unassigned": [unassigned(state, key) for key in sorted(state.left_out)],
        "warnings": [{"code": code, "id": name, "detail": detail} for code, name, detail in warnings_of(state)],
    }


def unassigned(state: PlanState, key: int) -> Json:
    order, why = state.orders[key], state.left_out[key]
    return {"id": order.id, "reason": why.reason, "detail": why.detail, "metadata": _metadata(order.metadata)}


def _route(state: PlanState, route: Route) -> Json:
    vehicle, carried = state.world.vehicle(route.vehicle), loads(state.orders, route.stops)
    return {
        "vehicle": route.vehicle,
        "depot": state.depots[route.stops[0].ref].id,
        "cost": route.cost,
        "distance": route.distance,
        "duration": duration(route.stops),
        "overtime": overtime(vehicle, route.stops) if vehicle.max_overtime or vehicle.overtime_cost else 0.0,
        "utilisation": _utilisation(vehicle, carried),
        "stops": list(_stops(state, vehicle, route, carried)),
        "out_of_service": state.head.is_broken(route.vehicle),
        "road_profile": state.travel_map.road_profile_of(vehicle.profile),
        "waiting": waiting(state, route),
        "metadata": _metadata(vehicle.metadata),
    }


def _stops(state: PlanState, vehicle: Vehicle, route: Route, carried: list[Load]) -> Iterator[Json]:
    show, names = state.head.timebase.show, state.head.load_names
    plain = names in ((), (UNNAMED,))
    place = None
    for index, (stop, load) in enumerate(zip(route.stops, carried, strict=True)):
        location, metadata, setup = None, None, 0.0
        if stop.type in VISITS:
            order = state.orders[stop.ref]
            visit = order.visit(stop.type)
            name, windows, location, metadata = order.id, visit.windows, visit.location, order.metadata
            setup = 0.0 if stop.is_void else visit.setup_for(vehicle, place)
            place = visit.place
        elif stop.type == "break":
            name, windows = vehicle.breaks[stop.ref].id, (vehicle.breaks[stop.ref].window,)
        else:
            depot = state.depots[stop.ref]
            name, windows, location, metadata = depot.id, (depot.window,), depot.location, depot.metadata
            place = depot.place
        start = show(stop.start)
        yield {
            "type": stop.type,
            "id": name,
            "arrival": start if stop.arrival == stop.start else show(stop.arrival),
            "start": start,
            "setup": setup,
            "departure": show(stop.departure),
            "load": float(load.get(UNNAMED, 0)) if plain else {each: float(load.get(each, 0)) for each in names},
            "status": status_of(route, index),
            "confirmed": stop.evidence >= Evidence.ARRIVAL,
            "outcome": stop.outcome if stop.type in VISITS and stop.evidence == Evidence.DEPARTURE else None,
            "lateness": 0.0 if stop.is_void else lateness(windows, stop.start),
            "location": location,
            "metadata": _metadata(metadata),
        }


def _utilisation(vehicle: Vehicle, carried: list[Load]) -> float:
    limits = [(name, limit) for name, limit in (vehicle.capacity or {}).items() if limit]
    return min(
        1e15,
        float(max((max(load.get(name, NOTHING) for load in carried) / limit for name, limit in limits), default=0)),
    )


def status_of(route: Route, index: int) -> model.StopStatus:
    if route.stops[index].is_void:
        return "cancelled"
    return "planned" if index >= route.committed else "done" if index < route.done else "committed"


def warnings_of(state: PlanState) -> Iterator[Notice]:
    yield from (*state.head.warnings, *state.head.notices)
    tell = state.head.timebase.tell
    for route in state.ordered_routes():
        if not route.committed or state.head.is_broken(route.vehicle):
            continue
        vehicle, last = state.world.vehicle(route.vehicle), route.stops[-1]
        due = min(vehicle.deadline, route.stops[0].departure + vehicle.max_duration)
        if exceeds(last.finish, due):
            yield "overtime", route.vehicle, f"finishes at {tell(last.finish)}; it should have by {tell(due)}"
        if vehicle.end != "open" and last.type != "end":
            yield "no_way_home", route.vehicle, "there is no way from its last stop to a depot that it may end at"


def _metadata(text: str | None) -> Json | None:
    return None if text is None else json.loads(text)
