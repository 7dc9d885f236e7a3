"""Rules on what a trip holds: ranks never fall along it, and its goods lie at the depot where it begins."""

from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.jit import inline, part


@part
def trips_in_order(instance: Instance, routes: Routes, route: int) -> bool:
    nodes, in_order = routes.node[route], True
    highest, source = instance.rank[nodes[0]], instance.first_source[routes.vehicle[route]]
    for position in range(1, routes.size[route] + 1):
        node = nodes[position]
        if node >= instance.stops:
            highest, source = NONE, node
            continue
        if instance.rank[node] != NONE:
            in_order &= instance.rank[node] >= highest
            highest = instance.rank[node]
        in_order &= instance.source[node] == NONE or instance.source[node] == source
    return in_order


@inline
def may_follow(instance: Instance, routes: Routes, route: int, position: int, stop: int) -> bool:
    """Whether the stop agrees with its trip up to this position."""
    nodes, at = routes.node[route], position
    if instance.ranked and instance.rank[stop] != NONE:
        while nodes[at] < instance.stops and instance.rank[nodes[at]] == NONE:
            at -= 1
        if instance.rank[nodes[at]] > instance.rank[stop]:
            return False
    if not instance.sourced or instance.source[stop] == NONE:
        return True
    while nodes[at] < instance.stops:
        at -= 1
    return instance.source[stop] == (nodes[at] if at else instance.first_source[routes.vehicle[route]])


@inline
def may_precede(instance: Instance, routes: Routes, route: int, position: int, stop: int) -> bool:
    """Whether the stop agrees with the rest of its trip, after this position."""
    if not instance.ranked:
        return True
    nodes, at = routes.node[route], position + 1
    while nodes[at] < instance.stops and instance.rank[nodes[at]] == NONE:
        at += 1
    return nodes[at] >= instance.stops or instance.rank[stop] <= instance.rank[nodes[at]]
