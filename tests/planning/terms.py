"""What the fields of a problem mean, from JSON alone. It imports nothing of the product."""

import math
from collections import Counter
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

VISITS = ("customer", "pickup", "delivery")


def secs(time):
    if not isinstance(time, str):
        return time
    if "T" in time:
        return datetime.fromisoformat(time).timestamp()
    return sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False))


def span(window):
    return (secs(window[0]), secs(window[1])) if window else (-math.inf, math.inf)


def amounts(quantity):
    named = quantity if isinstance(quantity, dict) else {"": quantity or 0}
    return Counter({name: Fraction(str(amount)) for name, amount in named.items()})


def goods(order):
    return amounts(order.get("delivery") if "location" in order else order.get("quantity"))


def site_of(order, kind):
    return order if kind == "customer" else order[kind]


def travel_of(problem, vehicle):
    travel = problem.get("travel", {})
    return travel | travel["profiles"][vehicle["profile"]] if vehicle and "profile" in vehicle else travel


def leg(problem, here, there, vehicle=None):
    """Distance and free-flow time, for matrix or euclidean travel."""
    travel = travel_of(problem, vehicle)
    if travel.get("type") == "matrix":
        cells = [
            (travel.get(name) or travel["durations"])[here["index"]][there["index"]]
            for name in ("distances", "durations")
        ]
        return (math.inf, math.inf) if None in cells else tuple(cells)
    distance = math.hypot(here["x"] - there["x"], here["y"] - there["y"])
    distance = {"nearest": round, "down": math.floor, "up": math.ceil}.get(travel.get("rounding"), float)(distance)
    return distance, distance / travel.get("speed", 1)


class Speeds:
    """How fast one vehicle uses up free-flow time, over the day."""

    def __init__(self, problem, vehicle):
        traffic = travel_of(problem, vehicle).get("traffic", [])
        periods = [(*span(period["time_window"]), period["speed_factor"]) for period in traffic]
        marks = sorted({-math.inf, math.inf, *(time for period in periods for time in period[:2])})
        own = vehicle.get("speed_factor", 1)
        self.periods = [
            (since, until, own * next((factor for opens, closes, factor in periods if opens <= since < closes), 1))
            for since, until in pairwise(marks)
        ]
        self.most = max(speed for _, _, speed in self.periods)

    def driven(self, start, end):
        return sum(max(0, min(end, until) - max(start, since)) * speed for since, until, speed in self.periods)

    def arrival(self, start, drive):
        for _, until, speed in self.periods:
            if start < until:
                if start + drive / speed <= until:
                    return start + drive / speed
                start, drive = until, drive - (until - start) * speed
        return math.inf


def setup_time(site, vehicle, coming_from):
    setup = site.get("setup_duration_by_vehicle", {}).get(vehicle["id"], site.get("setup_duration", 0))
    return 0 if coming_from == site["location"] else setup


def service_time(site, vehicle):
    return site.get("service_duration_by_vehicle", {}).get(vehicle["id"], site.get("service_duration", 0))


def break_windows(rest):
    return rest.get("time_windows") or [rest["time_window"]]


def hull(windows):
    return min(span(window)[0] for window in windows), max(span(window)[1] for window in windows)


def deadline(vehicle):
    return span(vehicle.get("shift"))[1] + vehicle.get("max_overtime", 0)


def hubs(vehicle):
    return vehicle.get("reload_depots", [vehicle["depot"]])


def ranks_rise(steps):
    """`steps` are the type and the record of each stop."""
    rank = -math.inf
    for kind, record in steps:
        if kind == "customer" and record.get("rank", 0) < rank:
            return False
        rank = {"customer": record.get("rank", 0), "reload": -math.inf}.get(kind, rank)
    return True
