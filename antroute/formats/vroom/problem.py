"""A VROOM request as a problem."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import islice

from antroute.formats.source import Json
from antroute.formats.vroom import checks, prices
from antroute.formats.vroom.ignored import ignored
from antroute.formats.vroom.request import VroomBreak, VroomRequest, VroomTask, VroomVehicle, parse
from antroute.formats.vroom.tables import Tables, tables_of
from antroute.model import InputError
from antroute.model.checking.parsing import MOST_FAULTS
from antroute.model.grid import Grid
from antroute.travel.osrm import Osrm

END_OF_TIME = 2**32 - 1  # VROOM's own


@dataclass
class Translation:
    request: VroomRequest
    vehicles: dict[str, VroomVehicle]  # by their ids in the problem
    tables: Tables
    warnings: list[str]
    on_globe: bool  # beside a matrix, coordinates are only for drawing

    def location(self, point: list[float] | None, index: int | None) -> Json:
        coordinates = {}
        if point:
            coordinates = {"lat": point[1], "lon": point[0]} if self.on_globe else {"x": point[0], "y": point[1]}
        row = self.tables.row(point, index)
        return coordinates if row is None else coordinates | {"index": row}


def order_id(step_type: str, task_id: int | None) -> str:
    """Jobs and pickups are numbered apart. A shipment goes by its pickup."""
    return str(task_id) if step_type == "job" else f"shipment-{task_id}"


def translate(
    document: object, osrm: Osrm, keep_grids: bool = False, most_cells: int = prices.SPARE_CELLS
) -> tuple[Json, Translation]:
    """With `keep_grids` the problem's matrices are `Grid`s, which take a quarter of the memory of lists.

    No table is added for the sake of exact costs if that makes more than `most_cells` in all.
    """
    request = parse(document)
    if found := list(islice(checks.faults(request, osrm.urls), MOST_FAULTS)):
        raise InputError(found)
    on_globe = all(checks.is_on_globe(point) for _, point, _ in request.sites() if point)
    warnings = ignored(request, document)
    translation = Translation(request, _named(request.vehicles), tables_of(request, osrm, warnings), warnings, on_globe)
    problem = _problem(translation, min(most_cells, prices.SPARE_CELLS))
    warnings[:] = dict.fromkeys(warnings)
    return problem if keep_grids else problem | {"travel": _with_rows(problem["travel"])}, translation


def _named(vehicles: list[VroomVehicle]) -> dict[str, VroomVehicle]:
    """VROOM lets vehicles share an id, as the halves of a split shift do. The second 7 is `7_2`."""
    seen, named = Counter[int](), {}
    for vehicle in vehicles:
        seen[vehicle.id] += 1
        named[f"{vehicle.id}_{seen[vehicle.id]}" if seen[vehicle.id] > 1 else str(vehicle.id)] = vehicle
    return named


def _with_rows(part: Json) -> Json:
    return {
        name: it.rows() if isinstance(it, Grid) else _with_rows(it) if isinstance(it, dict) else it
        for name, it in part.items()
    }


def _problem(translation: Translation, spare_cells: int) -> Json:
    request, tables, warnings = translation.request, translation.tables, translation.warnings
    of_type = defaultdict(list)
    for name, vehicle in translation.vehicles.items():
        of_type[vehicle.type].append(name)

    def by_vehicle(times: dict[str, float], usual: float) -> dict[str, float]:
        return {name: time for kind, time in times.items() if time != usual for name in of_type.get(kind, ())}

    def visit(task: VroomTask) -> Json:
        location = translation.location(task.location, task.location_index)
        rarer = {
            "setup_duration": task.setup,
            "setup_duration_by_vehicle": by_vehicle(task.setup_per_type, task.setup),
            "service_duration_by_vehicle": by_vehicle(task.service_per_type, task.service),
        }
        usual = {"location": location, "service_duration": task.service, "time_windows": task.time_windows}
        return usual | {name: value for name, value in rarer.items() if value}

    customers = [
        {"id": order_id("job", job.id), **visit(job), "skills": job.skills, "priority": job.priority}
        | _quantities(delivery=job.delivered, pickup=job.pickup)
        | _described(job.description)
        for job in request.jobs
    ]
    shipments = [
        {"id": order_id("pickup", each.pickup.id), "pickup": visit(each.pickup), "delivery": visit(each.delivery)}
        | {"skills": each.skills, "priority": each.priority}
        | _quantities(quantity=each.amount)
        | _described(each.pickup.description)
        for each in request.shipments
    ]
    depots: dict[str, Json] = {}
    if tables.of:
        travel, rates = prices.on_matrices(request, tables, spare_cells, warnings)
    else:
        travel, rates = prices.on_straight_lines(request, warnings)
    vehicles = [
        {"id": name} | _vehicle(vehicle) | _ends(vehicle, translation, depots) | rate
        for (name, vehicle), rate in zip(translation.vehicles.items(), rates, strict=True)
    ]
    problem = {"depots": list(depots.values()), "vehicles": vehicles, "customers": customers, "shipments": shipments}
    options = {} if request.options.limit is None else {"time_limit": request.options.limit}
    return problem | {"travel": travel, "initial_routes": _initial_routes(translation), "options": options}


def _quantities(**lists: list[int]) -> Json:
    """Several amounts are named after their positions."""
    return {
        name: amounts[0] if len(amounts) == 1 else {str(k): amount for k, amount in enumerate(amounts)}
        for name, amounts in lists.items()
        if amounts
    }


def _described(description: str) -> Json:
    return {"metadata": {"description": description}} if description else {}


def _vehicle(vehicle: VroomVehicle) -> Json:
    shift = vehicle.time_window or [0, END_OF_TIME]
    breaks = [_break(rest, shift) for rest in vehicle.breaks]
    return (
        {"shift": shift, "skills": vehicle.skills, "breaks": breaks}
        | {"fixed_cost": vehicle.costs.fixed, "speed_factor": vehicle.speed_factor, "max_stops": vehicle.max_tasks}
        | _quantities(capacity=vehicle.capacity)
        | _described(vehicle.description)
    )


def _break(rest: VroomBreak, shift: list[float]) -> Json:
    windows = rest.time_windows or [shift]
    when: Json = {"time_windows": windows} if windows[1:] else {"time_window": windows[0]}
    return {"id": str(rest.id), **when, "duration": rest.service}


def _ends(vehicle: VroomVehicle, translation: Translation, depots: dict[str, Json]) -> Json:
    def depot(location: Json) -> str:
        return depots.setdefault(str(location), {"id": f"depot-{len(depots) + 1}", "location": location})["id"]

    start = translation.location(vehicle.start, vehicle.start_index)
    end = translation.location(vehicle.end, vehicle.end_index)
    if not start:
        start = {"index": translation.tables.size}  # the added row, from which every drive is free
    return {"depot": depot(start)} | ({"end_depot": depot(end)} if end else {"end": "open"})


def _initial_routes(translation: Translation) -> list[Json]:
    request = translation.request
    orders: dict[tuple[str, int | None], str] = {("job", job.id): order_id("job", job.id) for job in request.jobs}
    for each in request.shipments:
        orders["pickup", each.pickup.id] = orders["delivery", each.delivery.id] = order_id("pickup", each.pickup.id)
    return [
        {"vehicle": name, "stops": stops}
        for name, vehicle in translation.vehicles.items()
        if (stops := [orders[step.type, step.id] for step in vehicle.steps if (step.type, step.id) in orders])
    ]
