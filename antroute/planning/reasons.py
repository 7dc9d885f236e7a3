"""Why an order is left out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from antroute.model import Location
from antroute.planning.binding import Reason, reason_of
from antroute.planning.crowding import Crowding
from antroute.planning.hours import missed_depot, span
from antroute.planning.shortcuts import Shortcuts
from antroute.planning.standing import Standing
from antroute.planning.subproblem import Subproblem
from antroute.planning.trials import Trial
from antroute.records import LOADINGS, NOTHING, VISITS, Load, Order, Route, Stop, Vehicle, World, entry_of, total
from antroute.schedule.loads import completed, describe, excess, overflow, throughput
from antroute.travel import Table

# A vehicle is put to these tests in turn. The order's reason is that of the vehicle that passes most of them.
TESTS = ("vehicle_unavailable", "capacity", "unreachable", "time_window", "route_limit", "depot_capacity", "fleet_full")


class Verdict(NamedTuple):
    passed: int  # so many of the tests
    nearness: float  # how near it came in the next
    reason: Reason | Trial  # a trial is explained only if it comes nearest


class Diagnosis:
    def __init__(self, subproblem: Subproblem, routes: Mapping[str, Route]) -> None:
        self.subproblem, self.draft, self.world = subproblem, subproblem.draft, subproblem.draft.world
        self.tell = subproblem.draft.head.timebase.tell
        served: dict[int, list[Order]] = {}
        for route in routes.values():
            if self.draft.depots[route.stops[0].ref].capacity is not None:
                served.setdefault(route.stops[0].ref, []).extend(
                    map(self.draft.orders.__getitem__, completed(route.stops))
                )
        self.used = {depot: throughput(orders) for depot, orders in served.items()}
        self.crowding = Crowding(subproblem, routes)
        self._indirect = cache(self._by_way_of_others)

    def reason(self, key: int) -> Reason:
        order, holder = self.draft.orders[key], self.subproblem.holders.get(key)
        if failure := self.subproblem.failed.get(key):
            name, stop = failure
            goods = "" if holder is None else f"; its goods are on {holder}"
            return "failed", f"{name} could not serve it at {self.tell(stop.finish)}{goods}; update it to try again"
        if holder is not None and self.draft.head.is_broken(holder):
            return "stranded", (
                f"its goods are on {holder}, which broke down; restore it, or say where they are with 'goods_at'"
            )
        for visit in order.visits if self.draft.travel_map.gaps else ():
            profiles = {standing.vehicle.profile for standing in self._standings(key)}
            if detail := self.draft.travel_map.off_road(Location.model_validate(visit.location), profiles):
                return "off_road", detail
        code, detail = self._unsuited(key) or self._best(key)
        if code == "fleet_full" and order.skip_cost is not None and holder is None:
            code, detail = "skipped", f"no route can take it for less than its skip_cost of {order.skip_cost:g}"
        elif code == "fleet_full":
            code, detail = self.crowding.reason(key) or (code, detail)
        return code, detail + ("" if holder is None else f"; its goods stay on {holder}")

    def _unsuited(self, key: int) -> Reason | None:
        """The reason if no vehicle that is at work may serve it."""
        order = self.draft.orders[key]
        if self.subproblem.groups and self.subproblem.eligible(key) != frozenset():
            return None
        if not self.draft.fleet:
            return "vehicle_unavailable", "the plan has no vehicles"
        skilled = [
            vehicle
            for vehicle in (*self.draft.fleet.values(), *self.draft.singles.values())
            if order.skills <= vehicle.skills
        ]
        needs = ", ".join(sorted(order.skills))
        if not skilled:
            return "skills", f"needs {needs}; no vehicle has {'that skill' if len(order.skills) == 1 else 'them all'}"
        allowed = {entry_of(name) for name in order.allowed_vehicles or self.draft.fleet}
        if not (able := [vehicle for vehicle in skilled if vehicle.id in allowed]):
            return "skills", f"needs {needs}, which none of its allowed_vehicles has"
        if (holder := self.subproblem.holders.get(key)) is not None:
            return "vehicle_unavailable", f"only {holder} has its goods, and it cannot serve it"
        if (stock := self.subproblem.stock.get(key)) is not None and len(self.draft.depots) > 1:
            depot = self.draft.depots[stock.depot].id
            code = "reload_depots" if any(each.reload_depots for each in able) else "vehicle_unavailable"
            return code, f"its goods are at {depot}, and no vehicle that loads there may serve it"
        if (pinned := self.draft.head.pins.get(key)) is not None:
            return "vehicle_unavailable", f"it is pinned to {pinned}, which can take no more stops"
        return "vehicle_unavailable", self._not_at_work(able[0]) or (
            "every vehicle that may serve it is out of service or has finished its day"
        )

    def _not_at_work(self, vehicle: Vehicle) -> str | None:
        timebase, depot = self.draft.head.timebase, missed_depot(self.draft.depots, vehicle)
        if depot is None:
            return None
        hours, shift = span(timebase, depot.window), span(timebase, vehicle.shift)
        return f"the hours of depot {depot.id}, {hours}, miss the shift of {vehicle.id}, {shift}"

    def _best(self, key: int) -> Reason:
        best = Verdict(-1, 0.0, ("", ""))
        for verdict in (each for standing in self._standings(key) for each in self._verdicts(key, standing)):
            if verdict[:2] > best[:2] and TESTS[(best := verdict).passed] == "fleet_full":
                break
        return reason_of(best.reason) if isinstance(best.reason, Trial) else best.reason

    def _standings(self, key: int) -> Iterator[Standing]:
        """Those of the vehicles that may serve it, with one for all of an entry that are still at their depot."""
        eligible, seen = self.subproblem.eligible(key), set()
        for index in range(len(self.subproblem.groups)) if eligible is None else sorted(eligible):
            group = self.subproblem.groups[index]
            standing = group.standing
            if not group.anonymous or standing.vehicle.id not in seen:
                yield standing
            if group.anonymous:
                seen.add(standing.vehicle.id)

    def _verdicts(self, key: int, standing: Standing) -> Iterator[Verdict]:
        """How a vehicle would fare with this as its only further order, by each depot that it could fetch it from."""
        order, vehicle, origin = self.draft.orders[key], standing.vehicle, standing.origin
        need, room = _most(order), vehicle.capacity or {}
        for name in overflow(need, vehicle.capacity):
            which = "largest vehicle" if len(need) == 1 else "vehicle that comes nearest"
            which += "" if self.subproblem.eligible(key) is None else " of those that may serve it"
            detail = f"needs {describe(need, name)}; the {which} carries {describe(room, name)}"
            yield _failed("capacity", float(room.get(name, NOTHING) / need[name]), detail)
            return
        steps = [Stop("pickup", key), Stop("delivery", key)] if order.is_shipment else [Stop("customer", key)]
        stock = self.subproblem.stock.get(key)
        at_hand = origin.loading and (stock is None or self.draft.depots[stock.depot].place == origin.place)
        if key in origin.aboard:
            yield self._timed(standing, steps[-1:])
        elif at_hand or not order.from_depot:
            yield self._timed(standing, steps)
        elif max(1, sum(stop.type in LOADINGS for stop in standing.past)) >= (vehicle.max_trips or math.inf):
            detail = "its goods are at the depot; every vehicle has left, and max_trips allows none another trip"
            yield _failed("vehicle_unavailable", 0.0, detail)
        else:
            for depot in vehicle.hubs if stock is None else [stock.depot]:
                yield self._timed(standing, [Stop("reload", depot), *steps])

    def _timed(self, standing: Standing, steps: list[Stop]) -> Verdict:
        vehicle, made = standing.vehicle, sum(stop.type in VISITS for stop in standing.past)
        trial = Trial(self.world, vehicle, standing.origin, steps, made, self.draft.head.timebase)
        if trial.works:
            return self._depot_verdict(trial.order, vehicle.depot)
        if (indirect := self._indirect(vehicle.profile)) is not None and replace(trial, world=indirect).works:
            detail = "it can be served only by way of other stops, and no such route has room"
            return _failed("fleet_full", -1.0, detail)
        code, by, _ = trial.miss or ("route_limit", trial.run.overrun, "")
        return Verdict(TESTS.index(code if code in TESTS else "route_limit"), -by, trial)

    def _by_way_of_others(self, profile: str | None) -> World | None:
        if not isinstance(network := self.world.networks.get(profile, self.world.network), Table):
            return None
        places = [visit.place for key in self.subproblem.keys for visit in self.draft.orders[key].visits]
        shortcuts = Shortcuts(network, [depot.place for depot in self.draft.depots], places)
        return replace(self.world, network=shortcuts, networks={})  # type: ignore[arg-type]  # it has `leg`

    def _depot_verdict(self, order: Order, index: int) -> Verdict:
        depot, used, wanted = self.draft.depots[index], self.used.get(index, {}), throughput([order])
        for name in excess(total((used, wanted)), depot.capacity):
            left = {name: (depot.capacity or {})[name] - used.get(name, NOTHING)}
            detail = f"needs {describe(wanted, name)}; depot {depot.id} has only {describe(left, name)} left"
            return _failed("depot_capacity", float(left[name]), detail)
        return _failed("fleet_full", 0.0, "a vehicle could serve it alone, but none has the room or the time left")


def _failed(code: str, nearness: float, detail: str) -> Verdict:
    return Verdict(TESTS.index(code), nearness, (code, detail))


def _most(order: Order) -> Load:
    """The most room that an order takes at any one time."""
    before, after = total((order.demand, order.goods)), total((order.demand, order.pickup))
    return {name: max(before.get(name, NOTHING), after.get(name, NOTHING)) for name in before | after}
