from dataclasses import fields, replace

import pytest

from antroute.client import Client
from antroute.model import InputError, Unassigned, fault, parse_problem
from antroute.simulation import InProcess, read_day
from antroute.simulation.disturb import live_through
from antroute.simulation.planner import Session
from antroute.simulation.replay import report_of
from antroute.simulation.world import Disturbance
from tests.planning.plans import OPTIONS, at, customer, problem, shipment
from tests.simulation.days import UnrulyDay

CALM = Disturbance(**{each.name: 0 for each in fields(Disturbance)})


def two_vans(planner=None, tracking="reports", changes=(), **trouble):
    """One van goes east and the other west, and there is a spare."""
    parcels = [customer(f"at {x}", x, delivery=1, time_windows=[[0, abs(x) + 2]]) for x in (10, 20, -10, -20)]
    body = problem(*parcels, van={"count": 3, "capacity": 2, "shift": [0, 45]}, live={"tracking": tracking})
    day = read_day({"problem": body, "changes": list(changes)})
    session = Session(day.problem, planner or InProcess(), OPTIONS)
    return live_through(day, session, 1, replace(CALM, **trouble)), session.plan


CANCELLED_SHIPMENT_AT_A_RELOAD, RELOAD_REPORTED_BEFORE_THE_START = 1044, 1690


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(1, 25), CANCELLED_SHIPMENT_AT_A_RELOAD, RELOAD_REPORTED_BEFORE_THE_START])
def test_an_unruly_day_breaks_no_promise(seed):
    day = UnrulyDay(seed)
    road = day.play()
    assert road.broken_promises == []
    assert {each.id for each in report_of(day.session, road).refused} == set(road.unserved)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3004, 3012))
def test_nor_does_one_with_further_rules(seed):
    day = UnrulyDay(seed, rules=None)
    road = day.play()
    assert road.broken_promises == []
    assert {each.id for each in report_of(day.session, road).refused} == set(road.unserved)


def test_an_unruly_day_is_the_same_over_http(service):
    with Client(service.url) as client:
        here, there = UnrulyDay(3), UnrulyDay(3, client)
        assert here.play() == (road := there.play()) and road.broken_promises == []
    assert here.session.day == there.session.day and len(here.session.day.changes) > 20


@pytest.mark.parametrize("tracking", ["reports", "clock"])
def test_calm_drivers_keep_to_the_plan(tracking):
    road, plan = two_vans(tracking=tracking)
    assert (road.served, road.late, road.unserved, road.overtime, plan.cost) == (4, {}, [], {}, 80)
    assert road.broken_promises == ([] if tracking == "reports" else None)


def test_lateness_is_what_happened():
    road, plan = two_vans(traffic=0.5)
    shown = {stop.id: stop.lateness for route in plan.routes for stop in route.stops if stop.lateness}
    assert road.late and road.late == pytest.approx(shown)


def test_with_nobody_home_every_order_fails():
    road, _ = two_vans(nobody_home=1)
    assert road.served == 0 and len(road.failed) == 4 and road.failed_attempts >= 4 and road.broken_promises == []


def test_the_days_own_breakdown_stops_the_van_and_its_own_reports_are_left_out():
    report = {"vehicle": "van#2", "stop": "hub", "type": "start", "departure": 500}
    road, plan = two_vans(changes=[{"now": 5, "remove_vehicles": ["van#1"], "progress": [report]}])
    assert (road.served, road.breakdowns, road.broken_promises) == (2, 1, [])
    assert {each.id for each in plan.unassigned} == set(road.unserved) and len(road.unserved) == 2


def one_van(*customers, planner=None, changes=(), trouble=CALM, **fields):
    body = problem(*customers, live={"tracking": "reports"}, **fields)
    day = read_day({"problem": body, "changes": list(changes)})
    session = Session(day.problem, planner or InProcess(), OPTIONS)
    return live_through(day, session, 1, trouble), session


def test_a_calm_driver_takes_as_long_as_his_profile_the_traffic_and_the_parking_do():
    flats = [customer(name, 16, setup_duration=8, service_duration_by_vehicle={"van": 4}) for name in "ab"]
    travel = {"type": "euclidean", "profiles": {"bike": {"speed": 0.5}}}
    snow = {"now": 40, "traffic": [{"time_window": [0, 80], "speed_factor": 0.5}]}
    road, session = one_van(*flats, van={"profile": "bike", "shift": [0, 500]}, travel=travel, changes=[snow])
    stops = session.plan.routes[0].stops
    assert road.broken_promises == [] and all(stop.confirmed for stop in stops)
    assert [stop.arrival for stop in stops[1:]] == pytest.approx([32, 44, 96], abs=0.5)
    assert [period.time_window for period in session.day.in_hindsight().travel.traffic] == [(40, 80)]


def test_the_weather_changes_the_traffic_and_a_long_ride_is_counted():
    trouble = replace(CALM, weather=1, delay=1)
    road, session = one_van(shipments=[shipment("ride", 10, 30, max_ride_time=20)], trouble=trouble)
    assert sum("traffic" in change for change in session.day.changes) > 1
    assert road.broken_promises == [] and list(road.long_rides) == ["ride"]


def test_in_hindsight_a_vehicle_that_was_singled_out_keeps_its_entrys_service_time():
    body = problem(customer("a", 5, service_duration_by_vehicle={"van": 7}), van={"count": 2})
    day = read_day({"problem": body, "changes": [{"update_vehicles": [{"id": "van#2", "fixed_cost": 1}]}]})
    assert day.in_hindsight().customers[0].service_duration_by_vehicle == {"van": 7, "van (no. 2)": 7}


class Forgetful(InProcess):
    """Plans as if one field had not been given."""

    def __init__(self, field):
        super().__init__()
        self.field = field

    def solve(self, problem, /):
        def without(value):
            if isinstance(value, dict):
                return {name: without(each) for name, each in value.items() if name != self.field}
            return list(map(without, value)) if isinstance(value, list) else value

        return super().solve(parse_problem(without(problem.model_dump(mode="json", exclude_unset=True))))


@pytest.mark.parametrize("field", ["rank", "setup_duration", "traffic", "profile", "reload_depots", None])
def test_a_planner_that_forgets_a_rule_is_found_out(field):
    orders = [customer(f"at {x}", x, delivery=1, setup_duration=9, rank=-x) for x in (10, 20, 30, 40, 50, 60)]
    slow = [{"time_window": [0, 9999], "speed_factor": 0.5}]
    road, _ = one_van(
        *orders,
        planner=Forgetful(field),
        van={"capacity": 4, "max_trips": 2, "end": "open", "profile": "bike", "reload_depots": ["far"]},
        depots=[{"id": "hub", "location": at(0)}, {"id": "far", "location": at(-20)}],
        travel={"type": "euclidean", "traffic": slow, "profiles": {"bike": {"speed": 0.5}}},
    )
    assert {each.code for each in road.broken_promises} == ({"broken_rule"} if field else set())


class Liar(InProcess):
    def __init__(self, lie):
        super().__init__()
        self.lie = lie

    def change(self, plan_id, /, **parts):
        result = super().change(plan_id, **parts).model_copy(deep=True)
        if len(result.plan.routes) == 2 and 10 < result.plan.now < 20:
            self.lie(result.plan, *(route.stops for route in result.plan.routes))
        return result


def lose_an_order(plan, one, other):
    del one[2]


def serve_twice(plan, one, other):
    other.insert(3, one[2])


def swap_goods(plan, one, other):
    one[2], other[2] = other[2], one[2]


def tick_off_too_soon(plan, one, other):
    one[2] = one[2].model_copy(update={"status": "done"})


def rewrite_the_past(plan, one, other):
    one[1] = one[1].model_copy(update={"arrival": 9})


def blame(reason):
    return lambda plan, one, other: plan.unassigned.append(Unassigned(id=one.pop(2).id, reason=reason, detail=""))


def refuse(plan, one, other):
    raise InputError([fault(("progress", 0), "no")])


@pytest.mark.parametrize(
    ("lie", "code"),
    [
        (lose_an_order, "not_once"),
        (serve_twice, "not_once"),
        (swap_goods, "not_on_board"),
        (tick_off_too_soon, "untrue_past"),
        (rewrite_the_past, "untrue_past"),
        (blame("failed"), "untrue_reason"),
        (blame("stranded"), "untrue_reason"),
        (blame("skills"), "untrue_reason"),
        (blame("traffic"), "untrue_reason"),
        (refuse, "refused"),
    ],
)
def test_a_planner_that_lies_is_found_out(lie, code):
    road, _ = two_vans(Liar(lie))
    assert code in {each.code for each in road.broken_promises}
