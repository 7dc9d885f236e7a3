"""Profiles, hubs, the place of goods and ranks, against trying every route. Vehicles may be under way."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from antroute.algorithms.haco import geography
from antroute.algorithms.haco.run import prepare, search
from antroute.algorithms.interface import Budget
from antroute.algorithms.task import RELOAD, Step, Task, Tour, UnderWay
from antroute.records import Visit
from antroute.travel import Plane, Sphere, Table
from tests.algorithms.parts import ONE_LOAD, depot_at, order_of, vehicles_at

DEPOTS = 3
RULES = "profiles", "hubs", "sources", "ranks", "under_way"


def drawn(seed, orders, rules, vehicles=2, trips=3, capacity=2):
    """Each order is one parcel from a depot. No depot lies on a shortcut."""
    draw, size = random.Random(seed), DEPOTS + orders
    points = [(draw.uniform(0, 1), draw.uniform(0, 1)) for _ in range(size)]

    def blocks(*weights):
        return (np.abs(np.array(points)[:, None] - points) * weights).sum(axis=2)

    networks = (
        {None: Plane(points), "bike": Plane(points, 0.5, "up", 2)},
        {None: Sphere(points, 10, 1.3), "bike": Sphere(points, 4, 1.1)},
        {None: Table(blocks(1, 3), blocks(2, 2)), "bike": Table(*[blocks(3, 1)] * 2)},
    )[seed % 3]

    def maybe(rule, *choices):
        return draw.choice((None, *choices)) if rule in rules else None

    def vehicle(number):
        depot, hub = draw.randrange(DEPOTS), draw.choice((None, 0, 1))
        on_the_road = UnderWay(draw.randrange(size), 0, rank=maybe("ranks", 1))
        past = on_the_road if hub is None else UnderWay(hub, 0, loading=True, loading_at=hub)
        return vehicles_at(
            depot,
            capacity=(capacity,),
            end=depot,
            max_trips=trips,
            cost_per_duration=0.5,
            under_way=maybe("under_way", past, past),
            profile="bike" if "profiles" in rules and number % 2 else None,
            reload_depots=tuple(draw.sample(range(DEPOTS), draw.randint(1, 3))) if "hubs" in rules else (),
        )

    def order(place):
        parcel = order_of(str(place), (Visit(place),), delivery=(1,), rank=maybe("ranks", 1, 2) or 0)
        return replace(parcel, loaded_at=maybe("sources", None, *range(DEPOTS)))

    depots = [depot_at(place, reload_duration=draw.choice((0, 0.5))) for place in range(DEPOTS)]
    fleet, parcels = [*map(vehicle, range(vehicles))], [*map(order, range(DEPOTS, size))]
    return Task(networks[None], ONE_LOAD, depots, fleet, parcels, networks=networks)


def cost_of(task, vehicle, steps):
    """Infinite if a rule is broken."""
    record, past = task.vehicles[vehicle].record, task.vehicles[vehicle].under_way
    places, waited, load = [past.place if past else record.depot], 0, 0
    source, rank = (past.loading_at, past.rank or 0) if past else (record.depot, 0)
    for step in steps:
        if step.order < 0:
            source, rank, load = record.hubs[step.visit], 0, 0
            places, waited = [*places, source], waited + task.depots[source].record.reload_duration
            continue
        order = task.orders[step.order]
        if source is None or order.loaded_at not in (None, source) or order.record.rank < rank:
            return math.inf
        if (load := load + 1) > record.capacity[""]:
            return math.inf
        places, rank = [*places, order.visits[0].place], order.record.rank
    if sum(step.order < 0 for step in steps) >= record.max_trips:
        return math.inf
    distance, time = np.sum([task.network_of(record).leg(*leg) for leg in pairwise([*places, record.end])], axis=0)
    return distance + record.cost_per_duration * (time + waited)


def cheapest(task, vehicle, orders):
    reloads = [(), *((Step(-1, hub),) for hub in range(len(task.vehicles[vehicle].record.hubs)))]
    return min(
        cost_of(task, vehicle, [step for gap, order in zip(gaps, way, strict=True) for step in (*gap, Step(order))])
        for way in permutations(orders)
        for gaps in product(reloads, repeat=len(orders))
    )


def outcome(task, iterations):
    tours = search(task, Budget(max_iterations=iterations), {}).tours
    steps = {tour.vehicle: tour.steps for tour in tours}
    served = sum(step.order >= 0 for tour in tours for step in tour.steps)
    cost = sum(cost_of(task, vehicle, steps.get(vehicle, ())) for vehicle in range(len(task.vehicles)))
    return len(task.orders) - served, cost, tours


MIXES = [*((rule,) for rule in RULES[:-1]), ("hubs", "sources"), ("hubs", "ranks", "under_way"), RULES]


@pytest.mark.parametrize("rules", MIXES, ids=" ".join)
def test_a_few_orders_are_served_as_well_as_by_brute_force(rules, seeds=range(6)):
    for seed in seeds:
        task, best = drawn(seed, 3, rules), (math.inf,)
        for choice in product((None, 0, 1), repeat=3):
            shares = [[order for order in range(3) if choice[order] == vehicle] for vehicle in (0, 1)]
            if (cost := cheapest(task, 0, shares[0]) + cheapest(task, 1, shares[1])) < math.inf:
                best = min(best, (choice.count(None), cost))
        assert outcome(task, 3000)[:2] == pytest.approx(best), seed


@pytest.mark.parametrize("seed", range(6))
def test_a_long_day_keeps_every_rule_and_is_no_worse_as_a_start(seed):
    task = drawn(seed, 90, RULES, vehicles=8, trips=5, capacity=8)
    left_out, cost, tours = outcome(task, 1500)
    assert left_out == 0
    assert cost < math.inf
    assert outcome(replace(task, tours=tours), 0)[:2] == (0, pytest.approx(cost))


@pytest.mark.parametrize("seed", range(3))
def test_legs_that_are_computed_as_needed_give_the_same_routes(seed, monkeypatch):
    task = drawn(seed, 30, RULES, vehicles=4, capacity=8)
    looked_up = outcome(task, 500)
    monkeypatch.setattr(geography, "MOST_DENSE", 0)
    assert outcome(task, 500) == looked_up


def test_there_is_one_matrix_for_each_profile_in_use():
    for rules, matrices in ((), 1), (("profiles",), 2):
        rows, columns = prepare(drawn(2, 10, rules, vehicles=9), searching=True).instance.distance_from.shape
        assert rows == matrices * columns


def test_a_given_reload_is_dropped_where_no_vehicle_may_reload():
    task = replace(drawn(0, 2, (), trips=1), tours=[Tour(0, [Step(0), RELOAD, Step(1)])])
    assert [tour.steps for tour in outcome(task, 0)[2]] == [[Step(0), Step(1)]]


def test_a_reload_bridges_a_blocked_leg_that_ranks_insist_on():
    legs = np.ones((3, 3))
    legs[1, 2] = math.inf
    orders = [order_of(str(place), (Visit(place),), rank=place) for place in (1, 2)]
    task = Task(Table(legs, legs), ONE_LOAD, [depot_at(0)], [vehicles_at(0, end=0, max_trips=None)], orders)
    assert [len(tour.steps) for tour in search(task, Budget(max_iterations=0), {}).tours] == [3]
