"""Finds a customer's cheapest position within one route, and notes it in the colony if it beats `price`.

Summaries judge a position in constant time. Where they only bound its price, it is left as an offer, for
`offers.settle`. A `surcharge` is what the route costs the order at any position.
"""

from antroute.kernels.chance import Chance, below
from antroute.kernels.haco.bounds import least_time_price
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.kernels.haco.loads import customer_fits
from antroute.kernels.haco.offers import choose, is_tight, offer, propose, settle
from antroute.kernels.haco.reloads import offer_reloads, offer_way_round
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.sequence import may_follow, may_precede
from antroute.kernels.haco.travel import drive_time, leg_from, leg_to
from antroute.kernels.jit import inline, part

BLINK = 100  # an ant overlooks one position in this many


@inline
def scan_for_shortest(
    instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int, stop: int, surcharge: float
) -> None:
    """Where the shortest detour is also the cheapest and the likeliest to fit, the loop needs no branch."""
    vehicle, nodes, legs = routes.vehicle[route], routes.node[route], routes.leg[route]
    overlooked = below(chance, BLINK) if colony.blinking else NONE
    least, best = NO_WAY, 0
    first = _first_in_time(instance, routes, route, stop, 0.0) if instance.windows else 0
    for position in range(first, routes.size[route] + 1):
        if instance.windows and routes.depart[route, position] > instance.due[stop]:
            break
        before, after = nodes[position], nodes[position + 1]
        inward, outward = leg_to(instance, vehicle, stop, before), leg_from(instance, vehicle, stop, after)
        barred = position == overlooked
        if instance.windows:
            start = routes.depart[route, position] + drive_time(instance, vehicle, before, stop, inward)
            start = max(start, instance.ready[stop])
            arrival = start + (instance.service[stop] + drive_time(instance, vehicle, stop, after, outward))
            barred |= (start > instance.due[stop]) | (arrival > routes.latest[route, position + 1])
        added = inward + outward - legs[position] + NO_WAY * int(barred)
        best = position if added < least else best
        least = added if added < least else least
    price = surcharge + instance.cost_per_distance[vehicle] * least
    if price < colony.price and routes.distance[route] + least <= instance.max_distance[vehicle]:
        if instance.timed and not instance.windows:
            inward, outward = (
                leg_to(instance, vehicle, stop, nodes[best]),
                leg_from(instance, vehicle, stop, nodes[best + 1]),
            )
            price += _time_price(instance, routes, route, best, stop, inward, outward)
        if price < colony.price:
            choose(colony, price, route, best, NONE, 0)


@part
def scan(
    instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int, stop: int, surcharge: float
) -> None:
    """In an intricate route the position with the least bound most often costs just that, which settles the rest."""
    vehicle, nodes, legs = routes.vehicle[route], routes.node[route], routes.leg[route]
    overlooked = below(chance, BLINK) if colony.blinking else NONE
    pay, rate = _least_rates(instance, routes, route, stop)
    reloads, tried = instance.reloads and routes.reloads[route] < instance.max_reloads[vehicle], NONE
    while True:  # for the best position, and if need be once more for all the others
        least, best, best_added = colony.price, NONE, 0.0
        first, until = _span(instance, routes, route, stop, least)
        for position in range(first, routes.size[route] + 1):
            if instance.windows and routes.depart[route, position] > until:
                break
            inward = leg_to(instance, vehicle, stop, nodes[position])
            outward = leg_from(instance, vehicle, stop, nodes[position + 1])
            added = inward + outward - legs[position]
            if surcharge + pay + rate * added >= least:
                if reloads and added > FOREVER:  # there may be a way by a hub
                    offer_way_round(instance, colony, routes, route, position, stop, surcharge, least)
                continue
            price = surcharge + instance.cost_per_distance[vehicle] * added
            if instance.timed:
                price += _time_price(instance, routes, route, position, stop, inward, outward)
            if price >= least and not (reloads and instance.releases):
                continue
            if position == overlooked or routes.distance[route] + added > instance.max_distance[vehicle]:
                continue
            if price >= least or not _trip_takes(instance, routes, route, position, stop):
                if reloads:
                    offer_reloads(instance, colony, routes, route, position, stop, surcharge, least)
            elif tried == NONE:
                least, best, best_added = price, position, added
            elif position != tried:
                offer(instance, colony, routes, stop, price, added, route, position, NONE, 0)
        if best != NONE and least < colony.price:
            propose(instance, colony, routes, stop, least, best_added, route, best, NONE, 0)
        if not instance.intricate:
            return
        settle(instance, colony, routes, stop)
        if best == NONE or is_tight(colony.price, least):
            return
        tried = best


@inline
def _least_rates(instance: Instance, routes: Routes, route: int, stop: int) -> tuple[float, float]:
    """What the stop costs anywhere in the route, and for each unit of its detour. Time is free if it fills a wait."""
    vehicle = routes.vehicle[route]
    if instance.durations and not instance.releases:
        unabsorbed = instance.service[stop] - (routes.duration[route] - routes.least_busy[route])
        wage = instance.cost_per_duration[vehicle] if unabsorbed >= 0 else 0.0
        pace = instance.pace[vehicle] if instance.proportional else 0.0
        return wage * unabsorbed, instance.cost_per_distance[vehicle] + wage * pace
    return 0.0, instance.cost_per_distance[vehicle]


@inline
def _trip_takes(instance: Instance, routes: Routes, route: int, position: int, stop: int) -> bool:
    """Whether the stop suits the trip, which has room for it and can wait at its depot for its release."""
    if not (
        may_follow(instance, routes, route, position, stop) and may_precede(instance, routes, route, position, stop)
    ):
        return False
    if instance.releases:
        release = instance.release[stop] if position == 0 else instance.goods_release[stop]
        if release > routes.load_by[route, position]:
            return False
    return not instance.loads_vary or customer_fits(instance, routes, route, position, stop)


@inline
def _span(instance: Instance, routes: Routes, route: int, stop: int, price: float) -> tuple[int, float]:
    """The first position to scan, and the `depart` at which to stop: beyond them it is too late, or late at a loss."""
    if not instance.soft:
        return _first_in_time(instance, routes, route, stop, 0.0) if instance.windows else 0, instance.due[stop]
    affordable, until = max(price, 0.0) + routes.hidden_lateness[route], instance.due[stop]
    if instance.lateness_cost[stop] > 0:
        until = instance.late_from[stop] + affordable / instance.lateness_cost[stop]
    return _first_in_time(instance, routes, route, stop, affordable / routes.lateness_rate[route]), until


@inline
def _first_in_time(instance: Instance, routes: Routes, route: int, stop: int, lateness: float) -> int:
    """No earlier position can wait for the stop's window, with no more `lateness` after it. Times rise, so bisect."""
    served, first, span = instance.ready[stop] + instance.service[stop], 0, routes.size[route] + 1
    while span > 1:
        half = span >> 1
        latest = routes.latest[route, first + half]
        if instance.soft:
            latest = min(latest, routes.late_after[route, first + half] + lateness)
        first += half * int(latest < served)
        span -= half
    return first


@inline
def _time_price(
    instance: Instance, routes: Routes, route: int, position: int, stop: int, inward: float, outward: float
) -> float:
    vehicle, nodes = routes.vehicle[route], routes.node[route]
    there = drive_time(instance, vehicle, nodes[position], stop, inward)
    onward = drive_time(instance, vehicle, stop, nodes[position + 1], outward)
    return least_time_price(instance, routes, route, position, stop, there, onward)
