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
FIRST_INTERVAL = 1 / 7  # of the working day, until one has been seen; too short a guess has vans leave just too soon
STEADIER = 0.8  # how much less the notice must vary than the time of day at which orders are due
NEAR = 8  # an expected order lies on the way from its model to the nearest of so many others


def draw(draft: Draft, futures: int, orders: int, chance: random.Random) -> Drawn:
    known = [order for order in draft.orders.values() if not order.heir]
    arrived = [order for order in known if order.placed > 0]
    closes = max((vehicle.deadline for vehicle in (*draft.fleet.values(), *draft.singles.values())), default=0.0)
    last, pattern = _pattern(known, closes)
    if not pattern or draft.head.clock - last > SILENCE * max(interval for interval, _ in pattern):
        return Drawn([], draft.travel_map)
    models = arrived if len(arrived) >= FEW else known
    relative = _windows_follow_the_clock(arrived)
    drawn = []
    for _ in range(futures):
        future, now = list[Order](), last
        for _ in range(orders):
            interval, size = chance.choice(pattern)
            now = now + interval if now + interval > draft.head.clock else draft.head.clock + interval
            if now >= closes or enough(len(future), size, orders):
                break
            count = min(size, MOST_AT_ONCE * orders)
            batch = (_order_at(now, chance.choice(models), chance.choice(known), relative) for _ in range(count))
            future += filter(None, batch)
        drawn.append(future)
    return _scattered(drawn, known, draft.travel_map, chance)


def _pattern(known: Sequence[Order], closes: float) -> tuple[float, list[tuple[float, int]]]:
    """When orders last came in, and the recent intervals, each with the number of orders that ended it.

    Before any has, goods from a depot are taken to be a first wave: sending them all at once cannot be undone.
    """
    sizes = Counter(order.placed for order in known if order.placed > 0)
    times = sorted(sizes)
    releases = (order.release for order in known if order.placed <= 0)
    began = min((time for time in releases if not times or time < times[0]), default=0.0)
    if times:
        return times[-1], [(later - sooner, sizes[later]) for sooner, later in pairwise([began, *times])][-RECENT:]
    loaded = sum(order.from_depot for order in known)
    return began, [(FIRST_INTERVAL * (closes - began), loaded)] if loaded >= FEW and began < closes < math.inf else []


def _windows_follow_the_clock(arrived: Sequence[Order]) -> bool:
    """Whether orders are due some time after they come in, as a courier's are, rather than in slots of the day."""
    timed = [(order.visits[0].windows[-1][1], order.placed) for order in arrived if order.visits[0].windows]
    dues, notices = [due for due, _ in timed], [due - placed for due, placed in timed]
    return 0 < len(timed) < FEW or (bool(timed) and bool(np.std(notices) < STEADIER * np.std(dues)))


def _order_at(now: float, model: Order, other: Order, relative: bool) -> Order | None:
    """Like the model, but at the other's place: the very twin of a known order would make waiting look free.

    None if its slot is over, so that fewer orders are expected as the day's slots run out.
    """
    places = other.visits if len(other.visits) == len(model.visits) else model.visits
    by = now - model.placed if relative and model.placed > 0 else 0.0
    visits = tuple(
        replace(visit, place=at.place, windows=tuple((opens + by, closes + by) for opens, closes in visit.windows))
        for visit, at in zip(model.visits, places, strict=True)
    )
    if any(visit.windows and visit.windows[-1][1] <= now for visit in visits):
        return None
    return replace(model, visits=visits, release=model.release + by, placed=now, cancelled=False)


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
