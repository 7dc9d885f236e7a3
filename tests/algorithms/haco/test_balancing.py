"""Even work: against every way of sharing out a few orders, and on whole days."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import pytest

import antroute
from antroute.algorithms.haco.run import search
from antroute.algorithms.interface import Budget
from antroute.algorithms.task import UnderWay
from antroute.records import Balance
from tests.algorithms.haco.tasks import plain
from tests.algorithms.parts import vehicles_at


def day(orders, vans, by="stops", strength=1, *, far=0, unit=1, seed=1, iterations=6000, **van):
    draw = random.Random(seed)
    places = [{"x": unit * draw.uniform(0, 100), "y": unit * draw.uniform(0, 100)} for _ in range(orders)]
    return {
        "depots": [{"id": "hub", "location": {"x": unit * (50 - far), "y": unit * 50}}],
        "vehicles": [{"id": "van", "depot": "hub", "count": vans} | van],
        "customers": [{"id": str(n), "location": at, "service_duration": 5 * unit} for n, at in enumerate(places)],
        "balance": {"by": by, "strength": strength},
        "options": {"max_iterations": iterations},
    }


def stops(plan):
    return sorted(sum(stop.type == "customer" for stop in route.stops) for route in plan.routes)


def durations(plan):
    return sorted(route.duration for route in plan.routes)


@pytest.mark.parametrize("van", [{}, {"fixed_cost": 1e6}, {"cost_per_distance": 0}, {"far": 900}], ids=str)
def test_at_full_strength_every_van_works_as_much_as_the_others_whatever_it_costs(van):
    assert stops(antroute.solve(day(82, 4, **van))) == [20, 20, 21, 21]
    shortest, _, _, longest = durations(antroute.solve(day(82, 4, "duration", **van)))
    assert longest < 1.2 * shortest


@pytest.mark.parametrize("by", ["stops", "duration"])
@pytest.mark.parametrize("unit", [0.001, 1000])
def test_strength_trades_cost_for_evenness_on_any_scale(by, unit):
    plans = [antroute.solve(day(60, 4, by, strength, unit=unit)) for strength in (0, 0.12, 1)]
    most = [(stops if by == "stops" else durations)(plan)[-1] for plan in plans]
    assert most[0] > most[1] > most[2]
    assert plans[0].cost < plans[1].cost < plans[2].cost < 1.5 * plans[0].cost
    assert [plan.cost for plan in plans] == pytest.approx([plan.distance for plan in plans])


@pytest.mark.parametrize("seed", range(8))
def test_a_few_orders_are_shared_as_evenly_as_the_rules_allow_and_then_as_cheaply(seed):
    problem, draw, names = day(7, 1, seed=seed, iterations=3000), random.Random(seed), "abc"
    problem["vehicles"] = [{"id": name, "depot": "hub", "max_stops": draw.randint(3, 7)} for name in names]
    for customer in problem["customers"]:
        customer["allowed_vehicles"] = draw.choice((["a"], ["a", "b"], ["b", "c"], [*names], [*names]))
    points = [tuple(customer["location"].values()) for customer in problem["customers"]]

    def ranks():
        for choice in product(*(customer["allowed_vehicles"] for customer in problem["customers"])):
            shares = [[point for point, its in zip(points, choice, strict=True) if its == name] for name in names]
            if all(len(own) <= van["max_stops"] for own, van in zip(shares, problem["vehicles"], strict=True)):
                yield sum(len(own) ** 2 for own in shares), shares

    least = min(squares for squares, _ in ranks())
    cheapest = min(sum(map(shortest_tour, shares)) for squares, shares in ranks() if squares == least)
    plan = antroute.solve(problem)
    assert (sum(count**2 for count in stops(plan)), plan.cost) == (least, pytest.approx(cheapest))


def shortest_tour(points):
    return min(sum(math.dist(*leg) for leg in pairwise([(50, 50), *way, (50, 50)])) for way in permutations(points))


def test_no_van_makes_a_detour_to_last_as_long_as_the_others():
    problem = day(40, 2, "duration")
    problem["vehicles"].append({"id": "bike", "depot": "hub", "max_stops": 5})
    route = next(route for route in antroute.solve(problem).routes if route.vehicle == "bike")
    points = [(stop.location.x, stop.location.y) for stop in route.stops if stop.type == "customer"]
    assert len(points) == 5
    assert route.distance == pytest.approx(shortest_tour(points))


def test_a_remote_order_does_not_excuse_the_other_vans():
    problem = day(60, 4, "duration")
    problem["customers"][0]["location"] = {"x": 2000, "y": 50}
    shortest, _, longest, _ = durations(antroute.solve(problem))
    assert longest < 1.15 * shortest


@pytest.mark.parametrize("by", ["stops", "duration"])
def test_the_same_optional_orders_are_served_as_without_it(by):
    problem = day(41, 4, by)
    for customer in problem["customers"]:
        customer["skip_cost"] = 60
    problem["customers"][0]["location"] = {"x": 500, "y": 50}
    plan = antroute.solve(problem)
    assert [order.id for order in plan.unassigned] == ["0"]
    assert len(plan.routes) == 4


@pytest.mark.parametrize(("vans", "objective"), [(5, "vehicles_first"), (None, "cost")])
def test_no_van_is_added_to_the_fewest_or_from_an_endless_fleet(vans, objective):
    assert stops(antroute.solve(day(45, vans, max_stops=20) | {"objective": objective})) == [15, 15, 15]


def test_it_holds_without_a_search_and_with_threads():
    assert stops(antroute.solve(day(43, 4) | {"options": {"time_limit": 0}})) == [10, 11, 11, 11]
    assert stops(antroute.solve(day(200, 10) | {"options": {"max_iterations": 5000, "threads": 2}})) == [20] * 10


@pytest.mark.parametrize("iterations", [0, 3000])
@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("by", ["stops", "duration"])
def test_the_past_of_a_vehicle_counts(by, windows, iterations):
    task = plain(1, 12, windows=windows)
    tired, rested = UnderWay(0, -2000, visits=12), UnderWay(0, 0, visits=0)
    fleet = [vehicles_at(0, under_way=past) for past in (tired, rested, rested, rested)]
    solution = search(replace(task, vehicles=fleet, balance=Balance(by, 1)), Budget(max_iterations=iterations), {})
    sizes = {tour.vehicle: len(tour.steps) for tour in solution.tours}
    assert sum(sizes.values()) == 12
    assert 0 not in sizes
    assert by == "duration" or sizes == {1: 4, 2: 4, 3: 4}


def test_progress_reports_the_cost_without_the_price_of_uneven_work():
    costs = []
    task = replace(plain(1, 80, count=4, capacity=None), balance=Balance("stops", 1))
    search(task, Budget(max_iterations=5000, watch=lambda progress: costs.append(progress.cost)), {})
    assert costs
    assert 500 < min(costs) <= max(costs) < 2500
