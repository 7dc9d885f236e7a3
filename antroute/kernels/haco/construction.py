"""Sets up a solution between runs of ants: from given routes, and by inserting what is left out."""

from antroute.kernels.bundle import Bundle, Ints
from antroute.kernels.chance import Chance
from antroute.kernels.haco.bounds import departure_of
from antroute.kernels.haco.colony import Colony, rewrite, touch
from antroute.kernels.haco.insertion import insert
from antroute.kernels.haco.instance import DROP, FOREVER, NONE, Instance
from antroute.kernels.haco.ledger import confirm_touched, keep, undo
from antroute.kernels.haco.penalties import overflows_hard_limit
from antroute.kernels.haco.positions import find_position
from antroute.kernels.haco.removal import add_pending, lift_route
from antroute.kernels.haco.routes import TRIAL, Routes
from antroute.kernels.haco.summaries import refresh
from antroute.kernels.jit import inline, kernel


class Queue(Bundle):
    orders: Ints
    count: int
    done: int


_ADOPT, _INSERT, _TRY = range(3)
_NO_COLONY, _NO_CHANCE, _NO_QUEUE = Colony(), Chance(), Queue()


def adopt(instance: Instance, colony: Colony, routes: Routes, kept: Routes, best: Routes, source: Routes) -> None:
    """Gives a colony that has been cleared the routes of `source`, less those that are infeasible."""
    _construct(_ADOPT, instance, colony, routes, kept, best, source, _NO_CHANCE, _NO_QUEUE)


def insert_queued(
    instance: Instance, colony: Colony, routes: Routes, kept: Routes, best: Routes, chance: Chance, queue: Queue
) -> None:
    """Inserts left-out orders one by one, each at its cheapest position. Stops early if the arrays must grow."""
    _construct(_INSERT, instance, colony, routes, kept, best, routes, chance, queue)


def try_trial(instance: Instance, routes: Routes) -> bool:
    """Whether the route in the TRIAL row is feasible. If so, `routes.departure` says when it sets off."""
    return _construct(_TRY, instance, _NO_COLONY, routes, routes, routes, routes, _NO_CHANCE, _NO_QUEUE)


@kernel
def _construct(
    job: int,
    instance: Instance,
    colony: Colony,
    routes: Routes,
    kept: Routes,
    best: Routes,
    source: Routes,
    chance: Chance,
    queue: Queue,
) -> bool:
    """One kernel for the three, since each would compile and hold all the rules of a route for itself."""
    if job == _ADOPT:
        _adopt(instance, colony, routes, kept, best, source)
    elif job == _INSERT:
        _insert_queued(instance, colony, routes, kept, best, chance, queue)
    return job != _TRY or _try_trial(instance, routes)


@inline
def _adopt(instance: Instance, colony: Colony, routes: Routes, kept: Routes, best: Routes, source: Routes) -> None:
    for route in range(1, routes.rows):
        touch(colony, route)
        routes.vehicle[route], routes.size[route], routes.cost[route] = NONE, 0, 0.0
    for row in range(source.rows):
        route, vehicle = row + 1, source.vehicle[row]
        for position in range(1, source.size[row] + 1):
            routes.node[route, position] = source.node[row, position]
        feasible = rewrite(instance, colony, routes, route, vehicle, source.size[row])
        if not feasible or overflows_hard_limit(instance, colony):
            lift_route(instance, colony, routes, route)
        if instance.under_way[vehicle]:
            colony.route_of[instance.start[vehicle]] = route
    colony.pending_count = 0
    for index in range(colony.place_count):
        if instance.kind[colony.places[index]] != DROP:
            add_pending(colony, colony.places[index])
    keep(instance, colony, routes, kept, best)


@inline
def _insert_queued(
    instance: Instance, colony: Colony, routes: Routes, kept: Routes, best: Routes, chance: Chance, queue: Queue
) -> None:
    while queue.done < queue.count:
        order = queue.orders[queue.done]
        if colony.route_of[order] == NONE:
            colony.price = colony.generosity * instance.skip_cost[order] if instance.tier[order] == NONE else FOREVER
            find_position(instance, colony, routes, chance, order, NONE)
            if colony.route != NONE:
                add_pending(colony, order)
                if insert(instance, colony, routes, order) and confirm_touched(instance, colony, routes):
                    keep(instance, colony, routes, kept, best)
                else:
                    undo(instance, colony, routes, kept)
                    if colony.cramped:
                        return
        queue.done += 1


@inline
def _try_trial(instance: Instance, routes: Routes) -> bool:
    routes.departure = instance.shift_start[routes.vehicle[TRIAL]]
    feasible = refresh(instance, routes, TRIAL)
    if instance.durations and not instance.intricate:
        routes.departure = departure_of(instance, routes, TRIAL)
    return feasible
