"""The roads that a plan's routes follow, for a map. They are fetched when asked for, and never stored."""

from antroute.model import Geometry, InputError, Plan, Route, fault
from antroute.travel.roads import Point, Roads


def with_geometry(plan: Plan, roads: Roads) -> Plan:
    if plan.road_profile is None:
        raise InputError([fault(("geometry",), "needs a plan whose 'travel' is of type 'osrm'")])
    profiles = [route.road_profile or plan.road_profile for route in plan.routes]
    drawn = {}
    for profile in dict.fromkeys(profiles):
        own = [_points(route) for route, each in zip(plan.routes, profiles, strict=True) if each == profile]
        drawn[profile] = iter(roads.paths(profile, own))
    paths = [next(drawn[profile]) for profile in profiles]
    routes = [
        route.model_copy(update={"geometry": Geometry(coordinates=[(lon, lat) for lat, lon in path])})
        if path
        else route
        for route, path in zip(plan.routes, paths, strict=True)
    ]
    return plan.model_copy(update={"routes": routes})


def _points(route: Route) -> list[Point]:
    locations = (stop.location for stop in route.stops if stop.type != "break")
    return [(at.lat, at.lon) for at in locations if at and at.lat is not None and at.lon is not None]
