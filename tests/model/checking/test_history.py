import pytest

from antroute.model import InputError, parse_problem
from antroute.planning import open_plan
from tests.planning.plans import at, customer, problem, shipment

VAN = {"capacity": 4, "shift": ["08:00", "18:00"]}


def faults(*days, **fields):
    with pytest.raises(InputError) as refusal:
        parse_problem(problem(van=VAN, live={"dispatch": "anticipate", "history": list(days)}, **fields))
    return [(each.pointer, each.id) for each in refusal.value.errors]


def arrival(*customers, now="09:00", **fields):
    return {"now": now, "customers": list(customers)} | fields


@pytest.mark.parametrize(
    ("order", "field"),
    [
        (customer("b", 1, delivery=-1), "delivery"),
        (customer("b", 1, delivery={"kg": 1}), "delivery"),
        (customer("b", 1, release_time=500), "release_time"),
        (customer("b", 1, colour="red"), "colour"),
        ({"id": "b", "location": {"lat": 52, "lon": 13}}, "location"),
    ],
)
def test_a_fault_names_the_day_the_arrival_the_order_and_the_field(order, field):
    day = [arrival(customer("a", 1)), arrival(customer("c", 2), order, now="10:00")]
    assert faults([], day) == [(f"/live/history/1/1/customers/1/{field}", "b")]


def test_an_id_stands_once_in_a_day():
    day = [arrival(customer("a", 1)), arrival(shipments=[shipment("a", 1, 2)])]
    assert faults(day) == [("/live/history/0/1/shipments/0/id", "a")]


def test_an_arrival_needs_a_time_of_day():
    assert faults([{"customers": []}]) == [("/live/history/0/0/now", None)]
    assert faults([arrival(now=540)]) == [("/live/history/0/0/now", None)]


def test_a_past_order_lies_in_todays_matrix():
    depots, travel = [{"id": "hub", "location": {"index": 0}}], {"type": "matrix", "durations": [[0, 1], [1, 0]]}
    day = [arrival({"id": "a", "location": {"index": 2}})]
    assert faults(day, depots=depots, travel=travel) == [("/live/history/0/0/customers/0/location/index", "a")]


def test_days_may_share_ids_have_dates_and_name_vehicles_that_are_gone():
    order = customer("a", 1, allowed_vehicles=["sold"], skills=["crane"])
    days = [[arrival(order)], [arrival(order, now="2030-05-17T09:00:00+02:00")], []]
    body = problem({"id": "a", "location": at(1)}, van=VAN, live={"dispatch": "anticipate", "history": days})
    assert len(open_plan(parse_problem(body), "plan").carriers) == 1


def test_earlier_plans_need_the_service():
    with pytest.raises(InputError, match="/live/history_plans"):
        open_plan(parse_problem(problem(live={"history_plans": ["yesterday"]})), "plan")
