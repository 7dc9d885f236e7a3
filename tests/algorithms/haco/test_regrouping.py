"""More freedom never makes a plan dearer. No optimum need be known: the narrower problem's plan is a bound."""

import pytest

import antroute
from tests.algorithms.haco.rivals import DIFFERENCES, Rivals
from tests.planning.plans import Live, customer, problem

OPTIONS = {"max_iterations": 30_000, "time_limit": 300}
NOISE = 1.01
SHAPES = {
    "30": {"orders": 30},
    "windows": {"orders": 60, "windows": True},
    "shipments": {"orders": 30, "shipments": True},
    "300": {"orders": 300},
}
pytestmark = pytest.mark.slow


def cost(body, complete=True):
    plan = antroute.solve(body | {"options": OPTIONS | ({"max_iterations": 10_000} if "shipments" in body else {})})
    assert not (complete and plan.unassigned)
    return plan.cost


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("difference", DIFFERENCES)
def test_a_further_kind_of_vehicle_never_makes_a_plan_dearer(difference, shape):
    rivals = Rivals(list(SHAPES).index(shape), difference, **SHAPES[shape])
    alone = min(cost(rivals.problem(kind)) for kind in (rivals.lesser, rivals.greater))
    assert cost(rivals.problem(rivals.lesser + rivals.greater)) <= NOISE * alone


@pytest.mark.parametrize("shape", SHAPES)
def test_making_orders_optional_never_makes_a_plan_dearer(shape):
    """Even where an order's skip cost is little more than its share of the plan, and far less than a vehicle."""
    rivals = Rivals(7, "size", **SHAPES[shape])
    required = cost(rivals.problem(rivals.greater))
    for worth in 1.15, 50:
        optional = rivals.problem(rivals.greater, skip_cost=worth * required / len(rivals.orders))
        assert cost(optional, complete=False) <= NOISE * required


@pytest.mark.parametrize(
    ("difference", "limit", "shape"),
    [
        ("size", "capacity", "300"),
        ("size", "count", "shipments"),
        ("shift", "max_duration", "windows"),
        ("trips", "max_trips", "30"),
    ],
)
def test_loosening_a_limit_never_makes_a_plan_dearer(difference, limit, shape):
    rivals = Rivals(11, difference, **SHAPES[shape])
    greater = rivals.greater[0] | {"count": 1}
    tight = cost(rivals.problem([*rivals.lesser, greater]))
    assert cost(rivals.problem([*rivals.lesser, greater | {limit: 2 * greater[limit]}])) <= NOISE * tight


@pytest.mark.parametrize("shape", ["windows", "shipments"])
@pytest.mark.parametrize("difference", ["size", "skills"])
def test_a_vehicle_that_joins_a_live_plan_takes_over_where_that_pays(difference, shape):
    rivals = Rivals(3, difference, **SHAPES[shape])
    greater = rivals.greater[0] | {"fixed_cost": 350}
    live = Live(rivals.problem(rivals.lesser) | {"options": OPTIONS, "live": {"reassignment_cost": 0}})
    before = live.plan["cost"]
    live.change(add_vehicles=[greater], options=OPTIONS)
    assert live.plan["cost"] <= NOISE * cost(rivals.problem([greater])) < before


def test_vehicles_that_each_have_their_own_price_count_as_kinds_all_the_same():
    rivals = Rivals(2, "size", 180)
    vans = [rivals.lesser[0] | {"id": f"van{n}", "count": 1, "capacity": 15, "fixed_cost": 300 + n} for n in range(30)]
    trucks = [vans[0] | {"id": f"truck{n}", "capacity": 60 + n, "fixed_cost": 700 + n} for n in range(4)]
    assert cost(rivals.problem(vans + trucks)) <= NOISE * cost(rivals.problem(trucks))


def test_optional_orders_that_pay_only_for_the_dearer_kind_of_vehicle_get_it():
    van = {"id": "van", "depot": "hub", "count": None, "capacity": 15, "fixed_cost": 100}
    truck = van | {"id": "truck", "capacity": 60, "fixed_cost": 250}
    orders = [order | {"delivery": 1} for order in village("east", 1, 0, 200, 5)]
    plan = antroute.solve(problem(*orders, vehicles=[van, truck], options=OPTIONS))
    assert len(plan.routes) == 3 and len(plan.unassigned) == 20


def village(name, x, y, size, skip_cost):
    return [customer(f"{name}{n}", x + n % 5 / 10, y + n // 5 / 10, skip_cost=skip_cost) for n in range(size)]


def test_of_several_villages_exactly_those_that_pay_for_their_detour_are_served():
    paying = village("east", 100, 0, 60, 5) + village("west", -100, 0, 60, 5)
    losing = village("north", 0, 300, 60, 5) + village("south", 0, -300, 60, 5)
    plan = antroute.solve(problem(*paying, *losing, options=OPTIONS))
    assert {order.id for order in plan.unassigned} == {order["id"] for order in losing}


def test_optional_orders_that_arrive_while_a_van_is_out_get_the_second_van_that_they_pay_for():
    live = Live(problem(customer("first", -50), van={"count": 2, "fixed_cost": 100, "shift": [0, 260]}))
    live.change(now=1, customers=village("east", 100, 0, 80, 5), options=OPTIONS)
    assert len(live.plan["routes"]) == 2 and not live.plan["unassigned"]
