"""Days of the dynamic part of the EURO Meets NeurIPS 2022 Vehicle Routing Competition, drawn by its rules.

Every hour, 100 candidates are drawn from an instance's customers: place, window, load and service time each from a
customer of its own. Those that a van could still serve are that wave's orders, and can leave an hour later.
"""

import csv
import re
from pathlib import Path

import numpy as np

from antroute.formats.source import Json
from benchmarks.live.day import Day
from benchmarks.suites import read_instance

PERIOD = 3600
CANDIDATES = 100
PAST_SEEDS = 2_000_000  # past days have seeds from here on, which no day of the competition has


def waves_of(instance: Json, seed: int) -> list[Json]:
    """As changes. The random numbers are drawn in the organisers' order, so that a seed gives their day."""
    customers, drive = instance["customers"], np.array(instance["travel"]["durations"])
    place = np.array([customer["location"]["index"] for customer in customers])
    window = np.array([customer["time_windows"][0] for customer in customers])
    load, service = (np.array([customer[field] for customer in customers]) for field in ("demand", "service_duration"))
    hours = np.maximum(window[:, 0] // PERIOD, 1).astype(int)
    generator, waves = np.random.default_rng(seed), []
    for now in range(hours.min() * PERIOD, (hours.max() + 1) * PERIOD, PERIOD):
        draws = [
            values[generator.integers(len(customers), size=CANDIDATES)] for values in (place, window, load, service)
        ]
        places, windows, _, services = draws
        starts = np.maximum(now + drive[0, places], windows[:, 0])
        possible = (starts <= windows[:, 1]) & (starts + services + drive[places, 0] <= closing(instance))
        orders = [
            {"id": f"{now}-{number}", "location": {"index": index}, "time_windows": [slot], "delivery": amount}
            | {"service_duration": duration, "release_time": now}
            for number, (index, slot, amount, duration) in enumerate(
                zip(*(values[possible].tolist() for values in draws), strict=True)
            )
        ]
        waves.append({"now": now, "customers": orders})
    return waves


def closing(instance: Json) -> float:
    return instance["vehicles"][0]["shift"][1]


def _read(path: Path) -> Json:
    instance = read_instance(path)
    instance["vehicles"][0]["count"] = None
    return instance


def _moved_to(instance: Json, waves: list[Json]) -> list[Json]:
    """Another instance's day at this one's places."""
    places = len(instance["customers"])
    for order in (order for wave in waves for order in wave["customers"]):
        order["location"] = {"index": 1 + (order["location"]["index"] - 1) % places}
    return waves


def wave_days(root: Path, only: str, history: int, draw: int, foreign: bool = False) -> list[Day]:
    """With `draw` 0, the final's own days, measured against its winner. `foreign` history is the next instance's."""
    with (root / "waves" / "results.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    days = []
    for row, following in zip(rows, [*rows[1:], rows[0]], strict=True):
        if re.search(only, row["instance"]):
            instance, seed = _read(root / "waves" / row["instance"]), int(row["seed"]) + 1000 * draw
            source = _read(root / "waves" / following["instance"]) if foreign else instance
            past = [_moved_to(instance, waves_of(source, PAST_SEEDS + 500 * seed + day)[1:]) for day in range(history)]
            opening, *changes = waves_of(instance, seed)
            problem = instance | {"customers": opening["customers"], "live": {"history": past}}
            days.append(Day(Path(row["instance"]).stem, problem, changes, None if draw else float(row["first"])))
    return days
