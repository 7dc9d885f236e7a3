"""Moves that join a stop to one of its neighbours by reordering whole stretches, which lifting strings cannot do."""

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony, rewrite
from antroute.kernels.haco.insertion import HEADROOM
from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import TRIAL, Routes, position_of
from antroute.kernels.jit import inline, part

NEAR = 10
STRETCH_RATE = 0.4  # share of these moves that move a stretch; only with windows, which bar reversing one
LONGEST_STRETCH = 8


@part
def interchange(instance: Instance, colony: Colony, routes: Routes, chance: Chance, stop: int) -> None:
    """Reverses a stretch (2-opt), moves one, or exchanges the tails of two routes. The result may be infeasible."""
    neighbour = instance.neighbours[stop, below(chance, min(NEAR, instance.neighbour_count))]
    route, other = colony.route_of[stop], colony.route_of[neighbour]
    if route == NONE or other == NONE:
        return
    cut, other_cut = position_of(routes, route, stop), position_of(routes, other, neighbour)
    if instance.windows and other_cut > 0 and uniform(chance) < STRETCH_RATE:
        _move_stretch(instance, colony, routes, chance, route, cut, other, other_cut - 1)
        return
    if route == other:
        if not instance.windows:
            _reverse(routes, route, min(cut, other_cut) + 1, max(cut, other_cut))
            rewrite(instance, colony, routes, route, routes.vehicle[route], routes.size[route])
        return
    turned = not instance.windows and other_cut > 0 and below(chance, 2) == 1
    other_cut = routes.size[other] - other_cut if turned else max(other_cut - 1, 0)
    exchange_tails(instance, colony, routes, route, cut, other, other_cut, turned)


@part
def _move_stretch(
    instance: Instance, colony: Colony, routes: Routes, chance: Chance, route: int, cut: int, other: int, other_cut: int
) -> None:
    """The stretch after `other_cut` comes after `cut`. In another route it may displace one, in exchange."""
    size, other_size = routes.size[route], routes.size[other]
    length = _stretch_length(routes, chance, other, other_cut)
    if route == other:
        first, middle, last = (
            (cut, other_cut, other_cut + length) if cut < other_cut else (other_cut, other_cut + length, cut)
        )
        if first < middle < last:
            _reverse(routes, route, first + 1, middle)
            _reverse(routes, route, middle + 1, last)
            _reverse(routes, route, first + 1, last)
            rewrite(instance, colony, routes, route, routes.vehicle[route], size)
        return
    displaced = _stretch_length(routes, chance, route, cut) if cut < size and below(chance, 3) else 0
    if max(size + length - displaced, other_size + displaced - length) + HEADROOM > routes.width:
        return
    nodes, other_nodes, former = routes.node[route], routes.node[other], routes.node[TRIAL]
    for position in range(cut + 1, size + 1):
        former[position] = nodes[position]
    for index in range(1, length + 1):
        nodes[cut + index] = other_nodes[other_cut + index]
    for position in range(cut + displaced + 1, size + 1):
        nodes[position + length - displaced] = former[position]
    rest = other_size - other_cut - length
    for index in range(rest):
        step = index + 1 if displaced < length else rest - index
        other_nodes[other_cut + displaced + step] = other_nodes[other_cut + length + step]
    for index in range(1, displaced + 1):
        other_nodes[other_cut + index] = former[cut + index]
    rewrite(instance, colony, routes, route, routes.vehicle[route], size + length - displaced)
    rewrite(instance, colony, routes, other, routes.vehicle[other], other_size + displaced - length)


@inline
def _stretch_length(routes: Routes, chance: Chance, route: int, cut: int) -> int:
    """Of two random stretches after the cut, the one that ends before the longer leg."""
    most = min(routes.size[route] - cut, LONGEST_STRETCH)
    length, rival = 1 + below(chance, most), 1 + below(chance, most)
    return rival if routes.leg[route, cut + rival] > routes.leg[route, cut + length] else length


@inline
def _reverse(routes: Routes, route: int, first: int, last: int) -> None:
    nodes = routes.node[route]
    while first < last:
        nodes[first], nodes[last] = nodes[last], nodes[first]
        first, last = first + 1, last - 1


@part
def exchange_tails(
    instance: Instance, colony: Colony, routes: Routes, route: int, cut: int, other: int, other_cut: int, turned: bool
) -> None:
    """Those after the cuts, if the rows have room. The other route may be `turned` round first."""
    tail, other_tail = routes.size[route] - cut, routes.size[other] - other_cut
    if max(cut + other_tail, other_cut + tail) + HEADROOM > routes.width:
        return
    if turned:
        _reverse(routes, other, 1, routes.size[other])
    for index in range(1, tail + 1):
        routes.node[TRIAL, index] = routes.node[route, cut + index]
    for index in range(1, other_tail + 1):
        routes.node[route, cut + index] = routes.node[other, other_cut + index]
    for index in range(1, tail + 1):
        routes.node[other, other_cut + index] = routes.node[TRIAL, index]
    rewrite(instance, colony, routes, route, routes.vehicle[route], cut + other_tail)
    rewrite(instance, colony, routes, other, routes.vehicle[other], other_cut + tail)
