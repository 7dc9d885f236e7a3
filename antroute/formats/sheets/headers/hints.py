"""What to say about the columns that were guessed or have no effect. A hint has to fit the cells."""

from dataclasses import replace

from antroute.formats.sheets.grid import as_text
from antroute.formats.sheets.headers import columns, evidence
from antroute.formats.sheets.headers.columns import HINT
from antroute.formats.sheets.headers.table import Column, Table
from antroute.formats.sheets.values import marks, times
from antroute.formats.sheets.values.numbers import readings
from antroute.formats.sheets.vocabulary import GUARDED, WINDOW_FIELD
from antroute.model.errors import quoted

RARER = ("setup_duration", "max_ride_time")
HELD = {"time": "times", "windows": "time windows", "duration": "durations"}


def report_columns(table: Table) -> None:
    for column, meaning in table.known():
        if meaning.rank >= HINT and meaning.kind in HELD and (not table.has_two_places or meaning.field in RARER):
            table.note(column, f"holds {HELD[meaning.kind]}, and was read as {quoted(meaning.field)}")
    unknown = [column for column in table.columns if column.meaning is None and column.sample]
    if unknown:
        table.warn(f"kept as metadata, without effect on the plan: {', '.join(quoted(c.name) for c in unknown)}")
    for column in unknown:
        if not column.notes and (hint := _by_cells(table, column) or _by_name(table, column)):
            table.note(column, hint)


def _by_cells(table: Table, column: Column) -> str | None:
    cells = [cell for cell in column.sample[:20] if cell not in marks.NOTHING]
    texts = [cell for cell in cells if not readings(cell)]

    def mostly(count: int) -> bool:
        return count > 0 and count >= len(cells) / 2

    if mostly(sum(map(evidence.is_date, cells))):
        if table.holds == "orders" and len({as_text(cell) for cell in column.sample if evidence.is_date(cell)}) > 1:
            return "holds several dates, but all orders are planned together"
        return "holds a date, but no time of day" if columns.meanings(column.name, table.holds) else None
    if mostly(sum(evidence.is_window(cell) and not as_text(cell).replace("-", "").isdigit() for cell in texts)):
        return f"holds time windows; if these are the allowed hours, set {column.choose(WINDOW_FIELD[table.holds])}"
    spans = [times.duration(cell, None) for cell in texts if evidence.is_duration(cell)]
    if table.holds == "orders" and mostly(len(spans)) and max(spans) < evidence.LONGEST_STOP:
        return f"holds durations; if they are the time at each stop, set {column.choose('service_duration')}"
    if mostly(sum(map(evidence.is_time, texts))):
        return f"holds times; to use them, set {column.choose('earliest')} or {column.choose('latest')}"
    return None


def _by_name(table: Table, column: Column) -> str | None:
    first = quoted(as_text(column.sample[0]))
    are_numbers = all(readings(cell) for cell in column.sample)
    for meaning in columns.meanings(column.name, table.holds)[:1]:
        if table.of(meaning.field) or meaning.kind in ("text", "type", "flag") or meaning.field in GUARDED:
            return None
        if meaning.kind == "quantity" and are_numbers:
            is_price = any(map(evidence.is_price, column.sample))
            role = "delivery" if table.holds == "orders" else "capacity"
            return f"looks like a price; if it is the load, set {column.choose(role)}" if is_price else None
        if meaning.kind == "time" and are_numbers:
            return f"holds numbers; to use them, give their unit: {column.choose(meaning.field + '_h')}, _min or _hhmm"
        if meaning.kind == "windows" and are_numbers and table.holds == "orders":
            return (
                f"holds numbers; if they are the time at each stop, set {column.choose('service_duration_min')} or _s"
            )
        if not evidence.fits(meaning, column.sample):
            return f"was not used, as {first} is not {evidence.WANTED.get(meaning.kind, 'a number')}"
        return None
    near = columns.near_miss(column.name, table.holds)
    if near and not table.of(near.field) and evidence.fits(replace(near, rank=HINT, amount="any"), column.sample):
        return f"is not known; did you mean {quoted(near.field)}? Then set {column.choose(near.field)}"
    return None
