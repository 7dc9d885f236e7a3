"""Whether the reason that an order is left out for is true."""

import math
from collections.abc import Iterator

from antroute.model import Change, Customer, Location, Plan, Vehicle, amounts, seconds
from antroute.simulation.books import AnyOrder, has_goods, orders_of, work_at
from antroute.simulation.handling import waiting_time
from antroute.simulation.world import Call, Place, World


class Reasons:
    def __init__(self, world: World) -> None:
        self.world = world
        self._updated: dict[Call, bool] = {}  # the attempts that an update followed, and whether it knew of them
        self._pinned: set[str] = set()

    def note(self, change: Change) -> None:
        self._pinned = {*self._pinned, *change.pin, *(move.order for move in change.move)}.difference(change.unpin)
        for name in (each.id for each in (*change.update_orders, *orders_of(change))):
            self._updated |= {call: "outcome" in call.told for call in self.world.attempts[name]}

    def untrue(self, plan: Plan) -> Iterator[tuple[str, str]]:
        """Orders, and what is wrong."""
        world, listed = self.world, {each.id: each.reason for each in plan.unassigned}
        used = {route.vehicle for route in plan.routes}
        spare = [name for name in self._names(len(used)) if name not in used and name not in world.vans]
        for name, order in world.books.orders.items():
            if not world.is_known(name) or world.is_served(name):
                continue
            reason, last = listed.get(name), next(reversed(world.attempts[name]), None)
            failure = last if last and last.outcome == "failed" else None
            if reason == "failed":
                if not failure or self._updated.get(failure):
                    yield name, "is listed as 'failed', but it did not fail, or has been updated since"
            elif failure and failure not in self._updated:
                yield name, f"failed and was not updated, but is {f'listed as {reason!r}' if reason else 'planned'}"
            elif reason and not self._holds(reason, order):
                yield name, f"is listed as {reason!r}; its goods are at {' '.join(world.goods[name])}"
            elif reason and reason != "cut_off" and (van := next((n for n in spare if self._could(n, order)), None)):
                yield name, f"is listed as {reason!r}, but {van!r} is unused and could serve it"

    def _names(self, used: int) -> list[str]:
        """The working vehicles. Of a large entry, enough to find an unused one."""
        fleet = self.world.books.fleet.values()
        names = [each.name(n + 1) for each in fleet for n in range(min(each.count or used + 1, used + 1))]
        return [name for name in names if not self.world.is_broken(name)]

    def _holds(self, reason: str, order: AnyOrder) -> bool:
        world = self.world
        if (reason == "stranded") != world.is_stranded(order.id):
            return reason == "stranded" and not all(van.is_known for van in world.vans.values())
        visits = [order] if isinstance(order, Customer) else [order.pickup, order.delivery]
        fleet = [*world.books.fleet.values(), *map(world.books.vehicle, world.vans)]
        orders = (world.books.orders | world.books.cancelled).values()
        return {
            "profile": any(vehicle.profile for vehicle in fleet),
            "traffic": any(map(world.books.traffic_of, fleet)),
            "setup_duration": any(visit.setup_duration or visit.setup_duration_by_vehicle for visit in visits),
            "service_duration_by_vehicle": any(visit.service_duration_by_vehicle for visit in visits),
            "max_ride_time": any(getattr(each, "max_ride_time", None) is not None for each in orders),
            "reload_depots": any(vehicle.reload_depots for vehicle in fleet),
            "break_windows": any(rest.time_windows for vehicle in fleet for rest in vehicle.breaks),
            "skills": bool(order.skills or order.allowed_vehicles),
            "skipped": order.skip_cost is not None,
            "depot_capacity": any(depot.capacity is not None for depot in world.books.depots.values()),
        }.get(reason, True)

    def _could(self, name: str, order: AnyOrder) -> bool:
        """Whether a vehicle that never left its depot could plainly serve it. In doubt, it could not."""
        world, vehicle = self.world, self.world.books.vehicle(name)
        depot, end = (world.books.depots[each] for each in (vehicle.depot, vehicle.end_depot or vehicle.depot))
        in_doubt = vehicle.breaks or depot.capacity is not None or vehicle.max_distance is not None
        is_untouched = world.goods[order.id] == Place("source") and not world.handlers[order.id]
        in_doubt = in_doubt or order.id in self._pinned
        if in_doubt or not is_untouched or order.skip_cost is not None or not _suits(vehicle, name, order):
            return False
        if has_goods(order) and any(van.depot or not van.is_known for van in world.vans.values()):
            return False  # the plan may take its goods to have left with that van
        openings = [world.now, *(seconds(hours[0]) for hours in (vehicle.shift, depot.time_window) if hours)]
        start = time = max(*openings, seconds(getattr(order, "release_time", None) or world.now))
        location, limit = depot.location, getattr(order, "max_ride_time", None)

        def arrival(to: Location) -> float:
            drive = world.streets.drive(location, to, vehicle) * world.streets.doubt
            return world.books.traffic_of(vehicle).arrival(time, drive)

        for half, visit in enumerate([order] if isinstance(order, Customer) else [order.pickup, order.delivery]):
            there = arrival(visit.location)
            if there >= max((seconds(closes) for _, closes in visit.time_windows), default=math.inf):
                return False
            there += waiting_time(visit, there)
            if half and limit is not None and there - time >= limit:
                return False
            time, location = there + work_at(visit, vehicle, location), visit.location
        time = arrival(end.location)
        closings = [seconds(hours[1]) for hours in (depot.time_window, end.time_window) if hours]
        closings += [seconds(vehicle.shift[1]) + vehicle.max_overtime] if vehicle.shift else []
        return time < min(
            start + (math.inf if vehicle.max_duration is None else vehicle.max_duration), *closings, math.inf
        )


def _suits(vehicle: Vehicle, name: str, order: AnyOrder) -> bool:
    loads = [order.demand, order.delivery, order.pickup] if isinstance(order, Customer) else [order.quantity]
    room = amounts(vehicle.capacity)
    needs = [(unit, sum(amounts(each).get(unit, 0) for each in loads)) for load in loads for unit in amounts(load)]
    return (
        set(order.skills) <= set(vehicle.skills)
        and (order.allowed_vehicles is None or bool({name, vehicle.id}.intersection(order.allowed_vehicles)))
        and (vehicle.max_stops is None or vehicle.max_stops >= (1 if isinstance(order, Customer) else 2))
        and (vehicle.capacity is None or all(need <= room.get(unit, 0) for unit, need in needs))
    )
