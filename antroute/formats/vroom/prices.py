"""What VROOM's vehicles pay for and limit, as our travel and our vehicles' rates.

VROOM prices driving time, which leaves out waiting, whereas our `cost_per_duration` includes it. So what VROOM
prices goes into our matrix of distances, and `cost_per_distance` carries each vehicle's rate.
"""

from collections import defaultdict
from itertools import count

import numpy as np

from antroute.formats.source import Json
from antroute.formats.vroom.request import VroomRequest, VroomVehicle
from antroute.formats.vroom.tables import Cells, Tables
from antroute.model import HaversineTravel
from antroute.model.grid import Grid
from antroute.model.travel import MOST_PROFILES

STRAIGHT_SPEED = HaversineTravel().speed_kmh / 3.6  # metres a second
MEASURES = ("durations", "distances", "costs", "tasks")
SPARE_CELLS = 1_000_000  # up to which a table for each way of paying is worth its size
ESTIMATED = "The search used an estimate of the vehicles' costs; the costs reported are exact."


def on_straight_lines(request: VroomRequest, warnings: list[str]) -> tuple[Json, list[Json]]:
    """The travel, and some fields of each vehicle. At one speed, driving time is distance."""
    prices = []
    for vehicle in request.vehicles:
        speed = STRAIGHT_SPEED * vehicle.speed_factor
        limits = [vehicle.max_distance, vehicle.max_travel_time and vehicle.max_travel_time * speed]
        rate = vehicle.costs.per_hour / 3600 / speed + vehicle.costs.per_km / 1000
        longest = min((limit for limit in limits if limit is not None), default=None)
        prices.append({"cost_per_distance": rate, "max_distance": longest})
    if any(vehicle.costs.per_task_hour for vehicle in request.vehicles):
        warnings.append("On straight lines the search leaves out 'per_task_hour'; the costs reported include it.")
    return {"type": "haversine"}, prices


def on_matrices(
    request: VroomRequest, tables: Tables, spare_cells: int, warnings: list[str]
) -> tuple[Json, list[Json]]:
    """Likewise. The first profile is the travel's own. A vehicle without a start gets an added row of free drives."""
    vehicles = request.vehicles
    found: dict[str, dict[str, Cells]] = {}
    prices: dict[int, Json] = {}
    added = int(not all(vehicle.has_start for vehicle in vehicles))
    for name, positions in _groups(request, tables, spare_cells // (tables.size + added) ** 2, warnings).items():
        members = [vehicles[position] for position in positions]
        named = {"profile": name} if found else {}
        found[name], own = _blended(members, _measures(request, members, tables, added, warnings), warnings)
        prices |= {position: price | named for position, price in zip(positions, own, strict=True)}
    has_distances = any("distances" in table for table in found.values())
    grids = {
        name: {measure: Grid(table.get(measure, table["durations"])) for measure in MEASURES[: 1 + has_distances]}
        for name, table in found.items()
    }
    travel: Json = {"type": "matrix"} | grids.pop(next(iter(grids)))
    return travel | ({"profiles": grids} if grids else {}), [prices[position] for position in range(len(vehicles))]


def _groups(request: VroomRequest, tables: Tables, room: int, warnings: list[str]) -> dict[str, list[int]]:
    """The vehicles that share a table, which can bound one measure and price one mix of them.

    Each mix gets a table if there is `room` for so many. A profile's second table is `car/2`.
    """
    by_distance = {vehicle.profile for vehicle in request.vehicles if vehicle.max_distance is not None}
    for profile in sorted(by_distance):
        if "distances" not in tables.of[profile]:
            by_distance.remove(profile)
            warnings.append(f"'max_distance' was ignored, as VROOM ignores it: {profile} has no matrix of 'distances'.")
    coarse, fine = defaultdict(list), defaultdict(list)
    for position, vehicle in enumerate(request.vehicles):
        key = vehicle.profile, vehicle.max_travel_time is not None and vehicle.profile in by_distance
        rates = np.array(_rates(vehicle, "costs" in tables.of[vehicle.profile]))
        mix = tuple((rates / (rates.max() or 1)).round(9))
        coarse[key].append(position)
        fine[*key, mix, vehicle.costs.per_task_hour and vehicle.type].append(position)
    groups: dict[str, list[int]] = {}
    for positions in fine.values() if len(fine) <= min(room, MOST_PROFILES) else coarse.values():
        profile = request.vehicles[positions[0]].profile
        names = (f"{profile}/{number}" for number in count(2))
        free = (name for name in names if name not in groups and name not in tables.of)
        groups[next(free) if profile in groups else profile] = positions
    return groups


def _measures(
    request: VroomRequest, vehicles: list[VroomVehicle], tables: Tables, added: int, warnings: list[str]
) -> dict[str, Cells]:
    """Their profile's matrices, and if they pay for it, the time at tasks as a toll on each drive to their place."""
    own = tables.of[vehicles[0].profile]
    measures = {name: np.pad(cells, (0, added)) for name, cells in own.items()} if added else own
    types = {vehicle.type for vehicle in vehicles if vehicle.costs.per_task_hour}
    if not types:
        return measures
    times: dict[int | None, list[tuple[float, float]]] = defaultdict(list)
    for _, _, task in request.tasks():
        stays = {(task.setup_for(kind), task.service_for(kind)) for kind in types}
        times[tables.row(task.location, task.location_index)] += stays
    setup, service = np.zeros((2, tables.size + added))
    for row, found in times.items():
        setup[row], service[row] = np.mean(found, axis=0)
    ends = {tables.row(vehicle.end, vehicle.end_index) for vehicle in vehicles}
    pays_more = any(rest.service for vehicle in vehicles for rest in vehicle.breaks)
    if pays_more or ends & times.keys() or any(len(set(found)) > 1 for found in times.values()):
        warnings.append(ESTIMATED)
    return measures | {"tasks": service + setup * (1 - np.eye(len(setup)))}


def _blended(
    vehicles: list[VroomVehicle], grids: dict[str, Cells], warnings: list[str]
) -> tuple[dict[str, Cells], list[Json]]:
    """Our distances are a blend of the measures: the one that some vehicle limits, or else the one they pay for."""
    means = np.array(
        [np.mean(grids[name], where=np.isfinite(grids[name])) if name in grids else 0 for name in MEASURES]
    )
    rates = np.array([_rates(vehicle, "costs" in grids) for vehicle in vehicles])
    limits = [each.max_travel_time and each.max_travel_time * each.speed_factor for each in vehicles]
    if "distances" in grids and any(vehicle.max_distance is not None for vehicle in vehicles):
        blend, limits = np.array([0, 1, 0, 0]), [vehicle.max_distance for vehicle in vehicles]
    elif any(limit is not None for limit in limits) or not rates.any():
        blend = np.array([1, 0, 0, 0])
    else:
        blend = rates.sum(axis=0) / rates.sum(axis=0).max()
    scales = rates @ means / (blend @ means) if blend @ means > 0 else np.ones(len(vehicles))
    if not np.allclose(np.outer(scales, blend) * means, rates * means):
        warnings.append(ESTIMATED)
    table = {"durations": grids["durations"]}
    if blend.tolist() != [1, 0, 0, 0]:
        parts = [weight * grids[name] for weight, name in zip(blend, MEASURES, strict=True) if weight]
        table["distances"] = sum(parts[1:], parts[0])
    prices = zip(scales.tolist(), limits, strict=True)
    return table, [{"cost_per_distance": scale, "max_distance": limit} for scale, limit in prices]


def _rates(vehicle: VroomVehicle, has_costs: bool) -> list[float]:
    """For a unit of each measure."""
    costs = vehicle.costs
    driving = [0, 0, 1] if has_costs else [costs.per_hour / 3600 / vehicle.speed_factor, costs.per_km / 1000, 0]
    return [*driving, costs.per_task_hour / 3600]
