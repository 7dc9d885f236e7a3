"""Updates, hand-overs, moves, repairs and undo. Speed is 1, so distance is time."""

import pytest

import antroute
from antroute.live import order_status, remaining
from tests.live.test_reports import left, parcels, refusal, shown
from tests.planning.plans import OPTIONS, Live, at, customer, problem, shipment

SPARE = {"id": "spare", "depot": "hub", "end": "open"}


@pytest.mark.parametrize("how", ["update_orders", "customers"])
def test_a_door_note_leaves_the_stop_that_the_van_is_driving_to_as_it_is(how):
    order = customer("a", 50, delivery=1, service_duration=5)
    live = Live(problem(order, live={"commit_horizon": 15}))
    live.change(now=45, cancel=["a"] * (how == "customers"), **{how: [order | {"metadata": {"door": "B"}}]})
    assert shown(live, "start", "metadata") == [("hub", 0, None), ("a", 50, {"door": "B"}), ("hub", 105, None)]


def test_a_corrected_address_keeps_its_place_ahead_of_a_refused_order_and_its_pin():
    live = Live(problem(customer("a", 10, pickup=5), customer("b", 20, pickup=5), van={"capacity": 10}))
    live.change(now=1, customers=[customer("n", 15, pickup=5)], pin=["b"])
    live.change(now=2, update_orders=[{"id": "b", "location": at(21)}])
    assert (live.stop("b")["start"], live.reasons) == (21, {"n": "fleet_full"})
    assert [live.state.orders[key].id for key in live.state.head.pins] == ["b"]


def test_null_clears_a_field_and_a_half_without_a_location_keeps_the_rest():
    parcel = shipment("s", 10, 20)
    parcel["delivery"] |= {"time_windows": [[50, 60]], "service_duration": 7}
    live = Live(problem(shipments=[parcel]))
    live.change(update_orders=[{"id": "s", "delivery": {"time_windows": None}}])
    assert shown(live, "start")[2:] == [("s", 20), ("hub", 47)]


def test_a_shipment_whose_pickup_is_put_off_is_not_delivered_without_it():
    parcel = shipment("s", 10, -30, quantity=2)
    parcel["pickup"]["time_windows"] = [[20, 20]]
    live = Live(problem(shipments=[parcel], live={"commit_horizon": 90}))
    live.change(now=15, update_orders=[{"id": "s", "pickup": {"time_windows": [[300, 320]]}}])
    assert [(stop["type"], stop["start"], stop["load"]) for stop in live.stops()[1:-1]] == [
        ("pickup", 20, 0),
        ("pickup", 300, 2),
        ("delivery", 340, 0),
    ]


def test_nothing_that_has_not_physically_begun_is_driven_or_paid_for():
    live = Live(
        problem(
            customer("a", 100, delivery=5), van={"shift": [100, 500], "fixed_cost": 1000}, live={"commit_horizon": 30}
        )
    )
    live.change(now=75, cancel=["a"])
    assert (live.plan["routes"], live.plan["cost"]) == ([], 0)


def test_cancelling_a_served_order_leaves_the_past_as_it_was():
    live = parcels()
    before = live.change(now=50)["plan"]["routes"]
    answer = live.change(cancel=["a"])
    assert (answer["plan"]["routes"], [each["code"] for each in answer["warnings"]]) == (before, ["already_served"])


def test_a_served_order_that_is_cancelled_and_added_again_is_a_further_one():
    live = Live(problem(customer("a", 10), van={"end": "open"}))
    live.change(now=20, cancel=["a"], customers=[customer("a", 10, time_windows=[[50, 60]])])
    assert shown(live, "status")[1:] == [("a", "done"), ("a", "planned")]


def test_goods_on_board_can_be_lowered_but_not_raised_and_the_departure_keeps_its_load():
    live = Live(problem(customer("a", 10, delivery=4)))
    live.change(now=1, update_orders=[{"id": "a", "delivery": 3}])
    assert [stop["load"] for stop in live.stops()] == [4, 1, 1]
    pointer, message = refusal(live, update_orders=[{"id": "a", "delivery": 6}])
    assert (pointer, "goods_at" in message) == ("/update_orders/0/delivery", True)
    live.change(update_orders=[{"id": "a", "delivery": 6, "goods_at": "van"}])
    assert ([stop["load"] for stop in live.stops()], live.reasons) == ([4, 0, 0], {})


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"update_orders": [{"id": "z"}]}, "/update_orders/0/id"),
        ({"update_orders": [{"id": "a", "location": None}]}, "/update_orders/0/location"),
        ({"update_orders": [{"id": "a", "quantity": 1}]}, "/update_orders/0/quantity"),
        ({"update_orders": [{"id": "a", "delivery": {"kg": 1}}]}, "/update_orders/0/delivery"),
        ({"update_orders": [{"id": "a", "location": {"lat": 1, "lon": 2}}]}, "/update_orders/0/location"),
        ({"update_orders": [{"id": "a", "release_time": "08:00"}]}, "/update_orders/0/release_time"),
        ({"update_orders": [{"id": "a", "goods_at": "moon"}]}, "/update_orders/0/goods_at"),
        ({"update_vehicles": [{"id": "van#2"}]}, "/update_vehicles/0/id"),
        ({"update_vehicles": [{"id": "van", "depot": "moon"}]}, "/update_vehicles/0/depot"),
        ({"update_vehicles": [{"id": "van", "count": 2}]}, "/update_vehicles/0/count"),
        ({"update_depots": [{"id": "hub", "location": at(1)}]}, "/update_depots/0/location"),
        ({"restore_vehicles": ["bus"]}, "/restore_vehicles/0"),
        ({"move": [{"order": "b", "vehicle": "van", "after": "z"}]}, "/move/0/after"),
    ],
)
def test_a_bad_edit_is_named(change, pointer):
    assert refusal(parcels(), now=1, **change)[0] == pointer


def test_goods_left_on_a_van_go_out_again_once_they_are_said_to_be_at_the_depot():
    live = parcels(van={"shift": [0, 50]})
    live.change(now=25, progress=[left("a", 25)])
    live.change(now=100, add_vehicles=[SPARE])
    assert list(live.reasons) == ["c"]
    assert live.change(update_orders=[{"id": "c", "goods_at": "hub"}])["assigned"][0]["start"] == 130


def test_a_hand_over_moves_the_goods_and_leaves_both_departures_as_they_were():
    live = parcels()
    live.change(now=1, add_vehicles=[SPARE], customers=[customer("x", 25, allowed_vehicles=["spare"])])
    live.change(now=12, remove_vehicles=["van"])
    assert live.reasons == {"b": "stranded", "c": "stranded"}
    live.change(now=20, update_orders=[{"id": "c", "goods_at": "spare"}])
    assert (shown(live, "load", vehicle="spare"), live.stops()[0]["load"]) == ([("hub", 0), ("x", 1), ("c", 0)], 3)
    assert [order_status(live.state, name).goods_at for name in "abc"] == [None, "van", "spare"]


def test_a_shipment_unloaded_at_a_depot_is_picked_up_from_there():
    live = Live(problem(shipments=[shipment("s", 10, 20, quantity=1)]))
    live.change(now=12, remove_vehicles=["van"], add_vehicles=[SPARE])
    live.change(now=50, update_orders=[{"id": "s", "goods_at": "hub"}])
    assert [(stop["type"], stop["location"]["x"]) for stop in live.stops("spare")[1:]] == [
        ("pickup", 0),
        ("delivery", 20),
    ]


def test_a_restored_van_completes_its_drive_with_what_it_has_on_board():
    live = parcels()
    live.change(now=21, remove_vehicles=["van"])
    live.change(now=100, restore_vehicles=["van"])
    assert (shown(live, "start")[1:], live.reasons) == ([("a", 10), ("b", 104), ("c", 119)], {})
    assert not live.plan["routes"][0]["out_of_service"]


def test_one_vehicle_of_an_entry_can_be_restored_or_given_a_longer_shift():
    live = Live(problem(customer("far", 100), van={"count": 3, "shift": [0, 50]}))
    live.change(remove_vehicles=["van"], update_vehicles=[{"id": "van#2", "shift": [0, 300]}])
    assert list(live.reasons) == ["far"]
    assert live.change(restore_vehicles=["van#2"])["assigned"][0]["vehicle"] == "van#2"


def test_shorter_hours_unassign_what_no_longer_fits():
    live = Live(problem(customer("a", 10, time_windows=[[0, 10]]), customer("b", 60)))
    answer = live.change(now=1, update_depots=[{"id": "hub", "time_window": [0, 50]}])
    assert [(each["id"], each["reason"]) for each in answer["changes"]] == [("b", "updated")]


def test_a_plan_starts_with_no_vehicles_and_a_later_one_may_start_before_the_first():
    early = customer("early", 600, time_windows=[["06:30", "07:30"]])
    held = customer("held", 10, delivery=1, release_time="08:00")
    live = Live(problem(early, held, van={"shift": ["08:00", "17:00"]}))
    live.change(now="05:00", add_vehicles=[{"id": "dawn", "depot": "hub", "shift": ["06:00", "14:00"]}])
    assert (live.stop("early")["start"], live.stop("held")["start"]) == ("06:30:00", "08:00:10")
    live = Live(problem(early, vehicles=[]))
    assert live.change(now="06:00", add_vehicles=[SPARE])["assigned"][0]["start"] == "06:30:00"


def test_a_moved_order_stays_directly_after_its_stop_until_it_is_unpinned():
    live = Live(
        problem(*(customer(name, x) for name, x in zip("abcd", (10, 20, 30, 40), strict=True)), van={"end": "open"})
    )
    live.change(move=[{"order": "d", "vehicle": "van", "after": "a"}])
    live.change(customers=[customer("n", 15), customer("first", 5, time_windows=[[0, 5]])])
    assert live.ids()[:4] == ["hub", "first", "a", "d"]
    live.change(unpin=["d"])
    assert live.ids()[-1] == "d"


def test_an_order_keeps_first_place_even_where_another_then_fits_nowhere():
    live = Live(problem(customer("a", 10), customer("b", 20), van={"end": "open"}))
    live.change(move=[{"order": "b", "vehicle": "van", "after": "hub"}])
    live.change(customers=[customer("urgent", 5, time_windows=[[0, 6]]), customer("easy", 21)])
    assert (live.ids()[:2], list(live.reasons)) == (["hub", "b"], ["urgent"])


@pytest.mark.parametrize(
    ("order", "fields", "constraint"),
    [
        ("a", {"capacity": 0}, "capacity"),
        ("a", {"shift": [0, 5]}, "shift"),
        ("cold", {}, "skills"),
        ("parcel", {}, "not_on_board"),
    ],
)
def test_a_move_that_cannot_be_made_names_the_constraint(order, fields, constraint):
    orders = customer("a", 10, pickup=1), customer("cold", 20, skills=["ice"]), customer("parcel", 30, delivery=1)
    live = Live(problem(*orders, van={"skills": ["ice"]}))
    pointer, message = refusal(live, now=1, add_vehicles=[SPARE | fields], move=[{"order": order, "vehicle": "spare"}])
    assert (pointer, f"({constraint})" in message) == ("/move/0", True)


def test_undo_takes_back_the_clock_and_can_itself_be_undone():
    live = parcels()
    assert "first" in refusal(live, undo=True, expected_version=1)[1]
    before = live.change(now=5)["plan"]
    slip = live.change(now=400, cancel=["c"])["plan"]
    assert live.change(undo=True, expected_version=3)["plan"] == before | {"version": 4}
    assert live.change(undo=True, expected_version=4)["plan"] == slip | {"version": 5}


def test_what_remains_is_a_problem_with_the_orders_that_are_still_owed():
    live = parcels()
    live.change(now=30, progress=[left("a", 15, outcome="failed"), left("b", 30)], customers=[customer("far", 999)])
    tomorrow = remaining(live.state)
    assert [order["id"] for order in tomorrow["customers"]] == ["a", "c", "far"]
    assert [each.id for each in antroute.solve(tomorrow | {"options": OPTIONS}).unassigned] == ["far"]


def test_a_large_plan_takes_an_order_as_well_without_looking_at_far_routes():
    orders = [customer(f"c{n}", 10 * (n % 25), 10 * (n // 25), demand=1) for n in range(500)]
    live = Live(problem(*orders, van={"count": 27, "capacity": 20}))
    for number in range(42):
        live.change(customers=[customer(f"n{number}", 3, 3 + number, demand=1)], options={"time_limit": 0})
    assert (len(live.reasons), live.plan["vehicles_used"]) == (2, 27)


def test_a_plan_without_times_takes_their_form_from_an_update():
    live = Live(problem(customer("a", 60)))
    live.change(update_vehicles=[{"id": "van", "shift": ["08:00", "09:00"]}])
    assert live.stop("a")["start"] == "08:01:00"


def test_an_order_cannot_be_moved_to_after_itself():
    live = Live(problem(customer("a", 10), customer("b", 20)))
    with pytest.raises(antroute.InputError, match="is the order itself"):
        live.change(move=[{"order": "a", "vehicle": "van", "after": "a"}])


def test_an_order_is_not_lost_when_the_search_hands_it_to_a_route_whose_stops_must_follow_each_other():
    """`between` fits on the van only ahead of `second`. On the spare, the new order could have its place."""
    vans = [{"id": "van", "depot": "hub"}, SPARE | {"max_stops": 1}]
    pair = customer("first", 10, time_windows=[[10, 10]]), customer("second", 20, time_windows=[[0, 30]])
    live = Live(problem(*(order | {"allowed_vehicles": ["van"]} for order in pair), vehicles=vans))
    live.change(move=[{"order": "second", "vehicle": "van", "after": "first"}])
    live.change(customers=[customer("between", 15, time_windows=[[15, 16]])])
    assert live.ids("spare")[1] == "between"
    live.change(customers=[customer("new", -10, allowed_vehicles=["spare"])], options={"time_limit": 0.05})
    assert live.ids("spare")[1] == "between" and list(live.reasons) == ["new"]


def test_goods_that_come_off_at_a_committed_reload_are_not_counted_on_the_trip_after_it():
    """That trip is full, and committed up to its first stop, when the failed order is to be tried again."""
    first, second = customer("failed", 10, delivery=2, priority=1), customer("b", 5, delivery=1, release_time=20)
    third = customer("c", 50, delivery=1, release_time=20, time_windows=[[0, 70]])
    first["time_windows"], van = [[0, 10]], {"capacity": 2, "max_trips": 3}
    live = Live(problem(first, second, third, van=van, live={"commit_horizon": 11}))
    assert live.ids() == ["hub", "failed", "hub", "c", "b", "hub"]
    live.change(now=10, progress=[left("failed", 10, outcome="failed")])
    live.change(now=11, update_orders=[{"id": "failed", "time_windows": [[0, 500]]}])
    assert live.ids() == ["hub", "failed", "hub", "c", "b", "hub", "failed", "hub"]
