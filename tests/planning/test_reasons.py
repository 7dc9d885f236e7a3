import pytest

from tests.planning.plans import Live, at, customer, problem, shipment


@pytest.mark.parametrize(
    ("order", "van", "depot", "reason", "detail"),
    [
        (
            {"delivery": {"kg": 140}},
            {"capacity": {"kg": 100}},
            {},
            "capacity",
            "needs 140 kg; the largest vehicle carries 100 kg",
        ),
        ({"skills": ["cold"]}, {}, {}, "skills", "needs cold; no vehicle has that skill"),
        ({"time_windows": [[0, 4]]}, {}, {}, "time_window", "its window ends at 4; no vehicle is there before 10"),
        (
            {"time_windows": [[95, 99]]},
            {"shift": [0, 100]},
            {},
            "time_window",
            "would finish at 105, but must finish by 100",
        ),
        ({"release_time": 90}, {"shift": [0, 100]}, {}, "time_window", "would finish at 110"),
        ({}, {"shift": [0, 15]}, {}, "route_limit", "would finish at 20, but must finish by 15, the end of its shift"),
        ({}, {"shift": [0, 99]}, {"time_window": [0, 15]}, "route_limit", "by 15, when depot hub closes"),
        ({}, {"max_distance": 15}, {}, "route_limit", "at least 20; max_distance is 15"),
        ({}, {"max_duration": 15}, {}, "route_limit", "max_duration is 15"),
        ({}, {"max_stops": 0}, {}, "route_limit", "max_stops is 0"),
        ({"demand": 5}, {}, {"capacity": 4}, "depot_capacity", "needs 5; depot hub has only 4 left"),
        ({"skip_cost": 19}, {}, {}, "skipped", "skip_cost of 19"),
        (
            {},
            {"shift": [50, 90]},
            {"time_window": [0, 40]},
            "vehicle_unavailable",
            "hours of depot hub, 0 to 40, miss the shift of van, 50 to 90",
        ),
    ],
)
def test_an_order_left_out_has_its_reason_and_the_figures_behind_it(order, van, depot, reason, detail):
    (left_out,) = Live(problem(customer("a", 10, **order), van=van, depot=depot)).plan["unassigned"]
    assert left_out["reason"] == reason and detail in left_out["detail"]


def test_the_reason_is_that_of_the_vehicle_that_comes_nearest():
    vehicles = [{"id": "small", "depot": "hub", "capacity": 1}, {"id": "late", "depot": "hub", "shift": [50, 99]}]
    assert Live(problem(customer("a", 10, demand=2, time_windows=[[0, 20]]), vehicles=vehicles)).reasons == {
        "a": "time_window"
    }


SHIFT = {"shift": [0, 100]}
BIKE = {"type": "euclidean", "profiles": {"bike": {"speed": 0.1}}}
SNOW = {"type": "euclidean", "traffic": [{"time_window": [0, 500], "speed_factor": 0.1}]}
LUNCH = {"id": "lunch", "duration": 10}


def rider(limit, **halves):
    ride = shipment("a", 10, 40, max_ride_time=limit)
    return ride | {half: ride[half] | {"time_windows": [window]} for half, window in halves.items()}


ALONE = [
    (customer("a", 10), {"shift": [0, 99], "profile": "bike"}, BIKE, "profile", "the roads of the profile 'bike'"),
    (customer("a", 10, time_windows=[[0, 50]]), {}, SNOW, "traffic", "there before 100, because of the traffic"),
    (customer("a", 10, time_windows=[[0, 5]]), {}, SNOW, "time_window", "no vehicle is there before 100"),
    (customer("a", 10, setup_duration=90), SHIFT, None, "setup_duration", "its setup_duration of 90"),
    (customer("a", 60, setup_duration=9), SHIFT, None, "route_limit", "by 100, the end of its shift"),
    (
        customer("a", 10, service_duration=5, service_duration_by_vehicle={"van": 90}),
        SHIFT,
        None,
        "service_duration_by_vehicle",
        "the 90 of service that van needs, by its service_duration_by_vehicle",
    ),
    (rider(20), {}, None, "max_ride_time", "its max_ride_time of 20: the drive alone takes 30"),
    (rider(40, pickup=[0, 20], delivery=[90, 99]), {}, None, "max_ride_time", "keep it on board longer"),
    (rider(40, pickup=[0, 5]), {}, None, "time_window", "no vehicle is there before 10"),
    (customer("a", 70), SHIFT | {"max_overtime": 30}, None, "max_overtime", "with a max_overtime of 30"),
    (
        customer("a", 10, service_duration=70),
        SHIFT | {"breaks": [LUNCH | {"time_windows": [[40, 45], [70, 75]]}]},
        None,
        "route_limit",
        "'lunch' (10, starting 40 to 45 or 70 to 75), which cannot interrupt its 70 of service",
    ),
    (
        customer("a", 10, service_duration=5, time_windows=[[10, 10]]),
        {"shift": [0, 35], "breaks": [LUNCH | {"time_windows": [[2, 3], [30, 31]]}]},
        None,
        "break_windows",
        "'lunch' (10, starting 2 to 3 or 30 to 31), which cannot interrupt its 5 of service",
    ),
]


@pytest.mark.parametrize(("order", "van", "travel", "reason", "detail"), ALONE)
def test_the_rule_that_binds_is_named_alike_in_a_job_a_change_and_a_quote(order, van, travel, reason, detail):
    orders, roads = {"customers" if "location" in order else "shipments": [order]}, {"travel": travel}
    (left_out,) = Live(problem(van=van, **orders, **roads)).plan["unassigned"]
    assert left_out["reason"] == reason and left_out["detail"].endswith(detail)
    live = Live(problem(van=van, **roads))
    assert live.change(dry_run=True, **orders)["unassigned"] == live.change(**orders)["unassigned"] == [left_out]


def test_a_slot_that_cannot_be_had_says_why():
    live = Live(problem(travel=SNOW))
    slots = live.change(dry_run=True, customers=[customer("a", 10)], slots=[[0, 5], [0, 50], [0, 200]])["slots"]
    assert [slot.get("reason") for slot in slots] == ["time_window", "traffic", None]


def test_a_job_too_long_for_the_time_around_lunch_names_the_break_and_nothing_that_the_problem_lacks():
    van = {"shift": ["07:00", "15:00"], "breaks": [{"id": "meal", "time_window": ["11:00", "11:30"], "duration": 2700}]}
    (left_out,) = Live(problem(customer("a", 600, service_duration=16200), van=van)).plan["unassigned"]
    assert left_out["reason"] == "route_limit" and "depot" not in left_out["detail"]
    assert "'meal' (2,700 s, starting 11:00 to 11:30), which cannot interrupt its 16,200 s" in left_out["detail"]


@pytest.mark.parametrize(("cell", "reason"), [(5, "profile"), (None, "unreachable")])
def test_a_profile_is_blamed_only_where_another_has_a_way(cell, reason):
    travel = {
        "type": "matrix",
        "durations": [[0, cell], [5, 0]],
        "profiles": {"bike": {"durations": [[0, None], [5, 0]]}},
    }
    body = problem({"id": "a", "location": {"index": 1}}, van={"profile": "bike"}, depot={"location": {"index": 0}})
    assert Live(body | {"travel": travel}).reasons == {"a": reason}


@pytest.mark.parametrize(("capacity", "reason"), [(2, "rank"), (1, "fleet_full")])
def test_rank_is_blamed_only_if_it_alone_stands_in_the_way(capacity, reason):
    first = customer("first", 10, time_windows=[[0, 10]], rank=1, priority=1, demand=1)
    assert Live(problem(first, customer("a", 20, demand=1), van={"capacity": capacity})).reasons == {"a": reason}


def test_a_new_order_of_a_lower_rank_than_the_trip_has_reached_is_told_so():
    live = Live(problem(customer("first", 10, rank=1, service_duration=50)))
    assert [each["reason"] for each in live.change(now=20, customers=[customer("a", 11)])["unassigned"]] == ["rank"]


def test_the_ride_of_another_order_is_named():
    ride = rider(30, pickup=[10, 10]) | {"id": "ride", "priority": 1}
    live = Live(problem(customer("a", 20, time_windows=[[20, 25]], service_duration=5), shipments=[ride]))
    assert live.reasons == {"a": "max_ride_time"} and live.plan["unassigned"][0]["detail"].endswith("of ride")


def test_a_reload_depot_that_is_too_far_is_named_in_a_job_and_on_the_road():
    van = SHIFT | {"capacity": 1, "max_trips": 2, "reload_depots": ["far"]}
    depots = [{"id": "hub", "location": at(0)}, {"id": "far", "location": at(500)}]
    first, second = customer("first", 10, delivery=1, priority=1), customer("a", 20, delivery=1)
    live = Live(problem(first, van=van, depots=depots))
    live.change(now=5, customers=[second])
    for plan in (live.plan, Live(problem(first, second, van=van, depots=depots)).plan):
        assert [(each["reason"], "hub" in each["detail"]) for each in plan["unassigned"]] == [("reload_depots", True)]
