"""Checks plans from JSON alone. It imports nothing of the product."""

import math
from collections import Counter
from itertools import pairwise

from tests.planning.terms import (
    VISITS,
    Speeds,
    amounts,
    break_windows,
    deadline,
    goods,
    hubs,
    hull,
    leg,
    ranks_rise,
    secs,
    service_time,
    setup_time,
    site_of,
    span,
)


def owners(plan):
    return {
        stop["id"]: route["vehicle"]
        for route in plan["routes"]
        for stop in route["stops"]
        if stop["type"] in ("customer", "delivery") and stop["status"] != "cancelled"
        if stop.get("outcome") != "failed"
    }


class Checker:
    """Recounts a job's plan."""

    def __init__(self, problem, plan):
        self.problem, self.plan = problem, plan
        self.depots = {depot["id"]: depot for depot in problem["depots"]}
        self.fleet = {vehicle["id"]: vehicle for vehicle in problem["vehicles"]}
        self.orders = {order["id"]: order for order in problem.get("customers", []) + problem.get("shipments", [])}
        first = next((route["stops"][0]["start"] for route in plan["routes"]), 0)
        self.slack = 1.001 if isinstance(first, str) else 1e-5 + 1e-14 * abs(first)
        self.check_plan(plan)

    def check_plan(self, plan):
        stops = [stop for route in plan["routes"] for stop in route["stops"]]
        visits = Counter((stop["type"], stop["id"]) for stop in stops if stop["type"] in VISITS)
        left_out = {each["id"] for each in plan["unassigned"]}
        assert len(left_out) == len(plan["unassigned"]) and left_out <= set(self.orders)
        assert all(each["reason"] and each["detail"] for each in plan["unassigned"])
        assert {name for _, name in visits} <= set(self.orders)
        for name, order in self.orders.items():
            for kind in ("customer",) if "location" in order else ("pickup", "delivery"):
                assert visits[kind, name] == (name not in left_out), name
        names = [route["vehicle"] for route in plan["routes"]]
        assert len(set(names)) == len(names) == plan["vehicles_used"]
        for entry, used in Counter(name.split("#")[0] for name in names).items():
            assert used <= (self.fleet[entry].get("count", 1) or math.inf)
        served = {route["depot"]: Counter() for route in plan["routes"]}
        for route in plan["routes"]:
            self.check_times(route)
            served[route["depot"]].update(self.check_loads(route))
        for name, load in served.items():
            if "capacity" in self.depots[name]:
                assert all(load[kind] <= most for kind, most in amounts(self.depots[name]["capacity"]).items())
        assert set(plan["open_depots"]) == set(served)
        cost = sum(route["cost"] for route in plan["routes"]) + sum(
            self.orders[name].get("skip_cost", 0) for name in left_out
        )
        assert math.isclose(
            plan["cost"], cost + sum(self.depots[name].get("opening_cost", 0) for name in served), abs_tol=1e-6
        )

    def check_times(self, route):
        name, stops, slack = route["vehicle"], route["stops"], self.slack
        vehicle = self.fleet[name.split("#")[0]]
        depot, breaks = self.depots[vehicle["depot"]], {rest["id"]: rest for rest in vehicle.get("breaks", [])}
        left = secs(stops[0]["departure"])
        assert (stops[0]["type"], stops[0]["id"], route["depot"]) == ("start", depot["id"], depot["id"])
        opens, closes = span(depot.get("time_window"))
        assert max(opens, span(vehicle.get("shift"))[0]) - slack <= left <= closes + slack
        here, moving, pauses, distance, penalty, finish = depot["location"], 0, 1, 0, 0, left
        speeds, picked_up = Speeds(self.problem, vehicle), {}
        for before, stop in pairwise(stops):
            arrival, start, departure = (secs(stop[key]) for key in ("arrival", "start", "departure"))
            moving += speeds.driven(secs(before["departure"]), arrival)
            assert secs(before["departure"]) <= arrival + slack and arrival <= start + slack
            if stop["type"] == "break":
                windows, service, site = break_windows(breaks[stop["id"]]), breaks[stop["id"]]["duration"], {}
                pauses += 1
            else:
                if stop["type"] in VISITS:
                    order = self.orders[stop["id"]]
                    site = site_of(order, stop["type"])
                    windows, setup = site.get("time_windows", []), setup_time(site, vehicle, here)
                    assert stop.get("setup", 0) == setup, stop
                    service = setup + service_time(site, vehicle)
                    ride = start - picked_up.setdefault(stop["id"], start + service)
                    assert ride <= order.get("max_ride_time", math.inf) + slack, f"{stop['id']} rides for {ride}"
                    assert set(order.get("skills", [])) <= set(vehicle.get("skills", []))
                    assert {name, vehicle["id"]} & set(order.get("allowed_vehicles", [name]))
                    assert secs(before["departure"]) >= secs(order.get("release_time", -math.inf)) - slack
                else:
                    site = self.depots[stop["id"]]
                    assert stop["type"] == "end" or stop["id"] in hubs(vehicle)
                    windows = [site["time_window"]] if "time_window" in site else []
                    service = site.get("reload_duration", 0) * (stop["type"] == "reload")
                assert stop["location"] == site["location"]
                length, drive = leg(self.problem, here, site["location"], vehicle)
                assert abs(moving - drive) <= slack * pauses * speeds.most, f"{name} drives {moving} for {drive}"
                here, moving, pauses, distance = site["location"], 0, 1, distance + length
            finish = start + service
            late = max(0, start - max((span(window)[1] for window in windows), default=math.inf))
            assert abs(stop["lateness"] - late) <= slack
            penalty += stop["lateness"] * site.get("lateness_cost", 0)
            inside = any(span(window)[0] - slack <= start <= span(window)[1] + slack for window in windows)
            assert inside or not windows or (late and "lateness_cost" in site), stop
            assert finish <= departure + slack
        assert math.isclose(route["distance"], distance, abs_tol=1e-6)
        assert abs(route["duration"] - (finish - left)) <= slack
        cost = vehicle.get("fixed_cost", 0) + vehicle.get("cost_per_distance", 1) * distance + penalty
        assert abs(route.get("overtime", 0) - max(0, finish - span(vehicle.get("shift"))[1])) <= slack
        cost += vehicle.get("overtime_cost", 0) * route.get("overtime", 0)
        assert math.isclose(route["cost"], cost + vehicle.get("cost_per_duration", 0) * route["duration"], abs_tol=1e-6)
        self.check_limits(route, vehicle, left, finish)

    def check_limits(self, route, vehicle, left, finish):
        stops, slack = route["stops"], self.slack
        kinds = Counter(stop["type"] for stop in stops)
        assert sum(kinds[kind] for kind in VISITS) <= vehicle.get("max_stops", math.inf)
        assert 1 + kinds["reload"] <= (vehicle.get("max_trips", 1) or math.inf)
        end = vehicle.get("end", "depot")
        assert kinds["end"] == (end != "open") and (end == "open" or stops[-1]["type"] == "end")
        assert end != "depot" or stops[-1]["id"] == vehicle.get("end_depot", vehicle["depot"])
        assert finish <= deadline(vehicle) + slack
        assert ranks_rise((stop["type"], self.orders.get(stop["id"], {})) for stop in stops)
        assert finish - left <= vehicle.get("max_duration", math.inf) + slack
        assert route["distance"] <= vehicle.get("max_distance", math.inf) + 1e-5
        taken = Counter(stop["id"] for stop in stops if stop["type"] == "break")
        for rest in vehicle.get("breaks", []):
            opens, closes = hull(break_windows(rest))
            assert taken[rest["id"]] == 1 or (
                not taken[rest["id"]] and (left >= closes - slack or finish <= opens + slack)
            )

    def check_loads(self, route):
        """Returns what the route takes of its depot's capacity."""
        name, stops = route["vehicle"], route["stops"]
        vehicle = self.fleet[name.split("#")[0]]
        work = {index: self.orders[stop["id"]] for index, stop in enumerate(stops) if stop["type"] in VISITS}
        held, served, loose = {}, Counter(), Counter()
        for index, stop in enumerate(stops):
            if stop["type"] in ("start", "reload"):
                end = next(
                    (later for later in range(index + 1, len(stops)) if stops[later]["type"] == "reload"), len(stops)
                )
                trip = [order for at, order in work.items() if index < at < end and "location" in order]
                held |= {order["id"]: goods(order) for order in trip if +goods(order)}
                loose = sum((amounts(order.get("demand")) for order in trip), Counter())
                for order in trip:
                    if +goods(order):
                        assert secs(order.get("release_time", -math.inf)) <= self.leaves(stops, index) + self.slack
            elif stop["type"] == "pickup":
                held[stop["id"]] = goods(work[index])
            elif index in work:
                order = work[index]
                if stop["type"] == "delivery" or +goods(order):
                    assert held.pop(stop["id"], None) is not None, f"{name} delivers {stop['id']} without its goods"
                picked = amounts(order.get("pickup")) if stop["type"] == "customer" else Counter()
                loose, served = loose + picked, served + picked + goods(order) + amounts(order.get("demand"))
            load, shown = sum(held.values(), loose), amounts(stop["load"])
            for kind in {*load, *shown}:
                assert shown[kind] == load[kind], stop
                assert "capacity" not in vehicle or shown[kind] <= amounts(vehicle["capacity"])[kind], stop
        return served

    @staticmethod
    def leaves(stops, index):
        return secs(next(before for before, stop in pairwise(stops[index:]) if stop["type"] != "break")["departure"])
