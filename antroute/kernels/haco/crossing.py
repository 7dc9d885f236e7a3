"""Exchanges the tails of two routes where that is likely to pay.

With windows, nearly every exchange that is drawn blindly is late. Judging one costs a hundredth of an ant, so an ant
judges many, and makes the one that adds least.
"""

from antroute.kernels.chance import Chance, below
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.kernels.haco.interchange import NEAR, exchange_tails
from antroute.kernels.haco.routes import Routes, position_of
from antroute.kernels.haco.travel import drive_between, leg_from
from antroute.kernels.jit import inline, part

DRAWS = 40
REACH = 5  # positions from the ant's place
OVERLOAD_COST = 0.3  # a guess at what it costs to be rid of a stop too many, times the scale


@part
def cross_routes(instance: Instance, colony: Colony, routes: Routes, chance: Chance, place: int) -> int:
    """Joins a stop near the place to a neighbour in another route. Returns that stop, or the place if none will do.

    The result may be infeasible, since only single windows and the vehicles' access are checked.
    """
    route = colony.route_of[place]
    if route == NONE:
        return place
    nodes, position = routes.node[route], position_of(routes, route, place)
    first, last = max(position - REACH, 1), min(position + REACH, routes.size[route])
    least, best_cut, best_other, best_other_cut = FOREVER, NONE, 0, 0
    for _ in range(DRAWS):
        cut = first + below(chance, last - first + 1)
        if nodes[cut] >= instance.stops:
            continue
        neighbour = instance.neighbours[nodes[cut], below(chance, min(NEAR, instance.neighbour_count))]
        other = colony.route_of[neighbour]
        if other < 0 or other == route or neighbour >= instance.stops:
            continue
        if instance.windows and routes.depart[route, cut] > instance.due[neighbour]:
            continue
        other_cut = position_of(routes, other, neighbour) - 1
        added = _added(instance, routes, route, cut, other, other_cut)
        added += _added(instance, routes, other, other_cut, route, cut)
        if added < least:
            added += _misfit(instance, routes, route, cut, other, other_cut)
        if added < least:
            least, best_cut, best_other, best_other_cut = added, cut, other, other_cut
    if best_cut == NONE:
        return place
    stop = nodes[best_cut]
    exchange_tails(instance, colony, routes, route, best_cut, best_other, best_other_cut, False)
    return stop


@inline
def _added(instance: Instance, routes: Routes, route: int, cut: int, other: int, other_cut: int) -> float:
    """What the legs to and from the other's tail cost this route, over those of its own. NO_WAY if it is late."""
    vehicle, size, other_size = routes.vehicle[route], routes.size[route], routes.size[other]
    here, end, has_tail = routes.node[route, cut], routes.node[route, size + 1], other_cut < other_size
    after = routes.node[other, other_cut + 1] if has_tail else end
    if instance.windows:
        latest = routes.latest[other, other_cut + 1] if has_tail else routes.latest[route, size + 1]
        if routes.depart[route, cut] + drive_between(instance, vehicle, here, after) > latest:
            return NO_WAY
    added = leg_from(instance, vehicle, here, after) - routes.leg[route, cut]
    if has_tail:
        added += leg_from(instance, vehicle, routes.node[other, other_size], end)
    if cut < size:
        added -= routes.leg[route, size]
    return instance.cost_per_distance[vehicle] * added


@part
def _misfit(instance: Instance, routes: Routes, route: int, cut: int, other: int, other_cut: int) -> float:
    """The guess for routes that get too full or too long, or NO_WAY if a vehicle may not serve its new tail."""
    if instance.restricted and not (
        _may_serve(instance, routes, route, cut, routes.vehicle[other])
        and _may_serve(instance, routes, other, other_cut, routes.vehicle[route])
    ):
        return NO_WAY
    stops = 0.0
    if instance.dimensions and not instance.loads_vary:
        gained = _need(instance, routes, other, other_cut) - _need(instance, routes, route, cut)
        stops = instance.per_amount[0] * max(gained - routes.room[route], -gained - routes.room[other], 0)
    if instance.durations:
        stops += _overrun(instance, routes, route, cut, other, other_cut)
        stops += _overrun(instance, routes, other, other_cut, route, cut)
    return OVERLOAD_COST * instance.scale * stops


@inline
def _overrun(instance: Instance, routes: Routes, route: int, cut: int, other: int, other_cut: int) -> float:
    """Roughly by how many stops the route is too long with the other's tail, even if it never waits."""
    busy = routes.busy[route, cut] + routes.busy[other, routes.size[other] + 1] - routes.busy[other, other_cut]
    beyond = busy - instance.max_duration[routes.vehicle[route]]
    return (cut + routes.size[other] - other_cut) * beyond / busy if beyond > 0 else 0.0


@inline
def _may_serve(instance: Instance, routes: Routes, route: int, cut: int, vehicle: int) -> bool:
    for position in range(cut + 1, routes.size[route] + 1):
        node = routes.node[route, position]
        if node < instance.stops and not instance.allowed[instance.group[node], vehicle]:
            return False
    return True


@inline
def _need(instance: Instance, routes: Routes, route: int, cut: int) -> int:
    need = 0
    for position in range(cut + 1, routes.size[route] + 1):
        need += instance.need[routes.node[route, position]]
    return need
