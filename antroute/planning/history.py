"""Past days as a plan stores them: the caller's own words, packed so that a search unpacks only what it draws."""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from msgspec import json, msgpack

from antroute.model.clock import seconds
from antroute.model.history import Arrival
from antroute.records import Record

_ORDERS = "customers", "shipments"

Json = dict[str, Any]


class PastDay(Record, frozen=True):
    """Its arrivals, in order of time."""

    times: tuple[float | str, ...]
    counts: tuple[int, ...]  # of orders
    lines: bytes  # compressed: the JSON of each, on a line of its own

    def arrivals(self, first: int = 0, end: int | None = None) -> list[Arrival]:
        return list(map(Arrival.model_validate_json, zlib.decompress(self.lines).splitlines()[first:end]))


def packed(days: Sequence[Sequence[Arrival | Json]]) -> bytes | None:
    """An arrival may be the JSON of one that has been checked."""
    return msgpack.encode(list(map(_past_day, days))) if days else None


@lru_cache(maxsize=4)
def unpacked(history: bytes | None) -> tuple[PastDay, ...]:
    return msgpack.decode(history, type=tuple[PastDay, ...]) if history else ()


def described(history: bytes | None) -> list[list[dict[str, object]]]:
    """As `live.history`."""
    return [[each.model_dump(mode="json", exclude_unset=True) for each in day.arrivals()] for day in unpacked(history)]


def _past_day(day: Sequence[Arrival | Json]) -> PastDay:
    arrivals = sorted((each for each in map(_bare, day) if len(each) > 1), key=lambda each: seconds(each["now"]))
    counts = tuple(sum(len(each.get(field, ())) for field in _ORDERS) for each in arrivals)
    lines = b"\n".join(map(json.encode, arrivals))
    return PastDay(tuple(each["now"] for each in arrivals), counts, zlib.compress(lines, 1))


def _bare(arrival: Arrival | Json) -> Json:
    """Without metadata and empty lists."""
    given = arrival.model_dump(mode="json", exclude_unset=True) if isinstance(arrival, Arrival) else arrival
    return {"now": given["now"]} | {
        field: [{name: value for name, value in order.items() if name != "metadata"} for order in given[field]]
        for field in _ORDERS
        if given.get(field)
    }
