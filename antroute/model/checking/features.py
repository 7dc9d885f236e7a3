"""The features that not every algorithm can honour, and the faults of a body that uses one with the wrong algorithm."""

from collections import defaultdict
from collections.abc import Iterator

from antroute.model.change import Change
from antroute.model.errors import Fault, Path, fault
from antroute.model.problem import Problem

MANY_CUSTOMERS = 2000  # the published methods keep a trail for every pair of customers
FAULTS_PER_FEATURE = 20

FEATURES = {
    "multiple_depots": "more than one depot",
    "depot_choice": "a depot's opening cost or capacity",
    "time_windows": "time windows",
    "multiple_time_windows": "several time windows for one customer",
    "soft_time_windows": "soft time windows",
    "pickups": "pickups",
    "shipments": "shipments",
    "priorities": "priorities",
    "optional_orders": "optional orders",
    "breaks": "breaks",
    "reloads": "several trips for one vehicle",
    "duration_costs": "a cost per duration",
    "end_at_any_depot": "routes that end at any depot",
    "profiles": "vehicle profiles",
    "traffic": "traffic",
    "setup_durations": "set-up times",
    "service_by_vehicle": "service times by vehicle",
    "ride_times": "limits on ride time",
    "overtime": "overtime",
    "reload_depots": "reloads at other depots",
    "ranks": "ranks",
    "balance": "balancing",
    "anticipation": "anticipating orders",
    "threads": "more than one thread",
    "many_customers": f"more than {MANY_CUSTOMERS} customers",
}

SUPPORTED: dict[str, tuple[str, ...]] = {  # by `options.algorithm`; all of them honour whatever is not in FEATURES
    "haco": tuple(FEATURES),
    "haco-multi-depot": ("multiple_depots", "time_windows"),
    "haco-time-windows": ("time_windows",),
    "haco-location": ("multiple_depots", "depot_choice"),
    "haco-open": (),
    "eaco": ("time_windows",),
}


def unsupported(algorithm: str, body: Problem | Change) -> list[Fault]:
    if len(SUPPORTED[algorithm]) == len(FEATURES):
        return []
    faults = defaultdict[str, list[Fault]](list)
    for feature, path, record in _uses(body):
        if feature not in SUPPORTED[algorithm] and len(faults[feature]) < FAULTS_PER_FEATURE:
            message = f"{algorithm!r} does not support {FEATURES[feature]} ({feature}); use the algorithm 'haco'"
            faults[feature].append(fault(path, message, record))
    return [found for group in faults.values() for found in group]


def _uses(body: Problem | Change) -> Iterator[tuple[str, Path, str | None]]:
    if isinstance(body, Problem):
        if len(body.depots) > 1:
            yield "multiple_depots", ("depots",), None
        if body.balance is not None and body.balance.strength:
            yield "balance", ("balance",), None
        if getattr(body.travel, "traffic", None):
            yield "traffic", ("travel", "traffic"), None
        if body.live.dispatch == "anticipate":
            yield "anticipation", ("live", "dispatch"), None
        if body.options.threads > 1:
            yield "threads", ("options", "threads"), None
        for position, depot in enumerate(body.depots):
            if depot.opening_cost:
                yield "depot_choice", ("depots", position, "opening_cost"), depot.id
            if depot.capacity is not None:
                yield "depot_choice", ("depots", position, "capacity"), depot.id
    if len(body.customers) > MANY_CUSTOMERS:
        yield "many_customers", ("customers",), None
    fleet, vehicles = ("vehicles", body.vehicles) if isinstance(body, Problem) else ("add_vehicles", body.add_vehicles)
    for position, vehicle in enumerate(vehicles):
        for feature, field, used in (
            ("breaks", "breaks", bool(vehicle.breaks)),
            ("reloads", "max_trips", vehicle.max_trips != 1),
            ("duration_costs", "cost_per_duration", vehicle.cost_per_duration > 0),
            ("end_at_any_depot", "end", vehicle.end == "any_depot"),
            ("profiles", "profile", vehicle.profile is not None),
            ("overtime", "max_overtime", vehicle.max_overtime > 0),
            ("reload_depots", "reload_depots", vehicle.reload_depots not in (None, [vehicle.depot])),
        ):
            if used:
                yield feature, (fleet, position, field), vehicle.id
    for position, customer in enumerate(body.customers):
        for feature, field, used in (
            ("time_windows", "time_windows", len(customer.time_windows) == 1),
            ("multiple_time_windows", "time_windows", len(customer.time_windows) > 1),
            ("soft_time_windows", "lateness_cost", customer.lateness_cost is not None),
            ("pickups", "pickup", bool(customer.pickup)),
            ("priorities", "priority", customer.priority != 0),
            ("optional_orders", "skip_cost", customer.skip_cost is not None),
            ("setup_durations", "setup_duration", customer.setup_duration > 0),
            ("setup_durations", "setup_duration_by_vehicle", bool(customer.setup_duration_by_vehicle)),
            ("service_by_vehicle", "service_duration_by_vehicle", bool(customer.service_duration_by_vehicle)),
            ("ranks", "rank", customer.rank != 0),
        ):
            if used:
                yield feature, ("customers", position, field), customer.id
    for position, shipment in enumerate(body.shipments):
        yield "shipments", ("shipments", position), shipment.id
        if shipment.max_ride_time is not None:
            yield "ride_times", ("shipments", position, "max_ride_time"), shipment.id
    if isinstance(body, Change) and getattr(body, "traffic", None):
        yield "traffic", ("traffic",), None
    if isinstance(body, Change) and body.slots:
        yield "time_windows", ("slots",), None
