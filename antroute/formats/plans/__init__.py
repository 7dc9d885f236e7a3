"""A plan as a file."""

from collections.abc import Mapping
from typing import Any, Literal

from antroute.formats.plans import geojson, html, sol, table, xlsx
from antroute.formats.plans.driver import page, workbook
from antroute.formats.plans.driver.content import sheets_of
from antroute.formats.plans.terms import Terms, speeds_of
from antroute.model import Plan, Problem

PlanFormat = Literal["json", "geojson", "csv", "xlsx", "sol", "html", "driver-html", "driver-xlsx"]
DRIVER = "driver-"

MEDIA_TYPES: dict[str, str] = {  # by extension
    "json": "application/json",
    "geojson": "application/geo+json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "sol": "text/plain; charset=utf-8",
    "html": "text/html; charset=utf-8",
}


def extension(format: str) -> str:
    return format.removeprefix(DRIVER)


def write_plan(plan: Plan, format: str, problem: Problem | None = None) -> bytes:
    """With the problem, pages and tables also show windows and loads, and where the unassigned orders are."""
    if format == "html":
        return html.write(plan, problem)
    outline = {}
    if problem is not None and format not in ("json", "geojson", "sol"):
        outline = problem.model_dump(include={"customers", "shipments", "vehicles", "depots"}, exclude_defaults=True)
        outline["travel"] = problem.travel and problem.travel.type
        if problem.travel and problem.travel.type != "matrix":
            outline["speeds"] = speeds_of(problem.travel.model_dump())
    return write_outlined(plan, format, outline)


def write_outlined(plan: Plan, format: str, outline: Mapping[str, Any], vehicle: str | None = None) -> bytes:
    """`outline` has records as a problem does, the type of `travel`, and `speeds`. `vehicle` is for one driver."""
    writers = {
        "json": lambda: plan.model_dump_json(indent=2).encode() + b"\n",
        "geojson": lambda: geojson.write(plan),
        "csv": lambda: table.write_csv(plan, Terms(outline)),
        "xlsx": lambda: xlsx.write(plan, Terms(outline)),
        "sol": lambda: sol.write(plan),
        "html": lambda: html.page_of(plan, outline),
        "driver-html": lambda: page.write(sheets_of(plan, outline, vehicle)),
        "driver-xlsx": lambda: workbook.write(sheets_of(plan, outline, vehicle)),
    }
    return writers[format]()
