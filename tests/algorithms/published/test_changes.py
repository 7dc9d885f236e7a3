"""Live changes to plans made with the published methods."""

import json
import random
from itertools import pairwise

import pytest

from antroute.live import apply_change
from antroute.model import InputError, parse_change, parse_problem
from antroute.planning import open_plan, plan_of
from tests.algorithms.published.problems import METHODS, customer, plain_problem, varied_problem


def opened(problem):
    return open_plan(parse_problem(problem), "plan")


def changed(state, iterations=3, **fields):
    change = parse_change({"plan_id": "plan", "options": {"max_iterations": iterations}, **fields})
    return apply_change(state, change, request_id="request")


def vehicles_of(plan):
    return {stop.id: route.vehicle for route in plan.routes for stop in route.stops if stop.type == "customer"}


def live_a_day(method, seed):
    draw, problem = random.Random(seed), varied_problem(method, seed, max_iterations=3)
    state, known = opened(problem), {order["id"] for order in problem["customers"]}
    pinned = {}
    for step, now in enumerate(range(0, 700, 100)):
        before, new = plan_of(state), [customer(draw, method, f"n{step}-{i}") for i in range(draw.randint(0, 3))]
        waiting = [s.id for r in before.routes for s in r.stops[:-1] if s.type == "customer" and s.arrival > now + 400]
        cancel, pin = waiting[:1] if step % 3 == 1 else [], waiting[-1:] if step % 3 == 2 else []
        broken = [before.routes[0].vehicle] if step == 4 and before.routes and seed % 2 else []
        state, result = changed(state, now=now, customers=new, cancel=cancel, pin=pin, remove_vehicles=broken)
        plan, known = result.plan, (known | {order["id"] for order in new}) - set(cancel)
        old_vehicle, new_vehicle = vehicles_of(before), vehicles_of(plan)
        pinned = {} if broken else pinned | {order: new_vehicle[order] for order in pin}

        assert known <= new_vehicle.keys() | {order.id for order in plan.unassigned}
        assert all(order in new_vehicle for order in known if old_vehicle.get(order) not in (None, *broken))
        assert all(new_vehicle[order] == vehicle for order, vehicle in pinned.items() if order in known)
        for route in (route for route in before.routes if route.vehicle not in broken):
            past = [(stop.id, stop.start) for last, stop in pairwise(route.stops) if last.departure < now]
            later = [(s.id, s.start) for r in plan.routes if r.vehicle == route.vehicle for s in r.stops[1:]]
            assert later[: len(past)] == past


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_varied_days_keep_the_past_the_pins_and_every_planned_order(method):
    for seed in (*range(10), 13, 18):  # 13 breaks down with a full fleet; 18 has goods on board from a full depot
        live_a_day(method, seed)


def order_at(name, x, y=0, demand=1):
    return {"id": name, "location": {"x": x, "y": y}, "demand": demand}


def two_vans_on_the_road():
    """At time 5, the van of `west` is bound for (10, 0) and then home; that of `east` for (90, 0) and then (60, 0)."""
    problem = plain_problem("haco-multi-depot", 0, max_iterations=3)
    problem["depots"] = [{"id": name, "location": {"x": x, "y": 0}} for name, x in (("west", 0), ("east", 100))]
    problem["vehicles"] = [problem["vehicles"][0] | {"id": name, "depot": name} for name in ("west", "east")]
    problem["customers"] = [order_at("a", 10, demand=30), order_at("b", 90), order_at("c", 60)]
    problem["customers"][1]["time_windows"] = [[0, 10]]
    return opened(problem)


@pytest.mark.parametrize(("demand", "vehicle"), [(10, "west#1"), (11, "east#1"), (39, "west#2")])
def test_multi_depot_gives_an_order_to_the_nearest_vehicle_with_room_or_else_a_new_one(demand, vehicle):
    _, result = changed(two_vans_on_the_road(), 0, now=5, customers=[order_at("new", 45, demand=demand)])
    assert vehicles_of(result.plan)["new"] == vehicle


def test_eaco_carries_its_trails_to_the_next_slice():
    state = opened(plain_problem("eaco", 20, max_iterations=30))
    first = {(one, other): trail for one, other, trail in json.loads(state.head.effort.memory)["trails"]}
    state, _ = changed(state, 1, now=0)
    second = {(one, other): trail for one, other, trail in json.loads(state.head.effort.memory)["trails"]}
    strongest = [edge for edge, trail in first.items() if trail == 1]
    assert strongest
    assert sum(second.get(edge, 0) >= 0.8 for edge in strongest) >= 0.9 * len(strongest)


def test_eaco_leaves_only_orders_that_arrive_after_the_cut_off_for_the_next_day():
    problem = plain_problem("eaco", 5, max_iterations=3, parameters={"cut_off": 500})
    state, _ = changed(opened(problem), now=500, customers=[order_at("in time", 9), order_at("heavy", 9, demand=90)])
    lorry = {"id": "lorry", "depot": "depot", "capacity": 100}
    state, _ = changed(state, now=501, customers=[order_at("late", 9)])
    _, result = changed(state, now=502, add_vehicles=[lorry])
    assert {"in time", "heavy"} <= vehicles_of(result.plan).keys()
    assert [(order.id, order.reason) for order in result.plan.unassigned] == [("late", "cut_off")]


def test_a_change_that_the_plans_method_cannot_honour_is_refused():
    with pytest.raises(InputError, match=r"/customers/0/pickup.*pickups.*'haco'"):
        changed(opened(plain_problem("eaco", 3, max_iterations=1)), customers=[order_at("new", 1) | {"pickup": 1}])
