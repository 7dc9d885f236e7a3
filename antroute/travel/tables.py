"""Building and growing a table, and keeping its stored form beside it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from antroute.travel import table_chunks
from antroute.travel.matrix import Table
from antroute.travel.roads import Legs
from antroute.travel.table_chunks import Cells

EMPTY = Table(np.empty((0, 0)), np.empty((0, 0)))


@dataclass(frozen=True, eq=False)
class StoredTable:
    table: Table = EMPTY
    chunks: tuple[bytes, ...] = ()
    gaps: Mapping[int, float] = field(default_factory=dict)  # metres to the nearest road, for the places off the roads

    def grown_to(self, table: Table) -> "StoredTable":
        return StoredTable(table, table_chunks.with_new_places(self.chunks, table), self.gaps)

    def with_legs(self, legs: Legs) -> "StoredTable":
        gaps = {**self.gaps, **legs.off_road}
        return StoredTable(self.table, self.chunks, gaps).grown_to(_with_legs(self.table, legs, gaps))


def _with_legs(table: Table, legs: Legs, off_road: Collection[int]) -> Table:
    old = (table.distances, table.durations)
    matrices = [grown(old[which], legs.rows[..., which], legs.columns[..., which]) for which in (0, 1)]
    for matrix in matrices:
        for place in off_road:
            matrix[place, :] = matrix[:, place] = np.inf
        np.fill_diagonal(matrix, 0)
    return joined(matrices, len(table.distances))


def grown(old: Cells, rows: Cells, columns: Cells) -> Cells:
    size = len(old)
    matrix = np.empty((size + len(rows),) * 2)
    matrix[:size, :size], matrix[:size, size:], matrix[size:] = old, columns, rows
    return matrix


def joined(matrices: Sequence[Cells], first: int) -> Table:
    """For the places from `first` on: no way in one matrix is no way in both, and staying put needs no way."""
    distances, durations = matrices[0], matrices[-1]
    for matrix in matrices:
        staying = first + np.flatnonzero(np.isinf(matrix.diagonal()[first:]))
        matrix[staying, staying] = 0
    if distances is not durations:
        for block in (np.s_[first:], np.s_[:first, first:]):
            blocked = np.isinf(distances[block]) | np.isinf(durations[block])
            distances[block][blocked] = durations[block][blocked] = np.inf
    return Table(distances, durations)
