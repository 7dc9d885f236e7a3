"""City days with rush hours: the late stops of a plan that was made without them, and of one that allows for them."""

import argparse
from itertools import product

from antroute.formats.source import Json
from antroute.formats.vroom.problem import translate
from antroute.model import parse_evaluation
from antroute.planning import evaluate
from antroute.travel.osrm import Osrm
from benchmarks.city_days import HOUR, generate
from benchmarks.results import markdown
from benchmarks.solvers import antroute

RUSH_HOURS = [(7.5, 9.5, 0.6), (9.5, 15, 0.85), (15, 18, 0.6)]  # from, to, and the share of the free speed


def under_traffic(problem: Json, routes: list[Json]) -> list[object]:
    """Orders served, late stops, the worst delay in minutes, routes that end after their shift, and cost."""
    found = evaluate(parse_evaluation({"problem": problem, "routes": routes}))
    late = [each.amount or 0 for each in found.violations if each.code == "time_window"]
    overrun = sum(each.code == "shift" for each in found.violations)
    served = len(problem["customers"]) + len(problem["shipments"]) - len(found.unassigned)
    stops = sum(len(route["stops"]) for route in routes)
    return [served, f"{len(late)} of {stops}", round(max(late, default=0) / 60), overrun, f"{found.cost:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.traffic", description=__doc__)
    parser.add_argument("--orders", nargs="+", type=int, default=[200])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], help="each is another city")
    parser.add_argument("--seconds", type=float, default=5, help="for each plan")
    given = parser.parse_args()
    header = ["Orders", "City", "Planned", "Served", "Late stops", "Worst (min)", "Shifts overrun", "Cost"]
    print(markdown(header, []))
    periods = [{"time_window": [start * HOUR, end * HOUR], "speed_factor": share} for start, end, share in RUSH_HOURS]
    for orders, seed in product(given.orders, given.seeds):
        free, _ = translate(generate(orders, seed), Osrm(urls={}))
        for position, customer in enumerate(free["customers"]):  # or one missed window would mean hours of waiting
            if windows := customer["time_windows"]:
                customer["time_windows"] = [windows[position % len(windows)]]
        real = free | {"travel": free["travel"] | {"traffic": periods}}
        for name, problem in (("Without traffic", free), ("With it", real)):
            routes = antroute.solve(problem, given.seconds, seed).routes
            row = [f"{orders:,}", seed, name, *under_traffic(real, routes)]
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
