"""The value of a cell, by the meaning of its column."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from antroute.formats.sheets.grid import Cell, as_text
from antroute.formats.sheets.headers import evidence
from antroute.formats.sheets.headers.columns import BY_VEHICLE, Meaning
from antroute.formats.sheets.headers.table import Column, Table
from antroute.formats.sheets.values import marks, times
from antroute.formats.sheets.values.numbers import evident_mark, point, readings, whole, without_currency, without_unit
from antroute.formats.sheets.vocabulary import AMOUNTS, SECONDS_IN
from antroute.formats.source import ReadOptions
from antroute.model.errors import quoted

LARGEST_HOUR_OR_MINUTE = 2400  # 9, 540 and 0900 can all mean nine o'clock
# Numbers up to these were more likely meant as minutes or kilometres.
SUSPECT = {"max_duration": 24 * 60, "max_distance": 2000, "max_ride_time": 180, "max_overtime": 180}
LIMITS = ("max_duration", "max_ride_time", "max_overtime")  # 1:30 is no surprise there
HOUR = 3600


class CellReader:
    """On the globe, times and durations are seconds; on a plane, they are the user's own numbers."""

    def __init__(self, table: Table, options: ReadOptions, on_globe: bool, day_first: bool | None) -> None:
        self.table, self.on_globe, self.day_first = table, on_globe, day_first
        self.duration_scale = SECONDS_IN.get(options.duration_unit or "")
        self.mark_is_given = options.decimal_mark is not None
        self.mark = options.decimal_mark or self._evident_mark() or ("." if table.grid.delimiter == "," else None)
        self.warned: set[tuple[str, str]] = set()
        moments = [(cell, meaning) for column, meaning in self._columns("time") for cell in set(table.cells(column))]
        self.has_clock_times = any(not (evidence.is_blank(cell, each) or readings(cell)) for cell, each in moments)
        self.has_decimal_hours = any(times.proves_decimal_hours(cell) for cell, each in moments if each.scale == HOUR)

    def warn_once(self, column: Column, topic: str, message: str) -> None:
        if (column.name, topic) not in self.warned:
            self.warned.add((column.name, topic))
            self.table.warn(f"column {quoted(column.name)}: {message}", column)

    def value(self, cell: Cell, column: Column, meaning: Meaning) -> Any:
        """Raises ValueError with the end of a sentence that begins with the cell."""
        text = as_text(cell)
        match meaning.kind:
            case "text":
                if meaning.field == "id" and re.fullmatch(r"\d[.,]\d+E\+\d\d", text):
                    self.warn_once(column, "cut", f"{quoted(text)} looks like a number that a spreadsheet cut short")
                return text.lower() if meaning.field == "end" else text
            case "list":
                return [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip()]
            case "windows":
                return [self._window(ends, column, meaning) for ends in times.split_windows(cell)]
            case "time":
                return self._time(cell, column, meaning)
            case "point":
                return _known(point(cell, meaning.field), "is not a point; write it like 52.51, 13.42")
            case "flag":
                return _known(marks.flag(cell), "is neither yes nor no")
            case "type":
                if (kind := marks.stop_type(cell)) is None:
                    self.warn_once(column, "type", f"{quoted(text)} is not 'pickup' or 'depot', so it is a usual order")
                return kind
            case "priority" if not readings(cell):
                level = _known(marks.priority(cell, column.sample), "is not a number, nor a word such as 'high'")
                self.warn_once(column, "words", f"{quoted(text)} was read as {level}; a higher priority comes first")
                return level
            case "duration" if meaning.field in BY_VEHICLE.values() and not meaning.amount:
                return {name: self.value(time, column, replace(meaning, amount=name)) for name, time in _pairs(text)}
            case "duration" if not readings(cell):
                seconds = whole(times.duration(cell, meaning.scale))
                if seconds >= HOUR and meaning.field not in LIMITS and re.fullmatch(r"\d+:\d+", text):
                    self.warn_once(column, "hours", f"{quoted(text)} was read as hours:minutes; 5 minutes is 0:05")
                return seconds
            case "count" if text.lower() in marks.UNLIMITED:
                return None
            case "quantity":
                cell, unit = without_unit(cell)
                if unit and AMOUNTS[unit] != AMOUNTS.get(meaning.amount):
                    raise ValueError(f"is not in {meaning.amount or 'the unit of the other cells'}; use one unit")
            case "number":
                cell = without_currency(cell)
        return self._measure(cell, column, meaning)

    def _columns(self, *kinds: str) -> list[tuple[Column, Meaning]]:
        return [(column, meaning) for column, meaning in self.table.known() if meaning.kind in kinds]

    def _evident_mark(self) -> str | None:
        return evident_mark(
            readings(without_unit(cell)[0], coordinate=meaning.field in ("lat", "lon"))
            for column, meaning in self._columns("coordinate", "number", "priority", "quantity", "distance", "duration")
            for cell in set(self.table.cells(column))
        )

    def _measure(self, cell: Cell, column: Column, meaning: Meaning) -> float:
        value, scale = self._number(cell, column, degrees=meaning.field in ("lat", "lon")), meaning.scale
        is_stop = meaning.kind == "duration" and meaning.field != "max_duration"
        if is_stop and scale is None:
            scale = self.duration_scale
        if scale == HOUR and re.fullmatch(r"\d+[.,](15|30|45)", as_text(cell)):
            self.warn_once(column, "hours", f"{quoted(as_text(cell))} was read as {value * 60:g} minutes")
        if scale is not None:
            return _scaled(value, scale)
        is_suspect = self.on_globe and (meaning.rank > 0 or 0 < value <= SUSPECT.get(meaning.field, 60))
        if is_suspect and meaning.kind == "duration":
            flag = "--duration-unit min" if is_stop else column.choose(f"{meaning.field}_min")
            column.ask = "duration_unit" if is_stop else None
            fix = f"call it {quoted(column.name + ' (min)')} or set {flag}"
            self.warn_once(column, "unit", f"read as seconds; if it holds minutes, {fix}")
        elif is_suspect and meaning.kind == "distance":
            fix = f"call it {quoted(column.name + ' (km)')} or set {column.choose('max_distance_km')}"
            self.warn_once(column, "unit", f"read as metres; if it holds kilometres, {fix}")
        elif self.on_globe and meaning.field == "overtime_cost" and value:
            fix = f"set {column.choose('overtime_cost_per_hour')}"
            self.warn_once(column, "unit", f"read as the cost of a second; if it is that of an hour, {fix}")
        return value

    def _number(self, cell: Cell, column: Column, degrees: bool = False) -> float:
        found = readings(cell, coordinate=degrees)
        if not found:
            raise ValueError("is not a number" + ("; write decimal degrees, such as -13.405" if degrees else ""))
        if len(set(found.values())) == 1:
            return whole(found.popitem()[1])
        if self.mark is None:
            raise ValueError(f"could be {min(found.values()):g} or {max(found.values()):g}; set --decimal-mark")
        value = found[self.mark]
        if not self.mark_is_given and (self.table.grid.delimiter, self.mark) != (",", "."):
            self.warn_once(
                column, "mark", f"{quoted(as_text(cell))} was read as {value:g}; --decimal-mark changes that"
            )
        return whole(value)

    def _window(self, ends: tuple[str, str], column: Column, meaning: Meaning) -> list[times.Moment]:
        if self.on_globe and meaning.scale is None and (hours := times.working_hours(*ends)):
            self.warn_once(column, "hours", f"{quoted('-'.join(ends))} was read as hours of the day")
            return hours
        return times.window(*(self._time(end, column, meaning) for end in ends))

    def _time(self, cell: Cell, column: Column, meaning: Meaning) -> times.Moment:
        if meaning.is_clock and (clock := times.bare_clock(cell)) is not None:
            return clock
        if times.is_date(cell) and (meaning.field != "latest" or meaning.rank > 0):  # any time of that day
            day = times.moment(f"{as_text(cell)} 0:00", self.day_first)
            return times.end_of_day(day) if meaning.field == "latest" else day
        if not readings(cell):
            return times.moment(cell, self.day_first)
        value, scale = self._number(cell, column), meaning.scale
        as_clock = column.choose(f"{meaning.field}_hhmm")
        if scale == HOUR and not (self.has_decimal_hours or column.is_given) and times.could_be_minutes(cell):
            both = f"{as_text(times.bare_clock(cell) or '')} or {as_text(timedelta(seconds=round(value * HOUR)))}"
            fix = f"set {as_clock} for the first, or {column.choose(meaning.field + '_h')}"
            if value % 0.25:
                raise ValueError(f"is ambiguous: it could be {both}; write it with a colon, or {fix}")
            self.warn_once(column, "hours", f"{quoted(as_text(cell))} could be {both}, and was read as the second")
        if scale is not None:
            if not 0 <= value * scale < 1e9:
                raise ValueError("is not a time")
            return timedelta(seconds=round(value * scale)) if self.on_globe and scale > 1 else _scaled(value, scale)
        if not (self.on_globe or self.has_clock_times):
            return value
        moment: timedelta | datetime | None = times.from_excel(value)
        if moment is not None:
            said = f"{quoted(as_text(cell))} was read as a spreadsheet's own time, {as_text(moment)}"
            self.warn_once(column, "excel", said)
            return moment
        if self.has_clock_times or 0 < value <= LARGEST_HOUR_OR_MINUTE or value != int(value):
            example = "9:00-17:00" if meaning.kind == "windows" else "9:00"
            raise ValueError(
                f"could be hours, minutes or seconds; write it like {example}, or set {as_clock}, _h or _min"
            )
        return value


def _pairs(text: str) -> list[tuple[str, str]]:
    """Of a cell such as "bike=2 min; van=5 min", or a JSON object. A comma before a digit is a decimal mark."""
    found = [
        re.fullmatch(r'"?([^=:"]+)"? ?[=:](.+)', item.strip())
        for item in re.split(r"[;|\n]|,(?!\d)", text.strip("{}"))
        if item.strip()
    ]
    if None in found:
        raise ValueError("must give vehicles and their times, like bike=2 min; van=5 min")
    return [(each[1].strip(), each[2].strip(' "')) for each in found if each]


def _known(value: Any, complaint: str) -> Any:
    if value is None:
        raise ValueError(complaint)
    return value


def _scaled(value: float, scale: float) -> float:
    if abs(value) > 1e15:
        raise ValueError("is too large")
    return whole(float(f"{value * scale:.15g}"))
