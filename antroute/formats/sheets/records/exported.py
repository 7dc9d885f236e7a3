"""A plan that was exported as a table, and perhaps edited: its orders, routes, vehicles and depots."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from antroute.formats.names import words
from antroute.formats.sheets.grid import HEADER_WITHIN, MOST_CELLS, MOST_COLUMNS, Cell, Grid, as_text
from antroute.formats.sheets.headers import roles
from antroute.formats.sheets.headers.columns import BY_VEHICLE, GIVEN, Meaning
from antroute.formats.sheets.headers.table import LOADS
from antroute.formats.sheets.records.orders import STAYS
from antroute.formats.sheets.values.numbers import readings, whole
from antroute.formats.source import Unreadable
from antroute.formats.warm_start import Reload, Routes
from antroute.model.errors import quoted

# What the plan worked out. `load` is the vehicle's, and `start` the planned time: neither is the order's.
RESULTS = {"vehicle", "sequence", "arrival", "start", "departure", "load", "lateness", "status", "reason", "detail"}
RESULTS |= {"confirmed", "outcome", "goods_at", "index", "setup"}
WRITTEN = {*RESULTS, *LOADS, "id", "type", "lat", "lon", "x", "y", "metadata", "depot", "release_time", "sheet"}
WRITTEN |= {"time_windows", "service_duration", "pickup_time_windows", "pickup_service_duration"}
WRITTEN |= {"pickup_lat", "pickup_lon", "cost", "distance", "duration"}
WRITTEN |= {"rank", "max_ride_time", *STAYS, *(f"pickup_{name}" for name in STAYS)}
AT_DEPOTS = ("start", "reload", "end")


@dataclass
class Stop:
    place: str  # for messages: its sheet and row
    cells: dict[str, Cell]

    def __getitem__(self, name: str) -> str:
        return as_text(self.cells.get(name, ""))


@dataclass
class ExportedPlan:
    label: str
    stops: list[Stop]
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def take(cls, grids: list[Grid]) -> "ExportedPlan | None":
        """Removes the sheets of a plan from `grids`."""
        found = {grid: part for grid in grids if (part := _part_of_a_plan(grid))}
        parts = {part for part, _ in found.values()}
        if "route" not in parts and parts != {"summary", "unassigned"}:
            return None
        grids[:] = [grid for grid in grids if grid not in found]
        names = {grid.label.removesuffix(f", sheet {quoted(grid.title)}") for grid in found}
        if len(names) > 1:
            raise Unreadable(f"{' and '.join(sorted(names))} are both plans; keep one")
        name, sheets = names.pop(), [(grid, at) for grid, (part, at) in found.items() if part != "summary"]
        stops = [stop for grid, at in sheets for stop in _stops(grid, at, name)]
        return cls(name, stops, [warning for grid, _ in sheets for warning in grid.warnings])

    def routes(self) -> Routes:
        """In the order of `sequence`. A row without one stays behind the row above it."""
        found: dict[str, list[tuple[float, str | Reload]]] = defaultdict(list)
        for stop in self._visits("reload"):
            if stop["vehicle"] and stop["type"] != "unassigned":
                route = found[stop["vehicle"]]
                place = number_in(stop.cells.get("sequence", ""))
                place = place if place is not None else route[-1][0] if route else 0
                route.append((place, Reload(stop["id"]) if stop["type"] == "reload" else stop["id"]))
        ordered = {vehicle: sorted(route, key=lambda each: each[0]) for vehicle, route in found.items()}
        if ordered != found:
            self.warnings.append("its stops were taken in the order of 'sequence', which is not that of the rows")
        return [(vehicle, [name for _, name in route]) for vehicle, route in ordered.items()]

    def orders(self) -> Grid:
        """As an order list whose columns have their meanings already."""
        visits = self._visits()
        names = dict.fromkeys(name for stop in visits for name in stop.cells if name not in ("type", "shipment"))
        header = [name for name in names if name.partition(".")[0] not in RESULTS and not name.startswith("depot.")]
        if len(header) > MOST_COLUMNS or len(header) * len(visits) > MOST_CELLS:
            raise Unreadable(f"{self.label}: has more than the limit of {MOST_COLUMNS} columns or {MOST_CELLS:,} cells")
        meanings = {name: meaning for name in [*header, "type", "shipment"] if (meaning := _meaning(name))}
        rows = []
        for number, stop in enumerate(visits, start=1):
            half = [stop["type"], stop["id"]] if stop["type"] in ("pickup", "delivery") else ["", ""]
            rows.append((number, [*(stop.cells.get(name, "") for name in header), *half]))
            if stop["type"] == "unassigned" and not (stop["lat"] or stop["x"] or stop["pickup_lat"]):
                cause = f"the plan does not say where {quoted(stop['id'])} is"
                raise Unreadable(f"{self.label}, {stop.place}: {cause}; give the order list too, or fill that in")
        if done := sum(stop["status"] == "done" for stop in visits):
            self.warnings.append(f"{done} stops that are done are planned again; remove their rows to leave them out")
        if not any(name.partition(".")[0] in (*LOADS, "time_windows", "service_duration") for name in header):
            lack = "has none of the orders' own loads, windows or service times ('load' is the vehicle's)"
            self.warnings.append(f"{lack}; if they have any, give the order list too")
        places = {number: stop.place for number, stop in enumerate(visits, start=1)}
        return Grid(
            self.label, self.label, [(0, [*header, "type", "shipment"]), *rows], places=places, meanings=meanings
        )

    def _visits(self, *also: str) -> list[Stop]:
        """A cancelled stop is no order, and a failed one is listed again as unassigned."""
        others = {*AT_DEPOTS, "break"} - set(also)
        visits = [stop for stop in self.stops if stop["type"] not in others and stop["status"] != "cancelled"]
        listed = {stop["id"] for stop in visits if stop["outcome"] != "failed"}
        waiting = {stop["id"] for stop in visits if stop["type"] == "unassigned"}
        return [
            stop
            for stop in visits
            if not (stop["outcome"] == "failed" and stop["id"] in listed)
            and not (stop["type"] in ("pickup", "delivery") and stop["id"] in waiting)
        ]


def _spelt(cell: Cell) -> str:
    """A header as the export wrote it, if it is one of those, in whatever letter case."""
    head, dot, rest = as_text(cell).partition(".")
    if (own := "_".join(words(head))) not in WRITTEN:
        return as_text(cell)
    return own + dot + ("_".join(words(rest)) if own in ("vehicle", "depot") else rest)


def _part_of_a_plan(grid: Grid) -> tuple[str, int] | None:
    """Which kind of sheet it is, and the position of its header."""
    for at, (_, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        header = {_spelt(cell) for cell in cells[:MOST_COLUMNS] if isinstance(cell, str)}
        is_timetable = len(header & {"sequence", "arrival", "departure", "lateness"}) >= 3
        if (is_timetable and header >= {"vehicle", "id"}) or {"vehicle", "id", "sequence"} <= set(cells):
            return "route", at
        if header >= {"id", "reason", "detail"}:
            return "unassigned", at
        if header >= {"vehicle", "sheet", "cost"} or header == {"vehicle", "cost", "distance", "duration"}:
            return "summary", at
    return None


def _stops(grid: Grid, at: int, file: str) -> list[Stop]:
    header, rows = [_spelt(cell) for cell in grid.rows[at][1]], grid.rows[at + 1 :]
    sheet = "" if grid.label == file else f"sheet {quoted(grid.title)}, "
    stops = []
    for number, cells in rows:
        if (
            number in grid.spans
            and sum(line.count(grid.delimiter) >= len(header) - 1 for line in grid.spans[number]) > 1
        ):
            raise Unreadable(f'{grid.label}, row {number}: a quote (") opens a cell that takes in the next row')
        if grid.delimiter and any(cells[len(header) :]):
            raise Unreadable(f"{grid.label}, row {number}: has more cells than the header has names")
        named = {name: _unguarded(cell, grid) for name, cell in zip(header, cells, strict=False) if name != ""}
        named["type"] = as_text(named.get("type", "" if "vehicle" in header else "unassigned")).lower()
        stops.append(Stop(sheet + grid.row(number), named))
    return stops


def _unguarded(cell: Cell, grid: Grid) -> Cell:
    """Without the apostrophe that keeps a spreadsheet from running a text."""
    return cell[1:] if grid.delimiter and isinstance(cell, str) and re.match(r"'\s*[-+=@]", cell) else cell


def _meaning(name: str) -> Meaning | None:
    head, _, rest = name.partition(".")
    if head == "metadata" and rest:
        return Meaning("metadata", "label", GIVEN, key=rest)
    if head in LOADS:
        return Meaning(head, "quantity", GIVEN, amount=rest)
    if rest and head.removeprefix("pickup_") in BY_VEHICLE.values():
        return roles.meaning_of(f"{head}_s.{rest}", "orders")
    if name.removeprefix("pickup_") in ("time_windows", "release_time", "max_ride_time", *BY_VEHICLE):
        return roles.meaning_of(f"{name}_s", "orders")  # a number is the problem's own
    return roles.meaning_of(name, "orders") if name in ("type", "shipment", "x", "y", "rank") else None


def number_in(cell: Cell) -> float | None:
    found = readings(cell, coordinate=True)
    return whole(next(iter(found.values()))) if found else None
