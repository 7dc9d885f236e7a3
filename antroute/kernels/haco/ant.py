"""One ant: pick a place, lift stops there, put them back, and let annealing judge the result."""

import math

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.crossing import cross_routes
from antroute.kernels.haco.fleet import change_vehicle, open_route
from antroute.kernels.haco.insertion import insert
from antroute.kernels.haco.instance import FOREVER, NONE, Instance
from antroute.kernels.haco.interchange import interchange
from antroute.kernels.haco.ledger import confirm_touched, felt_change, keep, undo
from antroute.kernels.haco.levelling import draw_share
from antroute.kernels.haco.ordering import note_try, sort_pending
from antroute.kernels.haco.penalties import overflows_hard_limit
from antroute.kernels.haco.positions import find_position
from antroute.kernels.haco.removal import add_pending, close_gaps, lift_route, lift_strings, order_of, shed
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.trails import pick_place
from antroute.kernels.haco.trips import exchange_trips, vary_reloads
from antroute.kernels.jit import inline, part

MOST_RECALLED = 10  # left-out orders that one ant tries
BOLD_RATE = 0.25  # share of ants that serve optional orders at a loss, since a group may pay where one does not
# The share of ants whose first order may not go back to its route, lest they change nothing
EVICTION_RATE, EVICTION_RATE_WITH_WINDOWS = 0.4, 0.65
MOST_SHED = 6  # further stops lifted to make a route feasible
EMPTY, OPEN, CHANGE = range(3)  # fleet moves


def run_ants(
    instance: Instance, colony: Colony, routes: Routes, kept: Routes, best: Routes, chance: Chance, count: int
) -> None:
    """Runs `count` ants; fewer if the arrays must grow or squeezing has succeeded. `variants` compiles it."""
    for _ in range(count):
        colony.ants += 1
        colony.overflowing_ants += int(colony.overflow > 0)
        # Drawn first, so that a rebuild can be abandoned as soon as it costs more.
        allowance = -colony.temperature * math.log(uniform(chance))
        accepted = _disturb(instance, colony, routes, chance) and _rebuild(
            instance, colony, routes, kept, chance, allowance
        )
        if accepted and confirm_touched(instance, colony, routes):
            keep(instance, colony, routes, kept, best)
        else:
            undo(instance, colony, routes, kept)
        if colony.squeezing:
            for index in range(min(colony.left_out_count, MOST_RECALLED)):
                colony.absences[colony.left_out[(colony.ants + index) % colony.left_out_count]] += 1
        if colony.cramped or (colony.squeezing and colony.required_left_out == 0):
            break


@inline
def _disturb(instance: Instance, colony: Colony, routes: Routes, chance: Chance) -> bool:
    """Makes some orders pending. False if the routes that remain are infeasible."""
    place = pick_place(instance, colony, chance)
    if colony.left_out_count and uniform(chance) < colony.recall_rate:
        if below(chance, 2):
            place = colony.left_out[below(chance, colony.left_out_count)]
        _recall(instance, colony, place)
    route = colony.route_of[place]
    fleet_move = below(chance, 6) if uniform(chance) < colony.fleet_rate else NONE
    moved = True  # whole stretches, so that a route may need to shed stops
    if fleet_move == EMPTY and route != NONE:
        lift_route(instance, colony, routes, route)
    elif fleet_move >= CHANGE and route != NONE:
        change_vehicle(instance, colony, routes, chance, route)
    elif uniform(chance) < colony.interchange_rate:
        place = _reorder(instance, colony, routes, chance, place)
    else:
        moved = False
    lift_strings(instance, colony, routes, chance, place)
    if instance.reloads and colony.touched_count:
        vary_reloads(instance, colony, routes, chance, colony.touched[0])
    if fleet_move == OPEN:
        open_route(instance, colony, routes, chance)
        moved = False  # the orders of that route are still listed as pending, and shedding would list them twice
    for index in range(colony.touched_count):
        route = colony.touched[index]
        if routes.cost[route] >= FOREVER and not (moved and shed(instance, colony, routes, chance, route, MOST_SHED)):
            return False
    return not overflows_hard_limit(instance, colony)


@part
def _reorder(instance: Instance, colony: Colony, routes: Routes, chance: Chance, place: int) -> int:
    """Moves whole stretches near the place. Returns where stops are best lifted then."""
    if uniform(chance) < colony.crossing_share:
        place = cross_routes(instance, colony, routes, chance, place)
    elif instance.reloads and below(chance, 4) == 0:
        exchange_trips(instance, colony, routes, chance, colony.route_of[place])
    else:
        interchange(instance, colony, routes, chance, place)
    for index in range(colony.touched_count if instance.reloads else 0):
        if routes.vehicle[colony.touched[index]] != NONE:
            close_gaps(instance, colony, routes, colony.touched[index])
    return place


@part
def _recall(instance: Instance, colony: Colony, place: int) -> None:
    """Makes left-out orders pending: all of a few, or those near the place."""
    if colony.left_out_count <= MOST_RECALLED:
        for index in range(colony.left_out_count):
            add_pending(colony, colony.left_out[index])
        return
    for rank in range(-1, instance.neighbour_count):
        stop = place if rank < 0 else instance.neighbours[place, rank]
        if stop < instance.stops and stop == order_of(instance, stop) and colony.left_out_at[stop] != NONE:
            add_pending(colony, stop)
            if colony.pending_count == MOST_RECALLED:
                return


@inline
def _rebuild(
    instance: Instance, colony: Colony, routes: Routes, kept: Routes, chance: Chance, allowance: float
) -> bool:
    """Inserts the pending orders, and says whether the result is accepted."""
    sort_pending(instance, colony, chance)
    if instance.balancing:
        draw_share(instance, colony, routes, kept, chance)
    recalled, recalled_absences, skip_change = 0, 0, 0.0  # of required orders; of optional ones
    for index in range(colony.pending_count if colony.left_out_count else 0):
        order = colony.pending[index]
        if colony.left_out_at[order] != NONE:
            skip_change -= colony.generosity * instance.skip_cost[order]
            if instance.tier[order] != NONE:
                recalled, recalled_absences = recalled + 1, recalled_absences + colony.absences[order]
    saves_vehicle = instance.vehicles_first and colony.has_best and colony.used < colony.best_used
    bounded = recalled == 0 and not (saves_vehicle or instance.balancing) and (instance.metric or uniform(chance) < 0.9)
    room = allowance - felt_change(instance, colony, routes, kept) - skip_change if bounded else FOREVER
    bold = uniform(chance) < BOLD_RATE
    eviction_rate = EVICTION_RATE_WITH_WINDOWS if instance.windows else EVICTION_RATE
    evicting = colony.touched_count > 1 and uniform(chance) < eviction_rate

    dropped, dropped_absences = 0, 0
    for index in range(colony.pending_count):
        order = colony.pending[index]
        if colony.route_of[order] != NONE:
            continue
        optional, skip_cost = instance.tier[order] == NONE, colony.generosity * instance.skip_cost[order]
        colony.price = min(room, skip_cost) if optional and not (bold and below(chance, 4)) else room
        banned = colony.lifted_from[order] if index == 0 and evicting else NONE
        find_position(instance, colony, routes, chance, order, banned)
        if instance.windows and banned == NONE:
            note_try(colony, order, colony.route == NONE)
        if colony.route != NONE:
            if not insert(instance, colony, routes, order):
                return False
            room -= colony.price
        elif optional:
            skip_change, room = skip_change + skip_cost, room - skip_cost
            if room < 0:
                return False
        else:
            dropped, dropped_absences = dropped + 1, dropped_absences + colony.absences[order]
            hopeless = dropped > recalled and not (colony.squeezing and dropped_absences < recalled_absences)
            if hopeless and (recalled == 0 or instance.tiers == 1):
                return False

    if recalled:
        tier, change = _first_changed_tier(instance, colony)
        if change < 0:
            return True
        if colony.squeezing and dropped_absences != recalled_absences:
            return dropped_absences < recalled_absences and (change == 0 or colony.tier_left_out[tier] > 0)
        if change > 0:
            return False
    if saves_vehicle and not colony.squeezing and colony.used < colony.best_used:
        return True
    return felt_change(instance, colony, routes, kept) + skip_change < allowance


@part
def _first_changed_tier(instance: Instance, colony: Colony) -> tuple[int, int]:
    """The most important tier in which the ant leaves out another number of orders, and by how many more."""
    for index in range(colony.pending_count):
        order = colony.pending[index]
        if instance.tier[order] != NONE:
            change = int(colony.route_of[order] == NONE) - int(colony.left_out_at[order] != NONE)
            colony.tier_change[instance.tier[order]] += change
    first, first_change = instance.tiers, 0
    for index in range(colony.pending_count):
        tier = instance.tier[colony.pending[index]]
        if tier != NONE:
            if colony.tier_change[tier] and tier < first:
                first, first_change = tier, colony.tier_change[tier]
            colony.tier_change[tier] = 0
    return first, first_change
