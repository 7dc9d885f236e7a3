"""The orders, vehicles and depots of a day, as its changes leave them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel

from antroute.model import (
    Change,
    Clock,
    Customer,
    GivenRoute,
    Location,
    Plan,
    Problem,
    Route,
    Shipment,
    TrafficPeriod,
    Vehicle,
    Visit,
    amounts,
    clock_of,
    seconds,
    split_vehicle_name,
)
from antroute.model.travel import EuclideanTravel, HaversineTravel
from antroute.travel import Traffic

Json = dict[str, Any]
AnyOrder = Customer | Shipment
Record = TypeVar("Record", bound=BaseModel)


class Books:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.orders: dict[str, AnyOrder] = {order.id: order for order in orders_of(problem)}
        self.cancelled: dict[str, AnyOrder] = {}
        self.depots = {depot.id: depot for depot in problem.depots}
        self.fleet = {vehicle.id: vehicle for vehicle in problem.vehicles}
        self._singled_out: dict[str, Vehicle] = {}  # by names such as `van#2`: those that differ from their entry
        self.traffic = Traffic.of(problem.travel.traffic if problem.travel else (), 0.0)  # on the caller's clock
        self._own_traffic = {
            name: Traffic.of(profile.traffic, 0.0)
            for name, profile in (problem.travel.profiles.items() if problem.travel else ())
            if profile.traffic is not None
        }
        self._now: float | None = None
        self._traffic_clock: Clock | None = None  # of the last change that had `traffic`

    def enter(self, change: Change) -> None:
        """A change that the plan has accepted."""
        if change.now is not None:
            self._now = seconds(change.now) if self._now is None else max(self._now, seconds(change.now))
        if change.traffic is not None:
            coming = Traffic.of(change.traffic, 0.0)
            self.traffic = coming if self._now is None else self.traffic.until(self._now, coming)
            self._traffic_clock = clock_of(self._problem) or clock_of(change) or self._traffic_clock or Clock()
        self.cancelled |= {name: self.orders.pop(name) for name in change.cancel if name in self.orders}
        for order in orders_of(change):
            self.orders[order.id] = order
            self.cancelled.pop(order.id, None)
        self.fleet |= {vehicle.id: vehicle for vehicle in change.add_vehicles}
        for update in change.update_orders:
            self.orders[update.id] = _updated(self.orders[update.id], update.given())
        for depot in change.update_depots:
            self.depots[depot.id] = _updated(self.depots[depot.id], depot.given())
        for vehicle in change.update_vehicles:
            if vehicle.id in self.fleet:
                self.fleet[vehicle.id] = _updated(self.fleet[vehicle.id], vehicle.given())
            else:
                self._singled_out[vehicle.id] = self.vehicle(vehicle.id)
            for name, single in self._singled_out.items():
                if vehicle.id in (name, single.id):
                    self._singled_out[name] = _updated(single, vehicle.given())

    def order(self, name: str) -> AnyOrder:
        return self.orders.get(name) or self.cancelled[name]

    def visit(self, kind: str, name: str) -> Visit:
        """Where and when a stop of that type is made."""
        order = self.order(name)
        return order if isinstance(order, Customer) else order.pickup if kind == "pickup" else order.delivery

    def vehicle(self, name: str) -> Vehicle:
        return self._singled_out.get(name) or self.fleet[split_vehicle_name(name)[0]]

    def traffic_of(self, vehicle: Vehicle) -> Traffic:
        return self._own_traffic.get(vehicle.profile or "", self.traffic)

    def as_problem(self, start: Plan | None = None) -> Problem:
        """One job with all that stands in the books, and that plan's routes as its warm start."""
        vehicles = [
            single.model_copy(update={"id": self._renamed(name), "count": 1})
            for name, single in self._singled_out.items()
        ]
        for entry in self.fleet.values():
            count = entry.count and entry.count - len(self._singles(entry.id))
            vehicles += [entry.model_copy(update={"count": count})] * (count != 0)
        known, orders = {vehicle.id for vehicle in vehicles}, []
        for order in self.orders.values():
            names = [
                self._renamed(each) for name in order.allowed_vehicles or () for each in (name, *self._singles(name))
            ]
            allowed = [name for name in names if split_vehicle_name(name)[0] in known]
            timed = self._with_own_times(order, known)
            orders.append(timed.model_copy(update={"allowed_vehicles": allowed}) if allowed else timed)
        routes = [
            GivenRoute.model_validate({"vehicle": self._renamed(route.vehicle), "stops": list(self._served(route))})
            for route in (start.routes if start else ())
        ]
        update = {"depots": list(self.depots.values()), "vehicles": vehicles, "initial_routes": routes}
        return with_orders(self._problem, orders).model_copy(update=update | self._travel())

    def _travel(self) -> Json:
        """With the traffic as it turned out, if a change gave any."""
        if (clock := self._traffic_clock) is None:
            return {}
        periods = [
            TrafficPeriod(time_window=(clock.time(opens), clock.time(closes)), speed_factor=factor)
            for opens, closes, factor in self.traffic.periods()
        ]
        lines = EuclideanTravel() if self._problem.depots[0].location.lat is None else HaversineTravel()
        return {"travel": (self._problem.travel or lines).model_copy(update={"traffic": periods})}

    def _with_own_times(self, record: Record, known: set[str]) -> Record:
        """A vehicle that gets an entry of its own keeps the service and set-up times of its former one."""
        if isinstance(record, Shipment):
            halves = {name: self._with_own_times(getattr(record, name), known) for name in ("pickup", "delivery")}
            return record.model_copy(update=halves)
        update = {
            field: {
                name: time
                for entry, time in times.items()
                for name in (entry, *map(self._renamed, self._singles(entry)))
                if name in known
            }
            for field in ("service_duration_by_vehicle", "setup_duration_by_vehicle")
            if (times := getattr(record, field))
        }
        return record.model_copy(update=update)

    def _singles(self, entry: str) -> list[str]:
        return [name for name, single in self._singled_out.items() if single.id == entry]

    def _renamed(self, name: str) -> str:
        """In a problem, a vehicle that differs from its entry needs an entry of its own, and the others move up."""
        entry, number = split_vehicle_name(name)
        if number is None:
            return name
        if name in self._singled_out:
            return f"{entry} (no. {number})"
        gone = [split_vehicle_name(single)[1] or 0 for single in self._singles(entry)]
        alone = self.fleet[entry].count == len(gone) + 1
        return entry if alone else f"{entry}#{number - sum(other < number for other in gone)}"

    def _served(self, route: Route) -> Iterator[str]:
        """A route's stops as a job could have them: no failed attempt, and no shipment that changed hands."""
        stops = [stop for stop in route.stops if stop.status != "cancelled" and stop.outcome != "failed"]
        halves = [stop for stop in stops if stop.type in ("pickup", "delivery")]
        whole = Counter(stop.id for stop in halves)
        for stop in stops:
            is_whole = stop.type == "customer" or (stop in halves and whole[stop.id] == 2)
            if stop.type == "reload" or (stop.id in self.orders and is_whole):
                yield stop.id


def orders_of(body: Problem | Change) -> list[AnyOrder]:
    return [*body.customers, *body.shipments]


def has_goods(order: AnyOrder) -> bool:
    """Whether something of its own must be on the vehicle that serves it."""
    return isinstance(order, Shipment) or any(amounts(order.delivery).values())


def work_at(visit: Visit, vehicle: Vehicle, coming_from: Location | None) -> float:
    """Its set-up and its service."""
    setup = visit.setup_duration_by_vehicle.get(vehicle.id, visit.setup_duration)
    service = visit.service_duration_by_vehicle.get(vehicle.id, visit.service_duration)
    return service + (0.0 if coming_from == visit.location else setup)


def with_orders(problem: Problem, orders: list[AnyOrder]) -> Problem:
    """Given routes go too, since they may name other orders."""
    customers = [order for order in orders if isinstance(order, Customer)]
    shipments = [order for order in orders if isinstance(order, Shipment)]
    return problem.model_copy(update={"customers": customers, "shipments": shipments, "initial_routes": []})


def _updated(record: Record, fields: Json) -> Record:
    body = record.model_dump(exclude_unset=True)
    for name, value in fields.items():
        in_part = isinstance(getattr(record, name), Visit) and "location" not in value
        body[name] = _without_nulls(body[name] | value) if in_part else value
    return type(record).model_validate(_without_nulls(body, kept=("count", "max_trips")))  # there, null is "no limit"


def _without_nulls(body: Json, kept: tuple[str, ...] = ()) -> Json:
    return {name: value for name, value in body.items() if value is not None or name in kept}
