"""A solution outside any colony: its routes as arrays, and its worth."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from antroute.kernels.haco.hubs import may_reload_first
from antroute.kernels.haco.instance import DROP, MANY, NONE, Instance
from antroute.kernels.haco.routes import Routes

Route = tuple[int, list[int]]  # a vehicle, and the nodes between its start and its end


@dataclass(frozen=True)
class Routing:
    instance: Instance
    vehicle: NDArray[np.int32]  # [route]
    size: NDArray[np.int32]
    route_cost: NDArray[np.float64]
    node: NDArray[np.int32]  # [route, position], as in Routes

    @classmethod
    def of(cls, instance: Instance, routes: Routes) -> "Routing":
        rows = np.flatnonzero(routes.vehicle[1:] != NONE) + 1
        size = routes.size[rows]
        return cls(
            instance, routes.vehicle[rows], size, routes.cost[rows], routes.node[rows, : size.max(initial=0) + 1]
        )

    @classmethod
    def listing(cls, instance: Instance, routes: Sequence[Route]) -> "Routing":
        """Without costs, so only fit for a colony to adopt."""
        size = np.array([len(nodes) for _, nodes in routes], np.int32)
        node = np.zeros((len(routes), size.max(initial=0) + 1), np.int32)
        for row, (_, nodes) in enumerate(routes):
            node[row, 1 : len(nodes) + 1] = nodes
        return cls(instance, np.array([vehicle for vehicle, _ in routes], np.int32), size, np.zeros(len(routes)), node)

    @classmethod
    def joining(cls, parts: Sequence["Routing"]) -> "Routing":
        vehicle, size = np.concatenate([part.vehicle for part in parts]), np.concatenate([part.size for part in parts])
        node, row = np.zeros((len(size), max(part.node.shape[1] for part in parts)), np.int32), 0
        for part in parts:
            node[row : row + len(part), : part.node.shape[1]] = part.node
            row += len(part)
        return cls(parts[0].instance, vehicle, size, np.concatenate([part.route_cost for part in parts]), node)

    def __len__(self) -> int:
        return len(self.vehicle)

    def __bool__(self) -> bool:
        """A solution with no routes is still a solution."""
        return True

    def only(self, rows: NDArray) -> "Routing":
        return Routing(self.instance, self.vehicle[rows], self.size[rows], self.route_cost[rows], self.node[rows])

    def without(self, orders: NDArray[np.integer]) -> "Routing":
        """Only fit for a colony to adopt."""
        gone = {*orders.tolist(), *self.instance.last_stop[orders].tolist()}
        routes = [(vehicle, [node for node in nodes if node not in gone]) for vehicle, nodes in self.routes()]
        routes = [(vehicle, tidied(self.instance, vehicle, nodes)) for vehicle, nodes in routes]
        return Routing.listing(self.instance, [each for each in routes if each[1] or self.instance.under_way[each[0]]])

    def orders_of(self, rows: NDArray[np.integer]) -> NDArray[np.intp]:
        """Route by route."""
        stops = self.only(rows).visits[1]
        return stops[self.instance.kind[stops] != DROP].astype(np.intp)

    def routes(self) -> list[Route]:
        return [(int(self.vehicle[row]), self.node[row, 1 : self.size[row] + 1].tolist()) for row in range(len(self))]

    @cached_property
    def visits(self) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        """The route and the number of each stop that it serves, route by route."""
        positions = np.arange(self.node.shape[1])
        served = (positions > 0) & (positions <= self.size[:, None]) & (self.node < self.instance.stops)
        return np.nonzero(served)[0], self.node[served]

    @cached_property
    def left_out(self) -> NDArray[np.intp]:
        """Orders."""
        out = self.instance.kind != DROP
        out[self.visits[1]] = False
        return np.flatnonzero(out)

    @cached_property
    def centres(self) -> NDArray[np.float64]:
        """[route, axis] the middle of its stops, or with none its start."""
        (routes, stops), points = self.visits, self.instance.point
        sizes = np.bincount(routes, minlength=len(self))[:, None]
        sums = np.column_stack([np.bincount(routes, axis, len(self)) for axis in points[stops].T])
        return np.where(sizes, sums / np.maximum(sizes, 1), points[self.instance.start[self.vehicle]])

    @cached_property
    def depot(self) -> NDArray[np.int32]:
        """[route]"""
        return self.instance.depot[self.vehicle]

    @cached_property
    def cost(self) -> float:
        opening = self.instance.opening_cost[np.bincount(self.depot, minlength=self.instance.depots) > 0]
        return float(self.route_cost.sum() + opening.sum() + self.instance.skip_cost[self.left_out].sum())

    @cached_property
    def shortfall(self) -> tuple[int, ...]:
        """How many required orders it leaves out, by tier."""
        tiers = self.instance.tier[self.left_out]
        return tuple(np.bincount(tiers[tiers != NONE], minlength=self.instance.tiers).tolist())

    @property
    def fleet_limit(self) -> int:
        """The most vehicles that a better solution can have."""
        return len(self) if self.instance.vehicles_first and not any(self.shortfall) else MANY

    @property
    def rank(self) -> tuple[float, ...]:
        """Orders solutions as the objective does: the lower, the better."""
        return (*self.shortfall, len(self) * self.instance.vehicles_first, self.cost)


def tidied(instance: Instance, vehicle: int, nodes: Sequence[int]) -> list[int]:
    """Without reloads that have no trip before or after them."""
    stops = instance.stops
    tidy = [node for node, after in pairwise([*nodes, stops]) if min(node, after) < stops]
    return tidy[1:] if tidy and tidy[0] >= stops and not may_reload_first(instance, vehicle, tidy[0]) else tidy
