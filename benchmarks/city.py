"""Generated city days with skills, breaks, several windows and shipments: antroute beside VROOM."""

import argparse
import hashlib
import json
import math
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from antroute.formats.source import Json
from antroute.formats.vroom.problem import order_id, translate
from antroute.model import parse_evaluation
from antroute.planning import evaluate
from antroute.travel.osrm import Osrm
from benchmarks.city_days import generate
from benchmarks.results import markdown
from benchmarks.solvers import Answer, antroute, pyvroom

TASKS = ("job", "pickup", "delivery")


def recount(problem: Json, routes: list[Json]) -> tuple[int, float, int]:
    """Orders served, cost and vehicles."""
    count = evaluate(parse_evaluation({"problem": problem, "routes": routes}))
    if broken := [violation for violation in count.violations if violation.code != "not_routed"]:
        raise SystemExit(f"An answer is not valid: {broken[0]}")
    return (
        len(problem["customers"]) + len(problem["shipments"]) - len(count.unassigned),
        count.cost,
        count.vehicles_used,
    )


def fits_with_break(request: Json, route: Json) -> bool:
    """Whether a route keeps its windows under VROOM's rule, that every route takes its break.

    VROOM cannot be asked: as starting routes, it refuses most of its own answers that have a break.
    """
    vehicle = request["vehicles"][int(route["vehicle"])]
    times = request["matrices"][vehicle.get("profile", "car")]["durations"]
    halves = {order_id("job", job["id"]): [job] for job in request["jobs"]}
    halves |= {order_id("pickup", s["pickup"]["id"]): [s["pickup"], s["delivery"]] for s in request["shipments"]}
    end = {"location_index": vehicle["end_index"], "service": 0, "time_windows": [vehicle["time_window"]]}
    tasks, (rest,) = [*(halves[name].pop(0) for name in route["stops"]), end], vehicle["breaks"]

    def earliest(task: Json, ready: float) -> float:
        windows = task.get("time_windows", [[0, math.inf]])
        return min((max(ready, opens) for opens, closes in windows if ready <= closes), default=math.inf)

    def finish(break_before: Json) -> float:
        clock, here = vehicle["time_window"][0], vehicle["start_index"]
        for task in tasks:
            arrival = clock + times[here][task["location_index"]]
            if task is break_before:  # the vehicle drives on while it waits for the break's window
                arrival = max(arrival, earliest(rest, clock)) + rest["service"]
            setup = task.get("setup_per_type", {}).get(vehicle.get("type"), task.get("setup", 0))
            stay = task["service"] + (setup if task["location_index"] != here else 0)
            clock, here = earliest(task, arrival) + stay, task["location_index"]
        return clock

    return any(finish(task) < math.inf for task in tasks)


def vrooms_answer(request: Json, folder: Path, threads: int) -> Answer:
    """VROOM takes no seed, so its answer and its time are kept for the next run."""
    path = folder / f"city-{hashlib.sha256(json.dumps(request).encode()).hexdigest()[:12]}.json"
    if not path.exists():
        began = time.process_time()  # not the clock's, which other work on the machine would stretch in our favour
        response, _ = pyvroom.run(request, threads=threads)
        seconds = time.process_time() - began
        pickups = {each["delivery"]["id"]: each["pickup"]["id"] for each in request["shipments"]}
        routes = [
            {
                "vehicle": route["vehicle"],
                "stops": [
                    order_id(s["type"], pickups.get(s["id"], s["id"])) for s in route["steps"] if s["type"] in TASKS
                ],
            }
            for route in response["routes"]
        ]
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"routes": routes, "seconds": seconds}))
    return Answer(**json.loads(path.read_text()))


def compare(orders: int, seed: int, given: argparse.Namespace) -> Iterator[list[object]]:
    request = generate(orders, seed, given.mixed)
    problem, _ = translate(request, Osrm(urls={}))
    theirs = vrooms_answer(request, given.results, given.vroom_threads)
    their_served, their_cost, their_vans = recount(problem, theirs.routes)
    if given.same_orders:
        kept = {name for route in theirs.routes for name in route["stops"]}
        problem |= {kind: [each for each in problem[kind] if each["id"] in kept] for kind in ("customers", "shipments")}
    for share in given.shares:
        ours = antroute.solve(problem, share * theirs.seconds, seed)
        served, cost, vans = recount(problem, ours.routes)
        if not all(fits_with_break(request, route) for route in (*ours.routes, *theirs.routes)):
            raise SystemExit("A route has no room for its break.")
        yield [
            *(f"{orders:,}", seed, f"{ours.seconds:.1f} / {theirs.seconds:.1f}", f"{served} / {their_served}"),
            *(f"{cost:,.0f} / {their_cost:,.0f}", f"{cost / their_cost - 1:+.1%}", f"{vans} / {their_vans}"),
        ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.city", description=__doc__)
    add = parser.add_argument
    add("--orders", nargs="+", type=int, default=[200, 1000])
    add("--seeds", nargs="+", type=int, default=[1, 2, 3], help="each is another city")
    add("--mixed", action="store_true", help="add cargo bikes, and set-up times that tasks in one building share")
    add("--shares", nargs="+", type=float, default=[1.0], help="antroute's time limits, as shares of VROOM's time")
    add("--same-orders", action="store_true", help="give antroute only the orders that VROOM served")
    add("--vroom-threads", type=int, default=1, help="shortens the wait; VROOM's time is the sum over its threads")
    add("--results", type=Path, default=Path(__file__).parent / "results", help="the folder for VROOM's answers")
    given = parser.parse_args()
    header = ["Orders", "City", "Seconds (antroute / VROOM)", "Served", "Cost", "Difference", "Vehicles"]
    print(markdown(header, []))
    for orders, seed in product(given.orders, given.seeds):
        for row in compare(orders, seed, given):
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
