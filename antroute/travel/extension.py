"""A matrix plan's tables, from the problem's matrices and from each change's `matrix_extension`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from antroute.model import Fault, InputError, MatrixExtension, MatrixTravel, NewCells, fault
from antroute.model.errors import Path, quoted, suggestion
from antroute.model.travel import MATRICES
from antroute.travel import tables
from antroute.travel.matrix import Table
from antroute.travel.profiles import Outline, matrices_by_table
from antroute.travel.table_chunks import Cells


def given_tables(outline: Outline, travel: MatrixTravel) -> Iterator[tuple[str | None, Table]]:
    for name in matrices_by_table(outline):
        yield name, tables.joined([grid.cells.copy() for grid in _inherited(travel, name).values()], 0)


def given_cells(travel: MatrixTravel) -> Cells:
    """The distances of its first table."""
    first = None if travel.distances or travel.durations else next(iter(travel.profiles))
    cells: Cells = next(iter(_inherited(travel, first).values())).cells
    return cells


def extended_tables(
    outline: Outline, old: Mapping[str | None, Table], extension: MatrixExtension
) -> Iterator[tuple[str | None, Table]]:
    size = len(next(iter(old.values())).distances)
    if faults := list(_faults(outline, extension, size)):
        raise InputError(faults)
    for name, table in old.items():
        grown = []
        for matrix, new in _inherited(extension, name).items():
            by_new_index = len(new.columns.cells) == len(new.rows.cells)
            columns = new.columns.cells.T if by_new_index else new.columns.cells
            grown.append(tables.grown(getattr(table, matrix), new.rows.cells, columns[:size]))
        yield name, tables.joined(grown, size)


def _inherited(body: MatrixTravel | MatrixExtension, profile: str | None) -> dict[str, Any]:
    """What a table is made of: the profile's own cells for each matrix, else the travel's."""
    own = body if profile is None else body.profiles[profile]
    return {name: cells for name in MATRICES if (cells := getattr(own, name) or getattr(body, name))}


def _faults(outline: Outline, extension: MatrixExtension, size: int) -> Iterator[Fault]:
    wanted, profiles = matrices_by_table(outline), outline.get("profiles", {})
    first: tuple[str, int] | None = None  # the first matrix, and how many indices it adds
    for profile in dict.fromkeys([None, *wanted, *extension.profiles]):
        inner: Path = () if profile is None else ("profiles", profile)
        if profile is not None and profile not in profiles:
            yield fault(
                ("matrix_extension", *inner), f"unknown profile {quoted(profile)}{suggestion(profile, profiles)}"
            )
            continue
        given = extension if profile is None else extension.profiles.get(profile)
        owner = "the problem" if profile is None else f"the profile {quoted(profile)}"
        for name in MATRICES:
            path, new = ("matrix_extension", *inner, name), getattr(given, name, None)
            if (new is None) == (name in wanted.get(profile, ())):
                why = f"is required, since {owner} has" if new is None else f"is not wanted: {owner} has no"
                yield fault(path, f"{why} {name!r}")
            elif new is not None:
                count, width = new.rows.cells.shape
                other, added = first = first or ("/".join(map(str, path[1:])), count)
                if count != added:
                    yield fault((*path, "rows"), f"has {count} rows, but {quoted(other)} adds {added}")
                elif width != size + added:
                    needs = f"{size + added} cells, for {size} old indices and {added} new"
                    yield fault((*path, "rows"), f"each row needs {needs}, but has {width}")
                elif message := _columns_fault(new, size, added):
                    yield fault((*path, "columns"), message)


def _columns_fault(new: NewCells, size: int, added: int) -> str | None:
    """Callers write the columns as one list for each new index, or as they stand in the matrix. The shape tells."""
    shape = new.columns.cells.shape
    if shape == (added, size) == (size, added) and added > 1:
        return f"could be read both ways, being square: give each new index's column in full, with {size + added} cells"
    if shape not in {(added, size), (added, size + added), (size, added), (size + added, added)}:
        return f"needs {added} lists, one for each new index, of {size} cells, but has {shape[0]} of {shape[1]}"
    if size + added in shape:
        corner = (new.columns.cells.T if shape[0] == added else new.columns.cells)[size:]
        if not np.array_equal(corner, new.rows.cells[:, size:]):
            return "disagrees with 'rows' about the cells between the new indices"
    return None
