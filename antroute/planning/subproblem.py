"""The open part of a plan as a search's task, and a search's tours as stops."""

import json
import math
from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from antroute.algorithms import task as search
from antroute.algorithms.units import Units
from antroute.collector import without_collection
from antroute.planning.draft import Draft, mentions
from antroute.planning.standing import Standing, stock_of
from antroute.planning.under_way import overload_of, under_way
from antroute.planning.unsound import UnsoundPlan
from antroute.planning.vehicle_groups import VehicleGroup, groups_of, name_tours, particular, ways_home
from antroute.records import LOADINGS, VISITS, Load, Order, Stop, entry_of
from antroute.schedule.loads import completed, throughput

Tours = dict[str, tuple[Sequence[Stop], float | None]]  # by vehicle name: its open steps, and a departure to try

# The default reassignment cost is a share of what all routes cost to run, within shares of what an order does.
PLAN_SHARE = 0.0025
ORDER_SHARES = 0.1, 0.5


class Subproblem:
    """A draft as a search sees it."""

    def __init__(
        self,
        draft: Draft,
        planned: Mapping[int, str],
        standings: Mapping[str, Standing] | None = None,
        kept: Collection[str] = (),
    ) -> None:
        """`planned` is the vehicle of each order that the last version served. The routes of `kept` stay."""
        self.draft, self.planned, self.standings, self.kept = draft, planned, standings or {}, kept
        head, world, orders = draft.head, draft.world, draft.orders
        self._particular = particular(draft)
        self.groups = groups_of(draft, self.standings, self._particular, kept)
        self.holders = {key: name for name, standing in self.standings.items() for key in standing.holds}
        self.aboard = {key for standing in self.standings.values() for key in standing.origin.aboard}
        stock = stock_of(head, (standing.unloaded for standing in self.standings.values()))
        self.stock = {key: each for key, each in stock.items() if key not in self.holders}
        loaded = {
            key: each.vehicle for key, each in self.stock.items() if each.vehicle and not head.is_broken(each.vehicle)
        }
        self.served: dict[int, list[int]] = {}  # by the depot of each vehicle that has left one, or is kept
        self.failed: dict[int, tuple[str, Stop]] = {}  # the orders that wait for an update
        for name, standing in self.standings.items():
            if settled := (*standing.past, *standing.steps) if name in kept else standing.past:
                self.served.setdefault(standing.vehicle.depot, []).extend(completed(settled))
            self.failed |= {stop.ref: (name, stop) for stop in standing.past if stop.outcome == "failed"}
        for standing in self.standings.values() if self.failed else ():  # unless a driver has made the pickup since
            for stop in standing.past:
                if stop.serves and stop.ref in self.failed and stop.type == self.failed[stop.ref][1].type:
                    del self.failed[stop.ref]
        done = {orders[key].heir or key for keys in self.served.values() for key in keys}
        self.open = sorted(key for key in orders.keys() - done if orders[key].is_current)
        self._tied = ways_home(world, self.groups) | self._anchoring(done) | head.pins | loaded | self.holders
        self._group = {group.name: index for index, group in enumerate(self.groups)}
        self._overloads = {
            index: load for index, group in enumerate(self.groups) if (load := overload_of(orders, group.standing))
        }
        self._rides = dict(ride for standing in self.standings.values() for ride in standing.origin.rides)
        self._with_hubs = any(group.standing.vehicle.reload_depots for group in self.groups)
        self._eligible: dict[object, frozenset[int] | None] = {}
        self.keys = [  # the task's orders
            key for key in self.open if self.groups and key not in self.failed and self.eligible(key) != frozenset()
        ]
        self._index = {key: index for index, key in enumerate(self.keys)}

    def _anchoring(self, done: Collection[int]) -> dict[int, str]:
        """The orders that a pinned one is to follow, which therefore stay on its vehicle."""
        head = self.draft.head
        return {
            ref: head.pins[key]
            for key, (kind, ref) in head.anchors.items()
            if kind in VISITS and key not in done and self.planned.get(ref) == head.pins[key]
        }

    def lies_at(self, key: int) -> int | None:
        """The one depot at which an order's goods can be loaded, if there is only one."""
        return self.stock[key].depot if key in self.stock and self.draft.orders[key].from_depot else None

    def eligible(self, key: int) -> frozenset[int] | None:
        """The groups that may serve an order; None for all."""
        order, tied = self.draft.orders[key], self._tied.get(key)
        depot = self.lies_at(key)
        if tied is not None:
            group = self._group.get(tied)
            fits = group is not None and _suits(order, depot, self.groups[group])
            return frozenset(
                [group] if group is not None and fits and (key in self.aboard or group not in self._overloads) else []
            )
        if (terms := (order.skills, order.allowed_vehicles, depot)) not in self._eligible:
            suited = frozenset(index for index, group in enumerate(self.groups) if _suits(order, depot, group))
            suited = suited.difference(self._overloads)
            self._eligible[terms] = None if len(suited) == len(self.groups) else suited
        return self._eligible[terms]

    def former_tours(self) -> Tours:
        """The open steps as they were planned, less those that their vehicle may no longer make."""
        tours: Tours = {}
        for name, standing in self.standings.items():
            if name not in self._group:
                continue
            trips_made = max(1, sum(stop.type in LOADINGS for stop in standing.past))
            reloads = self._group[name] not in self._overloads and trips_made < (standing.vehicle.max_trips or math.inf)
            steps = [
                step
                for step in standing.steps
                if (reloads if step.type == "reload" else self.may_serve(name, step.ref))
            ]
            if name in self.draft.stale or len(steps) < len(standing.steps):
                fetches = self._with_hubs and any(
                    step.type == "customer" and self.lies_at(step.ref) is not None for step in steps
                )
                steps = without_idle_reloads(steps, standing.origin.loading and not fetches)
            if steps:
                left = self.draft.routes[name].stops[0].departure
                tours[name] = steps, None if standing.past else left
        return tours

    def may_serve(self, name: str, key: int) -> bool:
        return (
            key in self._index
            and name in self._group
            and ((groups := self.eligible(key)) is None or self._group[name] in groups)
        )

    @without_collection()
    def task(self, tours: Tours, now: float | None) -> search.Task:
        draft, settings = self.draft, self.draft.head.settings
        orders = draft.orders.values()
        if self.kept and all(depot.capacity is None for depot in draft.depots):  # then nothing of theirs is counted
            stops = (stop for group in self.groups for stop in group.standing.past)
            keys = {key for stop in stops for key in mentions(stop)}.union(self.keys, self.aboard)
            orders = {key: draft.orders[key] for key in keys}.values()
        every_load = (load for order in orders for load in (order.demand, order.goods, order.pickup))
        units = Units(draft.head.load_names, filter(None, every_load))
        priorities = [order.priority for order in orders]
        head_start = 2 * (max(priorities, default=0.0) - min(priorities, default=0.0)) + 1
        return search.Task(
            network=draft.travel_map.network,
            units=units,
            depots=[search.TaskDepot(depot, self._used(index)) for index, depot in enumerate(draft.depots)],
            vehicles=[self._vehicle(index, units) for index in range(len(self.groups))],
            orders=[self._order(key, head_start) for key in self.keys],
            tours=[
                tour for name, (steps, hint) in tours.items() if (tour := self._tour(name, steps, hint)) is not None
            ],
            vehicles_first=settings.vehicles_first,
            reassignment_cost=self._reassignment_cost(),
            now=now,
            memory=json.loads(draft.head.effort.memory),
            networks=draft.travel_map.networks,
            traffic=draft.travel_map.traffic,
            balance=settings.balance,
        )

    def _used(self, depot: int) -> Load | None:
        """What the orders that are done have taken of a depot's capacity."""
        if depot not in self.served:
            return None
        counted = self.served[depot] if self.draft.depots[depot].capacity is not None else ()
        return throughput(self.draft.orders[key] for key in counted)

    def _vehicle(self, index: int, units: Units) -> search.TaskVehicle:
        group = self.groups[index]
        standing, vehicle = group.standing, group.standing.vehicle
        if overload := self._overloads.get(index):  # it delivers what it has, and takes on nothing more
            vehicle = replace(vehicle, capacity=(vehicle.capacity or {}) | overload, max_trips=1)
        past = under_way(self.draft.orders, standing, vehicle.capacity, units, self._index) if standing.past else None
        return search.TaskVehicle(vehicle, group.count, standing.origin.ready, past)

    def _order(self, key: int, head_start: float) -> search.TaskOrder:
        """`head_start` lifts a priority above all others: for an order that was dropped, or has only one vehicle.

        Otherwise the orders of a broken vehicle could push the goods on board another out of its route.
        """
        is_aboard, left_out, name = key in self.aboard, self.draft.left_out.get(key), self.planned.get(key)
        dropped = left_out is not None and left_out.dropped
        return search.TaskOrder(
            self.draft.orders[key],
            aboard=is_aboard,
            vehicles=self.eligible(key),
            head_start=head_start * (dropped or key in self._tied),
            required=dropped or key in self.holders or key in self.draft.head.pins,
            promised=name is not None,
            planned_on=None if name is None else self._group.get(name),
            loaded_at=self.lies_at(key) if self._with_hubs else None,
            ride_ends=self._rides.get(key, math.inf),
        )

    def _tour(self, name: str, steps: Sequence[Stop], departure: float | None) -> search.Tour | None:
        group = self._group.get(name, self._group.get(entry_of(name)))
        if group is None:
            return None
        hubs = self.groups[group].standing.vehicle.hubs
        known = [
            search.Step(-1, hubs.index(step.ref) if step.ref in hubs else 0)
            if step.type == "reload"
            else search.Step(self._index[step.ref], int(step.type == "delivery" and step.ref not in self.aboard))
            for step in steps
            if step.type == "reload" or step.ref in self._index
        ]
        return search.Tour(group, known, departure)

    def _reassignment_cost(self) -> float:
        draft = self.draft
        if (given := draft.head.settings.reassignment_cost) is not None:
            return given
        running = sum(route.cost - draft.world.vehicle(name).fixed_cost for name, route in draft.routes.items())
        least, most = (share / max(1, len(self.planned)) for share in ORDER_SHARES)
        return max(0.0, running) * min(max(PLAN_SHARE, least), most)

    def tours(self, solution: search.Solution, former: Mapping[int, str]) -> Tours:
        """A solution's tours by vehicle. `former` says which names its orders had, for the tours that may choose."""
        found = [tour for tour in solution.tours if tour.steps]
        # Like vehicles are numbered by their first order in the problem, so that equal plans get equal names.
        found.sort(key=lambda tour: min((step.order for step in tour.steps if step.order >= 0), default=0))
        steps = [(tour.vehicle, [self.stop(tour, step) for step in tour.steps]) for tour in found]
        taken = {
            *self.draft.head.out_of_service,
            *self.kept,
            *self._particular,
            *(name for name, standing in self.standings.items() if standing.past),
        }
        names = name_tours(self.groups, steps, former, taken)
        if "" in names or len(set(names)) < len(names):
            raise UnsoundPlan("the search used more vehicles than there are")
        for tour in found:
            for step in tour.steps:
                groups = None if step.order < 0 else self.eligible(self.keys[step.order])
                if groups is not None and tour.vehicle not in groups:
                    order = self.draft.orders[self.keys[step.order]]
                    raise UnsoundPlan(f"the search put {order.id!r} on a vehicle that may not serve it")
        return {name: (stops, tour.departure) for name, (_, stops), tour in zip(names, steps, found, strict=True)}

    def stop(self, tour: search.Tour, step: search.Step) -> Stop:
        if step.order < 0:
            return Stop("reload", self.groups[tour.vehicle].standing.vehicle.hubs[step.visit])
        key = self.keys[step.order]
        if not self.draft.orders[key].is_shipment:
            return Stop("customer", key)
        if step.visit or key in self.aboard:
            return Stop("delivery", key)
        return Stop("pickup", key, start=tour.pickups.get(step.order, 0.0))


def _suits(order: Order, depot: int | None, group: VehicleGroup) -> bool:
    """`depot` is where its goods lie, if that is known."""
    vehicle = group.standing.vehicle
    return order.skills <= vehicle.skills and order.allows(group.name) and depot in (None, vehicle.depot, *vehicle.hubs)


def without_idle_reloads(given: Sequence[Stop], loading: bool) -> list[Stop]:
    steps: list[Stop] = []
    for step in given:
        if step.type != "reload" or not (steps[-1].type == "reload" if steps else loading):
            steps.append(step)
        elif steps:  # the goods for what follows are loaded at the later one
            steps[-1] = step
    return steps[:-1] if steps and steps[-1].type == "reload" else steps
