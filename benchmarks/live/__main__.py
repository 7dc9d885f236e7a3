"""Plays whole live days under each dispatch policy, in this process. docs/anticipation.md has the results."""

import argparse
from pathlib import Path
from statistics import fmean

from benchmarks.live.couriers import courier_days
from benchmarks.live.day import Day, Outcome, play
from benchmarks.live.sliced import SLICED
from benchmarks.live.waves import wave_days

POLICIES = "asap", "hold", "anticipate"


def days_of(options: argparse.Namespace) -> list[Day]:
    if options.suite == "couriers":
        return courier_days(options.only, options.history, options.draw)
    if options.suite == "waves":
        return wave_days(options.folder, options.only, options.history, options.draw, options.foreign)
    return SLICED[options.suite](options.folder, options.only, options.draw)


def row(name: str, policy: str, played: list[tuple[Day, Outcome]]) -> str:
    """Means over the days, but the sum of refused orders and the slowest change of all."""
    gaps = [outcome.cost / day.reference - 1 for day, outcome in played if day.reference]
    outcomes = [outcome for _, outcome in played]
    cells = (
        f"{fmean(each.cost for each in outcomes):,.1f}",
        f"{fmean(gaps):.2%}" if gaps else "",
        f"{fmean(each.cost / max(each.served, 1) for each in outcomes):,.2f}",
        f"{sum(each.refused for each in outcomes)} of {sum(each.refused + each.served for each in outcomes)}",
        f"{max(each.slowest for each in outcomes):.2f} s",
    )
    return f"| {name} | {policy} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.live", description=__doc__)
    parser.add_argument("suite", choices=["waves", *SLICED, "couriers"])
    parser.add_argument("folder", type=Path, nargs="?", help="of instances; the couriers' days need none")
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=POLICIES)
    parser.add_argument("--seconds", type=float, default=0.2, help="for each change (0.2)")
    parser.add_argument("--history", type=int, default=0, help="past days, for waves and couriers (0)")
    parser.add_argument("--foreign", action="store_true", help="for waves: the past days are another instance's")
    parser.add_argument("--draw", type=int, default=0, help="any other than 0 draws other days, as for tuning")
    parser.add_argument("--only", default="", help="a regular expression for the days' names")
    parser.add_argument("--seed", type=int, default=1, help="of the search (1)")
    parser.add_argument("--reassignment-cost", type=float, default=0.0)
    options = parser.parse_args()
    if options.folder is None and options.suite != "couriers":
        parser.error(f"{options.suite} needs the folder of instances")
    if not (days := days_of(options)):
        parser.error("no day matches")
    print("| Day | Policy | Cost | Gap | Cost per served order | Refused | Slowest change |")
    print("|---" * 7 + "|")
    for policy in options.policies:
        played = []
        for day in days:
            live = {"dispatch": policy, "reassignment_cost": options.reassignment_cost}
            played.append((day, play(day, live, options.seconds, options.seed)))
            print(row(day.name, policy, played[-1:]), flush=True)
        print(row(f"All {len(days)}", policy, played), flush=True)


if __name__ == "__main__":
    main()
