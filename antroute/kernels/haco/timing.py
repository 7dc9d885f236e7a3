"""The exact timing of an intricate route, as it is or with an order more: a prefix joined to a suffix."""

from typing import NamedTuple

from antroute.kernels.haco.bounds import overtime_price
from antroute.kernels.haco.extension import Labels, Step, extend_prefixes, set_off, step_to
from antroute.kernels.haco.instance import FOREVER, LEAVE_FROM, NO_WAY, NONE, Instance
from antroute.kernels.haco.label_cache import forget_changes, prefixes_at, suffixes_at
from antroute.kernels.haco.labels import LABEL, read
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.segments import least_duration, then
from antroute.kernels.haco.travel import drive_between, leg_from
from antroute.kernels.jit import inline, part

MOST_RETRIES = 12  # later times of leaving that are tried for a route that is too long


class Timing(NamedTuple):
    cost: float  # of duration, lateness, overtime and the way to a farther end, or NO_WAY
    lateness: float  # its part of that
    overtime: float  # likewise
    duration: float
    busy: float  # the least of any way that is on time
    departure: float
    retry: float  # where some way is too long: the departure that would mend that, or else FOREVER. Otherwise NO_WAY


class Insertion(NamedTuple):
    """Each stop goes after a position of the route as it is. What is not needed is NONE."""

    stop: int
    position: int
    drop: int
    drop_position: int
    distance: float  # that it adds


@inline
def time_route(instance: Instance, routes: Routes, route: int, afresh: bool) -> Timing:
    """Sets `routes.departure` too. `afresh` uses no suffixes, so that the result depends on nothing but the route."""
    forget_changes(instance, routes, route)
    size = routes.size[route]
    position = size if afresh else min(size + 2 - routes.suffixes_known[route], size)
    return _time(instance, routes, route, position, Insertion(NONE, NONE, NONE, NONE, 0.0), NO_WAY)


@inline
def time_insertion(instance: Instance, routes: Routes, route: int, insertion: Insertion, most: float) -> Timing:
    """May give up once lateness costs more than `most`."""
    forget_changes(instance, routes, route)
    held_up = _trip_held_up(instance, routes, route, insertion)
    return _time(instance, routes, route, insertion.position if held_up == NONE else held_up, insertion, most)


@inline
def _trip_held_up(instance: Instance, routes: Routes, route: int, insertion: Insertion) -> int:
    """The position at which a trip starts that must wait longer for the new stop's goods, or NONE."""
    stop, position = insertion.stop, insertion.position
    if not instance.releases or stop == NONE or instance.goods_release[stop] <= routes.trip_release[route, position]:
        return NONE
    while routes.node[route, position] < instance.stops:
        position -= 1
    return position


@part
def _time(instance: Instance, routes: Routes, route: int, position: int, insertion: Insertion, most: float) -> Timing:
    """Lateness is accepted for the sake of leaving later only where the route would otherwise be too long."""
    vehicle, prefixes = routes.vehicle[route], prefixes_at(instance, routes, route, position)
    leave, retries = instance.shift_start[vehicle], MOST_RETRIES if instance.soft else 0
    while True:
        timing = _drive_on(instance, routes, route, prefixes, position, insertion, most)
        routes.departure = max(timing.departure, leave)
        if timing.cost < NO_WAY or timing.retry >= NO_WAY or retries == 0 or instance.under_way[vehicle]:
            return timing
        later = later_departure(instance, vehicle, leave, timing.retry)
        if later >= FOREVER:
            return timing
        leave, retries, position, row = later, retries - 1, 0, routes.spare_labels[1]
        prefixes = Labels(row, 0, set_off(instance, vehicle, leave, row))


@inline
def later_departure(instance: Instance, vehicle: int, leave: float, retry: float) -> float:
    """The `retry`, unless a time between the two spares the vehicle a break."""
    for owed in range(instance.first_break[vehicle], instance.first_break[vehicle + 1]):
        if instance.breaks[owed, LEAVE_FROM] > leave:
            retry = min(retry, instance.breaks[owed, LEAVE_FROM])
    return retry


@inline
def _drive_on(
    instance: Instance, routes: Routes, route: int, prefixes: Labels, position: int, insertion: Insertion, most: float
) -> Timing:
    """Extends the prefixes of a position past the insertion, and on until a suffix can take over without lateness."""
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    stop, after, here, side = insertion.stop, insertion.position, nodes[position], 0
    held_up, best = _trip_held_up(instance, routes, route, insertion), no_timing()
    joins = not (instance.traffic or (instance.end_choice and instance.end[vehicle] == instance.any_depot))
    while prefixes.first < prefixes.beyond:
        if stop == NONE and position == size:
            timing = finish(instance, routes, route, prefixes, here, insertion.distance, side)
            return timing if timing.cost <= best.cost else best
        if stop == NONE and here == nodes[position] and joins:
            timing = _join(instance, vehicle, prefixes, suffixes_at(instance, routes, route, position))
            if not instance.soft:
                return timing
            best, lateness = timing if timing.cost < best.cost else best, _least_lateness(prefixes)
            if best.lateness <= lateness or lateness > most:
                break

        release = 0.0
        if instance.releases and here >= instance.stops:
            release = routes.trip_release[route, position]
            release = instance.goods_release[insertion.stop] if position == held_up else release
        if position == after:
            node, drive = stop, drive_between(instance, vehicle, here, stop)
            stop, after = (insertion.drop, insertion.drop_position) if stop == insertion.stop else (NONE, NONE)
        else:
            node, drive = nodes[position + 1], routes.drive[route, position]
            if here != nodes[position]:
                drive = drive_between(instance, vehicle, here, node)
            position += 1
        step, row = step_to(instance, vehicle, here, node, drive, release, 0.0, False), routes.spare_labels[side]
        prefixes = Labels(row, 0, extend_prefixes(instance, vehicle, prefixes, step, row, 0))
        here, side = node, 1 - side
    return best


@part
def finish(
    instance: Instance, routes: Routes, route: int, prefixes: Labels, here: int, added: float, side: int
) -> Timing:
    """Drives from the last stop to the end: where there is a choice, the nearest that the vehicle can reach."""
    vehicle, row = routes.vehicle[route], routes.spare_labels[side]
    end, suffixes = instance.end[vehicle], suffixes_at(instance, routes, route, routes.size[route] + 1)
    chooses_end, nearest, best = instance.end_choice and end == instance.any_depot, NO_WAY, no_timing()
    for choice in range(instance.stops, instance.stops + instance.depots) if chooses_end else range(end, end + 1):
        farther = (
            leg_from(instance, vehicle, here, choice) - leg_from(instance, vehicle, here, end) if chooses_end else 0.0
        )
        if farther <= nearest and routes.distance[route] + added + farther <= instance.max_distance[vehicle]:
            step = Step(choice, drive_between(instance, vehicle, here, choice), 0.0, 0.0, 0.0, True)
            arrivals = Labels(row, 0, extend_prefixes(instance, vehicle, prefixes, step, row, 0))
            cost, lateness, overtime, duration, busy, departure, retry = _join(instance, vehicle, arrivals, suffixes)
            cost += instance.cost_per_distance[vehicle] * farther
            if cost < NO_WAY and (farther < nearest or cost < best.cost):
                nearest, best = farther, Timing(cost, lateness, overtime, duration, busy, departure, retry)
            elif best.cost >= NO_WAY and retry < best.retry:
                best = Timing(NO_WAY, NO_WAY, NO_WAY, NO_WAY, NO_WAY, 0.0, retry)
    return best


@inline
def _join(instance: Instance, vehicle: int, prefixes: Labels, suffixes: Labels) -> Timing:
    limit, rate = instance.max_duration[vehicle], instance.cost_per_duration[vehicle]
    least, its_lateness, its_overtime, its_duration, busy, departure, retry = no_timing()
    for at in range(prefixes.first, prefixes.beyond, LABEL):
        before, lateness, owed = read(prefixes.row, at)
        for suffix_at in range(suffixes.first, suffixes.beyond, LABEL):
            after = read(suffixes.row, suffix_at)
            if after.owed == owed and before.earliest <= after.segment.latest:
                whole = then(before, after.segment)
                duration, busy = least_duration(whole), min(busy, whole.busy)
                overtime = overtime_price(instance, vehicle, whole.earliest)
                cost = lateness + overtime + rate * duration
                if duration > limit:
                    retry = min(retry, whole.earliest - limit + instance.tolerance if whole.busy <= limit else FOREVER)
                elif cost < least or (cost == least and duration < its_duration):
                    least, its_lateness, its_overtime, its_duration = cost, lateness, overtime, duration
                    departure = min(whole.latest - instance.tolerance, whole.earliest - whole.busy)
    return Timing(least, its_lateness, its_overtime, its_duration, busy, departure, retry)


@inline
def no_timing() -> Timing:
    return Timing(NO_WAY, NO_WAY, NO_WAY, NO_WAY, NO_WAY, 0.0, NO_WAY)


@inline
def _least_lateness(prefixes: Labels) -> float:
    least = NO_WAY
    for at in range(prefixes.first, prefixes.beyond, LABEL):
        least = min(least, read(prefixes.row, at).lateness)
    return least
