"""Fits left-out orders in whatever it costs, by favouring those that are left out most often.

The same does away with vehicles: take a route away, and squeeze its orders into the rest.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.pacing import Phase
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Scope, Searcher
from antroute.kernels.haco.instance import FOREVER, NONE, Instance

MOST_CHECKS = 1000  # of an order alone in a vehicle
# The temperature, and the share of ants that try the left-out orders; the others only shorten routes
RESTLESS, THRIFTY = (1.0, 1.0), (0.12, 0.12)


@contextmanager
def _squeezing(searcher: Searcher) -> Iterator[None]:
    """Where routes are full because they are too long, shortening them makes room. Elsewhere only trading does."""
    instance, colony, usual = searcher.instance, searcher.colony, searcher.colony.recall_rate
    too_long = not instance.windows and (np.minimum(instance.max_duration, instance.max_distance) < FOREVER / 2).any()
    heat, colony.recall_rate = THRIFTY if too_long else RESTLESS
    searcher.heat(heat)
    colony.squeezing = True
    yield
    colony.squeezing, colony.recall_rate = False, usual


def serve_all(searcher: Searcher, phase: Phase, routing: Routing, patience: float = 0.5) -> Routing | None:
    """Gives up after that share of the phase without one more order served."""
    searcher.adopt(routing)
    fewest, since = routing.shortfall, 0.0
    with _squeezing(searcher):
        for spent in phase.rounds(searcher):
            if (shortfall := tuple(searcher.colony.best_tier_left_out.tolist())) < fewest:
                fewest, since = shortfall, spent
            if not any(fewest) or spent > since + patience:
                break
    return searcher.best_routing()


def precious_left_out(routing: Routing) -> int:
    """How many optional orders it leaves out for lack of room rather than for their price."""
    return int(np.count_nonzero(_precious(routing.instance)[routing.left_out]))


def _precious(instance: Instance) -> NDArray[np.bool_]:
    """[stop] its order is optional, but worth a route of its own."""
    return (instance.tier == NONE) & (instance.skip_cost > instance.trip_cost.min(axis=1))


def serve_precious(searcher: Searcher, phase: Phase, routing: Routing) -> Routing:
    """Squeezes them in as the last tier of required orders, in a colony of its own."""
    instance, precious = routing.instance, _precious(routing.instance)
    strict = Instance(**{name: getattr(instance, name) for name in Instance._layout})
    strict.tier, strict.tiers = np.where(precious, instance.tiers, instance.tier), instance.tiers + 1
    strict.skip_cost = np.where(precious, 0.0, instance.skip_cost)
    helper, start = Searcher(strict, searcher.chance.state, {}), replace(routing, instance=strict)
    if not may_serve_more(helper, start):
        return routing
    served = serve_all(helper, replace(phase, interrupted=lambda _: phase.interrupted(searcher)), start, patience=1.0)
    searcher.colony.ants += helper.colony.ants
    return replace(served or start, instance=instance)


def may_serve_more(searcher: Searcher, routing: Routing) -> bool:
    """False if no vehicle could serve any of the required orders that are left out, even with nothing else to do."""
    instance = routing.instance
    orders = routing.left_out[instance.tier[routing.left_out] != NONE].tolist()
    # Other steps may open a way through a matrix, empty a vehicle that is under way, or fetch goods.
    needs_others = not instance.metric or instance.under_way.any() or instance.sourced
    if needs_others or len(orders) * instance.vehicles > MOST_CHECKS:
        return bool(orders)
    return any(
        searcher.departure(vehicle, range(order, instance.last_stop[order] + 1)) is not None
        for order, vehicle in product(orders, range(instance.vehicles))
    )


def squeeze(searcher: Searcher, phase: Phase, unserved: int) -> None:
    """Goes on from the colony's solution until it leaves out no more required orders than that."""
    with _squeezing(searcher):
        for _ in phase.rounds(searcher):
            if searcher.colony.required_left_out <= unserved:
                break


def shrink_fleet(searcher: Searcher, phase: Phase, routing: Routing) -> Routing:
    """Takes one route away after another, for as long as its orders can be squeezed into the rest."""
    colony, fewest, trying = searcher.colony, _fewest_vehicles(routing), False
    with _squeezing(searcher):
        for _ in phase.rounds(searcher):
            while not trying or tuple(colony.tier_left_out.tolist()) <= routing.shortfall:
                routing = searcher.kept_routing() if trying else routing
                spared = np.flatnonzero(searcher.instance.under_way[routing.vehicle] == 0)
                if len(routing) <= fewest or not len(spared):
                    return routing
                smallest = spared[routing.size[spared].argmin()]
                searcher.adopt(routing.only(np.arange(len(routing)) != smallest), Scope(fleet_limit=len(routing) - 1))
                searcher.insert(searcher.left_out())
                trying = True
    return searcher.kept_routing() if trying and tuple(colony.tier_left_out.tolist()) <= routing.shortfall else routing


def _fewest_vehicles(routing: Routing) -> int:
    """What the required orders' load alone calls for."""
    instance = routing.instance
    required = instance.tier >= 0
    if instance.reloads or any(routing.shortfall):
        return int(required.any())
    loads = np.maximum(instance.load_before[required].sum(axis=0), instance.load_after[required].sum(axis=0))
    return math.ceil((loads / instance.capacity.max(axis=0, initial=1)).max(initial=required.any()) - 1e-9)
