"""Changes that are too large for an ant: which orders to lift together, and which vehicles to offer them to first."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.kinds import kinds_of
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Scope, Searcher
from antroute.kernels.haco.instance import MANY, NONE

FEWEST_ORDERS = 8  # in a cluster; ants move fewer by themselves
MOST_BOLD = 12  # kinds of vehicle that are offered all the work
ROUTES, SERVED, LEFT_OUT = range(3)  # what is lifted: whole routes, or a cluster of such orders


@dataclass(frozen=True)
class Recipe:
    lifts: int
    fleet: tuple[int, ...] = ()  # the entries whose vehicles are on offer
    vehicles: int = 0  # how many, at most
    generous: bool = True  # optional orders go in even at a loss, since together they may pay


@dataclass(frozen=True)
class Proposal:
    orders: NDArray[np.intp]  # in the order of insertion
    offer: NDArray[np.int64]  # [vehicle] how many
    generous: bool


class Proposer:
    def __init__(self, searcher: Searcher, draw: np.random.Generator, most_stops: int) -> None:
        self._searcher, self._instance, self._draw, self._most_stops = searcher, searcher.instance, draw, most_stops
        self.kinds = kinds_of(searcher.instance)
        instance = self._instance
        self._points = np.hstack([instance.point[: instance.stops], instance.point[instance.last_stop]])  # [order]

    def recipes(self) -> Iterator[tuple[Recipe, bool]]:
        """Without end, each with whether to lift all that it can. That comes first: it finds the largest savings."""
        optional = bool((self._instance.tier == NONE).any())
        if optional:
            yield Recipe(LEFT_OUT), True
        for kind in range(min(self.kinds.max() + 1, MOST_BOLD)):
            fleet = tuple(np.flatnonzero(self.kinds == kind).tolist())
            for lifts, vehicles in product((ROUTES, LEFT_OUT) if optional else (ROUTES,), (MANY, 1)):
                yield Recipe(lifts, fleet, vehicles), True
        while True:
            recipes = [Recipe(ROUTES), Recipe(SERVED, self._fleet(), int(self._draw.integers(2)))]
            recipes += [Recipe(ROUTES, self._fleet(), vehicles) for vehicles in (1, 1, 2, MANY)]
            if optional:
                recipes += [Recipe(LEFT_OUT, self._fleet(), 1), *[Recipe(LEFT_OUT), Recipe(SERVED, generous=False)] * 4]
            for index in self._draw.permutation(len(recipes)):
                yield recipes[index], False

    def _fleet(self) -> tuple[int, ...]:
        """The entries of a random kind, or at times just one of them."""
        kind = self._draw.integers(max(self.kinds.max(), 0) + 1)
        entries = self._draw.permutation(np.flatnonzero(self.kinds == kind))
        return tuple(sorted(entries[: 1 if self._draw.random() < 0.3 else None].tolist()))

    def propose(self, routing: Routing, recipe: Recipe, boldly: bool) -> Proposal | None:
        """Round a random order. None if the recipe has nothing to change there."""
        rows = np.flatnonzero(routing.size)
        if recipe.lifts == ROUTES and (boldly or self._draw.random() < 0.7):  # spare those that have such a vehicle
            rows = rows[~np.isin(routing.vehicle[rows], recipe.fleet)]
        among = routing.left_out if recipe.lifts == LEFT_OUT else routing.orders_of(rows)
        if not len(among):
            return None
        centre = self._points[self._draw.choice(among)]
        rows = self._routes(routing, rows, centre, recipe, boldly) if recipe.lifts == ROUTES else rows[:0]
        offer = self._offer(routing, recipe, rows)
        if recipe.vehicles and not offer.any():
            return None
        if recipe.lifts != ROUTES:
            orders = self._cluster(among, centre, boldly)  # one vehicle takes the nearest; several go area by area
            return Proposal(orders if offer.sum() == 1 else np.sort(orders), offer, recipe.generous)
        orders = routing.orders_of(rows)
        if len(routing.left_out) and recipe.vehicles and self._draw.random() < 0.5:
            orders = np.r_[self._draw.permutation(orders), self._cluster(routing.left_out, centre, boldly)]
        elif np.isin(routing.vehicle[rows], recipe.fleet).all():
            return None
        elif offer.sum() == 1 and self._instance.windows and self._instance.max_reloads[offer.argmax()]:
            orders = orders[np.argsort(self._instance.late_from[orders], kind="stable")]  # its trips fill in turn
        elif offer.sum() <= 1:  # a random order makes the better route, but several routes are best filled in turn
            orders = self._draw.permutation(orders)
        return Proposal(orders, offer, recipe.generous) if len(orders) else None

    def _routes(
        self, routing: Routing, rows: NDArray[np.intp], centre: NDArray[np.float64], recipe: Recipe, boldly: bool
    ) -> NDArray[np.intp]:
        """Of these, the nearest few; or if vehicles are on offer, those of which they can take the better part."""
        rows = rows[np.argsort(((routing.centres[rows] - centre[: len(centre) // 2]) ** 2).sum(axis=1), kind="stable")]
        rows = rows[: max(np.searchsorted(routing.size[rows].cumsum(), self._most_stops, "right"), 1)]
        if not recipe.vehicles:
            return rows[: self._draw.geometric(0.6)]
        if not boldly and self._draw.random() < 0.5:  # each order of magnitude is as likely as the next
            rows = rows[: int((len(rows) + 1) ** self._draw.random())]
        offer, searcher = self._offer(routing, recipe, rows), self._searcher
        if len(rows) == 1 or not offer.any() or np.isin(routing.vehicle[rows], recipe.fleet).all():
            return rows[:1]
        searcher.adopt(routing.only(rows[:0]), Scope(routing.only(rows).visits[1], offer))
        searcher.insert(routing.orders_of(rows), generous=True)
        routes, stops = routing.visits
        taken = np.bincount(routes, searcher.colony.route_of[stops] != NONE, len(routing))[rows] / routing.size[rows]
        return rows[taken >= min(0.3 if boldly else self._draw.uniform(0.2, 0.9), taken.max())]

    def _cluster(self, among: NDArray[np.integer], centre: NDArray[np.float64], boldly: bool) -> NDArray[np.intp]:
        """The nearest orders, up to a random gap: most likely a wide one, such as round a village."""
        distances = np.linalg.norm(self._points[among] - centre, axis=1)
        ranked = np.argsort(distances, kind="stable")[: self._most_stops]
        if not boldly and len(ranked) > FEWEST_ORDERS:
            radii = distances[ranked[FEWEST_ORDERS - 1 :]]
            gaps = (np.diff(radii) / np.maximum(radii[1:], 1e-12)) ** 2 + 1e-12
            ranked = ranked[: FEWEST_ORDERS + self._draw.choice(len(gaps), p=gaps / gaps.sum())]
        return among[ranked].astype(np.intp)

    def _offer(self, routing: Routing, recipe: Recipe, lifted: NDArray[np.intp]) -> NDArray[np.int64]:
        busy = np.bincount(np.delete(routing.vehicle, lifted), minlength=self._instance.vehicles)
        spare = (self._instance.count - busy) * np.isin(np.arange(len(busy)), recipe.fleet)
        return np.diff(np.minimum(spare.cumsum(), recipe.vehicles), prepend=0)
