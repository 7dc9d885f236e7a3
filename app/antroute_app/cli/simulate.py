"""`antroute simulate`: replay a day of arriving orders."""

from contextlib import ExitStack, suppress
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antroute_app.cli import files
from antroute_app.cli.day_report import comparison_lines, counts_seconds, report_lines

if TYPE_CHECKING:
    from antroute.simulation import Day, Report
    from antroute.simulation.planner import Planner, Session


class Dispatch(StrEnum):
    asap = "asap"
    hold = "hold"
    compact = "compact"
    anticipate = "anticipate"


class Tracking(StrEnum):
    clock = "clock"
    reports = "reports"


def simulate(
    path: Annotated[
        Path,
        typer.Argument(
            help="A day, or with --dynamic any file that `solve` reads. With --history, also a folder of them.",
            metavar="FILE",
        ),
    ],
    dynamic: Annotated[
        float | None, typer.Option(min=0, max=1, help="The share of a problem's orders that arrive during the day.")
    ] = None,
    day_length: Annotated[float | None, typer.Option(min=0, help="With --dynamic, for vehicles with no shift.")] = None,
    disturb: Annotated[
        bool, typer.Option("--disturb", help="Make it a bad day: delays, swapped stops, nobody home, breakdowns.")
    ] = False,
    history: Annotated[
        list[Path] | None,
        typer.Option(help="Compare the dispatch policies, learning from this day or folder of days. Can be repeated."),
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="With --history: draw cost against hindsight, as SVG.")] = None,
    url: Annotated[str | None, typer.Option(help="Of a running service. Default: in this process.")] = None,
    api_key: Annotated[str | None, typer.Option(help="For that service.", envvar="ANTROUTE_API_KEY")] = None,
    dispatch: Annotated[Dispatch | None, typer.Option(help="In place of the problem's own.")] = None,
    tracking: Annotated[
        Tracking | None, typer.Option(help="In place of the problem's own. If it has none, --disturb takes 'reports'.")
    ] = None,
    commit_horizon: Annotated[float | None, typer.Option(help="In place of the problem's own.")] = None,
    reassignment_cost: Annotated[float | None, typer.Option(help="In place of the problem's own.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each change.", show_default="0.5")] = None,
    max_iterations: Annotated[int | None, typer.Option(help="For every search: the same day on every run.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of what --dynamic and --disturb draw.")] = 1,
    save: Annotated[Path | None, typer.Option(help="Write the day as it was played, with all its changes.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON, and nothing else.")] = False,
) -> None:
    """Replay a day of arriving orders, and compare it with a plan made in hindsight."""
    from antroute.model import ChangeOptions, Live
    from antroute.simulation import Day
    from antroute_app.cli.policies import compare

    def read(file: Path) -> Day:
        day = _day(file, dynamic, day_length, seed)
        live = ({"tracking": "reports"} if disturb else {}) | day.problem.live.model_dump(exclude_unset=True)
        live |= _given(dispatch=dispatch and dispatch.value, tracking=tracking and tracking.value)
        live |= _given(commit_horizon=commit_horizon, reassignment_cost=reassignment_cost)
        counted = {} if max_iterations is None else {"max_iterations": max_iterations, "time_limit": None}
        update = {"live": Live.model_validate(live), "options": day.problem.options.model_copy(update=counted)}
        return Day(day.problem.model_copy(update=update), day.changes)

    options = _given(time_limit=time_limit, max_iterations=max_iterations)
    replay = partial(_replay, options=options, url=url, api_key=api_key, bad_luck=seed if disturb else None)
    shown: Any
    with files.plain_errors():
        ChangeOptions.model_validate(options)
        if not history:
            if plot is not None:
                files.fail("--plot needs --history")
            report, session = replay(read(path), "Replaying", save=save)
            reports, shown, lines = [report], report, report_lines(report, url, counts_seconds(session.plan))
        else:
            if save is not None:
                files.fail("--save writes one day, so it cannot go with --history")
            comparison = compare(path, history, plot, read, replay, dispatch)
            reports = [each for day in comparison.days for each in day.reports.values()]
            shown, lines = comparison, comparison_lines(comparison)
    typer.echo(shown.model_dump_json(indent=2) if as_json else "\n".join(map(files.printable, lines)))
    if any(report.road and report.road.broken_promises for report in reports):
        raise typer.Exit(1)


def _replay(
    day: "Day",
    title: str,
    *,
    options: dict[str, Any],
    url: str | None,
    api_key: str | None,
    bad_luck: int | None,
    save: Path | None = None,
) -> tuple["Report", "Session"]:
    """`bad_luck` is the seed of a disturbed day."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    from antroute.client import ApiError
    from antroute.simulation.disturb import live_through
    from antroute.simulation.planner import Session
    from antroute.simulation.replay import play, report_of

    with ExitStack() as held:
        planner, console = _planner(day, url, api_key, held), Console(stderr=True)
        bar = held.enter_context(Progress(console=console, transient=True, disable=not console.is_terminal))
        task = bar.add_task(escape(files.printable(title)), total=len(day.changes) if bad_luck is None else None)
        try:
            session = Session(day.problem, planner, options, lambda: bar.advance(task))
            if save is not None:
                held.callback(lambda: save.write_text(session.day.as_json(), encoding="utf-8"))
            if bad_luck is not None:
                return report_of(session, live_through(day, session, bad_luck)), session
            play(day, session)
            return report_of(session), session
        except ApiError as error:
            files.fail(*f"after {int(bar.tasks[0].completed)} changes, {error}".split("\n  "))


def _given(**flags: object) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None}


def _day(path: Path, dynamic: float | None, length: float | None, seed: int) -> "Day":
    from antroute.formats import File, read_problem
    from antroute.model import read_json
    from antroute.simulation import draw_day, is_day, read_day

    content = path.read_bytes()
    if dynamic is None:
        if length is not None:
            files.fail("--day-length needs --dynamic")
        if not is_day(data := read_json(content) if path.suffix.lower() == ".json" else _maybe_json(content)):
            files.fail(f"{path} is not a day ('problem' and 'changes'); to draw one from a problem, add --dynamic 0.3")
        return read_day(data)
    if is_day(_maybe_json(content)):
        files.fail(f"{path} is a day already; leave out --dynamic")
    reading = read_problem([File(path.name, content)])
    for warning in reading.warnings:
        files.say(f"Warning: {warning}")
    return draw_day(reading.problem, dynamic, seed, length)


def _maybe_json(content: bytes) -> Any:
    from antroute.model import InputError, read_json

    with suppress(InputError):
        return read_json(content)


def _planner(day: "Day", url: str | None, api_key: str | None, held: ExitStack) -> "Planner":
    from antroute.client import Client
    from antroute.model import OsrmTravel
    from antroute.simulation import InProcess
    from antroute.travel.osrm import Osrm
    from antroute_app.cli.solve import load_search

    if url is not None:
        return held.enter_context(Client(url, api_key=api_key))
    load_search(day.problem.options.algorithm)
    return InProcess(Osrm.from_environment() if isinstance(day.problem.travel, OsrmTravel) else None)
