"""The contract's depots, vehicles and orders as the records that a plan keeps."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from antroute import model
from antroute.planning.timebase import Timebase
from antroute.records import Break, Depot, Load, Order, Vehicle, Visit
from antroute.travel import TravelMap


@dataclass(frozen=True)
class Converter:
    timebase: Timebase
    travel_map: TravelMap

    def depot(self, depot: model.Depot) -> Depot:
        return Depot(
            id=depot.id,
            place=self.travel_map.place(depot.location),
            location=location_of(depot.location),
            window=self.timebase.window(depot.time_window),
            opening_cost=depot.opening_cost,
            capacity=None if depot.capacity is None else model.amounts(depot.capacity),
            reload_duration=depot.reload_duration,
            metadata=_json(depot.metadata),
        )

    def fleet(self, vehicles: Iterable[model.Vehicle], depots: Sequence[Depot]) -> dict[str, Vehicle]:
        indices = {depot.id: index for index, depot in enumerate(depots)}
        return {vehicle.id: self._vehicle(vehicle, indices) for vehicle in vehicles}

    def _vehicle(self, vehicle: model.Vehicle, depots: Mapping[str, int]) -> Vehicle:
        breaks = map(self._break, vehicle.breaks)
        return Vehicle(
            id=vehicle.id,
            depot=depots[vehicle.depot],
            end=depots[vehicle.end_depot or vehicle.depot] if vehicle.end == "depot" else vehicle.end,
            count=vehicle.count,
            capacity=None if vehicle.capacity is None else model.amounts(vehicle.capacity),
            shift=self.timebase.window(vehicle.shift),
            fixed_cost=vehicle.fixed_cost,
            cost_per_distance=vehicle.cost_per_distance,
            cost_per_duration=vehicle.cost_per_duration,
            max_duration=math.inf if vehicle.max_duration is None else vehicle.max_duration,
            max_distance=math.inf if vehicle.max_distance is None else vehicle.max_distance,
            max_stops=vehicle.max_stops,
            max_trips=vehicle.max_trips,
            speed_factor=vehicle.speed_factor,
            skills=frozenset(vehicle.skills),
            breaks=tuple(sorted(breaks, key=lambda rest: rest.window)),
            metadata=_json(vehicle.metadata),
            profile=vehicle.profile,
            max_overtime=vehicle.max_overtime,
            overtime_cost=vehicle.overtime_cost,
            reload_depots=tuple(dict.fromkeys(depots[name] for name in vehicle.reload_depots or ())),
        )

    def _break(self, rest: model.Break) -> Break:
        windows = self.timebase.windows([rest.time_window] if rest.time_window else rest.time_windows)
        return Break(rest.id, (windows[0][0], windows[-1][1]), rest.duration, windows if len(windows) > 1 else ())

    def orders(self, body: model.Problem | model.Change) -> list[Order]:
        customers = [
            Order(
                visits=(self._visit(customer, customer.lateness_cost),),
                demand=_load(customer.demand),
                goods=_load(customer.delivery),
                pickup=_load(customer.pickup),
                release=0.0 if customer.release_time is None else max(0.0, self.timebase.read(customer.release_time)),
                given_release=None if customer.release_time is None else self.timebase.read(customer.release_time),
                rank=customer.rank,
                **_terms(customer),
            )
            for customer in body.customers
        ]
        return customers + [
            Order(
                visits=(self._visit(shipment.pickup), self._visit(shipment.delivery)),
                goods=_load(shipment.quantity),
                max_ride_time=math.inf if shipment.max_ride_time is None else shipment.max_ride_time,
                **_terms(shipment),
            )
            for shipment in body.shipments
        ]

    def _visit(self, visit: model.Visit, lateness_cost: float | None = None) -> Visit:
        windows = self.timebase.windows(visit.time_windows)
        place, location = self.travel_map.place(visit.location), location_of(visit.location)
        by_vehicle = dict(visit.service_duration_by_vehicle), dict(visit.setup_duration_by_vehicle)
        return Visit(place, location, visit.service_duration, windows, lateness_cost, visit.setup_duration, *by_vehicle)


def load_names(known: Iterable[str], fleet: Iterable[Vehicle], orders: Iterable[Order]) -> tuple[str, ...]:
    """The names of a plan's quantities, once these vehicles and orders have joined it."""
    names = dict.fromkeys(known)
    names.update((name, None) for vehicle in fleet for name in vehicle.capacity or ())
    names.update(
        (name, None) for order in orders for load in (order.demand, order.goods, order.pickup) for name in load
    )
    return tuple(names)


def _terms(order: model.Order) -> dict[str, Any]:
    return {
        "id": order.id,
        "skills": frozenset(order.skills),
        "allowed_vehicles": None if order.allowed_vehicles is None else tuple(order.allowed_vehicles),
        "priority": order.priority,
        "skip_cost": order.skip_cost,
        "metadata": _json(order.metadata),
    }


def _load(quantity: float | dict[str, float] | None) -> Load:
    return {name: amount for name, amount in model.amounts(quantity).items() if amount} if quantity else {}


def location_of(location: model.Location) -> dict[str, int | float]:
    return {name: value for name, value in vars(location).items() if value is not None}


def _json(metadata: dict[str, Any] | None) -> str | None:
    return None if metadata is None else json.dumps(metadata)
