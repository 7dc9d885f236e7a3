"""What a change costs over HTTP, as plans grow larger and older, with `time_limit` 0 and `?routes=changed`.

    python -m benchmarks.change_cost [--beside OTHER/.venv/bin/antroute]

Each service has two change workers. A change adds an order and moves the clock on; where the plan is to keep its size,
it also cancels the order that the change before added.
"""

import argparse
import http.client
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import httpx
import orjson

from benchmarks.live_latency import order, problem
from benchmarks.results import markdown
from tests.app.calls import QUICK, solve
from tests.harness import COMPILE_SECONDS, Running, antroute, environment, until

DAY = 86400
CALLERS, PLANS_A_CALLER = 4, 5
ORDERS_A_DAY = 120

Row = tuple[str, str]
Json = dict[str, Any]


class Subject:
    """A running `antroute serve`, of this checkout or another."""

    def __init__(self, running: Running, client: httpx.Client) -> None:
        self.running, self.http = running, client

    def cpu_seconds(self) -> float:
        return sum(sum(process.cpu_times()[:2]) for process in self.running.family())

    @contextmanager
    def caller(self) -> Iterator[Callable[[Json], float]]:
        """Sends a change and returns the seconds that it took. httpx would take CPU that the service needs."""
        with closing(http.client.HTTPConnection(self.http.base_url.host, self.http.base_url.port)) as connection:

            def send(change: Json) -> float:
                body, began = orjson.dumps({"options": QUICK} | change), time.perf_counter()
                connection.request("POST", "/requests?routes=changed", body, {"Content-Type": "application/json"})
                answer = connection.getresponse()
                content, seconds = answer.read(), time.perf_counter() - began
                if answer.status != 200 or b'"assigned":[]' in content:
                    raise SystemExit(f"an order was not planned: {content[:500]!r}")
                return seconds

            yield send


@contextmanager
def serving(program: str | None) -> Iterator[Subject]:
    with tempfile.TemporaryDirectory() as folder:
        settings = environment(port=0, data_dir=f"{folder}/data", workers=1, change_workers=2, drain_seconds=0)
        if program:
            del settings["PYTHONPATH"]
        with Running(Path(folder), [program, "serve"] if program else antroute("serve"), settings) as running:
            url = running.wait_for_line(r"Listening on (http://[^\s,]+)")[1]
            with httpx.Client(base_url=url, timeout=600, trust_env=False) as client:
                running.wait_for_line("Ready", COMPILE_SECONDS)
                until(lambda: client.get("/ready").json()["workers"]["changes"] == 2, COMPILE_SECONDS)
                yield Subject(running, client)


def exchanges(plan_id: str, count: int) -> Iterator[Json]:
    """Orders come and go in the second hour of the day, ten seconds apart."""
    draw = random.Random(1)
    for number in range(count):
        gone = [f"new-{number - 1}"] if number else []
        yield {
            "plan_id": plan_id,
            "now": 3600 + 10 * number,
            "customers": [order(f"new-{number}", draw)],
            "cancel": gone,
        }


def rate(subject: Subject, changes: int) -> Iterator[Row]:
    def new_plan(seed: int) -> str:
        return solve(subject.http, problem(100, random.Random(seed)) | {"options": {"max_iterations": 500}})["id"]

    def call(plan_ids: list[str]) -> int:
        with subject.caller() as send:
            turns = zip(*(exchanges(plan_id, changes) for plan_id in plan_ids), strict=True)
            return len([send(change) for turn in turns for change in turn])

    plans = [new_plan(seed) for seed in range(CALLERS * PLANS_A_CALLER)]
    cpu, began = subject.cpu_seconds(), time.perf_counter()
    with ThreadPoolExecutor(CALLERS) as pool:
        sent = sum(pool.map(call, [plans[caller::CALLERS] for caller in range(CALLERS)]))
    yield (
        f"Changes a second, from {CALLERS} callers to plans of 100 stops",
        f"{sent / (time.perf_counter() - began):.0f}",
    )
    yield "CPU for one of them, in all processes", f"{1000 * (subject.cpu_seconds() - cpu) / sent:.1f} ms"


def size(subject: Subject, changes: int, stops: int) -> Iterator[Row]:
    plan_id = solve(subject.http, problem(stops, random.Random(1)))["id"]
    with subject.caller() as send:
        median = statistics.median([send(change) for change in exchanges(plan_id, changes)])
    yield f"Median change at {stops:,} stops", f"{1000 * median:.1f} ms"


def week(subject: Subject, new_vans: bool) -> Iterator[Row]:
    draw, days = random.Random(1), []
    van = {"depot": "hub", "count": 6, "max_trips": 1000, "capacity": 200}
    fleet = [van | {"id": "van", "shift": [0, 12 * 3600 if new_vans else 7 * DAY]}]
    plan_id = solve(subject.http, problem(0, draw) | {"vehicles": fleet, "options": QUICK})["id"]
    with subject.caller() as send:
        for day in range(7):
            midnight, waits = day * DAY, []
            for number in range(ORDERS_A_DAY):
                now = midnight + number * 8 * 3600 / ORDERS_A_DAY
                new = order(f"{day}-{number}", draw) | {"time_windows": [[now, now + 3 * 3600]]}
                joining = [van | {"id": f"day-{day}", "shift": [midnight, midnight + 12 * 3600]}]
                joins = new_vans and day and not number
                waits.append(
                    send({"plan_id": plan_id, "now": now, "customers": [new], "add_vehicles": joining * joins})
                )
            days.append(1000 * statistics.median(waits))
    vans = "new vans each day" if new_vans else "the same vans"
    yield f"Median on days 1 and 7 of {ORDERS_A_DAY} orders a day, {vans}", f"{days[0]:.1f} and {days[-1]:.1f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--beside", metavar="PROGRAM", help="another installation's `antroute`, such as a release's")
    parser.add_argument("--changes", type=int, default=40, help="to each plan, but for the week's")
    parser.add_argument("--stops", type=int, nargs="*", default=[100, 1000, 10_000])
    parser.add_argument("--no-week", action="store_true")
    arguments = parser.parse_args()
    measures = [
        partial(rate, changes=arguments.changes),
        *(partial(size, changes=arguments.changes, stops=stops) for stops in arguments.stops),
        *(partial(week, new_vans=new_vans) for new_vans in (False, True) if not arguments.no_week),
    ]
    programs = {"This checkout": None} | ({"Beside it": arguments.beside} if arguments.beside else {})
    table: dict[str, list[str]] = {}
    for program in programs.values():
        with serving(program) as subject:
            for name, figure in (row for measure in measures for row in measure(subject)):
                table.setdefault(name, []).append(figure)
    print(markdown(["Measure", *programs], [(name, *figures) for name, figures in table.items()]))


if __name__ == "__main__":
    main()
