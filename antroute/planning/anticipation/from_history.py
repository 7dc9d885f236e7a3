"""Futures from past days: what came in on one of them from this time of day on."""

import math
import random
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from antroute.model import Arrival, Clock, Location, seconds
from antroute.model.checking import walk
from antroute.model.checking.history import as_change
from antroute.model.clock import form_of
from antroute.planning.anticipation.arrivals import MOST_AT_ONCE, Drawn, enough
from antroute.planning.conversion import Converter
from antroute.planning.draft import Draft
from antroute.planning.history import PastDay, unpacked
from antroute.planning.timebase import Time, Timebase
from antroute.records import Order
from antroute.travel import TravelMap

DAY = 86400
EARLY = 0.2  # of the time between two of a past day's arrivals: today's may be so much earlier, and still be the same


@dataclass(frozen=True)
class PastTimebase(Timebase):
    """Reads a past day's times as today's."""

    def read(self, time: Time) -> float:
        return _on_the_wall(time) - self.origin


def draw(draft: Draft, futures: int, orders: int, chance: random.Random) -> Drawn:
    """With fewer days than futures, the further ones mix the days' orders."""
    days = unpacked(draft.history)
    travel_map, drawn = draft.travel_map, list[list[Order]]()
    just_came = any(order.placed == draft.head.now for order in draft.orders.values())
    chosen = [
        _ahead(draft, day, _next_arrival(draft, day, just_came), orders, chance)
        for day in chance.sample(days, min(futures, len(days)))
    ]
    everything = as_change([arrival for _, arrivals in chosen for arrival in arrivals])
    if travel_map.road_profile is None:
        travel_map = travel_map.with_locations((location for _, _, location in walk.locations(everything)), None)
    else:
        _move_to_known_places(travel_map, [location for _, _, location in walk.locations(everything)])
    for timebase, arrivals in chosen:
        converter = Converter(timebase, travel_map)
        drawn.append([])
        for arrival in arrivals:
            now = timebase.read(arrival.now)
            drawn[-1] += (replace(order, placed=now) for order in converter.orders(as_change([arrival])))
    pool = [order for future in drawn for order in future]
    for number in range(futures - len(chosen)):
        drawn.append(sorted(chance.sample(pool, len(drawn[number % len(chosen)])), key=lambda order: order.placed))
    return Drawn(drawn, travel_map)


def still_to_come(draft: Draft) -> float:
    """How many orders came in after this time on a past day, on average."""
    days = unpacked(draft.history)
    return sum(sum(day.counts[_next_arrival(draft, day, False) :]) for day in days) / max(len(days), 1)


def _next_arrival(draft: Draft, day: PastDay, just_came: bool) -> int:
    """The index of the first that today has yet to match."""
    now, today = draft.head.now, draft.head.timebase
    if now is None or not day.times:
        return 0
    if (today.form in ("number", None)) != (form_of(day.times[0]) == "number"):
        return len(day.times)  # the plan began without times, and has met another form since
    read = _timebase_for(day, today).read
    first = bisect_right(day.times, now + 1e-6, key=read)
    if just_came and first < len(day.times):
        before, following = read(day.times[first - 1]) if first else 0.0, read(day.times[first])
        first += following - now < EARLY * (following - before)
    return first


def _ahead(
    draft: Draft, day: PastDay, first: int, orders: int, chance: random.Random
) -> tuple[Timebase, list[Arrival]]:
    end, count = first, 0
    while end < len(day.times) and not enough(count, day.counts[end], orders):
        end, count = end + 1, count + day.counts[end]
    arrivals = day.arrivals(first, end) if count else []
    if count > MOST_AT_ONCE * orders:
        share = MOST_AT_ONCE * orders / count
        for arrival in arrivals:
            arrival.customers = chance.sample(arrival.customers, math.ceil(share * len(arrival.customers)))
            arrival.shipments = chance.sample(arrival.shipments, math.ceil(share * len(arrival.shipments)))
    return _timebase_for(day, draft.head.timebase), arrivals


def _timebase_for(day: PastDay, today: Timebase) -> Timebase:
    """Where there are dates, a past day moves by whole days, so that its middle falls in the plan's first 24 hours."""
    if not day.times or "rfc3339" not in (today.form, form_of(day.times[0])):
        return today
    start = _on_the_wall(today.show(0.0))
    days = (_on_the_wall(day.times[len(day.times) // 2]) - start) // DAY
    return PastTimebase(origin=start + days * DAY)


def _on_the_wall(time: Time) -> float:
    """Seconds as if its own offset were UTC's, so that a change to summer time shifts nothing."""
    clock = Clock.like(time)
    return seconds(time) - (seconds(f"1970-01-01T00:00:00{clock.offset}") if clock.form == "rfc3339" else 0.0)


def _move_to_known_places(travel_map: TravelMap, locations: Sequence[Location]) -> None:
    """A road engine would take far longer over these locations than the search has."""
    points = [point for point, place in travel_map.places.items() if place < len(travel_map.table.distances)]
    latitudes, longitudes = np.array(points).T
    for location in locations:
        assert location.lat is not None and location.lon is not None
        across = (longitudes - location.lon + 180) % 360 - 180
        apart = np.hypot(latitudes - location.lat, across * math.cos(math.radians(location.lat)))
        location.lat, location.lon = points[int(apart.argmin())]
