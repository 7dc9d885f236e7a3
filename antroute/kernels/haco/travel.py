"""Distances and driving times between nodes: looked up where a full matrix is worth its memory, else computed."""

import math

import numpy as np

from antroute.kernels.haco.instance import CUSTOMER, FOREVER, NO_WAY, PLANE, TABLE, Instance
from antroute.kernels.jit import inline, kernel, part

# The length given to a leg within one address. Below any tolerance, yet it breaks ties in favour of serving an
# address's orders together.
TOGETHER = -(2.0**-32)


@inline
def _profile_of(instance: Instance, vehicle: int) -> int:
    return instance.profile[vehicle] if instance.profiles else 0


@inline
def _row(instance: Instance, profile: int, node: int) -> int:
    return profile * (instance.any_depot + 2) + node


@inline
def leg_from(instance: Instance, vehicle: int, origin: int, destination: int) -> float:
    """A distance, in the quicker form where `origin` stays the same."""
    profile = _profile_of(instance, vehicle)
    if instance.dense:
        return instance.distance_from[_row(instance, profile, origin), destination]
    return _compute(instance, profile, origin, destination, False)


@inline
def leg_to(instance: Instance, vehicle: int, destination: int, origin: int) -> float:
    """The quicker form where `destination` stays the same."""
    profile = _profile_of(instance, vehicle)
    if instance.dense:
        return instance.distance_to[_row(instance, profile, destination), origin]
    return _compute(instance, profile, origin, destination, False)


@inline
def drive_time(instance: Instance, vehicle: int, origin: int, destination: int, distance: float) -> float:
    if instance.proportional:
        return max(distance, 0.0) * instance.pace[vehicle]
    profile = _profile_of(instance, vehicle)
    if instance.dense:
        return instance.duration_from[_row(instance, profile, origin), destination] * instance.pace[vehicle]
    return _compute(instance, profile, origin, destination, True) * instance.pace[vehicle]


@inline
def drive_between(instance: Instance, vehicle: int, origin: int, destination: int) -> float:
    distance = leg_from(instance, vehicle, origin, destination) if instance.proportional else 0.0
    return drive_time(instance, vehicle, origin, destination, distance)


@inline
def _between_places(instance: Instance, profile: int, origin: int, destination: int, duration: bool) -> float:
    if instance.network == TABLE:
        row, column = profile * instance.places + instance.place[origin], instance.place[destination]
        distance, time = instance.distance_table[row, column], instance.duration_table[row, column]
        if max(distance, time) >= NO_WAY:
            return NO_WAY
        if duration:
            return time
    else:
        here, there, stretch = instance.point[origin], instance.point[destination], instance.stretch[profile]
        squared = (here[0] - there[0]) ** 2 + (here[1] - there[1]) ** 2
        if instance.network == PLANE:
            distance = math.sqrt(squared)
            if stretch:
                distance = np.floor(distance * stretch + instance.rounding_offset[profile]) / stretch
        else:
            half_chord = math.sqrt(squared + (here[2] - there[2]) ** 2) / 2
            distance = 2 * math.asin(min(half_chord, 1.0)) * stretch
    return distance if distance > 0 else TOGETHER * (max(origin, destination) < instance.stops)


@part
def _compute(instance: Instance, profile: int, origin: int, destination: int, duration: bool) -> float:
    if destination < instance.any_depot:
        return _between_places(instance, profile, origin, destination, duration)
    if destination > instance.any_depot:
        return 0.0
    least = NO_WAY
    for depot in range(instance.stops, instance.stops + instance.depots):
        least = min(least, _between_places(instance, profile, origin, depot, duration))
    return least


@kernel
def fill_matrices(instance: Instance, profile: int) -> None:
    for origin in range(instance.any_depot):
        row = _row(instance, profile, origin)
        for destination in range(instance.any_depot + 2):
            instance.distance_from[row, destination] = _compute(instance, profile, origin, destination, False)
            if not instance.proportional:
                instance.duration_from[row, destination] = _compute(instance, profile, origin, destination, True)


@kernel
def measure_from_depots(instance: Instance) -> None:
    """Fills `depot_distance`, `least_alone` and `trip_cost`."""
    for stop in range(instance.stops):
        nearest = least = NO_WAY
        for depot in range(instance.depots):
            instance.trip_cost[stop, depot] = FOREVER
        for vehicle in range(instance.vehicles):
            if not instance.under_way[vehicle]:
                out, depot = leg_to(instance, vehicle, stop, instance.start[vehicle]), instance.depot[vehicle]
                both = out + leg_from(instance, vehicle, stop, instance.end[vehicle])
                cost = instance.fixed_cost[vehicle] + instance.cost_per_distance[vehicle] * both
                nearest, least = min(nearest, out), min(least, cost)
                instance.trip_cost[stop, depot] = min(instance.trip_cost[stop, depot], cost)
        instance.depot_distance[stop] = nearest
        instance.least_alone[stop] = least if instance.kind[stop] == CUSTOMER else 0.0
