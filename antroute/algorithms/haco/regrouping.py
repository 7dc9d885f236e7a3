"""Finds savings that need many stops to move at once: a truck for four vans, or a van for eighty optional parcels."""

import numpy as np

from antroute.algorithms.haco.depots import has_choice
from antroute.algorithms.haco.duel import Duel
from antroute.algorithms.haco.kinds import kinds_of
from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.proposals import FEWEST_ORDERS, Proposer
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.kernels.haco.instance import NONE, Instance

SHARE, SMALL_SHARE = 0.3, 0.05  # of the budget; the latter where vehicles differ, but not in size or price
MOST_STOPS = 1000  # that one proposal lifts
PATIENCE = 0.2  # the share of the phase that may pass without a saving
FEWEST_FAILURES, MOST_FAILURES = 24, 100  # proposals in a row
TRIES_ELSEWHERE = 3  # of a recipe that has paid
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
                duel = Duel(searcher, phase.after(searcher.colony.ants - first), routing, proposal)
                routing, saved = duel.settle(ants / 3, proposer.kinds)
                if saved:
                    failures, since, tries = 0, phase.spent(searcher.colony.ants - first), TRIES_ELSEWHERE
    return routing
