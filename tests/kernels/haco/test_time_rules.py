"""Set-up, overtime, break windows, traffic and rides in the kernels: each among the other rules, and all at once."""

import math
import random

import numpy as np
import pytest

import antroute
from antroute.algorithms.haco import run
from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.task import Step, Task, TaskDepot, TaskOrder, TaskVehicle, UnderWay
from antroute.kernels.haco.routes import TRIAL
from antroute.records import Depot, Order, Vehicle, Visit
from antroute.travel import Plane
from tests.algorithms.parts import ONE_LOAD
from tests.kernels.haco.days import FURTHER_RULES, Day
from tests.kernels.haco.test_timing import long_days

MIXES = [*FURTHER_RULES.split(), "traffic rides", FURTHER_RULES]
CHOICES = "breaks several soft release any_depot"  # without these, a route's summaries decide


def days(further, count, orders=6):
    for seed in range(count):
        yield Day(seed, orders, without=CHOICES * (seed % 2), crooked=seed % 3 == 0, further=further)


def sequences(further, count):
    for day in days(further, count):
        for length in range(1, 5):
            yield day, day.sequence(day.draw.sample(range(6), length))


def may_be_cheaper(day):
    """The search does not leave later to avoid traffic, to take a later window with a ride, or at a loss."""
    return ("paid" in day.rules and day.rules & {"traffic", "rides", "soft"}) or {"traffic", "breaks"} <= day.rules


@pytest.mark.parametrize("further", MIXES)
def test_the_timetable_accepts_what_the_kernels_do_and_little_else(further):
    accepted = lost = 0
    for day, steps in sequences(further, 60):
        cost, departure = day.by_kernels(steps)
        planned = day.by_timetable(steps, departure)
        assert planned <= cost + 1e-4, day.rules
        if cost < math.inf:
            assert may_be_cheaper(day) or cost == pytest.approx(planned, abs=1e-4), day.rules
        accepted, lost = accepted + (cost < math.inf), lost + (planned < cost == math.inf)
    assert accepted > 30
    assert lost <= accepted * (0.03 if {"traffic", "rides"} & {*further.split()} else 0)


@pytest.mark.slow
@pytest.mark.parametrize("further", MIXES)
def test_no_time_of_leaving_is_better(further):
    for day, steps in sequences(further, 10):
        cost, least = day.by_kernels(steps)[0], day.by_brute_force(steps)
        assert cost < math.inf or least == math.inf, day.rules
        assert cost <= least + 1e-4 or may_be_cheaper(day), day.rules


@pytest.mark.parametrize("further", MIXES)
def test_an_order_is_inserted_if_any_position_is_feasible(further):
    inserted = 0
    for day, steps in sequences(further, 40):
        order = min({*range(6)} - {step.order for step in steps})
        if day.by_kernels(steps)[0] < math.inf and (least := day.cheapest_with(steps, order)) < math.inf:
            searcher, first = day.searcher, day.nodes(day.steps_of(order))[:1]
            searcher.adopt(Routing.listing(searcher.instance, [(0, day.nodes(steps))]))
            searcher.insert(np.array(first))
            assert first[0] not in searcher.left_out(), day.rules
            inserted += searcher.kept_routing().cost <= least + 1e-4
    assert inserted > 10


@pytest.mark.parametrize("further", MIXES)
def test_the_route_that_ants_leave_behind_passes_the_checker(further):
    for day in days(further, 30, orders=14):
        searcher = day.searcher
        searcher.adopt(Routing.listing(searcher.instance, [(0, [])] * ("under_way" in day.rules)))
        searcher.insert(searcher.left_out())
        searcher.heat(3.0)
        searcher.run_ants(100)
        kept = searcher.kept_routing()
        for (_, nodes), cost in zip(kept.routes(), kept.route_cost, strict=True):
            if steps := day.steps(nodes):
                afresh, departure = day.by_kernels(steps)
                assert cost == pytest.approx(afresh, abs=1e-6), day.rules
                assert day.by_timetable(steps, departure) <= cost + 1e-4, day.rules


@pytest.mark.parametrize(
    ("windows", "lateness_cost", "ride_ends", "cost"),
    [
        ((), None, 10, 10),
        ((), None, 9, None),
        (((0, 5),), 2, 10, 20),
        (((0, 5),), 2, 9, None),
        (((0, 5), (20, 30)), 2, 15, None),
        (((0, 5), (20, 30)), None, 20, 10),
        (((20, 30),), None, 15, None),
    ],
)
def test_someone_on_board_is_delivered_before_the_ride_is_up(windows, lateness_cost, ride_ends, cost):
    ride = Order("ride", (Visit(0), Visit(1, windows=windows, lateness_cost=lateness_cost)), max_ride_time=60)
    van = TaskVehicle(Vehicle("van", 0, "open"), under_way=UnderWay(0, 0.0))
    order = TaskOrder(ride, aboard=True, vehicles=frozenset({0}), ride_ends=ride_ends)
    task = Task(Plane([(0, 0), (10, 0)]), ONE_LOAD, [TaskDepot(Depot("hub", 0))], [van], [order])
    searcher = Searcher(run.prepare(task, searching=False).instance, 1, {})
    feasible = searcher.departure(0, [0]) is not None
    assert (searcher.routes.cost[TRIAL] if feasible else None) == (cost and pytest.approx(cost))


def test_a_reload_takes_its_time_though_it_spares_the_next_stop_a_set_up():
    next_door = Order("next door", (Visit(0, setup=30),), release=5)
    orders = [Order("first", (Visit(1),)), Order("due", (Visit(1, windows=((0, 35),)),)), next_door]
    van, hub = TaskVehicle(Vehicle("van", 0, "open", max_trips=2)), TaskDepot(Depot("hub", 0, reload_duration=6))
    task = Task(Plane([(0, 0), (10, 0)]), ONE_LOAD, [hub], [van], list(map(TaskOrder, orders)))
    encoding = run.prepare(task, searching=False)
    first, due = (encoding.steps.index(Step(order)) for order in (0, 1))
    searcher = Searcher(encoding.instance, 1, {})
    assert searcher.departure(0, [first, due]) is not None
    assert searcher.departure(0, [first, len(orders), due]) is None


def long_days_with_more(seed):
    day, draw = long_days(seed), random.Random(-seed)
    rules = {rule for rule in FURTHER_RULES.split() if draw.random() < 0.6}
    (van,), customers = day["vehicles"], day["customers"]
    for customer in customers if "setup" in rules else ():
        customer |= {"setup_duration": draw.choice((3, 6)), "location": draw.choice(customers)["location"]}
    if "overtime" in rules:
        van |= {"shift": [0, 700], "max_overtime": 500, "overtime_cost": 2}
    if "break_choice" in rules:
        van["breaks"] = [
            {"id": at, "time_windows": [[at, at + 30], [at + 99, at + 150]], "duration": 20} for at in (200, 500)
        ]
    if "crew" in rules:
        day["vehicles"].append(van | {"id": "pair", "count": 2})
        for customer in customers[::2]:
            customer["service_duration_by_vehicle"] = {"pair": 3}
    if "traffic" in rules:
        periods = [
            {"time_window": [at, at + 130], "speed_factor": draw.choice((0.4, 0.7, 1.3))} for at in (50, 250, 600)
        ]
        day["travel"] = {"type": "euclidean", "traffic": periods}
    if "rides" in rules:
        day["shipments"] = [
            {"id": f"ride {number}", "max_ride_time": 90}
            | {"pickup": {"location": one["location"]}}
            | {"delivery": {"location": two["location"], "time_windows": two["time_windows"]}}
            for number, (one, two) in enumerate(zip(customers[:15], customers[15:30], strict=True))
        ]
    return day


@pytest.mark.parametrize("seed", [*range(16), 38, 54])
def test_a_plan_of_long_routes_has_all_that_the_search_served_at_about_its_cost(seed, monkeypatch):
    found, solution_of = [], run.solution_of

    def noting_routes(encoding, searcher, routes, iterations):
        found.clear()  # of the search that warms up
        for vehicle, nodes in routes:
            assert searcher.departure(vehicle, nodes) is not None
            found.append((sum(node < len(encoding.steps) for node in nodes), searcher.routes.cost[TRIAL]))
        return solution_of(encoding, searcher, routes, iterations)

    monkeypatch.setattr(run, "solution_of", noting_routes)
    plan = antroute.solve(long_days_with_more(seed) | {"options": {"max_iterations": 300}})
    visits, cost = map(sum, zip(*found, strict=True))
    stops = [stop for route in plan.routes for stop in route.stops]
    assert sum(stop.type in ("customer", "pickup", "delivery") for stop in stops) == visits > 50
    assert 0.9 * cost <= sum(route.cost for route in plan.routes) <= 1.01 * cost  # pickups may be put off otherwise
