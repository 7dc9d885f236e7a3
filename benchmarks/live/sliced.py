"""Static instances as days of time slices, in which any vehicle can take on a new order wherever it is."""

import math
import random
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from antroute.formats.source import Json
from benchmarks.live.day import Day
from benchmarks.papers.days import sliced
from benchmarks.suites import best_known, cases, read_instance

MULTI_DEPOT = r"^(p0.|p1[0125]|pr0[1-6])$"  # those of the multi-depot paper
WITH_WINDOWS = r"0[15]$"


def _day(name: str, problem: Json, known_at: Mapping[str, float], slices: int, reference: float) -> Day:
    day = sliced(problem, known_at, slices)
    return Day(name, day.problem, [{"now": now, "customers": orders} for now, orders in day.arrivals], reference)


def _apart(one: Json, other: Json) -> float:
    return math.dist(*((each["location"]["x"], each["location"]["y"]) for each in (one, other)))


def kilby_days(root: Path, only: str, draw: int) -> list[Day]:
    """Orders come in when the file says, but those of the day's second half are known in the morning.

    Another `draw` deals the file's times out to other orders.
    """
    days = []
    for name, row in sorted(best_known(root, "kilby-dvrp", "dynamic-file-header").items()):
        if re.search(only, name):
            problem = read_instance(root / "kilby-dvrp" / f"{name}D.vrp")
            length = problem["vehicles"][0]["shift"][1]
            times = [customer.pop("metadata")["known_at"] for customer in problem["customers"]]
            if draw:
                random.Random(f"{name}/{draw}").shuffle(times)
            pairs = zip(problem["customers"], times, strict=True)
            known_at = {customer["id"]: time if time <= length / 2 else 0.0 for customer, time in pairs}
            problem["live"] = {"commit_horizon": length / 100}
            days.append(_day(name, problem, known_at, 25, float(row["cost"])))
    return days


def multi_depot_days(root: Path, only: str, draw: int) -> list[Day]:
    """30% of the orders come in during the first half of a day that is twice as long as an average route."""
    days = []
    for case in (case for case in cases(root, "mdvrp", MULTI_DEPOT) if re.search(only, case.name)):
        problem, chance = case.problem, random.Random(f"{case.name}/{draw}")
        customers, depots = problem["customers"], problem["depots"]
        loads = sum(customer["demand"] for customer in customers) / problem["vehicles"][0]["capacity"]
        work = case.best + sum(customer.get("service_duration", 0) for customer in customers)
        farthest = max(min(_apart(depot, customer) for depot in depots) for customer in customers)
        length = max(2 * work / max(math.ceil(loads), len(depots)), 5 * farthest)
        for vehicle in problem["vehicles"]:
            vehicle.update(count=None, max_duration=None, shift=[0, length])
        known_at = dict.fromkeys((customer["id"] for customer in customers), 0.0)
        known_at |= {
            name: chance.random() * length / 2 for name in chance.sample([*known_at], round(len(known_at) * 0.3))
        }
        days.append(_day(case.name, problem, known_at, 24, case.best))
    return days


def window_days(root: Path, only: str, draw: int) -> list[Day]:
    """Half of the orders come in during the day, at least two slices before a van would have to leave for them."""
    days = []
    for case in (case for case in cases(root, "solomon", WITH_WINDOWS) if re.search(only, case.name)):
        problem, chance, known_at = case.problem, random.Random(f"{case.name}/{draw}"), {}
        (depot,), (vehicle,) = problem["depots"], problem["vehicles"]
        vehicle["count"], length = None, vehicle["shift"][1]
        for customer in problem["customers"]:
            way = _apart(depot, customer)
            last_start = min(customer["time_windows"][0][1], length - way - customer["service_duration"])
            notice = max(0.0, last_start - way - 2 * length / 24)
            known_at[customer["id"]] = chance.random() * notice if chance.random() < 0.5 else 0.0
        days.append(_day(case.name, problem, known_at, 24, case.best))
    return days


SLICED: dict[str, Callable[[Path, str, int], list[Day]]] = {
    "kilby": kilby_days,
    "mdvrp": multi_depot_days,
    "solomon": window_days,
}
