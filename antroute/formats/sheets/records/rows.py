"""The rows of a table as records, whose fields are as in a problem."""

from dataclasses import dataclass
from typing import Any

from antroute.formats.contacts import contact_parts, joined
from antroute.formats.sheets.grid import Cell, as_text
from antroute.formats.sheets.headers import evidence
from antroute.formats.sheets.headers.columns import BY_VEHICLE, GIVEN, OF_A_PLACE, Meaning
from antroute.formats.sheets.headers.table import COORDINATES, LOADS, Column, Table
from antroute.formats.sheets.records.cells import CellReader
from antroute.formats.sheets.values import times
from antroute.formats.sheets.vocabulary import WINDOW_FIELD
from antroute.formats.source import Json, Unreadable
from antroute.model.errors import quoted

MOST_FAULTS = 50
PARTS = {  # the columns that make up a field
    "location": COORDINATES,
    "breaks": ("break_window", "break_duration"),
    **{name: ("earliest", "latest", name) for name in WINDOW_FIELD.values()},
    **{name: (name, "quantity") for name in LOADS},
}


@dataclass
class Record:
    fields: Json
    table: Table | None = None  # None if flags made it
    row: int = 0
    origin: Json | None = None  # the pickup of a shipment that is one row
    delivery_row: int | None = None  # of a shipment that is two rows
    source: str = ""  # where it came from, if neither from a table nor from flags

    def place(self, field: str, half: str = "") -> str:
        if self.table is None:
            return self.source or f"--{'depot' if field == 'location' else 'vehicles' if field == 'count' else field}"
        is_origin = half == "pickup" and self.origin is not None
        found = self.table.known(*PARTS.get(field, (field,)))
        row = self.delivery_row if half == "delivery" and self.delivery_row else self.row
        return self.table.place(row, *(column for column, each in found if (each.half == "pickup") == is_origin))


def read_records(table: Table, reader: CellReader) -> list[Record]:
    """Raises Unreadable with every cell at fault."""
    records: list[Record] = []
    faults: list[str] = []
    for number, cells in table.rows:
        try:
            records.append(_record(table, reader, number, cells))
        except Unreadable as error:
            faults += error.args
        if len(faults) >= MOST_FAULTS:
            faults.append(f"{table.grid.label}: the rows after {table.grid.row(number)} were not checked")
            break
    if faults:
        raise Unreadable(*faults)
    return records


def _record(table: Table, reader: CellReader, number: int, cells: list[Cell]) -> Record:
    faults, row = [], table.grid.row(number)
    if table.grid.delimiter and any(cells[len(table.header) :]):
        cause = f"put quotes around a value that holds {table.grid.delimiter!r}"
        raise Unreadable(f"{table.place(number)}: has more cells than the header has names; {cause}")
    if table.grid.delimiter and len(cells) <= table.columns[-1].position:
        reader.warn_once(table.columns[-1], "short", f"{row} ends before it; missing cells count as empty")
    values: Json = {"id": str(number)}
    origin: Json = {}
    unplaced: list[tuple[Column, Json]] = []
    for column in table.columns:
        cell, meaning = column.cell(cells), column.meaning
        own = origin if meaning and meaning.half == "pickup" else values
        if evidence.is_blank(cell, meaning):
            if meaning and meaning.kind in OF_A_PLACE:
                unplaced.append((column, own))
            elif meaning and meaning.field == "id":
                values["id"] = row
                reader.warn_once(column, "empty", f"{row} is empty, so its id is {quoted(row)}")
            elif meaning and meaning.kind == "quantity" and _is_the_only_load(table, meaning):
                reader.warn_once(column, "empty", f"{row} is empty, which sets no {meaning.field}")
            continue
        if meaning is None or meaning.kind == "label" or (meaning.rank != GIVEN and _is_also_a_label(meaning)):
            _add_label(values.setdefault("metadata", {}), column, as_text(cell))
        if meaning is not None and meaning.kind not in ("label", "ignored"):
            try:
                _store(own, meaning, reader.value(cell, column, meaning))
            except ValueError as error:
                is_misnamed = meaning.rank > 0 and not evidence.fits(meaning, column.sample)
                fix = f"; if the column means something else, set {column.choose('metadata')}" if is_misnamed else ""
                faults.append(f"{table.place(number, column)}: {quoted(as_text(cell))} {error}{fix}")
    # Beside shipments, an order with one stop leaves the other place empty.
    placed = [own for own in (values, origin) if own.keys() & set(COORDINATES)]
    faults += [f"{table.place(number, c)}: is empty" for c, own in unplaced if not placed or own in placed]
    if faults:
        raise Unreadable(*faults)
    try:
        window_field = WINDOW_FIELD[table.holds]
        return Record(_nest(values, window_field), table, number, _nest(origin, window_field) if origin else None)
    except ValueError as error:
        raise Unreadable(f"{table.place(number)}: {error}") from None


def _is_the_only_load(table: Table, meaning: Meaning) -> bool:
    return meaning.field == "capacity" or all(each.field == meaning.field for _, each in table.known(*LOADS))


def _is_also_a_label(meaning: Meaning) -> bool:
    return meaning.kind in ("type", "flag") or meaning.field == "shipment"


def _add_label(metadata: Json, column: Column, text: str) -> None:
    """Columns with one role are joined. As a note, "1234" is of no use without its header, "Gate code"."""
    key = (column.meaning and column.meaning.key) or column.name
    if column.meaning and column.meaning.field == "notes" and not contact_parts([column.name]):
        text = f"{column.name}: {text}"
    metadata[key] = joined(column.meaning.field if column.meaning else "", metadata.get(key, ""), text)


def _store(values: Json, meaning: Meaning, value: Any) -> None:
    amount = meaning.amount if meaning.key is None else meaning.key
    if meaning.kind == "point":
        values.update(value)
    elif meaning.field in ("earliest", "latest") or meaning.field in WINDOW_FIELD.values():
        values.setdefault("windows", {}).setdefault(amount, {})[meaning.field] = value
    elif meaning.field in BY_VEHICLE.values():
        values.setdefault(meaning.field, {}).update({amount: value} if amount else value)
    elif meaning.kind == "quantity" and amount:
        values.setdefault(meaning.field, {})[amount] = value
    else:
        values[meaning.field] = value


def _nest(values: Json, window_field: str) -> Json:
    """Gathers the columns that make up one field."""
    record = {"id": values.pop("id")} if "id" in values else {}
    if location := {name: values.pop(name) for name in COORDINATES if name in values}:
        record["location"] = location
    numbered = sorted(values.pop("windows", {}).items())
    if windows := [window for _, parts in numbered for window in _windows(parts, window_field)]:
        values[window_field] = windows if window_field == "time_windows" else _only(windows)
    rest = values.pop("break_window", None), values.pop("break_duration", None)
    if any(rest):
        if None in rest:
            raise ValueError("a break needs both 'break_window' and 'break_duration'")
        when = {"time_windows": rest[0]} if rest[0][1:] else {"time_window": rest[0][0]}
        values["breaks"] = [{"id": "break", **when, "duration": rest[1]}]
    return record | dict(sorted(values.items()))


def _windows(parts: Json, window_field: str) -> list[list[times.Moment]]:
    if window_field in parts:
        if len(parts) > 1:
            raise ValueError("has both a window and 'earliest' or 'latest'; keep one")
        return parts[window_field]
    earliest = parts["earliest"] if "earliest" in parts else times.start_of_day(parts["latest"])
    return [times.window(earliest, parts["latest"] if "latest" in parts else times.end_of_day(earliest))]


def _only(windows: list[list[times.Moment]]) -> list[times.Moment]:
    if len(windows) > 1:
        raise ValueError("has several time windows where only one is possible")
    return windows[0]
