"""Futures without a history: orders go on coming in as they lately have, and are like those seen so far."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from antroute.model import Location
from antroute.planning.anticipation.arrivals import MOST_AT_ONCE, Drawn, enough
from antroute.planning.draft import Draft
from antroute.records import Order, Visit
from antroute.travel import TravelMap

RECENT = 12  # arrivals, whose intervals and sizes are drawn from
SILENCE = 3  # after so many of the longest of those intervals with no order, no more are expected
FEW = 10  # with fewer orders than this since the morning plan, its own are drawn from too
TRIES = 5  # to draw an order whose windows are not over
NEAR = 8  # an expected order lies on the way from its model to the nearest of so many others


def draw(draft: Draft, futures: int, orders: int, chance: random.Random) -> Drawn:
    known = [order for order in draft.orders.values() if not order.heir]
    arrived = [order for order in known if order.placed > 0]
    sizes = Counter(order.placed for order in arrived)
    times = sorted(sizes)
    if not times:
        return Drawn([], draft.travel_map)
    began = min((order.release for order in known if order.placed <= 0 and order.release < times[0]), default=0.0)
    pattern = [(later - sooner, sizes[later]) for sooner, later in pairwise([began, *times])][-RECENT:]
    if draft.head.clock - times[-1] > SILENCE * max(interval for interval, _ in pattern):
        return Drawn([], draft.travel_map)
    models = arrived if len(arrived) >= FEW else known
    relative = _windows_follow_the_clock(arrived)
    closes = max((vehicle.deadline for vehicle in (*draft.fleet.values(), *draft.singles.values())), default=0.0)
    drawn = []
    for _ in range(futures):
        future, now = list[Order](), times[-1]
        for _ in range(orders):
            interval, size = chance.choice(pattern)
            now = now + interval if now + interval > draft.head.clock else draft.head.clock + interval
            if now >= closes or enough(len(future), size, orders):
                break
            batch = (_order_at(now, models, relative, chance) for _ in range(min(size, MOST_AT_ONCE * orders)))
            future += filter(None, batch)
        drawn.append(future)
    return _scattered(drawn, known, draft.travel_map, chance)


def _windows_follow_the_clock(arrived: Sequence[Order]) -> bool:
    """Whether orders are due some time after they come in, as a courier's are, rather than in slots of the day."""
    timed = [(order.visits[0].windows[-1][1], order.placed) for order in arrived if order.visits[0].windows]
    dues, notices = [due for due, _ in timed], [due - placed for due, placed in timed]
    return len(timed) < FEW or bool(np.std(notices) <= np.std(dues))


def _order_at(now: float, models: Sequence[Order], relative: bool, chance: random.Random) -> Order | None:
    for _ in range(TRIES):
        model = chance.choice(models)
        by = now - model.placed if model.placed > 0 else 0.0
        visits = model.visits
        if relative:
            visits = tuple(
                replace(visit, windows=tuple((opens + by, closes + by) for opens, closes in visit.windows))
                for visit in visits
            )
        if all(not visit.windows or visit.windows[-1][1] > now for visit in visits):
            release = model.release + by if relative else model.release
            return replace(model, visits=visits, release=release, placed=now, cancelled=False)
    return None


def _scattered(
    futures: list[list[Order]], known: Sequence[Order], travel_map: TravelMap, chance: random.Random
) -> Drawn:
    """An order at the very address of a known one would cost no detour. Only with straight lines can it lie between."""
    if travel_map.travel["type"] not in ("euclidean", "haversine"):
        return Drawn(futures, travel_map)
    points, axes = travel_map.points, ("x", "y") if travel_map.travel["type"] == "euclidean" else ("lat", "lon")
    others = [points[visit.place] for order in known for visit in order.visits]

    def near(visit: Visit) -> Location:
        here, share = points[visit.place], chance.random() / 2
        there = min(chance.choices(others, k=NEAR), key=lambda point: math.dist(here, point) or math.inf)
        return Location(**{axis: a + share * (b - a) for axis, a, b in zip(axes, here, there, strict=True)})

    locations = [near(visit) for future in futures for order in future for visit in order.visits]
    travel_map = travel_map.with_locations(locations, None)
    places = map(travel_map.place, locations)
    moved = [
        [replace(order, visits=tuple(replace(each, place=next(places)) for each in order.visits)) for order in future]
        for future in futures
    ]
    return Drawn(moved, travel_map)
