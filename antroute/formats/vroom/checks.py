"""Faults that lie between the records of a VROOM request, and combinations that cannot be honoured."""

from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np

from antroute.formats.vroom.request import VroomRequest
from antroute.model import Fault, fault
from antroute.model.errors import Path, quoted

MOST_OWN_TIMES = 2_000_000  # a type's time is written out for each of its vehicles


def faults(request: VroomRequest, roads: Collection[str]) -> Iterator[Fault]:
    """`roads` are the profiles that have a road server."""
    yield from _ids(request)
    yield from _amounts(request)
    yield from _types(request)
    yield from list(_matrices(request, roads)) or _sites(request, roads)
    yield from _vehicles(request, roads)


def _ids(request: VroomRequest) -> Iterator[Fault]:
    seen: set[tuple[str, int | None]] = set()
    for path, kind, task in request.tasks():
        if (kind, task.id) in seen:
            yield fault((*path, "id"), f"duplicate {kind} id {task.id}")
        seen.add((kind, task.id))
    for position, vehicle in enumerate(request.vehicles):
        if len({rest.id for rest in vehicle.breaks}) < len(vehicle.breaks):
            yield fault(("vehicles", position, "breaks"), "two breaks have the same id")
        for number, step in enumerate(vehicle.steps):
            if step.type in ("job", "pickup", "delivery") and (step.type, step.id) not in seen:
                yield fault(("vehicles", position, "steps", number), f"there is no {step.type} with the id {step.id}")


def _amounts(request: VroomRequest) -> Iterator[Fault]:
    size = len(request.vehicles[0].capacity)
    lists = [(("vehicles", k, "capacity"), vehicle.capacity) for k, vehicle in enumerate(request.vehicles)]
    lists += [(("shipments", k, "amount"), each.amount) for k, each in enumerate(request.shipments) if each.amount]
    for k, job in enumerate(request.jobs):
        lists += [
            (("jobs", k, name), given) for name in ("amount", "delivery", "pickup") if (given := getattr(job, name))
        ]
    for path, amounts in lists:
        if len(amounts) != size:
            yield fault(path, f"has {len(amounts)} amounts, but the first vehicle's capacity has {size}")


def _types(request: VroomRequest) -> Iterator[Fault]:
    fleet = Counter(vehicle.type for vehicle in request.vehicles)
    count = sum(
        fleet[kind] for _, _, task in request.tasks() for kind in (*task.setup_per_type, *task.service_per_type)
    )
    if count > MOST_OWN_TIMES:
        found = f"'setup_per_type' and 'service_per_type' set {count:,} times, counted for each vehicle of the type"
        yield fault((), f"{found}; the limit is {MOST_OWN_TIMES:,}. Give the commonest type's as 'setup' and 'service'")


def is_on_globe(point: list[float]) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def _matrices(request: VroomRequest, roads: Collection[str]) -> Iterator[Fault]:
    is_estimated = not (roads or request.matrices or request.matrix)
    for profile, position in request.profiles.items():
        if "durations" in request.lacking(profile) and profile not in roads and not is_estimated:
            if request.matrices or request.matrix:
                lack = "no 'durations'" if request.given(profile) else "none"
                yield fault(
                    ("matrices",), f"has {lack} for the profile {quoted(profile)}, and no road server serves it"
                )
            else:
                yield fault(("vehicles", position, "profile"), f"no road server serves {quoted(profile)}")
        given = request.given(profile)
        size = len(next(iter(given.values()), ()))
        for name, cells in given.items():
            if cells.shape != (size, size):
                yield fault(("matrices", profile, name), f"must be square, with {size} rows")
            for cell in np.argwhere(np.isinf(cells))[:1].tolist():
                yield fault(("matrices", profile, name, *cell), "must be a number; VROOM's matrices have no null")


def _sites(request: VroomRequest, roads: Collection[str]) -> Iterator[Fault]:
    has_indices, size = request.has_matrices, request.matrix_size
    why = "for geometry" if request.options.g else ""
    if not has_indices:
        why = "without a matrix"
    elif routed := [profile for profile in request.profiles if profile in roads and request.lacking(profile)]:
        why = f"as {quoted(routed[0])} has no matrix of {quoted(request.lacking(routed[0])[0])}"
    for path, point, index in request.sites():
        if why and point is None:
            yield fault(path, f"is required {why}")
        elif why and point is not None and not is_on_globe(point):
            yield fault(path, "must be [lon, lat], in degrees" + (f", {why}" if has_indices else ""))
        if has_indices and (index is None or index >= size):
            yield fault((*path[:-1], f"{path[-1]}_index"), f"must be a row of the matrix, from 0 to {size - 1}")


def _vehicles(request: VroomRequest, roads: Collection[str]) -> Iterator[Fault]:
    uses_matrix = request.has_matrices or bool(roads)
    for position, vehicle in enumerate(request.vehicles):
        given, is_routed = request.given(vehicle.profile), vehicle.profile in roads
        has_distances = "distances" in given or (is_routed and bool(request.lacking(vehicle.profile)))
        problems: dict[Path, str] = {}
        if not vehicle.has_start and vehicle.end is None and vehicle.end_index is None:
            problems["start",] = "is required unless there is an 'end'"
        elif not vehicle.has_start and not uses_matrix:
            problems["start",] = "can be left out only with a matrix or a road server"
        if has_distances and vehicle.max_distance is not None and vehicle.max_travel_time is not None:
            problems["max_travel_time",] = "is not supported on a vehicle that has a 'max_distance'"
        if given and not has_distances and vehicle.costs.per_km:
            problems["costs", "per_km"] = "needs a matrix of 'distances', or a road server"
        if "costs" in given and (vehicle.costs.per_hour, vehicle.costs.per_km) != (3600, 0):
            problems["costs",] = "cannot have 'per_hour' or 'per_km' beside a matrix of 'costs'"
        yield from (fault(("vehicles", position, *path), text, str(vehicle.id)) for path, text in problems.items())
