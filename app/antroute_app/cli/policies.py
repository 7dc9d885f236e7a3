"""`antroute simulate --history`: each day under each dispatch policy."""

import filecmp
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from antroute.model import InputError
from antroute.simulation import Day, Report
from antroute.simulation.comparison import POLICIES, ComparedDay, Comparison, earlier_day, under, with_history
from antroute.simulation.plot import plot
from antroute_app.cli import files


def compare(
    path: Path,
    history: Sequence[Path],
    picture: Path | None,
    read: Callable[[Path], Day],
    replay: Callable[[Day, str], tuple[Report, object]],
    only: str | None,
) -> Comparison:
    """Every file is checked before the first day is played."""
    played, past = _files_in([path]), _files_in(history)
    if picture is not None:
        files.check_output(picture, [*played, *past], "--plot")
        if picture.suffix.lower() != ".svg":
            files.fail(f"--plot writes SVG; name the file {picture.with_suffix('.svg')}")
    earlier, days, compared = {}, {}, []
    for file in past:
        with _about(file):
            earlier[file] = earlier_day(read(file))
    for file in played:  # no day is its own history, even under another name
        others = {str(other): day for other, day in earlier.items() if not filecmp.cmp(other, file, shallow=False)}
        with _about(file):
            days[file] = with_history(read(file), others)
    for file, day in days.items():
        with _about(file):
            policies = POLICIES if only is None else [str(only)]
            reports = {policy: replay(under(day, policy), f"{file.name}, {policy}")[0] for policy in policies}
        compared.append(ComparedDay.of(file.name, len(day.problem.live.history), reports))
    comparison = Comparison.of(compared)
    if picture is not None:
        picture.write_text(plot(comparison), encoding="utf-8")
    return comparison


def _files_in(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for its JSON files."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = sorted(path.glob("*.json")) if path.is_dir() else [path]
        if not inside:
            files.fail(f"the folder {path} has no .json file")
        found |= {each.resolve(): each for each in inside}
    return list(found.values())


@contextmanager
def _about(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        files.fail(*(f"{file}: {each}" for each in error.errors))
