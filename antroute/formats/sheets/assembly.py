"""Tables and flags, put together as one problem."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import chain
from typing import Any

from antroute.formats.sheets.grid import Cell, Grid, as_text
from antroute.formats.sheets.headers import by_vehicle, hints, loads, naming, places, rules, stray_rows
from antroute.formats.sheets.headers.columns import Meaning, name_key
from antroute.formats.sheets.headers.finding import find_tables
from antroute.formats.sheets.headers.roles import Choice
from antroute.formats.sheets.headers.table import Table
from antroute.formats.sheets.records import flags, fleet, profiles
from antroute.formats.sheets.records.cells import CellReader
from antroute.formats.sheets.records.exported import ExportedPlan
from antroute.formats.sheets.records.exported_fleet import depots_of, forget_absent, vehicles_of
from antroute.formats.sheets.records.orders import split_orders, take_depots
from antroute.formats.sheets.records.rows import Record, read_records
from antroute.formats.sheets.values import times
from antroute.formats.sheets.vocabulary import Holds
from antroute.formats.source import Json, ReadOptions, Unreadable
from antroute.model import UNNAMED, Fault, InputError, parse_problem
from antroute.model.errors import quoted


class Assembly:
    """`tables` and `carried` show how far the reading got, also after it has failed."""

    def __init__(self, grids: list[Grid], plan: ExportedPlan | None, options: ReadOptions) -> None:
        self.grids, self.plan, self.options = grids, plan, options
        self.tables: dict[Holds, Table] = {}
        self.carried: set[str] = set()

    @property
    def warnings(self) -> list[str]:
        grids = [*self.grids, *(table.grid for table in self.tables.values() if table.grid not in self.grids)]
        return [f"{grid.label}: {warning}" for grid in grids for warning in grid.warnings]

    def problem(self) -> Json:
        """It is valid."""
        options, orders = self.options, self._name_columns()
        plan = self.plan if orders.grid not in self.grids else None  # beside an order list, it gives only the routes
        on_globe = orders.is_on_globe
        day_first = times.is_day_first(cell for table in self.tables.values() for cell in _time_cells(table))

        def records(table: Table) -> list[Record]:
            hints.report_columns(table)
            return read_records(table, CellReader(table, options, on_globe, day_first))

        depots = [] if options.depot is None else [flags.depot(options.depot, on_globe)]
        if table := self.tables.get("depots"):
            if depots:
                raise Unreadable(f"{table.grid.label} lists the depots; leave out --depot")
            depots = records(table)
        if table := self.tables.get("vehicles"):
            vehicles = fleet.listed(table, records(table), options, on_globe)
        elif plan:
            vehicles = vehicles_of(plan, options, on_globe, has_depots=options.depot is None)
        else:
            vehicles = [flags.fleet(options, on_globe)]
        depots = depots or (depots_of(plan) if plan else [])
        self.carried = {name for each in vehicles for name in _amount_names(each.fields.get("capacity"))}
        if unit := loads.match_amounts(orders, self.carried, options.load):
            for vehicle in vehicles:
                vehicle.fields["metadata"] = {"load_unit": unit} | vehicle.fields.get("metadata", {})
        listed = records(orders)
        listed, depots = (listed, depots) if plan else take_depots(orders, listed, depots)
        if not listed:
            raise Unreadable(f"{orders.grid.label}: has no orders under its header")
        customers, shipments = split_orders(orders, listed, options.load or "delivery")
        fleet.match_skills(customers + shipments, vehicles)
        if plan:
            forget_absent(plan, customers + shipments, vehicles, depots)
        warn = self.tables["vehicles"].warn if "vehicles" in self.tables else orders.warn
        travel = profiles.travel_of(vehicles, options, on_globe, warn)
        parts = {"depots": depots, "vehicles": fleet.stationed(vehicles, depots), "customers": customers}
        parts |= {"shipments": shipments} if shipments else {}
        problem = _with_times_written({name: [each.fields for each in found] for name, found in parts.items()}, orders)
        problem |= {"travel": travel} if travel else {}
        try:
            parse_problem(problem)
        except InputError as error:
            raise Unreadable(*dict.fromkeys(_located(fault, parts) for fault in error.errors)) from None
        return problem

    def _name_columns(self) -> Table:
        """Gives the table of orders."""
        options = self.options
        choices = [Choice.parse(text) for text in options.column]
        chosen = [name_key(choice.header) for choice in choices]
        self.tables = find_tables(self.grids, options.sheet, chosen, self.plan.orders if self.plan else None)
        tables = sorted(self.tables.values(), key=lambda table: table.holds != "orders")
        for table in tables:
            stray_rows.drop_repeated_headers(table)
            naming.name_columns(table)
        naming.apply_choices(tables, choices)
        for table in tables:
            if table.of("earliest") and not table.of("latest"):  # beside "start", a vehicle's "end" is a time
                for column in table.of("end"):
                    column.meaning = Meaning("latest", "time")
            places.settle_places(table, options.load)
            stray_rows.drop_totals(table)
            naming.find_ids(table)
        rules.settle_ranks(tables[0])
        if vehicles := self.tables.get("vehicles"):
            rules.settle_profiles(vehicles, options)
            names = [as_text(cell).replace("#", "") for column in vehicles.of("id") for cell in vehicles.cells(column)]
            by_vehicle.adopt(tables[0], names)
        loads.settle_directions(tables[0], options.load)
        for table in tables:
            naming.settle_rivals(table)
            naming.settle_windows(table)
            places.need_places(table, chosen)
            stray_rows.refuse_swallowed_rows(table)
            loads.refuse_mixed_amounts(table)
        is_plane = any(table.of("x") for table in tables[1:])
        places.judge_degrees(tables[0], None if is_plane else flags.pair(options.depot))
        return tables[0]


def _amount_names(capacity: object) -> list[str]:
    return list(capacity) if isinstance(capacity, dict) else [] if capacity is None else [UNNAMED]


def _time_cells(table: Table) -> Iterator[Cell]:
    for column, meaning in table.known():
        if meaning.kind == "time":
            yield from table.cells(column)
        elif meaning.kind == "windows":
            for cell in set(table.cells(column)):
                with suppress(ValueError):  # it is reported when its row is read
                    yield from chain(*times.split_windows(cell))


def _moments(value: Any) -> Iterator[times.Moment]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _moments(item)
    elif isinstance(value, datetime | timedelta):
        yield value


def _with_times_written(problem: Json, orders: Table) -> Json:
    moments = list(_moments(problem))
    if midnight := times.first_midnight(moments):
        orders.warn("dates became hours from the start of the first day, so 33:00 is 9:00 on the second")
    if moments and not orders.is_on_globe:
        orders.warn("has clock times with x and y, so vehicles drive one unit a second; degrees go in 'lat' and 'lon'")

    def write(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: write(item) for name, item in value.items()}
        if isinstance(value, list):
            return [write(item) for item in value]
        return times.written(value, midnight) if isinstance(value, datetime | timedelta) else value

    return write(problem)


def _located(fault: Fault, parts: dict[str, list[Record]]) -> str:
    """A fault of the problem, at the cell that it came from."""
    _, part, position, field, inner, *_ = [*fault.pointer.split("/"), "", "", "", ""]
    if part not in parts or not position.isdigit():
        return str(fault)
    record, message = parts[part][int(position)], fault.message
    if message.startswith("duplicate id"):
        peers = parts["customers"] + parts.get("shipments", []) if part == "shipments" else parts[part]
        first = next(other for other in peers if other.fields["id"] == record.fields["id"])
        where = first.table.grid.row(first.row) if first.table else first.place("id")
        message = f"{quoted(record.fields['id'])} is also the id in {where}; each needs its own"
    if part == "shipments" and field in ("pickup", "delivery"):
        return f"{record.place(inner, half=field)}: {message}"
    return f"{record.place(field)}: {field + ': ' if record.source else ''}{message}"
