"""Finds a shipment's cheapest pair of positions within one route, as `scans` does for a customer."""

from antroute.kernels.chance import Chance, below
from antroute.kernels.haco.bounds import least_duration_price, least_lateness_price
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import FOREVER, Instance
from antroute.kernels.haco.loads import shipment_fits
from antroute.kernels.haco.offers import propose
from antroute.kernels.haco.rides import rides_allow
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.scans import BLINK
from antroute.kernels.haco.service import service_at, setup_change
from antroute.kernels.haco.travel import drive_time, leg_from, leg_to
from antroute.kernels.haco.windows import latest_arrival, leaving, reached
from antroute.kernels.jit import part


@part
def scan_for_shipment(
    instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int, pickup: int, surcharge: float
) -> None:
    """For each position of the pickup, drives on with the shipment aboard and tries the delivery after each stop."""
    vehicle, size, nodes, legs = routes.vehicle[route], routes.size[route], routes.node[route], routes.leg[route]
    drives, latest, spared = routes.drive[route], routes.latest[route], instance.longest_setup
    drop, rate = pickup + 1, instance.cost_per_distance[vehicle]
    max_ride = instance.max_ride[drop] if instance.rides else FOREVER
    boarded = instance.ready[pickup] + instance.service[pickup]
    for first in range(size + 1):
        if latest[first + 1] + spared < boarded:
            continue
        if routes.depart[route, first] > instance.due[pickup]:
            break
        if instance.releases and first == 0 and instance.release[pickup] > routes.load_by[route, 0]:
            continue
        leg, away = (
            leg_to(instance, vehicle, pickup, nodes[first]),
            leg_from(instance, vehicle, pickup, nodes[first + 1]),
        )
        if instance.metric and surcharge + rate * (leg + away - legs[first]) >= colony.price:
            continue
        drive = drive_time(instance, vehicle, nodes[first], pickup, leg)
        clock = reached(instance, vehicle, pickup, leaving(instance, routes, route, first, 0.0), drive)
        here, service = int(pickup), service_at(instance, vehicle, nodes[first], pickup)
        detour, delay = leg, drive + service  # so far, less the legs that they have replaced
        ride, ride_ends = 0.0, latest[first + 1] + spared + max_ride
        for second in range(first, size + 1):
            if clock > instance.due[here] or not shipment_fits(instance, routes, route, second, pickup):
                break
            clock = max(clock, instance.ready[here]) + service
            if instance.releases:
                clock = max(clock, routes.trip_release[route, second])
            after = nodes[second + 1]
            if clock > instance.due[drop] or clock > latest[second + 1] + spared or ride > max_ride:
                break
            inward, outward = leg_to(instance, vehicle, drop, here), leg_from(instance, vehicle, drop, after)
            added = detour + inward + outward - legs[second]
            price = surcharge + rate * added
            if price < colony.price and routes.distance[route] + added <= instance.max_distance[vehicle]:
                there = drive_time(instance, vehicle, here, drop, inward)
                onward = drive_time(instance, vehicle, drop, after, outward)
                unloading = service_at(instance, vehicle, here, drop)
                change = setup_change(instance, vehicle, nodes[second], drop, after)
                start = max(reached(instance, vehicle, drop, clock, there), instance.ready[drop])
                arrival = reached(instance, vehicle, after, start + unloading, onward)
                fits = start <= instance.due[drop] and arrival <= latest_arrival(
                    instance, routes, route, second + 1, change
                )
                longer, saved = there + unloading + onward - drives[second], min(change, 0.0)
                if instance.rides:
                    fits &= ride + there <= max_ride and start <= ride_ends
                    fits &= rides_allow(instance, routes, route, second, longer + saved + delay * int(second == first))
                if fits:
                    if instance.soft:
                        price += least_lateness_price(routes, route, second + 1, arrival + saved, 0.0)
                    if instance.durations:
                        price += least_duration_price(
                            instance, routes, route, delay + longer + change, arrival, FOREVER
                        )
                    if price < colony.price and not (colony.blinking and below(chance, BLINK) == 0):
                        propose(instance, colony, routes, pickup, price, added, route, first, drop, second + 1)
            drive = drives[second]
            if second == first:
                detour += away - legs[first]
                drive = drive_time(instance, vehicle, pickup, after, away)
                change = setup_change(instance, vehicle, nodes[first], pickup, after)
                delay += drive - drives[first]
                if surcharge + rate * detour >= colony.price:
                    break
                if not rides_allow(instance, routes, route, first, delay + min(change, 0.0)):
                    break
                delay += change
            service = service_at(instance, vehicle, here, after)
            here, clock, ride = after, reached(instance, vehicle, after, clock, drive), ride + drive + service
