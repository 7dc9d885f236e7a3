"""Finds savings that need many stops to move at once: a truck for four vans, or a van for eighty optional parcels.

Each proposal is carried out in the district that it touches. The outcome then duels with the routes that it would
replace: both get ever longer annealings, until one of them is clearly ahead.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.annealing import Cooling, anneal
from antroute.algorithms.haco.depots import has_choice
from antroute.algorithms.haco.kinds import kinds_of
from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.proposals import FEWEST_ORDERS, Proposal, Proposer
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Scope, Searcher
from antroute.algorithms.haco.squeezing import squeeze
from antroute.kernels.haco.instance import NONE, Instance

SHARE, SMALL_SHARE = 0.3, 0.05  # of the budget; the latter where vehicles differ, but not in size or price
# Ants for each stop in a round of a duel, and the lead that decides it after that round, as a share of running costs
ROUNDS = (0, 0.35), (4, 0.1), (16, 0.04), (64, 0.015), (256, 0.0)
BRIEF, THOROUGH = 4, 64  # a round of up to the first is always held; from the second, only with ants to spare
HEAT, HOT_FROM = 1.0, 50  # less heat for fewer ants for each stop than that
DOUBT_WITH_WINDOWS = 2.5  # new routes with windows start out worse, so the old ones must lead by that much more
SQUEEZING_ANTS = 20  # for each stop
MOST_STOPS = 1000  # that one proposal lifts
PATIENCE = 0.2  # the share of the phase that may pass without a saving
FEWEST_FAILURES, MOST_FAILURES = 24, 100  # proposals in a row
TRIES_ELSEWHERE = 3  # of a recipe that has paid
ROUNDING = 1e-12  # a share of the cost that is no saving
PROPOSAL_ANTS = 100  # what making a proposal is taken to cost


def share_for_regrouping(instance: Instance) -> float:
    """The most of the budget that it deserves."""
    if instance.stops <= FEWEST_ORDERS:
        return 0.0
    if instance.mixed_fleet or (instance.tier == NONE).any():
        return SHARE
    kinds = len(np.unique(kinds_of(instance)))
    if has_choice(instance) and kinds == len(np.unique(instance.depot)):  # choosing the depots settles the fleet
        return 0.0
    if instance.fixed_cost.any():
        return SHARE
    return SMALL_SHARE if kinds > 1 else 0.0


def regroup(searcher: Searcher, phase: Phase, routing: Routing, ants: float) -> Routing:
    """`ants` is how many the phase is likely to allow."""
    draw = np.random.default_rng(searcher.chance.state)
    proposer = Proposer(searcher, draw, int(np.clip(ants / 10, 100, MOST_STOPS)))
    first, tried, failures, since = searcher.colony.ants, set(), 0, 0.0
    most = min(ants / PROPOSAL_ANTS, MOST_FAILURES)
    for recipe, boldly in proposer.recipes():
        tries = 1
        while tries:
            spent = phase.spent(searcher.colony.ants - first)
            weary = failures > most or (failures > FEWEST_FAILURES and spent > since + PATIENCE)
            if spent >= 1 or phase.interrupted(searcher) or (weary and not boldly):
                return routing
            proposal, failures, tries = proposer.propose(routing, recipe, boldly), failures + 1, tries - 1
            if proposal is not None and (key := (np.sort(proposal.orders).tobytes(), recipe)) not in tried:
                tried.add(key)
                duel = _Duel(searcher, phase.after(searcher.colony.ants - first), routing, proposal)
                routing, saved = duel.settle(ants / 3, proposer.kinds)
                if saved:
                    failures, since, tries = 0, phase.spent(searcher.colony.ants - first), TRIES_ELSEWHERE
    return routing


class _Duel:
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

    def _annealed(self, routing: Routing, ants: int) -> Routing:
        if ants <= 0:
            return routing
        self._searcher.adopt(routing, self._scope)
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


def _differ(one: Routing, other: Routing, kinds: NDArray[np.intp]) -> bool:
    """In the kinds of their vehicles, or in more orders than an ant would take up."""
    same_fleet = np.array_equal(np.sort(kinds[one.vehicle]), np.sort(kinds[other.vehicle]))
    return not same_fleet or abs(len(one.left_out) - len(other.left_out)) > FEWEST_ORDERS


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
