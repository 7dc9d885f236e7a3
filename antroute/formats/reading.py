"""Files of any format, recognised by their content, as one valid problem."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from pydantic import ValidationError

from antroute.formats import instances, warm_start
from antroute.formats.plans.table import plan_rows
from antroute.formats.plans.terms import Terms
from antroute.formats.sheets.assembly import Assembly
from antroute.formats.sheets.grid import Grid
from antroute.formats.sheets.headers.columns import name_key
from antroute.formats.sheets.headers.report import TableReport, report
from antroute.formats.sheets.records.exported import ExportedPlan
from antroute.formats.sheets.sources import delimited, features, workbook
from antroute.formats.source import File, Json, ReadOptions, Unreadable
from antroute.formats.text import decode
from antroute.formats.vroom import request as vroom_request
from antroute.formats.vroom.problem import translate
from antroute.model import EuclideanTravel, InputError, Plan, Problem, fault, parse_problem, read_json
from antroute.travel.osrm import Osrm

FOR_ORDER_LISTS = ("depot", "vehicles", "capacity", "shift", "sheet", "column", "load", "duration_unit", "decimal_mark")

Screen = Callable[[str, str | None], None]  # sees each text and its format (None for a table) before it is parsed


@dataclass(frozen=True)
class Reading:
    format: str
    document: Json  # the problem as JSON
    problem: Problem
    warnings: list[str]  # what was assumed, skipped or kept as metadata

    def as_json(self) -> bytes:
        """One record a line."""

        def text(value: object) -> str:
            return json.dumps(value, ensure_ascii=False)

        def part(value: object) -> str:
            if isinstance(value, list) and value:
                return "[\n    " + ",\n    ".join(map(text, value)) + "\n  ]"
            return text(value)

        return ("{\n" + ",\n".join(f"  {text(k)}: {part(v)}" for k, v in self.document.items()) + "\n}\n").encode()


def read_problem(files: Sequence[File], options: ReadOptions | None = None, screen: Screen | None = None) -> Reading:
    """Raises InputError. Several files are the orders, vehicles, depots and earlier routes of one problem."""
    return Reader(options or ReadOptions(), screen).read(files)


class Reader:
    """Reads once. Its `format`, `warnings` and `tables` then show how, even if it failed."""

    def __init__(self, options: ReadOptions, screen: Screen | None = None) -> None:
        self.options, self.screen = options, screen
        self.format: str | None = None
        self._warnings: list[str] = []
        self._grids: list[Grid] = []
        self._problems: list[tuple[str, Json]] = []  # each with its file's name
        self._solution: tuple[str, str] | None = None  # likewise
        self._plan: ExportedPlan | None = None
        self._assembly: Assembly | None = None

    @property
    def warnings(self) -> list[str]:
        of_plan = [f"{self._plan.label}: {warning}" for warning in self._plan.warnings] if self._plan else []
        return self._warnings + of_plan + (self._assembly.warnings if self._assembly else [])

    @property
    def tables(self) -> list[TableReport]:
        found = self._assembly
        return [report(table, found.carried) for table in found.tables.values()] if found else []

    def read(self, files: Sequence[File]) -> Reading:
        for file in files:
            with _refusing(f"{file.name}: "):
                self._open(file)
        with _refusing():
            document = self._document()
            problem = parse_problem(document)
            if changes := self._travel(document, problem) | self._routes(problem):
                document |= changes
                problem = parse_problem(document)
        return Reading(self.format or "", document, problem, self.warnings)

    def _open(self, file: File) -> None:
        if file.is_workbook:
            self._grids += workbook.read(file.name, file.data)
            return
        text, guessed = decode(file.data, self.options.encoding)
        self._warnings += [f"{file.name}: {warning}" for warning in guessed]
        if not text.strip():
            raise Unreadable("is empty")
        kind = "json" if text.lstrip().startswith(("{", "[", "//")) else instances.recognise(text)
        if self.screen:
            self.screen(text, kind)
        if kind == "json":
            self._open_json(file.name, read_json(text))
        elif kind is not None:
            self.format = kind
            self._problems.append((file.name, instances.read(text, kind)))
        elif warm_start.is_solution(text):
            self._solution = file.name, text
        else:
            chosen = [name_key(choice.rpartition("=")[0]) for choice in self.options.column]
            self._grids.append(delimited.read(file.name, text, chosen))

    def _open_json(self, name: str, document: object) -> None:
        if not isinstance(document, dict):
            raise Unreadable("must hold one JSON object: a problem, a VROOM request or GeoJSON")
        if document.keys() >= {"problem", "changes"}:
            raise Unreadable(f"is a day, with changes to come; replay it with `antroute simulate {name}`")
        if features.recognise(document):
            self._grids.append(features.read(name, document))
        elif document.keys() >= {"routes", "solver"}:
            try:
                rows = plan_rows(Plan.model_validate(document), Terms({}))
            except ValidationError as error:
                first = error.errors()[0]
                raise Unreadable(f"is a plan, but /{'/'.join(map(str, first['loc']))}: {first['msg']}") from None
            self._grids.append(features.grid_of(name, dict(enumerate(rows, start=1)), "stop"))
        elif vroom_request.recognise(document):
            problem, translation = translate(document, Osrm.from_environment())
            self.format = "vroom"
            self._problems.append((name, problem))
            self._warnings += translation.warnings
        else:
            self.format = "json"
            self._problems.append((name, document))

    def _document(self) -> Json:
        self._plan = ExportedPlan.take(self._grids)
        if not self._problems:
            if self._solution and not self._grids:
                raise Unreadable(f"{self._solution[0]}: holds routes alone; give the file of its problem too")
            self.format, self._assembly = "spreadsheet", Assembly(self._grids, self._plan, self.options)
            return self._assembly.problem()
        name, document = self._problems[0]
        if self._grids or self._problems[1:]:
            raise Unreadable(f"{name}: is a whole problem, so it cannot be read together with other files, but a plan")
        if given := [flag for flag in FOR_ORDER_LISTS if getattr(self.options, flag) not in (None, [])]:
            raise Unreadable(f"{name}: is a whole problem; --{given[0].replace('_', '-')} is only for order lists")
        return document

    def _travel(self, document: Json, problem: Problem) -> Json:
        """What the flags change."""
        options, depot = self.options, problem.depots[0].location
        rounding = options.model_dump(include={"rounding", "decimals"}, exclude_none=True)
        has_own = problem.travel is not None and self._assembly is None
        if options.roads is not None and (has_own or depot.lat is None):
            raise Unreadable("--roads is for locations with lat and lon, in a file that sets no travel of its own")
        if rounding:
            if not ((problem.travel is None and depot.x is not None) or isinstance(problem.travel, EuclideanTravel)):
                raise Unreadable("--rounding and --decimals are for distances between x and y")
            return {"travel": {"type": "euclidean"} | (document.get("travel") or {}) | rounding}
        if self.format == "vrplib" and document["travel"] == {"type": "euclidean", "rounding": "nearest"}:
            self._warnings.append("EUC_2D rounds each distance to a whole number; for exact ones, set --rounding none")
        return {} if options.roads is None else {"travel": {"type": "osrm", "profile": options.roads}}

    def _routes(self, problem: Problem) -> Json:
        if self._plan:
            name, routes = self._plan.label, self._plan.routes()
        elif self._solution:
            name, routes = self._solution[0], warm_start.read_solution(self._solution[1], problem)
        else:
            return {}
        found, warnings = warm_start.initial_routes(routes, problem)
        self._warnings += [f"{name}: {warning}" for warning in warnings]
        return {"initial_routes": found}


@contextmanager
def _refusing(prefix: str = "") -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(fault((), prefix + message) for message in error.args) from None
