"""Generated courier days: orders trickle in for eight hours, a few more than the fleet can serve."""

import random
import re

from antroute.formats.source import Json
from benchmarks.live.day import Day

OPENS, LAST_ORDER, CLOSES = 480, 960, 1140  # minutes from midnight
SIDE, SPEED = 20.0, 0.5  # km, and km a minute
KINDS = {  # vans, and orders a day
    "parcels": (2, 100),  # from the depot, due within three hours; vans reload
    "pickups": (2, 95),  # collected within two hours
    "shipments": (4, 90),  # from door to door within two and a half hours
}
LOADS: dict[str, Json] = {"parcels": {"capacity": 20, "max_trips": None}, "shipments": {"capacity": 8}}
CITIES = 8  # of each kind


def _place(centres: list[tuple[float, float]], chance: random.Random) -> Json:
    """Two in three are in a busy quarter."""
    if chance.random() < 1 / 3:
        x, y = chance.uniform(0, SIDE), chance.uniform(0, SIDE)
    else:
        x, y = (chance.gauss(middle, SIDE / 12) for middle in chance.choice(centres))
    return {"x": round(x, 2), "y": round(y, 2)}


def _change(kind: str, name: str, now: float, centres: list[tuple[float, float]], chance: random.Random) -> Json:
    def visit(within: float) -> Json:
        return {"location": _place(centres, chance), "service_duration": 4, "time_windows": [[now, now + within]]}

    if kind == "shipments":
        return {"now": now, "shipments": [{"id": name, "quantity": 1, "pickup": visit(90), "delivery": visit(150)}]}
    order = visit(180) | {"delivery": 1} if kind == "parcels" else visit(120) | {"pickup": 1}
    return {"now": now, "customers": [order | {"id": name}]}


def _trickle(kind: str, centres: list[tuple[float, float]], chance: random.Random) -> list[Json]:
    changes, now = list[Json](), float(OPENS)
    while (now := now + chance.expovariate(KINDS[kind][1] / (LAST_ORDER - OPENS))) < LAST_ORDER:
        changes.append(_change(kind, str(len(changes)), round(now, 2), centres, chance))
    return changes


def courier_days(only: str, history: int, draw: int) -> list[Day]:
    days = []
    for kind, city in ((kind, city) for kind in KINDS for city in range(1, CITIES + 1)):
        if re.search(only, name := f"{kind}-{city}"):
            chance = random.Random(f"{name}/{draw}")
            centres = [(chance.uniform(0.1, 0.9) * SIDE, chance.uniform(0.1, 0.9) * SIDE) for _ in range(4)]
            today, *past = (_trickle(kind, centres, chance) for _ in range(history + 1))
            van = {"id": "van", "depot": "hub", "count": KINDS[kind][0], "shift": [OPENS, CLOSES]}
            problem = {
                "depots": [{"id": "hub", "location": {"x": SIDE / 2, "y": SIDE / 2}, "reload_duration": 10}],
                "vehicles": [van | LOADS.get(kind, {})],
                "travel": {"type": "euclidean", "speed": SPEED},
                "live": {"history": past},
            }
            days.append(Day(name, problem, today))
    return days
