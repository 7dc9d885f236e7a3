"""Which of the checks between records each kind of body gets.

`refused` names the fields that the schema refused somewhere, without positions ("vehicles/capacity"). A check that
rests on one of them is left out, since it would only report the same mistake again in other words.
"""

from collections import Counter
from collections.abc import Collection, Container, Iterator, Sequence

from antroute.model.change import Change
from antroute.model.checking import checks, walk
from antroute.model.checking.features import unsupported
from antroute.model.checking.history import history_faults
from antroute.model.checking.itinerary import route_faults
from antroute.model.checking.profiles import unknown_profiles
from antroute.model.clock import Form
from antroute.model.errors import Fault, fault, quoted
from antroute.model.fleet import Vehicle
from antroute.model.problem import EvaluationRequest, Problem
from antroute.model.travel import MatrixTravel, OsrmTravel

LOCATION_KIND = {"euclidean": "x", "haversine": "lat", "osrm": "lat", "matrix": "index"}  # by travel type
_BESIDE_UNDO = {"plan_id", "undo", "expected_version", "dry_run", "options"}


def problem_faults(problem: Problem, refused: Collection[str] = ()) -> Iterator[Fault]:
    yield from checks.duplicate_ids(walk.depots(problem), "a depot")
    yield from _own_faults(problem)
    yield from checks.mixed_times(problem)
    if _sound(refused, "depots/id"):
        yield from checks.unknown_depots(problem, dict.fromkeys(depot.id for depot in problem.depots))
    if _sound(refused, "vehicles/id"):
        yield from checks.unknown_vehicles_of_orders(problem, {vehicle.id: vehicle for vehicle in problem.vehicles})
    if not any(field == "vehicles" or field.startswith("vehicles/capacity") for field in refused):
        yield from checks.quantity_faults(problem, problem.vehicles)
    if not any(field.startswith("travel") for field in refused):
        yield from _location_faults(problem)
        if _sound(refused, "vehicles/profile"):
            yield from _profile_faults(problem)
    if _ids_sound(refused):
        yield from route_faults(problem, problem.initial_routes, "initial_routes")
    if not refused:
        yield from unsupported(problem.options.algorithm, problem)
        yield from history_faults(problem)


def evaluation_faults(request: EvaluationRequest, refused: Collection[str] = ()) -> Iterator[Fault]:
    if "problem" in refused:
        return
    within = {field.removeprefix("problem/") for field in refused}
    for found in problem_faults(request.problem, within):
        yield found.model_copy(update={"pointer": "/problem" + found.pointer})
    if _ids_sound(within):
        yield from route_faults(request.problem, request.routes, "routes")


def change_faults(change: Change, refused: Collection[str] = ()) -> Iterator[Fault]:
    """Those that show without the plan."""
    yield from _own_faults(change)
    if change.slots and _sound(refused, "dry_run", "customers", "shipments"):
        if not change.dry_run:
            yield fault(("slots",), "needs 'dry_run': true")
        if (count := len(change.customers) + len(change.shipments)) != 1:
            yield fault(("slots",), f"needs exactly one new order to quote for, not {count}")
    for field in ("update_orders", "update_vehicles", "update_depots"):
        yield from checks.duplicate_ids((((field, at), each) for at, each in enumerate(getattr(change, field))), "")
    moved, updated = [each.order for each in change.move], [each.id for each in change.update_orders]
    for field, names, other, others in (
        ("unpin", change.unpin, "pin", change.pin),
        ("restore_vehicles", change.restore_vehicles, "remove_vehicles", change.remove_vehicles),
        ("update_orders", updated, "cancel", change.cancel),
    ):
        clashing = set(others) - {None}
        for position, name in enumerate(names):
            if name in clashing:
                yield fault((field, position), f"{quoted(name)} is also in {other!r}", name)
    first: dict[str, int] = {}
    for position, name in enumerate(moved):
        if name is not None and first.setdefault(name, position) != position:
            yield fault(("move", position, "order"), f"{quoted(name)} is moved twice", name)
    if change.undo:
        if change.expected_version is None and "expected_version" not in refused:
            yield fault(("undo",), "needs 'expected_version', so that it undoes the version that you mean")
        for field in sorted(change.model_fields_set - _BESIDE_UNDO):
            if getattr(change, field) not in (None, None if field == "traffic" else []):
                yield fault((field,), "cannot be sent with 'undo'")


def misfits(
    change: Change,
    *,
    depots: Collection[str],
    vehicles: Sequence[Vehicle],
    orders: Container[str],
    form: Form | None,
    quantity_names: Collection[str] = (),
) -> Iterator[Fault]:
    """Where a change's new orders and vehicles do not fit a plan.

    `orders` are the ids that are taken once the change's cancellations are made; `form` is None if the plan has no
    times yet. Locations are checked where the plan's network is extended.
    """
    fleet = {vehicle.id: vehicle for vehicle in (*change.add_vehicles, *vehicles)}
    yield from checks.duplicate_ids(walk.orders(change), "an order", orders)
    yield from checks.duplicate_ids(walk.vehicles(change), "a vehicle", {vehicle.id for vehicle in vehicles})
    yield from checks.unknown_depots(change, depots)
    yield from checks.unknown_vehicles_of_orders(change, fleet)
    yield from checks.mixed_times(change, form)
    yield from checks.quantity_faults(change, [*vehicles, *change.add_vehicles], quantity_names)


def _own_faults(body: walk.Body) -> Iterator[Fault]:
    yield from checks.duplicate_ids(walk.vehicles(body), "a vehicle")
    yield from checks.duplicate_ids(walk.orders(body), "an order")
    yield from checks.vehicle_faults(body)


def _location_faults(problem: Problem) -> Iterator[Fault]:
    if (travel := problem.travel) is not None:
        size = travel.size if isinstance(travel, MatrixTravel) else None
        why = f"since 'travel' is {travel.type!r}"
        yield from checks.wrong_locations(problem, LOCATION_KIND[travel.type], why, size)
        return
    kinds = Counter(
        "index" if location.index is not None else "x" if location.x is not None else "lat"
        for _, _, location in walk.locations(problem)
        if location is not None
    )
    for kind, _ in kinds.most_common(1):
        if kind == "index":
            yield fault(("travel",), "is required, with type 'matrix', since the locations have an 'index'")
        else:
            yield from checks.wrong_locations(problem, kind, "like the other locations: one kind per problem")


def _profile_faults(problem: Problem) -> Iterator[Fault]:
    if not isinstance(travel := problem.travel, OsrmTravel):
        has_default = not isinstance(travel, MatrixTravel) or bool(travel.distances or travel.durations)
        yield from unknown_profiles(problem, travel.profiles if travel else (), has_default)


def _sound(refused: Collection[str], *fields: str) -> bool:
    return not any(field in refused or field.partition("/")[0] in refused for field in fields)


def _ids_sound(refused: Collection[str]) -> bool:
    return _sound(refused, "depots/id", "vehicles/id", "vehicles/count", "customers/id", "shipments/id")
