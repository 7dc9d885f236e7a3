"""Every time, location and quantity of a problem or a change, each with its path and its record's id."""

from collections.abc import Iterator

from antroute.model.change import Change
from antroute.model.clock import Clock
from antroute.model.errors import Path
from antroute.model.fleet import Depot, Vehicle
from antroute.model.location import Location
from antroute.model.orders import Order, Visit
from antroute.model.problem import Problem
from antroute.model.travel import TrafficPeriod

Body = Problem | Change


def depots(body: Body) -> Iterator[tuple[Path, Depot]]:
    for position, depot in enumerate(body.depots if isinstance(body, Problem) else ()):
        yield ("depots", position), depot


def vehicles(body: Body) -> Iterator[tuple[Path, Vehicle]]:
    field = "vehicles" if isinstance(body, Problem) else "add_vehicles"
    for position, vehicle in enumerate(getattr(body, field)):
        yield (field, position), vehicle


def orders(body: Body) -> Iterator[tuple[Path, Order]]:
    for field in ("customers", "shipments"):
        for position, order in enumerate(getattr(body, field)):
            yield (field, position), order


def visits(body: Body) -> Iterator[tuple[Path, str, Visit]]:
    for position, customer in enumerate(body.customers):
        yield ("customers", position), customer.id, customer
    for position, shipment in enumerate(body.shipments):
        yield ("shipments", position, "pickup"), shipment.id, shipment.pickup
        yield ("shipments", position, "delivery"), shipment.id, shipment.delivery


def locations(body: Body) -> Iterator[tuple[Path, str, Location]]:
    for path, depot in depots(body):
        yield (*path, "location"), depot.id, depot.location
    for path, record, visit in visits(body):
        yield (*path, "location"), record, visit.location


def times(body: Body) -> Iterator[tuple[Path, str | None, float | str]]:
    for path, record, window in _windows(body):
        if window:
            yield (*path, 0), record, window[0]
            yield (*path, 1), record, window[1]
    for position, customer in enumerate(body.customers):
        if customer.release_time is not None:
            yield ("customers", position, "release_time"), customer.id, customer.release_time
    if isinstance(body, Change):
        if body.now is not None:
            yield ("now",), None, body.now
        for position, report in enumerate(body.progress):
            for field in ("arrival", "departure", "time"):
                if (time := getattr(report, field)) is not None:
                    yield ("progress", position, field), report.vehicle, time
    for path, periods in traffic(body):
        for position, period in enumerate(periods):
            for end, time in enumerate(period.time_window):
                yield (*path, position, "time_window", end), None, time


def traffic(body: Body) -> Iterator[tuple[Path, list[TrafficPeriod]]]:
    if isinstance(body, Change):
        yield ("traffic",), body.traffic or []
    elif body.travel is not None:
        yield ("travel", "traffic"), body.travel.traffic
        for name, profile in body.travel.profiles.items():
            yield ("travel", "profiles", name, "traffic"), profile.traffic or []


def _windows(body: Body) -> Iterator[tuple[Path, str | None, tuple[float | str, float | str] | None]]:
    for path, vehicle in vehicles(body):
        yield (*path, "shift"), vehicle.id, vehicle.shift
        for position, rest in enumerate(vehicle.breaks):
            yield (*path, "breaks", position, "time_window"), vehicle.id, rest.time_window
            for choice, window in enumerate(rest.time_windows or ()):
                yield (*path, "breaks", position, "time_windows", choice), vehicle.id, window
    for path, depot in depots(body):
        yield (*path, "time_window"), depot.id, depot.time_window
    for path, record, visit in visits(body):
        for position, window in enumerate(visit.time_windows):
            yield (*path, "time_windows", position), record, window
    for position, window in enumerate(body.slots if isinstance(body, Change) else ()):
        yield ("slots", position), None, window


def loads(body: Body) -> Iterator[tuple[Path, str, float | dict[str, float]]]:
    """The quantities of orders."""
    for position, customer in enumerate(body.customers):
        for field in ("demand", "delivery", "pickup"):
            if (quantity := getattr(customer, field)) is not None:
                yield ("customers", position, field), customer.id, quantity
    for position, shipment in enumerate(body.shipments):
        if shipment.quantity is not None:
            yield ("shipments", position, "quantity"), shipment.id, shipment.quantity


def clock_of(body: Body) -> Clock | None:
    """The clock of a body's first time; None if it has no time at all."""
    return next((Clock.like(time) for _, _, time in times(body)), None)
