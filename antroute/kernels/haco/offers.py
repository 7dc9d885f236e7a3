"""Positions whose price is known only from below. They are priced exactly, the most promising first, until the rest
cannot beat the best."""

from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import NO_WAY, NONE, Instance
from antroute.kernels.haco.penalties import surcharge_for
from antroute.kernels.haco.route_times import time_cost_with
from antroute.kernels.haco.routes import MOST_OFFERS, TRIAL, Routes, splice
from antroute.kernels.haco.summaries import driving_cost, refresh
from antroute.kernels.haco.timing import Insertion
from antroute.kernels.jit import inline, part


@inline
def choose(colony: Colony, price: float, route: int, position: int, second: int, second_position: int) -> None:
    colony.price, colony.route, colony.position = price, route, position
    colony.second, colony.second_position = second, second_position


@inline
def propose(
    instance: Instance,
    colony: Colony,
    routes: Routes,
    order: int,
    price: float,
    added: float,
    route: int,
    position: int,
    drop: int,
    at: int,
) -> None:
    """Takes a position whose price, by the summaries, beats the best.

    Where only a wait might yet spoil a ride, an ant takes the risk: it is undone if that happens.
    """
    if instance.intricate and not (instance.summarised and colony.blinking and not instance.durations):
        offer(instance, colony, routes, order, price, added, route, position, drop, at)
    else:
        choose(colony, price, route, position, drop, at)


@inline
def offer(
    instance: Instance,
    colony: Colony,
    routes: Routes,
    order: int,
    least: float,
    added: float,
    route: int,
    position: int,
    second: int,
    at: int,
) -> None:
    """Notes a choice that costs at `least` this, with the distance that it has `added`."""
    index, row = routes.offers, routes.offered[routes.offers]
    routes.offer_price[index], routes.offer_distance[index], routes.offers = least, added, index + 1
    row[0], row[1], row[2], row[3] = route, position, second, at
    if routes.offers == MOST_OFFERS:
        _settle(instance, colony, routes, order)


@inline
def is_tight(price: float, least: float) -> bool:
    """Whether a price is as low as its bound, but for rounding."""
    return price <= least + 1e-9 * abs(least)


@inline
def settle(instance: Instance, colony: Colony, routes: Routes, order: int) -> None:
    if (instance.intricate or instance.reloads) and routes.offers:
        _settle(instance, colony, routes, order)


@part
def _settle(instance: Instance, colony: Colony, routes: Routes, order: int) -> None:
    prices = routes.offer_price
    while routes.offers:
        best, least = 0, NO_WAY
        for index in range(routes.offers):
            best = index if prices[index] < least else best
            least = prices[index] if prices[index] < least else least
        if least >= colony.price:
            break
        row, distance, last = routes.offered[best], routes.offer_distance[best], routes.offers - 1
        route, position, second, at = row[0], row[1], row[2], row[3]
        prices[best], routes.offer_distance[best], routes.offers = prices[last], routes.offer_distance[last], last
        for column in range(4):
            row[column] = routes.offered[last, column]
        if second >= instance.stops:
            price = _try_out(instance, colony, routes, route, order, position, second, at)
        else:
            price = _time_exactly(instance, colony, routes, route, order, position, second, at, distance)
        if price < colony.price:
            choose(colony, price, route, position, second, at)
            if is_tight(price, least):
                break
    routes.offers = 0


@inline
def _time_exactly(
    instance: Instance,
    colony: Colony,
    routes: Routes,
    route: int,
    stop: int,
    position: int,
    drop: int,
    at: int,
    distance: float,
) -> float:
    vehicle = routes.vehicle[route]
    price = surcharge_for(instance, colony, routes, route, stop) + instance.cost_per_distance[vehicle] * distance
    price -= routes.time_cost[route]
    insertion = Insertion(stop, position, drop, NONE if drop == NONE else at - 1, distance)
    paid = instance.cost_per_duration[vehicle] * routes.least_busy[route] if instance.durations else 0.0
    return price + time_cost_with(instance, routes, route, insertion, colony.price - price - paid)


@part
def _try_out(
    instance: Instance, colony: Colony, routes: Routes, route: int, stop: int, position: int, depot: int, at: int
) -> float:
    """The price of a stop and a reload, by working out the whole new route in the TRIAL row."""
    routes.vehicle[TRIAL] = routes.vehicle[route]
    routes.size[TRIAL] = routes.size[route]
    for index in range(routes.size[route] + 2):
        routes.node[TRIAL, index] = routes.node[route, index]
    splice(routes, TRIAL, position, stop)
    splice(routes, TRIAL, at, depot)
    if not refresh(instance, routes, TRIAL):
        return NO_WAY
    dearer = driving_cost(instance, routes, TRIAL) - driving_cost(instance, routes, route)
    return dearer + surcharge_for(instance, colony, routes, route, stop)
