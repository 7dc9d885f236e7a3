"""Random days with unruly drivers, each version of each plan held against what really happened."""

import argparse
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from antroute.client import Client
from antroute.simulation import Day
from benchmarks.results import markdown
from tests.planning.drawing import FORMS
from tests.planning.rule_drawing import RULES
from tests.simulation.days import UnrulyDay


def play(seed: int, folder: Path, url: str | None, rules: list[str] | None) -> Counter[str]:
    """A day's figures. One that goes wrong is saved, up to the change that showed it."""
    plain = rules is None and seed // len(FORMS) % 2 == 0
    day = UnrulyDay(seed, Client(url) if url else None, () if plain else rules)
    draw, changes = day.draw, day.session.day.changes
    travel = "a matrix" if draw.matrix else "lat/lon" if draw.on_earth else "a plane"
    figures = Counter(["Days", f"Days on {travel}"])
    figures["Days with a published method"] = draw.algorithm != "haco"
    figures["Days with further rules"] = bool(draw.rules)
    figures["Days that anticipate"] = draw.features.get("anticipate", False)
    figures["Days above 25 orders"] = draw.features["large"]
    try:
        report = day.play()
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        fault = f"error at version {len(changes) + 1}: {error!r} in {Path(place.filename).name}:{place.lineno}"
    else:
        figures["Changes"], figures["Changes of traffic"] = len(changes), sum("traffic" in each for each in changes)
        figures["Orders served"], figures["Orders listed with a reason"] = report.served, len(report.unserved)
        figures["Failed attempts"], figures["Breakdowns"] = report.failed_attempts, report.breakdowns
        if not report.broken_promises:
            return figures
        first = report.broken_promises[0]
        fault, changes = (
            f"{first.code} at version {first.version}: {first.id}: {first.detail}",
            changes[: first.version - 1],
        )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"day-{seed}.json").write_text(Day(day.day.problem, changes).as_json())
    print(f"Seed {seed}: {fault}", file=sys.stderr)
    return figures + Counter(["Days with a broken promise"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=2000)
    parser.add_argument("--first", type=int, default=1, help="the seed of the first day")
    parser.add_argument(
        "--rules", nargs="*", choices=RULES, help="of every day; default: half the days have a random half of them"
    )
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--url", help="of a running service; default: in process")
    parser.add_argument("--failures", type=Path, default=Path("benchmarks/results/unruly"), help="for failing days")
    arguments = parser.parse_args()
    seeds, started = range(arguments.first, arguments.first + arguments.days), time.monotonic()
    totals: Counter[str] = Counter()
    with ProcessPoolExecutor(arguments.processes) as pool:
        for figures in pool.map(
            partial(play, folder=arguments.failures, url=arguments.url, rules=arguments.rules), seeds
        ):
            totals.update(figures)
    failing = totals.pop("Days with a broken promise", 0)
    rows = [(name, f"{count:,}") for name, count in sorted(totals.items(), key=lambda row: (row[0][0] != "D", row[0]))]
    print(markdown(["Figure", "Count"], [*rows, ("Days with a broken promise", failing)]))
    print(f"\nSeeds {seeds[0]} to {seeds[-1]}, in {time.monotonic() - started:.0f} s.")
    sys.exit(bool(failing))


if __name__ == "__main__":
    main()
