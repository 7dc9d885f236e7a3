"""Generated days in a city, as VROOM requests."""

import random

import numpy as np

from antroute.formats.source import Json

HOUR = 3600
DEPOTS = 2
ORDERS_A_VAN = 24
ORDERS_A_BIKE = 40
RADIUS = 9000  # metres
SHARED = 0.4  # of a mixed day's tasks, which lie in a building that an earlier task has


def generate(orders: int, seed: int, mixed: bool = False) -> Json:
    """A tenth of the orders are shipments, a fifth need a skill, and a third have two windows.

    A `mixed` day also has cargo bikes, with their own roads, and buildings where one parking serves several tasks.
    """
    draw = random.Random(seed)
    districts = [(draw.uniform(-RADIUS, RADIUS), draw.uniform(-RADIUS, RADIUS)) for _ in range(12)]
    points = [(-RADIUS / 2, -RADIUS / 3), (RADIUS / 2, RADIUS / 3)]

    def task(*windows: tuple[int, int]) -> Json:
        x, y = draw.choice(districts)
        points.append((draw.gauss(x, RADIUS / 6), draw.gauss(y, RADIUS / 6)))
        spans = [[start * HOUR, end * HOUR] for start, end in windows]
        place = {"id": len(points) - 1, "location_index": len(points) - 1, "service": draw.choice([180, 300, 480])}
        return place | ({"time_windows": spans} if spans else {})

    def skills() -> list[int]:
        return [draw.choice([1, 2])] if draw.random() < 0.2 else []

    def job() -> Json:
        one, early, late = draw.randint(8, 14), draw.randint(8, 10), draw.randint(13, 15)
        windows = draw.choice([[], [(one, one + 2)], [(early, early + 1), (late, late + 1)]])
        load = "delivery" if draw.random() < 0.8 else "pickup"
        return task(*windows) | {load: [draw.randint(1, 12)], "skills": skills()}

    def shipment() -> Json:
        ready = draw.randint(8, 12)
        halves = {"pickup": task((ready, ready + 2)), "delivery": task((ready, ready + 4))}
        return halves | {"amount": [draw.randint(1, 12)], "skills": skills()}

    jobs, shipments = [job() for _ in range(orders - orders // 10)], [shipment() for _ in range(orders // 10)]
    vehicles = [
        {"id": k, "start_index": k % DEPOTS, "end_index": k % DEPOTS, "capacity": [draw.choice([150, 200])]}
        | {"skills": [[1], [2], [], [1, 2], []][k % 5], "time_window": [7 * HOUR + 1800, 17 * HOUR]}
        | {"breaks": [{"id": 1, "time_windows": [[11 * HOUR + 1800, 13 * HOUR + 1800]], "service": 2700}]}
        for k in range(max(3, round(orders / ORDERS_A_VAN)))
    ]
    matrices = {"car": {"durations": _times(points, seed)}}
    if mixed:
        _share_buildings([*jobs, *(each[half] for each in shipments for half in ("pickup", "delivery"))], draw)
        bike = {"profile": "bike", "type": "bike", "capacity": [60], "skills": [], "costs": {"per_hour": 1800}}
        count = max(2, round(orders / ORDERS_A_BIKE))
        vehicles += [vehicles[k % DEPOTS] | bike | {"id": len(vehicles) + k} for k in range(count)]
        matrices["bike"] = {"durations": _bike_times(points)}
    return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}


def _share_buildings(tasks: list[Json], draw: random.Random) -> None:
    """A van parks in 3 to 10 minutes, by the building, and a bike in one."""
    for position, task in enumerate(tasks):
        task |= {"setup": draw.choice([180, 300, 600]), "setup_per_type": {"bike": 60}, "service": task["service"] // 2}
        if position and draw.random() < SHARED:
            neighbour = draw.choice(tasks[:position])
            task |= {name: neighbour[name] for name in ("location_index", "setup")}


def _bike_times(points: list[tuple[float, float]]) -> list[list[int]]:
    """At 15 km/h, on paths that are nearly straight and lead both ways."""
    east, north = (axis[:, None] - axis for axis in np.array(points).T)
    return (1.1 * np.hypot(east, north) / (15 / 3.6)).round().astype(int).tolist()


def _times(points: list[tuple[float, float]], seed: int) -> list[list[int]]:
    """Between the straight line and a grid of streets, at 25 km/h. One-way streets make the two directions differ."""
    east, north = (np.abs(axis[:, None] - axis) for axis in np.array(points).T)
    leaving, entering = np.random.default_rng(seed).uniform(0, 300, (2, len(points)))
    metres = (np.hypot(east, north) + east + north) / 2 + leaving[:, None] + entering
    np.fill_diagonal(metres, 0)
    return (metres / (25 / 3.6)).round().astype(int).tolist()
