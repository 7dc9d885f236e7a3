"""One colony's memory, and the kernels that work on it, behind methods that make room whenever a kernel needs more."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antroute.algorithms.haco.routing import Routing
from antroute.kernels.chance import seeded
from antroute.kernels.haco.colony import PARTNERS, ROWS, Colony
from antroute.kernels.haco.construction import Queue, adopt, insert_queued, try_trial
from antroute.kernels.haco.insertion import HEADROOM
from antroute.kernels.haco.instance import FOREVER, MANY, NONE, Instance
from antroute.kernels.haco.ordering import FIRST_DIFFICULTY
from antroute.kernels.haco.routes import TRIAL, Routes, shapes
from antroute.kernels.haco.trails import EDGES, WEAKEST
from antroute.kernels.haco.variants import variant_for


@dataclass(frozen=True)
class Scope:
    """What a colony has to work with. None is all that the problem has."""

    stops: NDArray[np.integer] | None = None
    counts: NDArray[np.integer] | None = None  # [vehicle]
    depot_capacity: NDArray[np.int64] | None = None  # [depot, dimension]
    depot_chosen: NDArray[np.bool_] | bool = False  # [depot] taken as paid for
    fleet_limit: int = MANY


WHOLE = Scope()
RECALL_RATE = 0.3
CROSSING_SHARE = 0.6
BOUNDLESS = 1e9  # generosity
_PER_ROUTE = "touched", "is_touched", "stale", "is_stale", "candidates", "seen"  # in a Colony


class Searcher:
    def __init__(
        self, instance: Instance, seed: int | str, parameters: Mapping[str, Any], room: tuple[int, int] = (4, 16)
    ) -> None:
        """`room` is how many routes, and how many positions in each, it has space for at first."""
        self.instance, self.chance = instance, seeded(seed)
        self.pace = math.inf  # seconds an ant, as last measured
        self._run_ants = variant_for(instance)
        self._annealing = parameters.get("annealing", True)
        stops, tiers, depots = instance.stops, instance.tiers, instance.depots
        self.colony = Colony(
            blinking=True,
            trails=parameters.get("trails", True),
            interchange_rate=_interchange_rate(instance) * parameters.get("interchange", True),
            crossing_share=CROSSING_SHARE,
            fleet_rate=_fleet_rate(instance) * parameters.get("fleet_moves", True),
            generosity=1.0,
            recall_rate=RECALL_RATE,
            places=np.zeros(stops),
            depot_chosen=np.zeros(depots),
            depot_capacity=instance.depot_capacity.copy(),
            route_of=np.zeros(instance.any_depot + 2),
            spare=instance.count.copy(),
            depot_routes=np.zeros(depots),
            depot_amount=np.zeros((depots, instance.dimensions)),
            was_open=np.zeros(depots),
            left_out=np.zeros(stops),
            left_out_at=np.zeros(stops),
            tier_left_out=np.zeros(tiers),
            absences=np.zeros(stops),
            trail=np.full((stops, EDGES), WEAKEST),
            strength=np.zeros(stops),
            difficulty=np.full(stops, FIRST_DIFFICULTY),
            partners=np.arange(stops).repeat(PARTNERS).reshape(stops, PARTNERS),
            best_tier_left_out=np.zeros(tiers),
            pending=np.zeros(stops),
            lifted_from=np.zeros(stops),
            sort_key=np.zeros(stops),
            tier_change=np.zeros(tiers),
        )
        self._allocate(*room)

    def adopt(self, routing: Routing, scope: Scope = WHOLE, overflow_price: float = FOREVER) -> None:
        """Starts afresh from these routes, which include each vehicle under way that the scope has."""
        instance, colony = self.instance, self.colony
        rows, width = len(routing) + 1, int(routing.size.max(initial=0)) + HEADROOM
        if scope.stops is not None and 2 * rows + 8 < self.routes.rows:  # ants would look through all the empty rows
            self._allocate(rows + 2, self.routes.width)
        if rows > self.routes.rows or width > self.routes.width:
            self._grow(max(self.routes.rows, rows + 2), max(self.routes.width, width + HEADROOM))
        stops = np.arange(instance.stops) if scope.stops is None else scope.stops
        colony.places[: len(stops)], colony.place_count = stops, len(stops)
        colony.spare[:] = instance.count if scope.counts is None else scope.counts
        colony.depot_capacity[:] = instance.depot_capacity if scope.depot_capacity is None else scope.depot_capacity
        colony.depot_chosen[:], colony.fleet_limit = scope.depot_chosen, scope.fleet_limit
        colony.route_of[:] = colony.left_out_at[:] = NONE
        colony.depot_routes[:] = colony.depot_amount[:] = colony.tier_left_out[:] = 0
        colony.used = colony.left_out_count = colony.required_left_out = 0
        colony.has_best, colony.overflow_price = False, overflow_price
        source = Routes(rows=len(routing), vehicle=routing.vehicle, size=routing.size, node=routing.node)
        adopt(instance, colony, self.routes, self.kept, self.best, source)

    def run_ants(self, count: int) -> None:
        """Runs that many, unless squeezing succeeds first."""
        colony = self.colony
        goal = colony.ants + count
        while True:
            self._run_ants(self.instance, colony, self.routes, self.kept, self.best, self.chance, goal - colony.ants)
            if not self._make_room():
                return

    def insert(self, orders: NDArray[np.integer], generous: bool = False) -> None:
        """Inserts those of the orders that fit, the more important tiers first. If `generous`, even at a loss."""
        instance = self.instance
        ranking = np.argsort(instance.tier[orders] % (instance.tiers + 1), kind="stable")
        queue = Queue(orders=orders[ranking], count=len(orders))
        self.colony.blinking, self.colony.generosity = False, BOUNDLESS if generous else 1.0
        self.routes.fair_share, self.routes.share_price = instance.mean_work, instance.work_price
        self.routes.looks_far = True
        while queue.done < queue.count:
            insert_queued(instance, self.colony, self.routes, self.kept, self.best, self.chance, queue)
            self._make_room()
        self.colony.blinking, self.colony.generosity = True, 1.0

    def departure(self, vehicle: int, nodes: Sequence[int]) -> float | None:
        """When such a route sets off, or None if it is infeasible. The TRIAL row is left with its summaries."""
        if len(nodes) + HEADROOM > self.routes.width:
            self._grow(self.routes.rows, len(nodes) + 2 * HEADROOM)
        self.routes.vehicle[TRIAL], self.routes.size[TRIAL] = vehicle, len(nodes)
        self.routes.node[TRIAL, 1 : len(nodes) + 1] = nodes
        return self.routes.departure if try_trial(self.instance, self.routes) else None

    def heat(self, temperature: float) -> None:
        """To this multiple of the instance's scale."""
        self.colony.temperature = temperature * self.instance.scale * self._annealing

    def left_out(self) -> NDArray[np.int32]:
        return np.sort(self.colony.left_out[: self.colony.left_out_count])

    def kept_routing(self) -> Routing:
        return Routing.of(self.instance, self.kept)

    def best_routing(self) -> Routing | None:
        """Since it last adopted routes. None if it has paid penalties ever since."""
        return Routing.of(self.instance, self.best) if self.colony.has_best else None

    def _make_room(self) -> bool:
        """Grows the arrays if a kernel ran short. An ant may have needed many more than the kept solution has."""
        if not self.colony.cramped:
            return False
        rows, width = self.routes.rows, self.routes.width
        if self.colony.cramped == ROWS:
            self._grow(rows + rows // 4 + 2, width)
        else:
            self._grow(rows, width + width // 2)
        self.colony.cramped = 0
        return True

    def _allocate(self, rows: int, width: int) -> None:
        """Drops all routes, and every note of a row's number."""
        self.routes, self.kept, self.best = Routes(), Routes(), Routes()
        self.colony.stale_count, self.colony.lifted_from[:] = 0, NONE
        for name in _PER_ROUTE:
            setattr(self.colony, name, np.zeros(0))
        self._grow(rows, width)

    def _grow(self, rows: int, width: int) -> None:
        for routes in self.routes, self.kept, self.best:
            for name, shape in shapes(self.instance, rows, width, routes is not self.best, routes is self.routes):
                setattr(routes, name, _enlarged(getattr(routes, name), shape, NONE if name == "vehicle" else 0))
            routes.rows, routes.width = rows, width
        for name in _PER_ROUTE:
            setattr(self.colony, name, _enlarged(getattr(self.colony, name), (rows + 1,), 0))


def _interchange_rate(instance: Instance) -> float:
    if instance.shipments or not instance.neighbour_count:
        return 0.0
    return 0.32 if instance.windows else 0.1 if instance.mixed_fleet else 0.03


def _fleet_rate(instance: Instance) -> float:
    if instance.mixed_fleet:
        return 0.25
    return 0.1 if instance.vehicles > 1 or instance.fixed_cost.any() else 0.02


def _enlarged(array: NDArray, shape: tuple[int, ...], filling: int) -> NDArray:
    larger = np.full(shape, filling, array.dtype) if filling else np.zeros(shape, array.dtype)
    larger[tuple(map(slice, array.shape))] = array
    return larger
