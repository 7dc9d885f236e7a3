"""What each rule costs in speed: ants a second on one generated city day, with one rule added at a time."""

import argparse
import math
import random
import time
from collections.abc import Callable
from typing import Any

import antroute
from benchmarks.results import markdown

HOUR = 3600
Json = dict[str, Any]


def city(orders: int, seed: int) -> Json:
    """Deliveries with windows of three hours, around one depot."""
    draw = random.Random(seed)

    def customer(number: int) -> Json:
        opens, place = draw.randrange(8, 15) * HOUR, {"lat": draw.gauss(48.2, 0.04), "lon": draw.gauss(16.37, 0.06)}
        visit = {"location": place, "service_duration": 300, "time_windows": [[opens, opens + 3 * HOUR]]}
        return {"id": f"order {number}", "delivery": {"kg": draw.randint(1, 9)}, **visit}

    van = {"id": "van", "depot": "hub", "count": orders // 12, "capacity": {"kg": 120}, "shift": [7 * HOUR, 18 * HOUR]}
    hub = {"id": "hub", "location": {"lat": 48.22, "lon": 16.33}}
    return {"depots": [hub], "vehicles": [van], "customers": [customer(number) for number in range(orders)]}


def _vans(**fields: Any) -> Callable[[Json], None]:
    def add(day: Json) -> None:
        for van in day["vehicles"]:
            van.update(fields)

    return add


def _second_entry(day: Json, **fields: Any) -> None:
    van = day["vehicles"][0]
    van["count"] //= 2
    day["vehicles"].append(van | fields)


def profiles(day: Json) -> None:
    _second_entry(day, id="bike", profile="bike")
    day.setdefault("travel", {"type": "haversine"})["profiles"] = {"bike": {"speed_kmh": 18, "detour_factor": 1.1}}


def traffic(day: Json) -> None:
    rush_hours = [{"time_window": [at * HOUR, (at + 2) * HOUR], "speed_factor": 0.6} for at in (7.5, 15.5)]
    day.setdefault("travel", {"type": "haversine"})["traffic"] = rush_hours


def setup(day: Json) -> None:
    """Two orders in five share their address."""
    customers = day["customers"]
    for number, customer in enumerate(customers):
        customer |= {"setup_duration": 180, "service_duration": 120}
        if number % 5 == 1:
            customer["location"] = customers[number - 1]["location"]


def service_by_vehicle(day: Json) -> None:
    _second_entry(day, id="pair")
    for customer in day["customers"]:
        customer["service_duration_by_vehicle"] = {"pair": 180}


def shipments(day: Json) -> None:
    """A fifth of the stops become the halves of shipments."""
    count = len(day["customers"]) // 10
    halves, day["customers"], day["shipments"] = day["customers"][: 2 * count], day["customers"][2 * count :], []
    for one, two in zip(halves[::2], halves[1::2], strict=True):
        pickup = {name: one[name] for name in ("location", "service_duration", "time_windows")}
        delivery = pickup | {"location": two["location"]}
        day["shipments"].append({"id": one["id"], "pickup": pickup, "delivery": delivery, "quantity": {"kg": 5}})


def ride_time(day: Json) -> None:
    shipments(day)
    for shipment in day["shipments"]:
        shipment["max_ride_time"] = HOUR


def reload_depots(day: Json) -> None:
    _vans(max_trips=3, count=len(day["customers"]) // 35, capacity={"kg": 90}, reload_depots=["hub", "yard"])(day)
    place = day["depots"][0]["location"]
    day["depots"].append({"id": "yard", "location": {"lat": place["lat"] - 0.04, "lon": place["lon"] + 0.09}})


def rank(day: Json) -> None:
    for customer in day["customers"][::5]:
        customer["rank"] = 1


_LUNCH = {"id": "lunch", "duration": HOUR / 2}
RULES: dict[str, Callable[[Json], None]] = {
    "break": _vans(breaks=[_LUNCH | {"time_window": [11.5 * HOUR, 13.5 * HOUR]}]),
    "paid-time": _vans(cost_per_duration=8, max_duration=9 * HOUR),
    "shipments": shipments,
    "profiles": profiles,
    "traffic": traffic,
    "setup": setup,
    "service-by-vehicle": service_by_vehicle,
    "ride-time": ride_time,
    "overtime": _vans(shift=[7 * HOUR, 15 * HOUR], max_overtime=3 * HOUR, overtime_cost=2),
    "reload-depots": reload_depots,
    "rank": rank,
    "break-windows": _vans(breaks=[_LUNCH | {"time_windows": [[at * HOUR, (at + 1) * HOUR] for at in (11, 13)]}]),
    "balance-stops": lambda day: day.update(balance={"by": "stops", "strength": 0.5}),
    "balance-duration": lambda day: day.update(balance={"by": "duration", "strength": 0.5}),
}


def compare(day_of: Callable[[], Json], mixes: list[str], seconds: float) -> str:
    """A table with a row for each mix of rules, such as `traffic+break`. Seconds are the processor's."""
    antroute.solve(day_of() | {"options": {"max_iterations": 10}})
    rows: list[list[str]] = []
    for mix in ["", *mixes]:
        day = day_of()
        for rule in filter(None, mix.split("+")):
            RULES[rule](day)
        began = time.process_time()
        plan = antroute.solve(day | {"options": {"time_limit": seconds}})
        pace = plan.solver.iterations / (time.process_time() - began)
        if not rows:
            plain = pace or math.nan  # no ant ran in so short a time
        figures = f"{pace:,.0f}", f"{pace / plain:.0%}", f"{plan.cost:,.0f}", str(len(plan.unassigned))
        rows.append([mix or "windows alone", *figures])
    return markdown(["Rules", "Ants a second", "Share of the first", "Cost", "Left out"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mixes", nargs="*", default=list(RULES), help=f"joined by +, of: {', '.join(RULES)}")
    parser.add_argument("--orders", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(compare(lambda: city(arguments.orders, arguments.seed), arguments.mixes, arguments.seconds))


if __name__ == "__main__":
    main()
