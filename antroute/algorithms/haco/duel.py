"""Carries out a proposal in the district that it touches, and judges it against the routes that it would replace.

Both get ever longer annealings, until one of them is clearly ahead.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.annealing import Cooling, anneal
from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.proposals import FEWEST_ORDERS, Proposal
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Scope, Searcher
from antroute.algorithms.haco.squeezing import squeeze
from antroute.kernels.haco.instance import NONE

# Ants for each stop in a round of a duel, and the lead that decides it after that round, as a share of running costs
ROUNDS = (0, 0.35), (4, 0.1), (16, 0.04), (64, 0.015), (256, 0.0)
BRIEF, THOROUGH = 4, 64  # a round of up to the first is always held; from the second, only with ants to spare
HEAT, HOT_FROM = 1.0, 50  # less heat for fewer ants for each stop than that
DOUBT_WITH_WINDOWS = 2.5  # new routes with windows start out worse, so the old ones must lead by that much more
SQUEEZING_ANTS = 20  # for each stop
ROUNDING = 1e-12  # a share of the cost that is no saving


class Duel:
    def __init__(self, searcher: Searcher, phase: Phase, routing: Routing, proposal: Proposal) -> None:
        self._searcher, self._phase, self._proposal, self._first = searcher, phase, proposal, searcher.colony.ants
        inside, stops = _district(routing, proposal.orders)
        self._holder, self._rest = routing.only(inside), routing.only(~inside)
        self._scope = _scope_beside(self._rest, stops, routing.fleet_limit)
        self._unserved = int((routing.instance.tier[np.intersect1d(routing.left_out, stops)] != NONE).sum())

    def settle(self, most_ants: float, kinds: NDArray[np.intp]) -> tuple[Routing, bool]:
        """The better whole solution, and whether that is the proposal's, with more than its details changed."""
        holder, challenger = self._holder, self._carry_out()
        instance, stops = holder.instance, self._searcher.colony.place_count
        for effort, lead in ROUNDS:
            ants = int(min(effort * stops, (most_ants - self._spent()) / 2))
            if effort > BRIEF and effort * stops > most_ants * (3 if effort < THOROUGH else 1 / 4):
                break
            if effort == BRIEF and (_remnant_cost(challenger) or not _same_fleet(holder, challenger, kinds)):
                challenger = self._consolidated(challenger, ants)
            challenger = self._annealed(challenger, ants)
            margin = lead * (challenger.route_cost - instance.fixed_cost[challenger.vehicle]).sum()
            doubt = margin * (DOUBT_WITH_WINDOWS if instance.windows else 1)
            if self._leads(holder, challenger, doubt + (_remnant_cost(challenger) if effort <= BRIEF else 0.0)):
                break
            if effort and not _differ(holder, challenger, kinds):
                break
            if self._leads(challenger, holder):
                holder = self._annealed(holder, ants)
                if self._leads(challenger, holder, margin):
                    break
        won = self._leads(challenger, holder)
        return Routing.joining([self._rest, challenger if won else holder]), won and _differ(holder, challenger, kinds)

    def _carry_out(self) -> Routing:
        """The vehicles on offer pick first, then the routes that remain. Further vehicles are the last resort."""
        searcher, proposal, colony = self._searcher, self._proposal, self._searcher.colony
        routing, orders = self._holder.without(proposal.orders), proposal.orders
        if proposal.offer.any():
            stops = np.union1d(orders, searcher.instance.last_stop[orders])
            searcher.adopt(routing.only(np.zeros(0, int)), replace(self._scope, stops=stops, counts=proposal.offer))
            searcher.insert(orders, proposal.generous)
            routing = Routing.joining([routing, searcher.kept_routing()])
            orders = orders[np.isin(orders, self._holder.visits[1])]  # other vehicles are not to take on new losses
        searcher.adopt(routing, self._scope)
        colony.fleet_limit = colony.used
        searcher.insert(orders, proposal.generous)
        if 0 < colony.required_left_out - self._unserved <= max(len(orders) // 4, 3):
            squeeze(searcher, self._part(SQUEEZING_ANTS * colony.place_count), self._unserved)
        colony.fleet_limit = self._scope.fleet_limit
        searcher.insert(orders, proposal.generous)
        searcher.insert(searcher.left_out())
        return searcher.kept_routing()

    def _consolidated(self, routing: Routing, ants: int) -> Routing:
        """Shortens new routes with no further vehicle at hand, and then tries to do without a remnant.

        While they are rough, an ant would gain by going back to the former fleet.
        """
        searcher, routes, saving = self._searcher, len(routing), _remnant_cost(routing)
        routing = self._annealed(routing, ants, self._own_scope(routing))
        if saving and len(routing) == routes and not self._leads(self._holder, routing, saving):
            rest = routing.only(np.arange(routes) != _smallest(routing))
            searcher.adopt(rest, self._own_scope(rest))
            squeeze(searcher, self._part(SQUEEZING_ANTS * searcher.colony.place_count), self._unserved)
            if searcher.colony.required_left_out <= self._unserved:
                return self._annealed(searcher.kept_routing(), ants, self._own_scope(rest))
        return routing

    def _own_scope(self, routing: Routing) -> Scope:
        return replace(self._scope, counts=np.bincount(routing.vehicle, minlength=routing.instance.vehicles))

    def _annealed(self, routing: Routing, ants: int, scope: Scope | None = None) -> Routing:
        if ants <= 0:
            return routing
        self._searcher.adopt(routing, scope or self._scope)
        hottest = HEAT * min(ants / self._searcher.colony.place_count / HOT_FROM, 1)
        anneal(self._searcher, self._part(ants), Cooling(hottest))
        return self._searcher.best_routing() or routing

    def _leads(self, one: Routing, other: Routing, margin: float = 0.0) -> bool:
        *first, cost = Routing.joining([self._rest, one]).rank
        return (*first, cost + margin + ROUNDING * abs(cost)) < Routing.joining([self._rest, other]).rank

    def _spent(self) -> int:
        return self._searcher.colony.ants - self._first

    def _part(self, ants: int) -> Phase:
        return self._phase.after(self._spent(), ants)


def _remnant_cost(routing: Routing) -> float:
    """The fixed cost of a route of the few orders that were left over. Annealing may well do without it."""
    if not len(routing) or routing.size.min() > routing.size.max() / 3:
        return 0.0
    return float(routing.instance.fixed_cost[routing.vehicle[routing.size.argmin()]])


def _smallest(routing: Routing) -> int:
    """Of the routes whose vehicles have yet to leave."""
    return int(np.where(routing.instance.under_way[routing.vehicle], np.inf, routing.size).argmin())


def _differ(one: Routing, other: Routing, kinds: NDArray[np.intp]) -> bool:
    """In the kinds of their vehicles, or in more orders than an ant would take up."""
    return not _same_fleet(one, other, kinds) or abs(len(one.left_out) - len(other.left_out)) > FEWEST_ORDERS


def _same_fleet(one: Routing, other: Routing, kinds: NDArray[np.intp]) -> bool:
    return np.array_equal(np.sort(kinds[one.vehicle]), np.sort(kinds[other.vehicle]))


def _district(routing: Routing, orders: NDArray[np.intp]) -> tuple[NDArray[np.bool_], NDArray[np.intp]]:
    """The routes that hold the orders or many of their neighbours, and their stops with the left-out ones nearby."""
    instance, (routes, stops) = routing.instance, routing.visits
    route_of = np.full(instance.any_depot, NONE)
    route_of[stops], route_of[instance.start[routing.vehicle]] = routes, np.arange(len(routing))
    near = instance.neighbours[orders].ravel()
    votes = np.bincount(route_of[near] + 1, minlength=len(routing) + 1)[1:]
    inside = np.isin(np.arange(len(routing)), route_of[orders])
    others = np.flatnonzero(~inside)[np.argsort(-votes[~inside], kind="stable")]
    inside[others[: max(np.searchsorted(routing.size[others].cumsum(), len(orders)), 3)]] = True
    left_out = np.intersect1d(routing.left_out, np.r_[orders, near])
    return inside, np.unique(np.r_[stops[inside[routes]], left_out, instance.last_stop[left_out]])


def _scope_beside(rest: Routing, stops: NDArray[np.intp], fleet_limit: int) -> Scope:
    """What the routes outside a district leave to it."""
    instance, (routes, served) = rest.instance, rest.visits
    capacity = instance.depot_capacity.copy()
    if instance.depots_limited:
        np.subtract.at(capacity, rest.depot[routes], instance.amount[served])
    counts = instance.count - np.bincount(rest.vehicle, minlength=instance.vehicles)
    return Scope(
        stops, counts, capacity, np.bincount(rest.depot, minlength=instance.depots) > 0, fleet_limit - len(rest)
    )
