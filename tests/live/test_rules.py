"""Traffic, rides, ranks, overtime and hubs as a day goes on. Speed is 1, so distance is time."""

import pytest

from antroute.live import order_status, remaining
from antroute.model import InputError, parse_problem
from tests.planning.plans import Live, at, customer, problem
from tests.schedule.test_rules import ride

HUBS = [{"id": "hub", "location": at(0)}, {"id": "far", "location": at(100)}]


def snow(factor, until=1000):
    return [{"time_window": [0, until], "speed_factor": factor}]


def starts(live):
    return [(stop["id"], stop["start"]) for stop in live.stops()]


def warned(result):
    return [(each["code"], each["id"]) for each in result["warnings"]]


def test_snow_slows_the_rest_of_the_drive_and_leaves_the_past():
    live = Live(problem(customer("a", 10, time_windows=[[0, 10]]), customer("b", 50, time_windows=[[0, 200]])))
    live.change(now=30, traffic=snow(0.5))
    assert starts(live) == [("hub", 0), ("a", 10), ("b", 70), ("hub", 170)]
    live.change(now=50, traffic=[])
    assert starts(live) == [("hub", 0), ("a", 10), ("b", 60), ("hub", 110)]


def test_snow_names_what_has_become_late():
    orders = [
        customer("driving-to", 20, time_windows=[[0, 20]]),
        customer("soft", 30, time_windows=[[0, 35]], lateness_cost=1),
        customer("dropped", 40, time_windows=[[0, 45]]),
        customer("in-time", 50, time_windows=[[45, 500]]),
    ]
    live = Live(problem(*orders))
    assert warned(live.change(now=10, traffic=snow(0.5))) == [("late", each["id"]) for each in orders[:3]]
    assert (live.stop("driving-to")["lateness"], list(live.reasons)) == (10, ["dropped"])


def test_a_van_that_is_on_its_way_stays_so_when_the_traffic_clears():
    travel = {"type": "euclidean", "traffic": snow(0.5)}
    live = Live(problem(customer("a", 50, time_windows=[[100, 200]]), travel=travel))
    live.change(now=20, traffic=[])
    hub, stop = live.stops()[:2]
    assert (hub["departure"], stop["arrival"], stop["start"], stop["status"]) == (0, 60, 100, "committed")


def test_snow_during_a_break_on_the_road_slows_what_is_left():
    van = {"breaks": [{"id": "rest", "time_window": [20, 20], "duration": 10}]}
    live = Live(problem(customer("a", 50), van=van))
    live.change(now=10, traffic=snow(0.5))
    assert starts(live)[1:3] == [("rest", 20), ("a", 100)]


def test_undo_takes_the_snow_back():
    live = Live(problem(customer("a", 50)))
    live.change(now=10, traffic=snow(0.5))
    live.change(undo=True, expected_version=2)
    live.change(now=60, customers=[customer("b", 60)])
    assert live.stop("a")["start"] == 50


def test_ten_minutes_of_overtime_keep_an_order_after_a_delay():
    orders = customer("a", 10, time_windows=[[0, 10]]), customer("b", 30)
    for overtime, reasons in ((0, ["b"]), (10, [])):
        live = Live(problem(*orders, van={"shift": [0, 60], "max_overtime": overtime, "overtime_cost": 2}))
        result = live.change(now=18, progress=[{"vehicle": "van", "stop": "a", "departure": 19}])
        assert list(live.reasons) == reasons
    assert (result["warnings"], live.plan["routes"][0]["overtime"], live.plan["cost"]) == ([], 9, 78)


def test_a_pickup_that_was_put_off_stays_so_when_the_van_is_early():
    live = Live(problem(shipments=[ride("s", 10, 20, 15, alight=[[100, 110]])]))
    live.change(now=30, progress=[{"vehicle": "van", "stop": "s", "arrival": 30}])
    assert starts(live)[1:3] == [("s", 85), ("s", 100)]


def test_a_new_order_does_not_lengthen_a_ride_that_has_begun():
    live = Live(problem(customer("a", 15, time_windows=[[15, 15]]), shipments=[ride("s", 10, 40, 35)]))
    live.change(now=12, customers=[customer("n", 20, service_duration=10, time_windows=[[0, 30]])])
    assert live.reasons == {"n": "fleet_full"} or live.reasons == {"n": "max_ride_time"}


def test_after_a_delay_a_rider_is_set_down_first():
    live = Live(problem(customer("a", 20, service_duration=10), shipments=[ride("s", 10, 30, 35)], van={"end": "open"}))
    assert live.ids() == ["hub", "s", "a", "s"]
    live.change(now=5, update_orders=[{"id": "a", "service_duration": 30}])
    assert (live.ids(), live.reasons) == (["hub", "s", "s", "a"], {})


def test_a_rider_is_delivered_even_when_the_limit_is_out_of_reach():
    live = Live(problem(shipments=[ride("s", 10, 60, 50)], live={"commit_horizon": 0}))
    result = live.change(now=10, traffic=snow(0.5))
    assert (starts(live)[2], live.reasons, warned(result)) == (("s", 110), {}, [("ride_time", "s")])
    assert warned(live.change(now=20, customers=[customer("n", 5)])) == []
    assert warned(live.plan) == [("ride_time", "s")]
    live.change(now=120)
    assert warned(live.plan) == []


def test_a_driver_who_passes_over_an_urgent_stop_still_serves_it():
    orders = customer("urgent", 20, rank=-1, delivery=1), customer("usual", 10, delivery=1)
    live = Live(problem(*orders, live={"tracking": "reports"}))
    live.change(now=11, progress=[{"vehicle": "van", "stop": "usual", "departure": 10}])
    assert (live.ids(), live.reasons) == (["hub", "usual", "urgent", "hub"], {})


def test_a_lower_rank_cannot_join_a_trip_that_has_gone_past_it():
    live = Live(problem(customer("a", 10, rank=1), customer("b", 20, rank=1)))
    live.change(now=11, customers=[customer("n", 15), customer("m", 15, rank=1)])
    assert list(live.reasons) == ["n"]


def test_a_new_parcel_for_the_same_flats_needs_no_second_set_up():
    live = Live(problem(customer("a", 10, setup_duration=5, service_duration=1)))
    live.change(now=12, customers=[customer("b", 10, setup_duration=5, service_duration=1)])
    assert starts(live) == [("hub", 0), ("a", 10), ("b", 16), ("hub", 27)]


def test_an_arrival_is_followed_by_the_set_up():
    live = Live(problem(customer("a", 10, setup_duration=5, service_duration=1)))
    live.change(now=13, progress=[{"vehicle": "van", "stop": "a", "arrival": 13}])
    assert starts(live)[1:] == [("a", 13), ("hub", 29)]


def test_new_goods_are_loaded_at_the_nearest_hub_unless_they_lie_elsewhere():
    live = Live(problem(customer("a", 90), depots=HUBS, van={"max_trips": 3, "reload_depots": ["hub", "far"]}))
    live.change(now=50, customers=[customer("n", 95, delivery=1)])
    assert (live.ids(), order_status(live.state, "n").goods_at) == (["hub", "a", "far", "n", "hub"], "far")
    live.change(now=55, update_orders=[{"id": "n", "goods_at": "hub"}])
    assert live.ids() == ["hub", "a", "hub", "n", "hub"]


@pytest.mark.parametrize("moved", ["n", "b"])
def test_goods_are_fetched_where_they_lie_on_a_route_with_placed_stops(moved):
    orders = customer("a", 10), customer("b", 90), customer("c", 20), customer("n", 15, delivery=1)
    live = Live(problem(*orders, depots=HUBS, van={"shift": [50, 900], "max_trips": 2, "reload_depots": ["far"]}))
    live.change(now=1, move=[{"order": moved, "vehicle": "van", "after": "a"}])
    live.change(now=2, update_orders=[{"id": "n", "goods_at": "far"}])
    assert not live.reasons and live.ids().index("far") < live.ids().index("n")


def test_a_move_may_add_a_reload_at_a_hub():
    fleet = [{"id": "van", "depot": "hub", "max_trips": 2, "reload_depots": ["far"]}, {"id": "other", "depot": "far"}]
    live = Live(problem(customer("a", 90, allowed_vehicles=["van"]), depots=HUBS, vehicles=fleet))
    live.change(now=50, customers=[customer("n", 105, delivery=1)], move=[{"order": "n", "vehicle": "van"}])
    assert live.ids() == ["hub", "a", "far", "n", "hub"]


def test_a_vehicle_keeps_its_profile_once_it_has_left():
    live = Live(problem(customer("a", 10), travel={"type": "euclidean", "profiles": {"bike": {"speed": 0.5}}}))
    live.change(update_vehicles=[{"id": "van", "profile": "bike"}])
    assert live.stop("a")["start"] == 20
    with pytest.raises(InputError, match="has left its depot"):
        live.change(now=5, update_vehicles=[{"id": "van", "profile": None}])


def test_updates_and_the_remaining_problem_keep_every_rule():
    rest = {"id": "rest", "time_windows": [[0, 5], [300, 400]], "duration": 1}
    van = {"shift": [0, 500], "max_overtime": 5, "overtime_cost": 2, "reload_depots": ["far"], "breaks": [rest]}
    order = customer("a", 10, rank=3, setup_duration=2, service_duration_by_vehicle={"van": 4})
    balance = {"by": "duration", "strength": 0.5}
    live = Live(problem(order, shipments=[ride("s", 10, 20, 99)], depots=HUBS, van=van, balance=balance))
    live.change(update_orders=[{"id": name, "priority": 1} for name in "as"], update_vehicles=[{"id": "van"}])
    body = parse_problem(remaining(live.state)).model_dump(mode="json")
    assert van.items() <= body["vehicles"][0].items()
    assert (order | {"location": body["customers"][0]["location"]}).items() <= body["customers"][0].items()
    assert (body["shipments"][0]["max_ride_time"], body["balance"]) == (99, balance)
