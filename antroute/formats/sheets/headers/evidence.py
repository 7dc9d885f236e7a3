"""Whether a column's cells agree with what its name says."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time

from antroute.formats.sheets.grid import Cell, Money, as_text
from antroute.formats.sheets.headers.columns import HINT, Meaning
from antroute.formats.sheets.values import marks, times
from antroute.formats.sheets.values.numbers import point, readings, without_currency, without_unit

LONGEST_STOP = 3 * 3600  # a column of shorter "times" holds durations
WANTED = {  # by kind
    "coordinate": "decimal degrees",
    "point": "a pair of coordinates",
    "time": "a time of day",
    "windows": "a time window",
    "duration": "a duration",
    "flag": "yes or no",
    "type": "a pickup, a delivery or a depot",
    "priority": "a priority",
    "quantity": "a quantity",
}


def fits(meaning: Meaning, cells: Sequence[Cell]) -> bool:
    """`cells` are distinct and not empty. A hint needs half of them; a known name, one. The rest are then faults."""
    cells = [cell for cell in cells if not is_blank(cell, meaning)]
    is_hint = meaning.rank >= HINT
    if meaning.field == "rank":
        return all(re.fullmatch(r"[-+]?\d{1,9}([.,]0{1,2})?", as_text(cell)) for cell in cells)
    if meaning.field == "setup_duration" and is_hint:  # an event's "Setup time" is when to be there
        return all(map(is_a_stay, cells))
    match meaning.kind:
        case "text" | "list":
            return True
        case "flag":
            return all(marks.flag(cell) is not None for cell in cells)
        case "type":  # a lone letter could be anything, unless all are known
            found = [(marks.stop_type(cell), len(as_text(cell)) > 3) for cell in cells]
            return all(kind for kind, _ in found) or any(kind and is_word for kind, is_word in found)
        case "coordinate" if is_hint:  # in German and Dutch, a parcel's width and length have the same names
            return any(re.search(r"[.,]\d\d", as_text(cell)) for cell in cells) and all(map(_is_degrees, cells))
        case "quantity" if is_hint and not meaning.amount and any(map(is_price, cells)):
            return False
    agreeing = sum(_agrees(cell, meaning, cells) for cell in cells)
    return not cells or agreeing >= (len(cells) / 2 if is_hint else 1)


def is_blank(cell: Cell, meaning: Meaning | None) -> bool:
    if cell == "" or meaning is None or not isinstance(cell, str) or meaning.kind in ("text", "label"):
        return cell == ""
    return cell in marks.NOTHING or (meaning.kind in ("time", "windows", "list") and cell.casefold() in marks.NO_TIME)


def is_price(cell: Cell) -> bool:
    return isinstance(cell, Money) or re.fullmatch(r"[\d., ']+[.,]\d\d", as_text(cell)) is not None


def is_date(cell: Cell) -> bool:
    """Without a time of day. Some programs save that as midnight."""
    return times.is_date(cell) or (isinstance(cell, datetime) and cell.year > 1900 and cell.time() == time())


def is_time(cell: Cell) -> bool:
    with suppress(ValueError):
        return times.moment(cell, day_first=True) is not None
    with suppress(ValueError):
        return times.moment(cell, day_first=False) is not None
    return False


def is_window(cell: Cell) -> bool:
    with suppress(ValueError):
        ends = [end for pair in times.split_windows(cell) for end in pair]
        return all(is_time(end) or times.bare_clock(end) is not None for end in ends)
    return False


def is_duration(cell: Cell) -> bool:
    with suppress(ValueError):
        return times.duration(cell, None) is not None
    return False


def is_a_stay(cell: Cell) -> bool:
    """A duration that is no time of day."""
    if found := readings(cell):
        return min(found.values()) >= 0
    return is_duration(cell) and times.duration(cell, None) < LONGEST_STOP


def _is_degrees(cell: Cell) -> bool:
    return all(abs(value) <= 180 for value in readings(cell, coordinate=True).values())


def _agrees(cell: Cell, meaning: Meaning, column: Sequence[Cell]) -> bool:
    is_number = bool(readings(cell, coordinate=meaning.kind == "coordinate"))
    match meaning.kind:
        case "point":
            return point(cell, meaning.field) is not None
        case "time" if is_number:
            is_own = re.fullmatch(r"0[.,]\d{3,}|[4-6]\d{4}[.,]\d+", as_text(cell)) is not None  # a spreadsheet's time
            return is_own or meaning.rank < HINT or meaning.scale is not None or meaning.is_clock
        case "time":
            return is_time(cell) and not (meaning.is_vague and is_date(cell))
        case "windows":
            return is_window(cell)
        case "duration":
            return is_number or is_duration(cell)
        case "priority":
            return is_number or marks.priority(cell, column) is not None
        case "quantity":
            return bool(readings(without_unit(cell)[0])) and not isinstance(cell, Money)
        case "count":
            return is_number or as_text(cell).lower() in marks.UNLIMITED
    return bool(readings(without_currency(cell), coordinate=meaning.kind == "coordinate"))
