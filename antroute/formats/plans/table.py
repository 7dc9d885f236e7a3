"""A plan as rows, one for each stop and each order left out, and those rows as CSV."""

import csv
import io
import json
from collections.abc import Collection

from antroute.formats.plans.terms import Terms
from antroute.formats.source import Json
from antroute.model import Plan, Route, Unassigned

TIMES = ("arrival", "start", "departure")
LEADING = ("vehicle", "sequence", "type", "id", *TIMES)
PLANNED = {*LEADING, "setup", "load", "lateness", "status", "lat", "lon", "x", "y", "index", "reason", "detail"}
MOST_METADATA = 100  # columns; records whose keys all differ would otherwise make a table of quadratic size


def stop_rows(route: Route, terms: Terms) -> list[Json]:
    return [
        {"vehicle": route.vehicle, "sequence": sequence}
        | {name: getattr(stop, name) for name in ("type", "id", *TIMES)}
        | ({"setup": stop.setup} if stop.setup else {})
        | _spread("load", stop.load)
        | {"lateness": stop.lateness, "status": stop.status}
        | (stop.location.model_dump() if stop.location else {})
        | _spread("metadata", stop.metadata or {})
        | ({"outcome": stop.outcome} if stop.outcome else {})
        | terms.of_stop(route, stop)
        for sequence, stop in enumerate(route.stops)
    ]


def unassigned_row(order: Unassigned, terms: Terms) -> Json:
    own = order.model_dump(exclude={"metadata"}) | _spread("metadata", order.metadata or {})
    return own | terms.of_unassigned(order.id)


def tabulate(rows: list[Json], leading: Collection[str] = ()) -> list[list[object]]:
    """A header and the rows under it: what the plan says, then metadata, then what the problem says."""
    names = dict.fromkeys([*leading, *(name for row in rows for name in row)])
    metadata = [name for name in names if name.startswith("metadata.")]
    own = [name for name in names if name in leading or name in PLANNED or name.startswith("load.")]
    header = list(
        dict.fromkeys([*own, *metadata[:MOST_METADATA], *(n for n in names if not n.startswith("metadata."))])
    )
    return [list(header), *([row.get(name) for name in header] for row in rows)]


def plan_rows(plan: Plan, terms: Terms) -> list[Json]:
    rows = [row for route in plan.routes for row in stop_rows(route, terms)]
    return rows + [{"type": "unassigned"} | unassigned_row(order, terms) for order in plan.unassigned]


def write_csv(plan: Plan, terms: Terms) -> bytes:
    rows = plan_rows(plan, terms)
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_inert, row) for row in tabulate(rows, LEADING))
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel assumes a code page


def _spread(name: str, value: float | Json) -> Json:
    if not isinstance(value, dict):
        return {name: value}
    return {
        f"{name}.{key}": json.dumps(item, ensure_ascii=False) if isinstance(item, dict | list) else item
        for key, item in value.items()
    }


def _inert(value: object) -> object:
    """A spreadsheet runs text that begins like a formula, unless an apostrophe comes first."""
    if isinstance(value, str) and (value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))):
        return "'" + value
    return int(value) if isinstance(value, float) and value.is_integer() else value
