"""Past days as a plan stores them: the caller's own words, packed so that a search unpacks only what it draws."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

from msgspec import msgpack

from antroute.model.clock import seconds
from antroute.model.history import Arrival
from antroute.records import Record

_UNUSED = {field: {"__all__": {"metadata"}} for field in ("customers", "shipments")}


class PastDay(Record, frozen=True):
    """Its arrivals, in order of time."""

    times: tuple[float | str, ...]
    counts: tuple[int, ...]  # of orders
    lines: bytes  # compressed: the JSON of each, on a line of its own

    def arrivals(self, first: int = 0, end: int | None = None) -> list[Arrival]:
        return list(map(Arrival.model_validate_json, zlib.decompress(self.lines).splitlines()[first:end]))


def packed(days: Sequence[Sequence[Arrival]]) -> bytes | None:
    return msgpack.encode(list(map(_past_day, days))) if days else None


@lru_cache(maxsize=4)
def unpacked(history: bytes | None) -> tuple[PastDay, ...]:
    return msgpack.decode(history, type=tuple[PastDay, ...]) if history else ()


def described(history: bytes | None) -> list[list[dict[str, object]]]:
    """As `live.history`."""
    return [[each.model_dump(mode="json", exclude_unset=True) for each in day.arrivals()] for day in unpacked(history)]


def _past_day(day: Sequence[Arrival]) -> PastDay:
    arrivals = sorted((each for each in day if each.customers or each.shipments), key=lambda each: seconds(each.now))
    lines = "\n".join(each.model_dump_json(exclude_unset=True, exclude=_UNUSED) for each in arrivals)
    counts = tuple(len(each.customers) + len(each.shipments) for each in arrivals)
    return PastDay(tuple(each.now for each in arrivals), counts, zlib.compress(lines.encode(), 1))
