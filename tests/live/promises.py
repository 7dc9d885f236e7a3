"""The promises of a live plan, checked from JSON alone. It imports nothing of the product."""

import math
from collections import Counter
from itertools import pairwise

from tests.planning.checker import Checker, owners
from tests.planning.terms import (
    VISITS,
    Speeds,
    amounts,
    deadline,
    goods,
    hubs,
    leg,
    ranks_rise,
    secs,
    service_time,
    setup_time,
    site_of,
    span,
)

DEPOT_CALLS = ("start", "reload", "end")


def bound(route):
    """How many stops the plan says are fixed."""
    return sum(stop["status"] != "planned" for stop in route["stops"])


def kind(stop):
    return "depot" if stop["type"] in DEPOT_CALLS else stop["type"]


class Day:
    """Follows one plan through its versions, with its own record of orders and vehicles."""

    def __init__(self, problem, plan):
        Checker(problem, plan)
        self.problem, self.plan, self.now = problem, plan, -math.inf
        self.orders = {order["id"]: order for order in problem["customers"] + problem["shipments"]}
        self.fleet, self.singles = {vehicle["id"]: vehicle for vehicle in problem["vehicles"]}, {}
        self.broken, self.pins, self.after = set(), {}, {}
        self.again = set()  # ids that were cancelled and added again, so that an earlier stop may be another order's
        self.reported = self.has_demand = self.handed = False  # so far
        self.by_reports = problem["live"].get("tracking") == "reports"

    def vehicle(self, name):
        return self.singles.get(name) or self.fleet[name.split("#")[0]]

    def check_change(self, change, answer):
        before, after = self.plan, answer["plan"]
        self.plan, self.now = after, max(self.now, secs(change["now"]))
        self.slack = 1.001 if isinstance(after["now"], str) else 1e-5 + 1e-14 * abs(self.now)
        assert after["version"] == before["version"] + 1 and math.isclose(secs(after["now"]), self.now)
        self.edit(change, owners(before))
        self.check_orders(change, before, answer)
        routes, formers = ({route["vehicle"]: route for route in plan["routes"]} for plan in (after, before))
        for name, old in formers.items():
            self.check_past(old, routes.get(name, {"stops": []})["stops"], change)
        for name, route in routes.items():
            times = [secs(stop[key]) for stop in route["stops"] for key in ("arrival", "start", "departure")]
            assert all(earlier <= later + 1e-5 for earlier, later in pairwise(times)), route
            assert route["out_of_service"] == (name in self.broken)
            assert all(amount >= 0 for stop in route["stops"] for amount in amounts(stop["load"]).values())
            self.check_open_part(route)
        costs = [route["cost"] for route in after["routes"]] + [
            self.orders[each["id"]].get("skip_cost", 0) for each in after["unassigned"]
        ]
        costs += [
            depot.get("opening_cost", 0) for depot in self.problem["depots"] if depot["id"] in after["open_depots"]
        ]
        assert math.isclose(after["cost"], sum(costs), abs_tol=1e-6)

    def edit(self, change, former):
        if "traffic" in change:
            self.problem = self.problem | {"travel": with_traffic(self.problem["travel"], change["traffic"], self.now)}
        new = {order["id"]: order for order in change.get("customers", []) + change.get("shipments", [])}
        self.again |= new.keys() & change.get("cancel", [])
        self.orders = {name: order for name, order in self.orders.items() if name not in change.get("cancel", [])} | new
        for update in change.get("update_orders", []):
            self.handed = self.handed or "goods_at" in update
            self.orders[update["id"]] = self.orders[update["id"]] | {
                name: it for name, it in update.items() if name != "goods_at"
            }
        self.fleet |= {vehicle["id"]: vehicle for vehicle in change.get("add_vehicles", [])}
        for update in change.get("update_vehicles", []):
            self.singles[update["id"]] = self.vehicle(update["id"]) | update | {"id": update["id"].split("#")[0]}
        self.broken = self.broken - set(change.get("restore_vehicles", [])) | set(change.get("remove_vehicles", []))
        gone = {
            *change.get("cancel", []),
            *change.get("unpin", []),
            *(each["id"] for each in change.get("update_orders", []) if "goods_at" in each),
        }
        moves = {move["order"]: move for move in change.get("move", [])}
        self.pins = {name: it for name, it in self.pins.items() if name not in gone} | {
            name: former[name] for name in change.get("pin", [])
        }
        self.pins = {name: it for name, it in self.pins.items() if it not in self.broken} | {
            name: it["vehicle"] for name, it in moves.items()
        }
        self.after = {name: move["after"] for name, move in moves.items() if "after" in move} | (
            self.after if not moves and is_quiet(change) else {}
        )

    def check_orders(self, change, before, answer):
        """Each order is served once or named with a reason, and none is dropped but for a disruption."""
        plan, current, former = self.plan, owners(self.plan), owners(before)
        left_out = {each["id"]: each for each in plan["unassigned"]}
        served = Counter(stop["id"] for route in plan["routes"] for stop in route["stops"] if is_service(stop))
        assert len(left_out) == len(plan["unassigned"]) and left_out.keys() <= self.orders.keys()
        assert all(each["reason"] and each["detail"] for each in left_out.values())
        for name in self.orders:
            assert served[name] == (name not in left_out) or (
                name in self.again and (served[name] or name in left_out)
            ), name
        plain = self.orders.keys() - self.again
        dropped = (former.keys() - current.keys()) & plain
        assert dropped <= {each["id"] for each in answer["unassigned"]}
        assert not dropped or self.by_reports or not is_quiet(change) or self.has_position(), f"dropped: {dropped}"
        moved = {name: current.get(name) for name in former.keys() & plain if current.get(name) != former[name]}
        told = {
            each["id"]: each["to_vehicle"] for each in answer["changes"] if each["id"] in plain and each["from_vehicle"]
        }
        assert moved == told
        for route in plan["routes"]:
            placed = [stop for stop in route["stops"] if stop["type"] != "break" and stop["status"] != "cancelled"]
            first = {
                stop["id"]: (last, stop)
                for last, stop in reversed(list(pairwise(placed)))
                if stop["status"] == "planned"
            }
            for name, (last, stop) in first.items():
                assert (
                    stop["type"] not in VISITS
                    or self.pins.get(name, route["vehicle"]) == route["vehicle"]
                    or self.reported
                ), name
                assert (
                    self.after.get(name, last["id"]) == last["id"] or stop["type"] == "delivery" or self.by_reports
                ), name
        self.reported = self.reported or bool(change.get("progress"))

    def has_position(self):
        return bool(self.plan.get("positions"))

    def check_past(self, old, stops, change):
        """A confirmed stop never changes; nor does a committed one, but through a report or an edit."""
        name = old["vehicle"]
        confirmed = Counter((stop["id"], stop["departure"], stop.get("outcome")) for stop in stops if stop["confirmed"])
        for was in old["stops"]:
            assert "outcome" not in was or confirmed[was["id"], was["departure"], was["outcome"]], (name, was)
        assert sum(confirmed.values()) >= sum(was["confirmed"] for was in old["stops"])
        if change.get("progress"):
            return
        for was, stop in zip(old["stops"], stops + [None] * len(old["stops"]), strict=False):
            if was["status"] == "done" and secs(was["departure"]) < secs(self.plan["now"]) and was["type"] != "start":
                assert stop and (kind(was), was["id"], was["arrival"]) == (kind(stop), stop["id"], stop["arrival"]), (
                    name,
                    was,
                )
                assert stop["status"] == "done" or was["type"] == "end", (name, was)
            elif was["status"] == "committed" and is_quiet(change) and not self.by_reports:
                assert stop and (kind(was), was["id"], was["arrival"]) == (kind(stop), stop["id"], stop["arrival"]), (
                    name,
                    was,
                )
        for was, following, stop in zip(old["stops"], old["stops"][1:], stops, strict=False):
            left = was["status"] == "done" and following["status"] == "done" and following["type"] != "break"
            if left and not self.has_demand:
                assert +amounts(was["load"]) == +amounts(stop["load"]), (
                    f"the load of {name} at {was['id']} was rewritten"
                )

    def check_open_part(self, route):
        """Every constraint holds for the stops that are still ours to choose."""
        name, stops, slack, count = route["vehicle"], route["stops"], self.slack, bound(route)
        vehicle = self.vehicle(name)
        self.has_demand = self.has_demand or any("demand" in order for order in self.orders.values())
        if not any(stop["type"] in VISITS for stop in stops[count:]):
            return
        assert name not in self.broken
        speeds, picked_up = Speeds(self.problem, vehicle), {}
        assert ranks_rise((stop["type"], self.orders.get(stop["id"], {})) for stop in stops[count:])
        on_the_road = name in {each["vehicle"] for each in self.plan.get("positions", [])}
        for index in range(max(count, 1), len(stops)):
            stop, last = stops[index], next(each for each in reversed(stops[:index]) if each["type"] != "break")
            assert secs(stop["start"]) >= self.now - slack or stop["type"] == "break", (
                f"{name} has an open stop in the past"
            )
            if stop["type"] == "break":
                continue
            if not on_the_road:
                drive = leg(self.problem, last["location"], stop["location"], vehicle)[1]
                assert secs(stop["arrival"]) >= speeds.arrival(secs(last["departure"]) - slack, drive) - slack, stop
            assert stop["type"] != "reload" or stop["id"] in hubs(vehicle)
            if stop["type"] in VISITS:
                order = self.orders[stop["id"]]
                site = site_of(order, stop["type"])
                finish = secs(stop["start"]) + setup_time(site, vehicle, last["location"]) + service_time(site, vehicle)
                depots = [depot["location"] for depot in self.problem["depots"]]
                unloaded = stop["type"] == "pickup" and self.handed and stop["location"] in depots
                if stop["location"] == site["location"] and not unloaded:  # a pickup anew has the depot's terms
                    assert secs(stop["departure"]) >= finish - slack, stop
                    ride = secs(stop["start"]) - picked_up.setdefault(stop["id"], finish)
                    assert ride <= order.get("max_ride_time", math.inf) + slack or on_the_road, stop
                if stop["type"] != "pickup":  # that may be at a depot, after an unloading
                    assert stop["location"] == site["location"]
                    windows = [span(window) for window in site.get("time_windows", [])]
                    inside = any(opens - slack <= secs(stop["start"]) <= closes + slack for opens, closes in windows)
                    assert inside or not windows or ("lateness_cost" in site and stop["lateness"]), stop
                assert set(order.get("skills", [])) <= set(vehicle.get("skills", []))
                assert {name, vehicle["id"]} & set(order.get("allowed_vehicles", [name]))
                if +goods(order) and stop["type"] != "pickup":
                    assert (
                        all(amounts(last["load"])[each] >= amount for each, amount in goods(order).items())
                        or self.handed
                    )
            for each, amount in amounts(stop["load"]).items() if "capacity" in vehicle else ():
                assert (
                    amount
                    <= max(
                        amounts(vehicle["capacity"])[each],
                        amounts(stops[max(count, 1) - 1]["load"])[each],
                        amounts(last["load"])[each],
                    )
                    or self.handed
                ), stop
        assert secs(stops[-1]["start"]) <= deadline(vehicle) + slack
        assert route["duration"] <= vehicle.get("max_duration", math.inf) + slack
        assert route["distance"] <= vehicle.get("max_distance", math.inf) + 1e-5 or on_the_road


def with_traffic(travel, periods, now):
    def clipped(periods, since, until):
        spans = ((*span(period["time_window"]), period) for period in periods)
        return [
            period | {"time_window": [max(opens, since), min(closes, until)]}
            for opens, closes, period in spans
            if opens < until and closes > since
        ]

    return travel | {"traffic": clipped(travel.get("traffic", []), -math.inf, now) + clipped(periods, now, math.inf)}


def is_service(stop):
    return (
        stop["type"] in ("customer", "delivery") and stop["status"] != "cancelled" and stop.get("outcome") != "failed"
    )


def is_quiet(change):
    """Whether it only moves the clock, or adds and pins."""
    return not any(
        change[name] or name == "traffic"
        for name in change.keys() - {"now", "options", "customers", "shipments", "add_vehicles", "pin"}
    )
