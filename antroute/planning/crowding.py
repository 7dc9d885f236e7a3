"""The rule that keeps an order off the routes as they are, when a vehicle could serve it alone."""

import dataclasses
import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from antroute.planning.binding import Reason, with_orders
from antroute.planning.scheduling import schedule_route
from antroute.planning.standing import Standing
from antroute.planning.subproblem import Subproblem
from antroute.planning.vehicle_groups import idle
from antroute.records import VISITS, Route, Stop, entry_of
from antroute.schedule.audit import route_violations

# The reasons that other orders may be behind, so that moving those may make room.
CROWDED = frozenset({"fleet_full", "rank", "max_ride_time", "reload_depots"})
# The work spent, in stops timed, on one order and on all. Those beyond it stay `fleet_full`.
STOPS_AN_ORDER, STOPS_IN_ALL = 400, 4000
SCANS_A_STOP = 10  # so many positions are looked over for the work of timing one stop

Opening = tuple[float, str, int, int, int]  # a detour, a vehicle, the positions of the halves, and a reload's depot
NO_RELOAD = -1


class Crowding:
    def __init__(self, subproblem: Subproblem, routes: Mapping[str, Route]) -> None:
        self.subproblem, self.draft, self.world, self.routes = (
            subproblem,
            subproblem.draft,
            subproblem.draft.world,
            routes,
        )
        self.work = 0.0

    def reason(self, key: int) -> Reason | None:
        """Tries it at its shortest detours. None unless one of them breaks a single rule, and none breaks nothing."""
        if self.work > STOPS_IN_ALL or not self._tours:
            return None
        found, openings = None, heapq.nsmallest(STOPS_AN_ORDER // 4, self._openings(key))
        enough = self.work + STOPS_AN_ORDER
        for _, name, first, second, depot in openings:
            steps, halves = list(self._tours[name][1]), self._halves(key)
            steps[second:second] = halves[1:]
            steps[first:first] = [Stop("reload", depot)] * (depot != NO_RELOAD) + halves[:1]
            violations = schedule_route(self.draft, name, self._tours[name][0], steps)[1]
            if not violations:
                return None
            found = found or self._only_rule(key, name, steps, {each.code for each in violations}, depot)
            self.work += len(steps)
            if self.work > enough:
                break
        return found

    @cached_property
    def _tours(self) -> dict[str, tuple[Standing, list[Stop]]]:
        """The open part of each route that the search could change, if any of the rules is in use."""
        subproblem, tours = self.subproblem, {}
        orders = (self.draft.orders[key] for key in subproblem.keys)
        fleet = any(each.standing.vehicle.reload_depots or each.standing.origin.rank for each in subproblem.groups)
        if fleet or any(order.rank or order.max_ride_time < math.inf for order in orders):
            for name in self.routes.keys() - set(subproblem.kept):
                standing = subproblem.standings.get(name) or idle(self.draft, name)
                stops = self.routes[name].stops[len(standing.past) :]
                tours[name] = (
                    standing,
                    [Stop(each.type, each.ref) for each in stops if each.type in (*VISITS, "reload")],
                )
        return tours

    def _halves(self, key: int) -> list[Stop]:
        kinds = ("pickup", "delivery") if self.draft.orders[key].is_shipment else ("customer",)
        return [Stop(kind, key) for kind in kinds[-1 if key in self.subproblem.aboard else 0 :]]  # type: ignore[arg-type]

    def _openings(self, key: int) -> Iterator[Opening]:
        world, halves, groups = self.world, self._halves(key), {group.name for group in self.subproblem.groups}
        for name, (standing, steps) in self._tours.items():
            if not self.subproblem.may_serve(name if name in groups else entry_of(name), key):
                continue
            vehicle, places = standing.vehicle, [standing.origin.place, *map(world.place, steps)]
            detours = [self._detours(standing, places, world.place(half)) for half in halves]
            self.work += len(places) ** len(halves) / SCANS_A_STOP
            for first, detour in enumerate(detours[0]):
                for second in range(first, len(places)) if halves[1:] else [first]:
                    yield detour + (detours[1][second] if halves[1:] else 0.0), name, first, second, NO_RELOAD
            if vehicle.reload_depots and vehicle.max_trips != 1 and key not in self.subproblem.stock:
                for depot in range(len(world.depots)):  # a trip of its own, at the end
                    yield detours[0][-1], name, len(steps), len(steps), depot

    def _detours(self, standing: Standing, places: Sequence[int], place: int) -> list[float]:
        """Of a visit after each of the places."""
        leg, end = self.world.network_of(standing.vehicle).leg, standing.vehicle.end
        following = [*places[1:], self.world.depots[end].place if isinstance(end, int) else None]
        detours = (
            leg(before, place)[0] + (0.0 if after is None else leg(place, after)[0] - leg(before, after)[0])
            for before, after in zip(places, following, strict=True)
        )
        return [detour if math.isfinite(detour) else math.inf for detour in detours]

    def _only_rule(self, key: int, name: str, steps: list[Stop], broken: set[str], depot: int) -> Reason | None:
        orders = self.draft.orders
        if broken == {"rank"}:
            return (
                "rank",
                f"{name} has room and time for it, but not at a place that its rank of {orders[key].rank} allows",
            )
        if broken == {"reload_depots"}:
            hub = self.draft.depots[depot].id
            return (
                "reload_depots",
                f"{name} could serve it after a reload at {hub}, which is not among its reload_depots",
            )
        riders = {step.ref for step in steps if step.type in VISITS and orders[step.ref].max_ride_time < math.inf}
        if riders and broken.isdisjoint(
            ("rank", "reload_depots", "capacity", "max_stops", "max_distance", "max_trips")
        ):
            free = with_orders(orders, {each: replace(orders[each], max_ride_time=math.inf) for each in riders})
            self.work += len(steps)
            draft = dataclasses.replace(self.draft, orders=free)  # type: ignore[arg-type]  # it is only read
            route, violations = schedule_route(draft, name, self._tours[name][0], steps)
            if not violations:
                long = (each.id for each in route_violations(self.world, route, str) if each.code == "max_ride_time")
                whose = next(long, None) or orders[min(riders)].id
                return "max_ride_time", f"{name} has room and time for it, but not within the max_ride_time of {whose}"
        return None
