"""Reports as they really arrive, on plans small enough to work out by hand. Speed is 1, so distance is time."""

from itertools import permutations

import pytest

from antroute.live import order_status
from antroute.model import InputError
from tests.planning.plans import Live, at, customer, problem, shipment

REPORTS = {"tracking": "reports"}


def parcels(van=None, **fields):
    """A van with an open route takes a parcel to each of a, b and c, at 10, 20 and 30."""
    orders = (customer(name, x, delivery=1, service_duration=5) for name, x in zip("abc", (10, 20, 30), strict=True))
    return Live(problem(*orders, van={"end": "open", "shift": [0, 500]} | (van or {}), **fields))


def left(stop, time, vehicle="van", **fields):
    return {"vehicle": vehicle, "stop": stop, "departure": time} | fields


def shown(live, *fields, vehicle="van"):
    return [tuple(stop.get(field) for field in ("id", *fields)) for stop in live.stops(vehicle)]


def refusal(live, **change):
    before = live.plan
    with pytest.raises(InputError) as raised:
        live.change(**change)
    assert live.plan == before
    [fault] = raised.value.errors
    return fault.pointer, fault.message


def test_by_reports_the_stops_that_a_driver_passed_over_are_still_owed():
    live = parcels(live=REPORTS)
    live.change(now=35, progress=[left("hub", 0), left("c", 35)])
    assert shown(live, "start", "confirmed")[1:] == [("c", 30, True), ("b", 45, False), ("a", 60, False)]


def test_by_the_clock_they_count_as_done_with_a_warning_until_a_report_says_otherwise():
    live = parcels()
    answer = live.change(now=35, progress=[left("c", 35)])
    assert shown(live, "status", "confirmed")[1:] == [("a", "done", False), ("b", "done", False), ("c", "done", True)]
    assert [(each["code"], each["id"]) for each in answer["warnings"]] == [("passed_over", "a"), ("passed_over", "b")]
    live.change(now=50, progress=[left("b", 50)])
    assert (live.ids(), [each["id"] for each in live.plan["warnings"]]) == (["hub", "a", "c", "b"], ["a"])


@pytest.mark.parametrize("order", list(permutations(range(4))))
def test_reports_give_the_same_day_in_whatever_order_and_however_often_they_come(order):
    live, reports = (
        parcels(live=REPORTS),
        [left("hub", 2), left("b", 30), left("a", 45, outcome="failed"), left("c", 70)],
    )
    for number in (*order, order[0]):
        live.change(now=80, progress=[reports[number]])
    assert shown(live, "departure", "outcome", "load") == [
        ("hub", 2, None, 3),
        ("b", 30, "served", 2),
        ("a", 45, "failed", 2),
        ("c", 70, "served", 1),
    ]
    assert live.reasons == {"a": "failed"}


@pytest.mark.parametrize("tick", [None, 30])
def test_a_report_beats_what_the_clock_assumed(tick):
    vehicles = [{"id": "van", "depot": "hub", "end": "open"}, {"id": "spare", "depot": "hub", "fixed_cost": 50}]
    others = (customer(name, x, time_windows=[[0, 100]]) for name, x in (("b", 20), ("c", 30)))
    live = Live(problem(customer("a", 10), *others, vehicles=vehicles))
    live.change(now=tick)
    live.change(now=31, progress=[left("a", 200)])
    assert (shown(live, "status"), live.stop("b")["start"]) == ([("hub", "done"), ("a", "committed")], 51)


def test_a_silent_vehicle_is_on_its_way_to_its_next_stop_and_later_times_slide():
    live = parcels(live=REPORTS)
    live.change(now=100)
    assert shown(live, "start", "status")[1:] == [("a", 100, "committed"), ("b", 115, "planned"), ("c", 130, "planned")]


def test_a_vehicle_stays_where_it_has_arrived_until_it_reports_leaving():
    live = parcels(live=REPORTS)
    live.change(now=12, progress=[{"vehicle": "van", "stop": "a", "arrival": 12}])
    live.change(now=40)
    assert shown(live, "arrival", "departure", "status")[1:3] == [("a", 12, 40, "committed"), ("b", 50, 55, "planned")]
    live.change(now=44, progress=[left("a", 42)])
    assert shown(live, "arrival", "departure", "status")[1:3] == [("a", 12, 42, "done"), ("b", 52, 57, "committed")]


def test_an_outcome_alone_settles_the_stop_and_the_departure_may_follow():
    live = parcels(live=REPORTS)
    live.change(now=14, progress=[{"vehicle": "van", "stop": "a", "outcome": "failed"}])
    assert live.reasons == {"a": "failed"}
    live.change(now=20, progress=[left("a", 19, outcome="failed")])
    assert shown(live, "departure")[1:3] == [("a", 19), ("b", 34)]


def test_a_van_with_hours_in_hand_takes_other_work_first():
    live = Live(problem(customer("a", 10), customer("b", 20, time_windows=[[400, 450]])))
    live.change(now=10, progress=[left("a", 10)])
    live.change(now=20, customers=[customer("n", 15, time_windows=[[0, 100]])])
    assert (live.stop("a")["departure"], live.stop("n")["start"], live.stop("b")["start"]) == (10, 25, 400)


def test_a_van_that_has_left_for_a_stop_is_there_at_once_when_its_window_moves_forward():
    live = Live(problem(customer("a", 10), customer("b", 20, time_windows=[[400, 450]])))
    live.change(now=10, progress=[left("a", 10)])
    live.change(now=30, update_orders=[{"id": "b", "time_windows": [[30, 100]]}])
    assert shown(live, "start")[2:] == [("b", 30), ("hub", 50)]


def test_an_estimate_at_the_depot_loads_nothing():
    live = parcels()
    live.change(now=5)
    spare = {"id": "spare", "depot": "hub"}
    live.change(now=6, progress=[left("hub", 60)], remove_vehicles=["van"], add_vehicles=[spare])
    assert ([route["vehicle"] for route in live.plan["routes"]], live.reasons) == (["spare"], {})


def test_a_failed_delivery_keeps_its_goods_and_waits_for_an_update():
    live = parcels()
    answer = live.change(now=15, progress=[left("a", 15, outcome="failed")])
    assert [(each["id"], each["reason"]) for each in answer["changes"]] == [("a", "failed")]
    assert (live.stops()[1]["load"], order_status(live.state, "a").goods_at) == (3, "van")
    live.change(now=16, update_orders=[{"id": "a", "time_windows": [[100, 200]]}])
    assert [(stop["start"], stop.get("outcome")) for stop in live.stops() if stop["id"] == "a"] == [
        (10, "failed"),
        (100, None),
    ]


def test_failed_goods_ride_back_and_then_leave_from_that_depot_alone():
    depots = [{"id": "hub", "location": at(0)}, {"id": "near", "location": at(12)}]
    vehicles = [
        {"id": "van", "depot": "hub", "shift": [0, 500]},
        {"id": "other", "depot": "near", "shift": [50, 500], "fixed_cost": 99},
    ]
    live = Live(problem(customer("a", 10, delivery=1), depots=depots, vehicles=vehicles))
    live.change(now=10, progress=[left("a", 10, outcome="failed")])
    live.change(now=30, update_orders=[{"id": "a"}])
    assert (live.reasons, order_status(live.state, "a").goods_at) == ({"a": "vehicle_unavailable"}, "hub")
    assert live.change(add_vehicles=[{"id": "next", "depot": "hub"}])["assigned"][0]["vehicle"] == "next"


def test_a_trip_that_left_early_has_only_what_it_had_been_told_to_load():
    live = parcels(van={"shift": [50, 500]}, live=REPORTS)
    live.change(now=30, customers=[customer("new", 15, delivery=4)])
    assert live.stops()[0]["load"] == 7
    live.change(now=35, progress=[left("hub", 20)])
    assert (live.stops()[0]["load"], live.reasons) == (3, {"new": "vehicle_unavailable"})


def test_of_two_vans_told_to_load_an_order_the_first_to_leave_has_it():
    live = parcels(van={"count": 2, "shift": [50, 500]}, live=REPORTS)
    live.change(now=30, move=[{"order": "c", "vehicle": "van#2"}])
    live.change(now=31, unpin=["c"], options={"time_limit": 0})
    live.change(now=60, progress=[left("hub", 20, "van#1")])
    assert (live.ids("van#1"), live.stops("van#2")[0]["load"]) == (["hub", "a", "b", "c"], 0)


def test_goods_go_back_to_the_second_van_when_the_first_turns_out_to_have_left_without_them():
    live = parcels(van={"count": 2}, live=REPORTS | {"dispatch": "hold"})
    live.change(now=30, move=[{"order": "c", "vehicle": "van#2"}], pin=["a", "b"], options={"time_limit": 0})
    live.change(now=31, unpin=["c"], options={"time_limit": 0})
    live.change(now=51, progress=[left("hub", 50, "van#2")], options={"time_limit": 0})
    live.change(now=52, progress=[left("a", 41, "van#1", arrival=36)])  # as if it had left before c was moved
    assert (live.stops("van#1")[0]["load"], live.stops("van#2")[0]["load"]) == (3, 0)
    live.change(now=53, progress=[left("hub", 32, "van#1")])
    assert (live.stops("van#1")[0]["load"], live.stops("van#2")[0]["load"]) == (2, 1)
    assert "c" in live.ids("van#2") and not live.reasons


def test_a_stop_that_was_moved_or_cancelled_meanwhile_is_accepted():
    live = Live(problem(customer("a", 10), customer("b", 20), customer("c", 30), van={"count": 2}, live=REPORTS))
    live.change(now=5, move=[{"order": "b", "vehicle": "van#2"}], cancel=["c"])
    answer = live.change(now=40, progress=[left("b", 25, "van#1"), left("c", 35, "van#1")])
    assert answer["changes"] == [{"id": "b", "from_vehicle": "van#2", "to_vehicle": "van#1", "reason": "reported"}]
    assert shown(live, "status", vehicle="van#1")[1:3] == [("b", "done"), ("c", "done")]
    assert shown(live, "status", vehicle="van#2")[1] == ("b", "cancelled")


def test_a_delivery_implies_the_pickup_and_the_reload_whose_reports_are_still_to_come():
    orders = (
        customer("a", 10, delivery=1, time_windows=[[0, 10]]),
        customer("b", -10, delivery=1, time_windows=[[25, 500]]),
    )
    body = problem(*orders, van={"capacity": 1, "max_trips": 2}, shipments=[shipment("s", -11, -12)], live=REPORTS)
    live = Live(body)
    live.change(now=60, progress=[left("a", 10), left("b", 30), left("s", 40, type="delivery")])
    assert [(stop["type"], stop["confirmed"]) for stop in live.stops() if stop["status"] == "done"] == [
        ("start", False),
        ("customer", True),
        ("reload", False),
        ("customer", True),
        ("pickup", False),
        ("delivery", True),
    ]


def test_a_second_account_of_a_confirmed_stop_only_keeps_the_vehicle_back():
    live = parcels()
    live.change(now=15, progress=[left("a", 15)])
    answer = live.change(now=22, progress=[left("a", 22)])
    assert (live.stop("a")["departure"], live.stop("b")["start"]) == (15, 32)
    assert [each["code"] for each in answer["warnings"]] == ["conflicting_report"]


@pytest.mark.parametrize(
    ("report", "pointer", "cause"),
    [
        (left("nowhere", 20, "van#1"), "stop", "no stop 'nowhere'"),
        (left("a", 20, "van"), "vehicle", "several vehicles"),
        (left("a", 20, "van#2"), "stop", "was served by 'van#1'"),
        (left("b", 20, "van#2"), "stop", "are on 'van#1'"),
        (left("b", 1, "van#1"), "departure", "reported leaving its depot"),
        (left("b", 13, "van#1"), "departure", "at another stop"),
        (left("a", 15, "van#1", outcome="failed"), "outcome", "never changes"),
        (left("hub", 19, "van#1", outcome="failed"), "outcome", "only an order's stop"),
        ({"vehicle": "van#1", "stop": "b", "arrival": 99}, "arrival", "after the plan's clock"),
        ({"vehicle": "van#1", "location": {"index": 1}}, "location", "needs 'x' and 'y'"),
    ],
)
def test_the_impossible_is_refused_with_its_cause(report, pointer, cause):
    live = parcels(van={"count": 2})
    live.change(now=15, progress=[left("hub", 2, "van#1"), left("a", 15, "van#1", arrival=12)])
    found, message = refusal(live, now=20, progress=[report])
    assert (found, cause in message) == (f"/progress/0/{pointer}", True)


def position(x, y=0, **fields):
    return {"vehicle": "van", "location": at(x, y)} | fields


@pytest.mark.parametrize("tracking", ["clock", "reports"])
def test_times_follow_from_a_position_without_a_search(tracking):
    live = parcels(live={"tracking": tracking})
    answer = live.change(now=30, progress=[position(4)])
    assert shown(live, "start")[1:] == [("a", 36), ("b", 51), ("c", 66)]
    assert (answer["plan"]["solver"]["iterations"], answer["cost_change"]) == (0, 0)
    assert live.plan["positions"] == [{"vehicle": "van", "location": at(4), "time": 30}]


def test_a_vehicle_is_diverted_from_its_position():
    live = Live(problem(customer("a", 100), van={"end": "open"}))
    live.change(now=40, progress=[position(40)])
    live.change(now=41, customers=[customer("n", 40, 25, time_windows=[[0, 70]])])
    assert (shown(live, "departure"), live.plan["distance"]) == ([("hub", 0), ("n", 66), ("a", 131)], 130)


def test_a_position_that_makes_a_later_stop_late_hands_it_on():
    live = Live(problem(customer("a", 10), customer("b", 20, time_windows=[[0, 50]]), van={"end": "open"}))
    live.change(now=1, add_vehicles=[{"id": "quick", "depot": "hub", "fixed_cost": 99, "speed_factor": 9}])
    assert live.change(now=40, progress=[position(1)])["changes"][0]["to_vehicle"] == "quick"


def test_by_the_clock_a_stream_of_positions_takes_a_van_through_its_stops():
    def place(metres):
        return {"lat": 52.5 + metres / 111_195, "lon": 13.4}

    orders = [
        {"id": name, "location": place(metres), "service_duration": 120} for name, metres in (("a", 2000), ("b", 4000))
    ]
    travel = {"type": "haversine", "speed_kmh": 36, "detour_factor": 1}
    live = Live(problem(*orders, depot={"location": place(0)}, van={"end": "open"}, travel=travel))
    for now in range(10, 700, 10):  # it stays 300 s at a
        metres = 10 * min(now, 200) + 10 * max(0, now - 500)
        live.change(now=now, progress=[{"vehicle": "van", "location": place(metres)}])
        assert live.stop("a")["status"] != "done" or now > 300
    assert (live.stop("a")["status"], live.stop("b")["start"]) == ("done", pytest.approx(700, abs=35))


def test_in_a_matrix_a_position_is_an_index():
    travel = {"type": "matrix", "durations": [[0, 10, 4], [10, 0, 7], [4, 7, 0]]}
    live = Live(problem({"id": "a", "location": {"index": 1}}, depot={"location": {"index": 0}}, travel=travel))
    live.change(now=8, progress=[{"vehicle": "van", "location": {"index": 2}, "time": 6}])
    assert live.stop("a")["start"] == 13


def test_a_collection_that_no_longer_fits_after_a_failed_delivery_goes_to_another_van():
    orders = customer("a", 10, delivery=5, time_windows=[[0, 10]]), customer("b", 20, pickup=5)
    live = Live(problem(*orders, van={"capacity": 5, "count": 2}, live={"commit_horizon": 30}))
    live.change(now=10, progress=[left("a", 10, "van#1", outcome="failed")])
    assert (live.ids("van#1"), live.ids("van#2")) == (["hub", "a", "hub"], ["hub", "b", "hub"])


@pytest.mark.parametrize("tracking", ["clock", "reports"])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_an_arrival_and_the_departure_of_a_later_call_at_the_depot_are_told_apart_by_what_lay_between(tracking, order):
    orders = [
        customer(name, 10, delivery=1, time_windows=[[due, due + 8]]) for name, due in (("a", 10), ("b", 35), ("c", 60))
    ]
    live = Live(problem(*orders, van={"capacity": 1, "max_trips": 3}, live={"tracking": tracking}))
    hub = {"vehicle": "van", "stop": "hub"}
    live.change(now=21, progress=[left("a", 10), hub | {"arrival": 20}])
    live.change(now=51, progress=[hub | {"departure": 50}])
    between = [hub | {"departure": 25}, left("b", 35), hub | {"arrival": 45}]
    for index in order:
        live.change(now=52, progress=[between[index]])
    assert shown(live, "departure", "confirmed")[2:5] == [("hub", 25, True), ("b", 35, True), ("hub", 50, True)]
    assert ([stop["arrival"] for stop in live.stops()[2:5:2]], live.ids()[5:]) == ([20, 45], ["c", "hub"])


def test_the_later_of_two_calls_at_the_depot_that_were_taken_for_one_gets_its_own_arrival_back():
    orders = [customer(name, 10, delivery=1, time_windows=[[due, due + 8]]) for name, due in (("a", 10), ("b", 35))]
    live = Live(problem(*orders, van={"capacity": 1, "max_trips": 3}, live={"tracking": "reports"}))
    hub = {"vehicle": "van", "stop": "hub"}
    live.change(now=21, progress=[left("a", 10), hub | {"arrival": 20}])
    live.change(now=25, progress=[hub | {"arrival": 24, "departure": 25}])
    live.change(now=26, progress=[hub | {"departure": 22}])
    assert shown(live, "arrival", "departure")[2:4] == [("hub", 20, 22), ("hub", 24, 25)]
