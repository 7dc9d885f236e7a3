"""Offers a customer as the first stop of a new trip, or as the last of a trip that is cut short."""

from antroute.kernels.haco.bounds import least_duration_price
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.hubs import may_reload_first
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.kernels.haco.offers import offer
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.sequence import may_follow, may_precede
from antroute.kernels.haco.travel import drive_between, leg_from, leg_to
from antroute.kernels.haco.windows import reaching
from antroute.kernels.jit import inline, part


@inline
def offer_reloads(
    instance: Instance,
    colony: Colony,
    routes: Routes,
    route: int,
    position: int,
    stop: int,
    surcharge: float,
    most: float,
) -> None:
    """After this position, at each hub where that may cost less than `most`."""
    vehicle, before, after = routes.vehicle[route], routes.node[route, position], routes.node[route, position + 1]
    leg, rate = routes.leg[route, position], instance.cost_per_distance[vehicle]
    inward, outward = leg_to(instance, vehicle, stop, before), leg_from(instance, vehicle, stop, after)
    for index in range(instance.hub_count[vehicle] if instance.hub_choice else 1):
        hub = instance.hubs[vehicle, index]
        opening = leg_to(instance, vehicle, hub, before) + leg_to(instance, vehicle, stop, hub) + outward - leg
        closing = inward + leg_from(instance, vehicle, stop, hub) + leg_from(instance, vehicle, hub, after) - leg
        if surcharge + rate * min(opening, closing) >= most:
            continue
        source = instance.source[stop] if instance.sourced and instance.source[stop] != NONE else hub
        begins = before < instance.stops or (position == 0 and may_reload_first(instance, vehicle, hub))
        if begins and source == hub and may_precede(instance, routes, route, position, stop):
            _offer(instance, colony, routes, route, position, hub, stop, surcharge, opening, most)
        if after < instance.stops and may_follow(instance, routes, route, position, stop):
            _offer(instance, colony, routes, route, position, stop, hub, surcharge, closing, most)


@part
def offer_way_round(
    instance: Instance, colony: Colony, routes: Routes, route: int, position: int, stop: int, fee: float, most: float
) -> None:
    """The same where a leg cannot be driven. That is rare, so it stays out of the scan's loop."""
    offer_reloads(instance, colony, routes, route, position, stop, fee, most)


@part
def _offer(
    instance: Instance,
    colony: Colony,
    routes: Routes,
    route: int,
    position: int,
    one: int,
    two: int,
    surcharge: float,
    added: float,
    most: float,
) -> None:
    price = surcharge + instance.cost_per_distance[routes.vehicle[route]] * added
    if price < most and instance.windows:
        price += _least_time_price(instance, routes, route, position, one, two)
    if price < most:
        stop, depot = min(one, two), max(one, two)
        offer(instance, colony, routes, stop, price, added, route, position, depot, position + int(two == depot))


@inline
def _least_time_price(instance: Instance, routes: Routes, route: int, position: int, one: int, two: int) -> float:
    """For a stop and a reload. The trip's own release is left out, since its goods may go with the other half."""
    vehicle, here, after = routes.vehicle[route], routes.node[route, position], routes.node[route, position + 1]
    clock, added = routes.depart[route, position], -routes.drive[route, position]
    for node in (one, two):
        drive = drive_between(instance, vehicle, here, node)
        clock = max(reaching(instance, node, clock, drive), instance.ready[node])
        if clock > instance.due[node]:
            return NO_WAY
        here, clock, added = node, clock + instance.service[node], added + drive + instance.service[node]
    drive = drive_between(instance, vehicle, here, after)
    if reaching(instance, after, clock, drive) > routes.latest[route, position + 1]:
        return NO_WAY
    return least_duration_price(instance, routes, route, added + drive, 0.0, FOREVER) if instance.durations else 0.0
