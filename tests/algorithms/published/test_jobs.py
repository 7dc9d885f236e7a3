"""Whole jobs. `antroute.solve` checks every plan with code that shares nothing with the kernels."""

import itertools
import math
import subprocess
import sys

import pytest

from antroute import solve
from antroute.model import parse_evaluation, parse_problem
from antroute.planning import evaluate, open_plan, plan_of
from tests.algorithms.published.problems import METHODS, on_bad_roads, plain_problem, varied_problem

each_method = pytest.mark.parametrize("method", METHODS)


def orders_of(plan):
    return [[stop.id for stop in route.stops if stop.type == "customer"] for route in plan.routes]


@each_method
@pytest.mark.parametrize("roads", [False, True])
@pytest.mark.slow
def test_varied_problems_get_valid_plans_that_account_for_every_order(method, roads):
    for seed in range(15):
        problem = varied_problem(method, seed, max_iterations=4)
        problem = on_bad_roads(problem, seed) if roads else problem
        plan = solve(problem)
        named = [*itertools.chain(*orders_of(plan)), *(order.id for order in plan.unassigned)]
        assert sorted(named) == sorted(customer["id"] for customer in problem["customers"])
        recount = evaluate(parse_evaluation({"problem": problem, "routes": plan.model_dump(mode="json")["routes"]}))
        assert {violation.code for violation in recount.violations} <= {"not_routed"}


@each_method
def test_five_customers_get_the_shortest_tour(method):
    problem = plain_problem(method, 5, max_iterations=20)
    points = [tuple(customer["location"].values()) for customer in problem["customers"]]
    tours = ([(50, 50), *order, (50, 50)] for order in itertools.permutations(points))
    assert solve(problem).cost == pytest.approx(min(sum(map(math.dist, tour, tour[1:])) for tour in tours))


@each_method
def test_a_seed_and_max_iterations_fix_the_plan(method):
    first, again = (solve(plain_problem(method, 40, max_iterations=4, seed=7)) for _ in range(2))
    assert (first.solver.algorithm, first.solver.iterations) == (method, 4)
    assert orders_of(first) == orders_of(again)


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"haco-location"}))  # that one nearly always ends alike
def test_another_seed_gives_another_plan(method):
    one, other = (solve(plain_problem(method, 60, max_iterations=1, seed=seed)) for seed in (1, 2))
    assert orders_of(one) != orders_of(other)


def endless(method):
    return {"rounds" if method == "haco-location" else "iterations": 10**12}


@each_method
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_the_time_limit_ends_a_search_that_would_not_end_and_everyone_is_served(method, time_limit):
    plan = solve(plain_problem(method, 60, time_limit=time_limit, parameters=endless(method)))
    assert sum(map(len, orders_of(plan))) == 60


@each_method
def test_progress_only_improves_and_stop_gives_the_best_so_far(method):
    costs = []

    def watch(progress):
        costs.append(progress.cost)
        assert sum(len(route["stops"]) for route in progress.routes()) == 30
        return len(costs) == 3

    problem = parse_problem(plain_problem(method, 30, time_limit=10**6, parameters=endless(method)))
    costs.append(plan_of(open_plan(problem, "plan", watch=watch)).cost)
    assert len(costs) == 4
    assert all(later <= earlier + 1e-6 for earlier, later in itertools.pairwise(costs))


@each_method
def test_what_a_limited_fleet_cannot_carry_is_left_out(method):
    problem = plain_problem(method, 12, max_iterations=4)
    problem["vehicles"][0] |= {"count": 2, "capacity": 4}
    for customer in problem["customers"]:
        customer["demand"] = 1
    assert [order.reason for order in solve(problem).unassigned] == ["fleet_full"] * 4


@each_method
def test_every_stop_at_the_depot_divides_by_no_zero(method):
    problem = plain_problem(method, 12, max_iterations=4)
    for customer in problem["customers"]:
        customer["location"] = problem["depots"][0]["location"]
    plan = solve(problem)
    assert (plan.cost, plan.unassigned) == (0, [])


@each_method
def test_a_warm_start_is_never_made_worse(method):
    good = solve(plain_problem("haco-open", 40, max_iterations=10))
    routes = good.model_dump(mode="json")["routes"]
    assert solve(plain_problem(method, 40, max_iterations=1) | {"initial_routes": routes}).cost <= good.cost + 1e-9


@pytest.mark.parametrize(
    ("method", "switch"),
    [
        ("haco-multi-depot", {"mutation": False}),
        ("haco-multi-depot", {"two_opt": False}),
        ("haco-time-windows", {"mutation": False}),
        ("haco-time-windows", {"adaptive_evaporation": False}),
        ("eaco", {"k_means": False}),
        ("eaco", {"min_trail": 0.5}),
        ("eaco", {"crossover": False}),
        ("eaco", {"two_opt": False}),
    ],
)
def test_each_switch_changes_the_search(method, switch):
    common = {"ants": 3, "stagnation": 1} if method == "haco-time-windows" else {}
    problems = (
        plain_problem(method, 60, max_iterations=25, seed=3, parameters=common | given) for given in ({}, switch)
    )
    assert len({solve(problem).cost for problem in problems}) == 2


@pytest.mark.slow
def test_location_gains_by_its_random_moves_and_again_by_keeping_more_cuts():
    def cost(**parameters):
        common = {"iterations_per_node": 0} | parameters
        plans = (
            solve(plain_problem("haco-location", 50, seed, max_iterations=20, parameters=common)) for seed in (1, 2)
        )
        return sum(plan.cost for plan in plans)

    assert cost() < cost(kept_cuts=1) < cost(kept_cuts=1, random_moves=0)


def test_plain_ants_are_far_worse_within_narrow_bounds_on_their_trails():
    plain = {"k_means": False, "crossover": False, "two_opt": False}
    wide, narrow = (solve(plain_problem("eaco", 40, parameters=plain | given)) for given in ({}, {"min_trail": 0.5}))
    assert wide.cost < 0.8 * narrow.cost


def test_location_opens_only_the_depot_that_is_cheapest_in_all():
    problem = plain_problem("haco-location", 20, max_iterations=2)
    sites = {"dear": (50, 5000), "good": (45, 100), "far": (400, 1)}
    problem["depots"] = [{"id": n, "location": {"x": x, "y": 50}, "opening_cost": c} for n, (x, c) in sites.items()]
    problem["vehicles"] = [problem["vehicles"][0] | {"id": name, "depot": name} for name in sites]
    assert solve(problem).open_depots == ["good"]


def test_the_catalog_compiles_nothing_until_a_search_is_loaded():
    script = "import sys, antroute.live; print([name for name in sys.modules if name.startswith('numba')])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"
