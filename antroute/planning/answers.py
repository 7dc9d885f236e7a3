"""A plan's state in the words of the contract."""

import json
import math
from collections.abc import Iterator, Mapping
from functools import partial

from antroute import model
from antroute.collector import without_collection
from antroute.model import Plan
from antroute.model.checking.checks import unknown_vehicle
from antroute.planning.state import Notice, PlanState
from antroute.planning.stop_answers import Json, stops_json, stops_of
from antroute.planning.waiting import waiting
from antroute.records import Route, exceeds
from antroute.schedule.measures import duration, overtime


@without_collection()
def plan_of(state: PlanState) -> Plan:
    return Plan.model_validate(_identity(state) | timetable_of(state))


@without_collection()
def plan_json(state: PlanState) -> tuple[bytes, dict[str, bytes]]:
    """The plan's JSON without its `routes`, and that of each route by its vehicle, in the plan's order.

    A route that a change left alone is the same object as in the version before.
    """
    routes = {
        route.vehicle: state.memo.get(
            ("json", route.vehicle), _sources(state, route), partial(_route_json, state, route)
        )
        for route in state.ordered_routes()
    }
    rest = Plan.model_validate(_identity(state) | _totals(state) | {"routes": []})
    return rest.model_dump_json(exclude={"routes"}).encode(), routes


def remember_json(state: PlanState, routes: Mapping[str, bytes]) -> None:
    """Takes over what `plan_json` gave for this version in another process."""
    for name, route in state.routes.items():
        state.memo.put(("json", name), _sources(state, route), routes[name])


def _sources(state: PlanState, route: Route) -> tuple[object, ...]:
    """All that a route's JSON is made from, besides its orders, which a key fixes for good."""
    head, name = state.head, route.vehicle
    shared = state.depots, head.timebase, head.load_names
    return route, state.world.vehicle(name), head.is_broken(name), waiting(state, route), *shared


def _route_json(state: PlanState, route: Route) -> bytes:
    stops, utilisation = stops_json(state, route)
    around = model.Route.model_validate(_route(state, route, [], utilisation)).model_dump_json().encode()
    return around.replace(b'"stops":[]', b'"stops":[%b]' % stops, 1)


def route_of(state: PlanState, route: Route) -> model.Route:
    return model.Route.model_validate(_route(state, route, *stops_of(state, route)))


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
    routes = [_route(state, route, *stops_of(state, route)) for route in state.ordered_routes()]
    return _totals(state) | {"routes": routes}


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


def _route(state: PlanState, route: Route, stops: list[Json], utilisation: float) -> Json:
    vehicle = state.world.vehicle(route.vehicle)
    return {
        "vehicle": route.vehicle,
        "depot": state.depots[route.stops[0].ref].id,
        "cost": route.cost,
        "distance": route.distance,
        "duration": duration(route.stops),
        "overtime": overtime(vehicle, route.stops) if vehicle.max_overtime or vehicle.overtime_cost else 0.0,
        "utilisation": utilisation,
        "stops": stops,
        "out_of_service": state.head.is_broken(route.vehicle),
        "road_profile": state.travel_map.road_profile_of(vehicle.profile),
        "waiting": waiting(state, route),
        "metadata": _metadata(vehicle.metadata),
    }


def warnings_of(state: PlanState) -> list[Notice]:
    head = state.head
    sources = state.ordered_routes(), dict(state.fleet), dict(state.singles), head.out_of_service, head.timebase
    return [*head.warnings, *head.notices, *state.memo.get("warnings", sources, lambda: list(_late_ends(state)))]


def _late_ends(state: PlanState) -> Iterator[Notice]:
    head, vehicle_of, tell = state.head, state.world.vehicle, state.head.timebase.tell
    for route in state.ordered_routes():
        vehicle, last = vehicle_of(route.vehicle), route.stops[-1]
        left = route.stops[0].departure
        fine = last.finish <= vehicle.shift[1] and last.finish <= left + vehicle.max_duration and last.type == "end"
        if fine or not route.committed or head.is_broken(route.vehicle):
            continue
        if exceeds(last.finish, due := min(vehicle.deadline, left + vehicle.max_duration)):
            yield "overtime", route.vehicle, f"finishes at {tell(last.finish)}; it should have by {tell(due)}"
        if vehicle.end != "open" and last.type != "end":
            yield "no_way_home", route.vehicle, "there is no way from its last stop to a depot that it may end at"


def _metadata(text: str | None) -> Json | None:
    return None if text is None else json.loads(text)
