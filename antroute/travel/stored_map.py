"""A travel map's contents as named bytes. Those that growing leaves alone stay the same objects."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from antroute.travel import table_chunks
from antroute.travel.profiles import Outline, Profile
from antroute.travel.roads import Point
from antroute.travel.tables import StoredTable
from antroute.travel.traffic import Traffic

FORMAT = 3  # with profiles or traffic; a map with neither is written as format 2, which older workers read too
POINTS_A_PAGE = 512


@dataclass(frozen=True, eq=False)
class StoredMap:
    travel: Outline
    places: Mapping[Point, int] = field(default_factory=dict)  # in order; empty with a matrix, where it is the index
    stored_points: tuple[bytes, ...] = ()
    tables: Mapping[str | None, StoredTable] = field(default_factory=dict)  # by `table_of`; none for straight lines
    traffic: Mapping[Profile, Traffic] = field(default_factory=dict)  # a profile that is not here has that of None

    def parts(self) -> dict[str, bytes]:
        return self._parts

    @cached_property
    def _parts(self) -> dict[str, bytes]:
        own = self.tables.get(None, StoredTable())
        others = {name: each for name, each in self.tables.items() if name is not None}
        head = {"format": 2, "travel": self.travel, "bands": len(own.chunks), "gaps": [*own.gaps.items()]}
        if others or self.traffic or "profiles" in self.travel:
            head |= {
                "format": FORMAT,
                "tables": [(name, len(each.chunks), [*each.gaps.items()]) for name, each in others.items()],
                "traffic": [(name, each.times, each.factors) for name, each in self.traffic.items()],
            }
        parts = {"travel": json.dumps(head).encode()}
        parts |= {f"travel.points.{number}": page for number, page in enumerate(self.stored_points)}
        for position, each in enumerate([own, *others.values()]):
            parts |= {_band(position, number): chunk for number, chunk in enumerate(each.chunks)}
        return parts

    @classmethod
    def from_parts(cls, parts: Mapping[str, bytes], known: Self | None = None) -> Self:
        """What `known` has from equal parts is not decoded again."""
        own = {name: part for name, part in parts.items() if name.startswith("travel")}
        if known is not None and own == known.parts():
            return known
        head = json.loads(own["travel"])
        if head["format"] > FORMAT:
            raise ValueError(f"this plan's travel is stored in format {head['format']}, by a newer antroute")
        count = sum(name.startswith("travel.points.") for name in own)
        pages = tuple(own[f"travel.points.{number}"] for number in range(count))
        written = b"".join(pages) or own.get("travel.points", b"")  # format 1 has them in one part
        places, before = {}, b"".join(known.stored_points) if known else b""
        if known is not None and written.startswith(before):
            places, written = dict(known.places), written[len(before) :]
        for first, second in np.frombuffer(written, "<f8").reshape(-1, 2).tolist():
            places[first, second] = len(places)
        tables = {}
        for position, (name, bands, gaps) in enumerate([(None, head["bands"], head["gaps"]), *head.get("tables", ())]):
            if chunks := tuple(own[_band(position, number)] for number in range(bands)):
                same = known.tables.get(name) if known else None
                table = same.table if same and same.chunks == chunks else table_chunks.read(chunks)
                tables[name] = StoredTable(table, chunks, dict(gaps))
        traffic = {name: Traffic(tuple(times), tuple(factors)) for name, times, factors in head.get("traffic", ())}
        return cls(head["travel"], places, pages or paged((), list(places)), tables, traffic)


def paged(pages: tuple[bytes, ...], points: Sequence[Point]) -> tuple[bytes, ...]:
    """The pages of all the points, given those of the first ones."""
    firsts = range(len(pages[:-1]) * POINTS_A_PAGE, len(points), POINTS_A_PAGE)
    return (*pages[:-1], *(np.array(points[first : first + POINTS_A_PAGE], "<f8").tobytes() for first in firsts))


def _band(table: int, number: int) -> str:
    return f"travel.band.{number}" + (f".{table}" if table else "")
