"""Time in the kernels against the timetable and its checker, and against trying every departure and position."""

import math
import random

import numpy as np
import pytest

import antroute
from antroute.algorithms.haco import run
from antroute.algorithms.haco.routing import Routing
from antroute.kernels.haco.routes import TRIAL
from tests.kernels.haco.days import Day

SEEDS = [range(first, first + 50) for first in range(0, 200, 50)]


def sequences(seeds, **options):
    for seed in seeds:
        day = Day(seed, orders=6, **options)
        for count in range(1, 6):
            yield day, day.sequence(day.draw.sample(range(6), count))


@pytest.mark.parametrize("crooked", [False, True])
@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_the_timetable_agrees_on_what_is_feasible_and_what_it_costs(seeds, crooked):
    verdicts = set()
    for day, steps in sequences(seeds, crooked=crooked):
        cost, departure = day.by_kernels(steps)
        assert cost == pytest.approx(day.by_timetable(steps, departure), abs=1e-4), day.rules
        verdicts.add(cost < math.inf)
    assert verdicts == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("seeds", SEEDS[:2], ids=str)
def test_no_time_of_leaving_is_better_unless_it_adds_lateness(seeds):
    for day, steps in sequences(seeds):
        cost, least = day.by_kernels(steps)[0], day.by_brute_force(steps)
        assert (cost < math.inf) == (least < math.inf), day.rules
        assert cost == pytest.approx(least, abs=1e-4) or ({"soft", "paid"} <= day.rules and cost > least), day.rules


@pytest.mark.parametrize("crooked", [False, True])
@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_an_order_is_inserted_if_any_position_is_feasible_and_at_the_cheapest(seeds, crooked):
    inserted = 0
    for day, steps in sequences(seeds, crooked=crooked):
        if day.by_kernels(steps)[0] == math.inf:
            continue
        order = min({*range(6)} - {step.order for step in steps})
        searcher, stop, least = day.searcher, day.steps_of(order)[0], day.cheapest_with(steps, order)
        searcher.adopt(Routing.listing(searcher.instance, [(0, day.nodes(steps))]))
        searcher.insert(np.array(day.nodes([stop])))
        if least < math.inf:
            inserted += 1
            assert day.nodes([stop])[0] not in searcher.left_out(), day.rules
            # Positions are ranked as if a further stop saved nothing, which under these rules it may.
            may_save = crooked or day.rules & {"any_depot", "release"} or {"soft", "paid"} <= day.rules
            assert may_save or searcher.kept_routing().cost <= least + 1e-4, day.rules
    assert inserted > 50


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_the_route_that_ants_leave_behind_passes_the_checker_at_its_cost(seeds):
    for seed in seeds:
        day = Day(seed, orders=14, crooked=seed % 3 == 0)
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
                assert cost == pytest.approx(day.by_timetable(steps, departure), abs=1e-4), day.rules


@pytest.mark.slow
def test_a_route_with_too_many_ways_to_keep_them_all_is_still_judged_rightly():
    def fewest(instance):
        return int(np.diff(instance.first_break).max())

    dearer = 0
    roomy, cramped = (sequences(range(100), without="limit", most_labels=most) for most in (None, fewest))
    for (day, steps), (cramped_day, _) in zip(roomy, cramped, strict=True):
        (least, _), (cost, departure) = day.by_kernels(steps), cramped_day.by_kernels(steps)
        assert (cost < math.inf) == (least < math.inf), day.rules
        assert day.by_timetable(steps, departure) <= cost + 1e-4, day.rules
        dearer += cost > least + 1e-4
    assert dearer, "no label that mattered was dropped"


def long_days(seed):
    """Routes of 20 stops and more, under a random half of the rules."""
    draw = random.Random(seed)
    rules = {rule for rule in ("paid", "breaks", "several", "soft", "release", "reloads") if draw.random() < 0.6}

    def customer(number):
        hours = sorted(draw.sample(range(0, 900, 100), 3 if "several" in rules else 1))
        return (
            {"id": number, "location": {"x": draw.uniform(0, 60), "y": draw.uniform(0, 60)}, "service_duration": 8}
            | {"time_windows": [[hour, hour + (60 if "several" in rules else 300)] for hour in hours]}
            | {draw.choice(("delivery", "delivery", "pickup")): draw.randint(1, 5)}
            | ({"lateness_cost": draw.choice((0.1, 5))} if "soft" in rules and number % 2 else {})
            | ({"release_time": hours[0] / 2} if "release" in rules and number % 5 == 0 else {})
        )

    breaks = [{"id": at, "time_window": [at, at + draw.choice((0, 150))], "duration": 20} for at in (200, 300, 600)]
    van = {"id": "van", "depot": "hub", "count": 4, "capacity": 40 if "reloads" in rules else 70}
    van |= {"cost_per_duration": 0.5, "max_duration": 800} if "paid" in rules else {}
    van |= {"breaks": breaks if "breaks" in rules else [], "max_trips": 3 if "reloads" in rules else 1}
    depot = {"id": "hub", "location": {"x": 30, "y": 30}}
    return {"depots": [depot], "vehicles": [van], "customers": [customer(number) for number in range(80)]}


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_of_long_routes_costs_what_the_search_took_it_to(seed, monkeypatch):
    costs, solution_of = [], run.solution_of

    def noting_costs(encoding, searcher, routes, iterations):
        costs.clear()  # of the search that warms up
        for route in routes:
            assert searcher.departure(*route) is not None
            costs.append(searcher.routes.cost[TRIAL])
        return solution_of(encoding, searcher, routes, iterations)

    monkeypatch.setattr(run, "solution_of", noting_costs)
    plan = antroute.solve(long_days(seed) | {"options": {"max_iterations": 300}})
    assert sorted(route.cost for route in plan.routes) == pytest.approx(sorted(costs), abs=1e-2)
