"""What each part of the default search is worth, and what a second thread is."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

import antroute
from antroute.algorithms import catalog
from antroute.formats.source import Json
from antroute.model.parameters import HacoParameters
from benchmarks.results import markdown
from benchmarks.suites import Case, cases, names

ITERATIONS = 100_000
PARTS_ON = {"x": 6, "homberger": 4, "mixed-fleet": 2, "prins": 10}  # suite, and the step from one instance to the next
THREADS_ON = {  # suite, instances, and one thread's seconds
    "100 to 200 customers": ("x", r"n(1\d\d|200)-", 1.6),
    "500 to 1,000 customers": ("x", r"n([5-9]\d\d|1001)-", 1.6),
    "3,000 to 10,000 customers": ("large", "", 6.4),
}
SOONER = 1.6


def gap(case: Case, options: Json) -> float:
    """In per cent."""
    catalog.load("haco")
    plan = antroute.solve(case.problem | {"options": options})
    if plan.unassigned:
        raise ValueError(f"{case.name} is incomplete with {options}")
    return 100 * (plan.cost / case.best - 1)


def mean_gaps(chosen: Sequence[Case], options: Json, seeds: Iterable[int], pool: Executor) -> list[float]:
    """For each seed."""
    return [fmean(pool.map(partial(gap, options=options | {"seed": seed}), chosen)) for seed in seeds]


def row(label: str, columns: Iterable[Sequence[float]]) -> list[str]:
    return [label, *(f"{fmean(gaps):.2f}% ({min(gaps):.2f} to {max(gaps):.2f})" for gaps in columns)]


def parts(folder: Path, seeds: Sequence[int], pool: Executor) -> str:
    chosen = [cases(folder, suite, f"^({'|'.join(names(folder, suite)[::step])})$") for suite, step in PARTS_ON.items()]
    variants: Mapping[str, Json] = {"Nothing": {}} | {
        f"`{part}`": {part: False} for part in HacoParameters.model_fields
    }
    rows = [
        row(label, (mean_gaps(own, {"max_iterations": ITERATIONS, "parameters": off}, seeds, pool) for own in chosen))
        for label, off in variants.items()
    ]
    return markdown(
        ["Switched off", *(f"`{suite}`, {len(own)}" for suite, own in zip(PARTS_ON, chosen, strict=True))], rows
    )


def threads(folder: Path, seeds: Sequence[int], pool: Executor) -> str:
    rows = []
    for label, (suite, only, seconds) in THREADS_ON.items():
        chosen = cases(folder, suite, only)
        budgets = {"time_limit": seconds}, {"time_limit": seconds / SOONER, "threads": 2}
        rows.append(
            row(
                f"{label}, {len(chosen)} instances, {seconds:g} s", (mean_gaps(chosen, b, seeds, pool) for b in budgets)
            )
        )
    return markdown(["Problems, and one thread's time", "One thread", f"Two threads, in 1/{SOONER} of the time"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("study", choices=["parts", "threads"])
    parser.add_argument("folder", type=Path, help="the instances and best-known.csv; see benchmarks/README.md")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    given = parser.parse_args()
    # Parts are counted in iterations, so they may share the machine. Threads are timed.
    study, processes = (parts, None) if given.study == "parts" else (threads, 1)
    with ProcessPoolExecutor(processes) as pool:
        print(study(given.folder, given.seeds, pool))


if __name__ == "__main__":
    main()
