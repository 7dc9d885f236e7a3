"""A plan as a workbook: a summary, a sheet for each vehicle, and the orders left out."""

import io
import re
from collections.abc import Collection
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from antroute.formats.plans.table import TIMES, stop_rows, tabulate, unassigned_row
from antroute.formats.plans.terms import Terms
from antroute.formats.source import Json
from antroute.model import Clock, Plan, seconds

if TYPE_CHECKING:
    from openpyxl import Workbook

LONGEST_TITLE = 31
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write(plan: Plan, terms: Terms) -> bytes:
    book, taken = new_workbook(), {"summary", "unassigned"}
    titles = [sheet_title(route.vehicle, taken) for route in plan.routes]
    summary = [
        {"vehicle": route.vehicle, "sheet": title, "depot": route.depot}
        | {"stops": sum(stop.type in ("customer", "pickup", "delivery") for stop in route.stops)}
        | route.model_dump(include={"cost", "distance", "duration", "overtime", "utilisation"})
        for route, title in zip(plan.routes, titles, strict=True)
    ]
    total = {"vehicle": "Whole plan"} | plan.model_dump(include={"cost", "distance", "duration"})
    _add_sheet(book, "Summary", [*summary, total], leading=summary[0] if summary else total)
    for route, title in zip(plan.routes, titles, strict=True):
        _add_sheet(book, title, [row | {name: _time(row[name]) for name in TIMES} for row in stop_rows(route, terms)])
    if plan.unassigned:
        _add_sheet(book, "Unassigned", [unassigned_row(order, terms) for order in plan.unassigned])
    return saved(book)


def new_workbook() -> "Workbook":
    from openpyxl import Workbook  # slow to import

    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def put(sheet: Any, row: int, column: int, value: object) -> Any:
    """Gives the cell. Left alone, openpyxl stores "=..." as a formula and "#N/A" as an error."""
    if not isinstance(value, str):
        return sheet.cell(row, column, value)
    cell = sheet.cell(row, column, NOT_IN_XML.sub("\ufffd", value))
    cell.data_type = "s"
    return cell


def saved(book: "Workbook") -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _time(time: float | str) -> object:
    """A cell cannot hold an offset from UTC, so only clock times become the spreadsheet's own."""
    return timedelta(seconds=seconds(time)) if Clock.like(time).form == "clock" else time


def sheet_title(vehicle: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe-\U0010ffff]", "_", vehicle)
    title, copies = stem[:LONGEST_TITLE], 1
    while title.casefold() in taken or title.casefold() == "history":  # which Excel reserves
        copies += 1
        title = f"{stem[: LONGEST_TITLE - 8]} ({copies})"
    taken.add(title.casefold())
    return title


def _add_sheet(book: "Workbook", title: str, rows: list[Json], leading: Collection[str] = ()) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    table: list[list[Any]] = tabulate(rows, leading)
    for row, values in enumerate(table, start=1):
        for column, value in enumerate(values, start=1):
            if value is not None:
                put(sheet, row, column, value)
    for column, cells in enumerate(zip(*table, strict=True), start=1):
        sheet.cell(1, column).font = Font(bold=True)
        widest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.column_dimensions[get_column_letter(column)].width = min(max(widest, 9) + 2, 60)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
