import pytest

from tests.planning.plans import Live, customer, problem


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
