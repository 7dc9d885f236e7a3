"""Lifts orders out of routes.

Strings are chosen as in J. Christiaens and G. Vanden Berghe, "Slack induction by string removals for vehicle routing
problems", Transportation Science 54(2), 2020.
"""

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony, book, free_if_empty, rewrite, touch
from antroute.kernels.haco.hubs import may_reload_first
from antroute.kernels.haco.instance import DROP, NO_WAY, NONE, Instance
from antroute.kernels.haco.routes import TRIAL, Routes, position_of
from antroute.kernels.haco.summaries import measure_leg, refresh, summarise
from antroute.kernels.jit import inline, part

LIFTED, LIFTED_WITH_WINDOWS = 9, 11  # stops, on average
LONGEST = 12  # string
# With windows, a string may be this long or this share of a route: more of one seldom goes back any other way.
SHORT, SHORT_SHARE = 6, 0.6
FEWEST_STRINGS = 1.8  # rounded down after a random amount is added, so a single string is rare
AGAIN_RATE = 0.05  # chance that a neighbour starts a further string in a route that has had one
PASS_RATE = 0.1  # chance that a route is passed over for a farther one
SPLIT_RATE, SPLIT_RATE_WITH_WINDOWS = 0.5, 0.35  # share of strings that leave a piece in their middle
SPLIT_END_RATE = 0.05  # chance that this piece ends, at each stop


@inline
def order_of(instance: Instance, stop: int) -> int:
    return stop - int(instance.kind[stop] == DROP)


@inline
def add_pending(colony: Colony, order: int) -> None:
    colony.pending[colony.pending_count] = order
    colony.pending_count += 1


@part
def lift_strings(instance: Instance, colony: Colony, routes: Routes, chance: Chance, seed: int) -> None:
    """Lifts a string of consecutive stops out of each of a few routes that pass near the seed."""
    mean_size = max(colony.place_count - colony.left_out_count, 1) / max(colony.used, 1)
    longest, lifted = min(LONGEST, mean_size), float(LIFTED)
    if instance.windows:
        longest = min(longest, max(SHORT_SHARE * mean_size, SHORT))
        lifted = min(max(mean_size / 2, SHORT) + 1, LIFTED_WITH_WINDOWS)
    mean_strings = 2 * lifted / (1 + longest)
    strings = int(FEWEST_STRINGS + uniform(chance) * max(2 * (mean_strings - FEWEST_STRINGS) + 1, 1.0))
    stamp = colony.stamp = colony.stamp + 1
    for rank in range(-1, instance.neighbour_count):
        stop = seed if rank < 0 else instance.neighbours[seed, rank]
        route = colony.route_of[stop]
        if route == NONE or stop >= instance.stops:
            continue
        if colony.seen[route + 1] == stamp and uniform(chance) >= AGAIN_RATE:
            continue
        colony.seen[route + 1] = stamp
        if rank >= 0 and uniform(chance) < PASS_RATE:
            continue
        size = routes.size[route]
        length = min(1 + int(uniform(chance) * min(size, longest)), size)
        spared = 0
        if 1 < length < size and uniform(chance) < (SPLIT_RATE_WITH_WINDOWS if instance.windows else SPLIT_RATE):
            spared = 1
            while length + spared < size and uniform(chance) > SPLIT_END_RATE:
                spared += 1
        span, position = length + spared, position_of(routes, route, stop)
        lowest = max(1, position - span + 1)
        first = lowest + below(chance, min(position, size - span + 1) - lowest + 1)
        gap = first + 1 + below(chance, length - 1) if spared else first
        mark(instance, colony, routes, route, first, gap)
        mark(instance, colony, routes, route, gap + spared, first + span)
        close_gaps(instance, colony, routes, route)
        if routes.reloads[route]:
            _merge_trips(instance, colony, routes, chance, route)
        strings -= 1
        if strings == 0:
            break


@inline
def mark(instance: Instance, colony: Colony, routes: Routes, route: int, first: int, beyond: int) -> None:
    """Makes the orders at these positions pending. `close_gaps` must follow."""
    for position in range(first, beyond):
        node = routes.node[route, position]
        if node < instance.stops and colony.route_of[node] != NONE:
            order = order_of(instance, node)
            colony.route_of[order] = colony.route_of[instance.last_stop[order]] = NONE
            add_pending(colony, order)
            colony.lifted_from[order] = route


@part
def close_gaps(instance: Instance, colony: Colony, routes: Routes, route: int) -> None:
    """Drops the marked stops, and the reloads that they leave with nothing before or after them."""
    touch(colony, route)
    book(instance, colony, routes, route, -1)
    vehicle, nodes, size = routes.vehicle[route], routes.node[route], routes.size[route]
    filled, gap = 0, False
    for position in range(1, size + 2):
        node = nodes[position]
        if node < instance.stops:
            stays = colony.route_of[node] != NONE
        elif position <= size:
            if filled > 0 and nodes[filled] >= instance.stops:  # of two in a row, the later loads the next trip
                filled, gap = filled - 1, True
            stays = filled > 0 or may_reload_first(instance, vehicle, node)
        else:
            stays = True
            if filled > 0 and nodes[filled] >= instance.stops:
                filled, gap = filled - 1, True
        if stays:
            filled += 1
            nodes[filled], routes.leg[route, filled] = node, routes.leg[route, position]
            if instance.timed:
                routes.drive[route, filled] = routes.drive[route, position]
            if gap:
                measure_leg(instance, routes, route, filled - 1)
        gap = not stays
    routes.size[route] = filled - 1
    if instance.restricted and routes.cost[route] >= NO_WAY:
        refresh(instance, routes, route)
    else:
        summarise(instance, routes, route)
    free_if_empty(instance, routes, route)
    book(instance, colony, routes, route, 1)


@part
def _merge_trips(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int) -> None:
    """Drops about half of the reloads that the route can now do without."""
    nodes, vehicle = routes.node[route], routes.vehicle[route]
    for position in range(routes.size[route], 0, -1):
        if nodes[position] >= instance.stops and uniform(chance) < 0.5:
            size = routes.size[route] - 1
            routes.vehicle[TRIAL], routes.size[TRIAL] = vehicle, size
            for index in range(1, size + 1):
                routes.node[TRIAL, index] = nodes[index + int(index >= position)]
            if refresh(instance, routes, TRIAL):
                for index in range(position, size + 1):
                    nodes[index] = nodes[index + 1]
                rewrite(instance, colony, routes, route, vehicle, size)


@part
def lift_route(instance: Instance, colony: Colony, routes: Routes, route: int) -> None:
    mark(instance, colony, routes, route, 1, routes.size[route] + 1)
    close_gaps(instance, colony, routes, route)


@part
def shed(instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int, most: int) -> bool:
    """Lifts up to `most` neighbouring stops out of a route until it is feasible, and says whether it is."""
    position = 1 + below(chance, routes.size[route])
    for _ in range(most):
        if routes.cost[route] < NO_WAY:
            break
        position = min(position, routes.size[route])
        position += int(routes.node[route, position] >= instance.stops)
        mark(instance, colony, routes, route, position, position + 1)
        close_gaps(instance, colony, routes, route)
    return routes.cost[route] < NO_WAY
