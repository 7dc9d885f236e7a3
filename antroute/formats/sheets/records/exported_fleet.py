"""The vehicles and depots of an exported plan, from the rows on which its routes start and end."""

import json

from antroute.formats.names import words
from antroute.formats.sheets.grid import Cell, as_text
from antroute.formats.sheets.headers.columns import BY_VEHICLE
from antroute.formats.sheets.records import flags
from antroute.formats.sheets.records.exported import AT_DEPOTS, ExportedPlan, Stop, number_in
from antroute.formats.sheets.records.rows import Record
from antroute.formats.sheets.values.numbers import evident_mark, readings, whole
from antroute.formats.source import Json, ReadOptions, Unreadable
from antroute.model.errors import quoted
from antroute.model.fleet import split_vehicle_name


def depots_of(plan: ExportedPlan) -> list[Record]:
    found: dict[str, Record] = {}
    mark = _decimal_mark(plan)
    for stop in plan.stops:
        location = {name: _value(stop.cells[name]) for name in ("lat", "lon", "x", "y") if stop[name]}
        if stop["type"] in AT_DEPOTS and location:
            fields = {"id": stop["id"], "location": location}
            record = found.setdefault(stop["id"], Record(fields, source=f"{plan.label}, {stop.place}"))
            record.fields |= _terms(stop, "depot.", mark)
            if metadata := {k.removeprefix("metadata."): stop[k] for k in stop.cells if _is_label(stop, k)}:
                record.fields["metadata"] = metadata
    return list(found.values())


def vehicles_of(plan: ExportedPlan, options: ReadOptions, on_globe: bool, has_depots: bool) -> list[Record]:
    """Those that the plan names, with the flags laid over them. Without `has_depots`, they are housed later."""
    found: dict[str, Record] = {}
    mark = _decimal_mark(plan)
    for stop in sorted(plan.stops, key=lambda stop: stop["type"] != "start"):
        entry, number = split_vehicle_name(stop["vehicle"])
        if entry and entry not in found:
            own = {"depot": stop["id"]} | _terms(stop, "vehicle.", mark)
            if isinstance(own.get("capacity"), str | list) or not isinstance(own.get("metadata", {}), dict):
                fault = "'vehicle.capacity' must be a number or a JSON object, and 'vehicle.metadata' an object"
                raise Unreadable(f"{plan.label}, {stop.place}: {fault}")
            if stop["type"] != "start":  # a name that was typed in
                own = next(iter(found.values())).fields | {"count": 1} if found else {}
            if not has_depots:
                own = {
                    name: value for name, value in own.items() if name not in ("depot", "end_depot", "reload_depots")
                }
            found[entry] = Record({"count": 1} | own | {"id": entry}, source=f"{plan.label}, {stop.place}")
        if entry and isinstance(found[entry].fields["count"], int):
            found[entry].fields["count"] = max(found[entry].fields["count"], number or 1)
    flagged = flags.fleet(options, on_globe)
    if not found or (options.vehicles is not None and len(found) > 1):
        return [flagged]
    for record in found.values():
        record.fields |= {name: value for name, value in flagged.fields.items() if name != "id" and value is not None}
    names = ", ".join(map(quoted, list(found)[:10])) + (", ..." if len(found) > 10 else "")
    plan.warnings.append(f"the fleet is the one that it names ({names}); travel and options are the defaults")
    return list(found.values())


def forget_absent(plan: ExportedPlan, orders: list[Record], vehicles: list[Record], depots: list[Record]) -> None:
    """A plan's table lacks the vehicles that had no route, and the depots that no route visited."""
    fleet, sites = ([record.fields["id"] for record in records] for records in (vehicles, depots))
    known: dict[object, str] = {key: name for name in fleet for key in (tuple(words(name)), name)}
    for fields in (record.fields for record in orders):
        for visit in [fields] if "location" in fields else [fields.get("pickup"), fields.get("delivery")]:
            for name in BY_VEHICLE.values():
                if isinstance(visit, dict) and name in visit:
                    own = {
                        known.get(key) or known.get(tuple(words(key))): time for key, time in visit.pop(name).items()
                    }
                    own.pop(None, None)
                    visit |= {name: own} if own else {}
    absent = []
    for fields in (record.fields for record in vehicles if record.source):
        if isinstance(hubs := fields.get("reload_depots"), list):
            absent += [hub for hub in hubs if hub not in sites]
            fields["reload_depots"] = [hub for hub in hubs if hub in sites]
            if not fields["reload_depots"]:  # its own depot may be no place to reload
                fields |= {"reload_depots": None, "max_trips": 1}
    if absent:
        plan.warnings.append(
            f"no route reloads at {quoted(str(absent[0]))}, so it is left out; give the first file too"
        )


def _is_label(stop: Stop, name: str) -> bool:
    return name.startswith("metadata.") and bool(stop[name])


def _value(cell: Cell) -> object:
    if (number := number_in(cell)) is not None:
        return number
    try:
        return json.loads(as_text(cell))
    except (ValueError, RecursionError):
        return as_text(cell)


def _decimal_mark(plan: ExportedPlan) -> str:
    """A spreadsheet may have saved the plan with its own marks. The coordinates show which."""
    cells = (stop.cells.get(name, "") for stop in plan.stops for name in ("lat", "lon", "x", "y"))
    return evident_mark(readings(cell, coordinate=True) for cell in cells) or "."


def _terms(stop: Stop, prefix: str, mark: str) -> Json:
    def term(name: str, cell: Cell) -> object:
        if name in ("end_depot", "profile"):
            return as_text(cell)
        if name in ("skills", "reload_depots") and not as_text(cell).startswith("["):  # typed in by hand
            return [item.strip() for item in as_text(cell).split(",") if item.strip()]
        return whole(readings(cell)[mark]) if mark in readings(cell) else _value(cell)

    found = {name.removeprefix(prefix): name for name in stop.cells if name.startswith(prefix) and stop[name]}
    return {own: term(own, stop.cells[name]) for own, name in found.items()}
