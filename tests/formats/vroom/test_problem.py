"""The figures that are expected here are those that VROOM 1.15 gives for the same routes."""

import pytest

from antroute.formats.vroom import checks, response
from antroute.formats.vroom.problem import translate
from antroute.model import InputError
from antroute.travel.osrm import Osrm
from tests.formats.samples import plan_of

NO_ROADS = Osrm(urls={})
DURATIONS = [[0, 600, 900], [600, 0, 300], [900, 300, 0]]
CAR = {"car": {"durations": DURATIONS}}
VAN = {"id": 1, "start_index": 0, "end_index": 0}


def times(factor):
    return [[factor * cell for cell in row] for row in DURATIONS]


def job(number, index, **fields):
    return {"id": number, "location_index": index, **fields}


def answer(vehicles, jobs, routes, matrices=CAR):
    problem, translation = translate({"vehicles": vehicles, "jobs": jobs, "matrices": matrices}, NO_ROADS)
    plan = plan_of(problem, [{"vehicle": name, "stops": list(stops)} for name, stops in routes.items()])
    return response.write(plan, translation, NO_ROADS, 0), plan


def figures(route, *names):
    return [tuple(step[name] for name in names) for step in route["steps"]]


def test_setup_is_not_spent_again_at_one_place_nor_where_the_vehicle_starts():
    rest = {"id": 1, "service": 100, "time_windows": [[1000, 1100]]}
    jobs = [
        job(1, 0, setup=30),
        job(2, 1, setup=50, service=5, time_windows=[[700, 700]]),
        job(3, 1, setup=7, time_windows=[[2000, 2000]]),
    ]
    given, _ = answer([VAN | {"breaks": [rest]}], jobs, {"1": "123"})
    (route,) = given["routes"]
    assert [step["setup"] for step in route["steps"] if step["type"] == "job"] == [0, 50, 0]
    assert [route[name] for name in ("setup", "service", "duration", "waiting_time")] == [50, 105, 1200, 1145]
    assert (route["steps"][0]["arrival"], route["steps"][-1]["arrival"]) == (100, 2600)


def test_a_vehicle_without_a_start_sets_up_at_its_first_task():
    given, _ = answer([{"id": 1, "end_index": 0}], [job(1, 1, setup=50)], {"1": "1"})
    assert figures(given["routes"][0], "arrival", "setup") == [(0, 0), (0, 50), (650, 0)]


def test_a_type_has_its_own_times_and_any_other_the_usual_ones():
    own = {"setup": 50, "service": 3, "setup_per_type": {"a": 9, "unused": 1}, "service_per_type": {"b": 1}}
    fleet = [VAN | {"type": "a"}, VAN | {"id": 2, "type": "b"}, VAN | {"id": 3}]
    given, _ = answer(fleet, [job(k, 1, **own) for k in (1, 2, 3)], {"1": "1", "2": "2", "3": "3"})
    found = [(route["setup"], route["service"], route["steps"][-1]["arrival"]) for route in given["routes"]]
    assert found == [(9, 3, 1212), (50, 1, 1251), (50, 3, 1253)]


def test_times_by_type_cannot_blow_a_small_request_up(monkeypatch):
    monkeypatch.setattr(checks, "MOST_OWN_TIMES", 5)
    with pytest.raises(InputError, match="set 6 times"):
        answer([VAN | {"type": "a"}] * 3, [job(k, 1, service_per_type={"a": 1}) for k in (1, 2)], {})


def test_time_at_tasks_is_priced_in_the_search_as_in_the_answer():
    van = VAN | {"costs": {"per_task_hour": 7200}}
    given, plan = answer([van], [job(k, 1, setup=9, service=3) for k in (1, 2)], {"1": "12"})
    assert (given["summary"]["cost"], plan.cost, "warnings" in given) == (1230, pytest.approx(1230), False)


def test_each_profile_has_its_own_times_and_costs_whatever_the_size_of_its_matrices():
    bike = {"durations": [[0, 50], [50, 0]], "costs": [[0, 7], [7, 0]]}
    fleet = [VAN, VAN | {"id": 2, "profile": "bike"}]
    matrices = CAR | {"bike": bike, "unused": {"durations": [[0]]}}
    given, plan = answer(fleet, [job(1, 1), job(2, 1)], {"1": "1", "2": "2"}, matrices)
    assert [(route["cost"], route["duration"]) for route in given["routes"]] == [(1200, 1200), (14, 100)]
    assert plan.cost == 1214
    with pytest.raises(InputError, match="/jobs/0/location_index: must be a row of the matrix, from 0 to 1"):
        answer(fleet, [job(1, 2)], {}, matrices)


def test_one_vehicle_may_limit_its_distance_and_another_its_driving_time():
    fleet = [VAN | {"max_distance": 12000}, VAN | {"id": 2, "max_travel_time": 1800}]
    request = {"vehicles": fleet, "jobs": [], "matrices": {"car": {"durations": DURATIONS, "distances": times(10)}}}
    problem, _ = translate(request, NO_ROADS)
    by_distance, by_time = problem["vehicles"]
    assert (by_distance["max_distance"], problem["travel"]["distances"]) == (12000, times(10))
    assert (by_time["max_distance"], problem["travel"]["profiles"][by_time["profile"]]["distances"]) == (
        1800,
        DURATIONS,
    )
    with pytest.raises(InputError, match="/vehicles/0/max_travel_time"):
        translate(request | {"vehicles": [fleet[0] | fleet[1]]}, NO_ROADS)


def test_a_limit_on_distances_that_are_not_given_is_warned_of():
    given, _ = answer([VAN | {"max_distance": 5}], [job(1, 1)], {"1": "1"})
    assert (given["summary"]["cost"], "'max_distance' was ignored" in given["warnings"][0]) == (1200, True)


def test_vehicles_may_share_an_id():
    early, late = (VAN | {"id": 7, "time_window": shift} for shift in ([0, 5000], [9000, 20000]))
    late["steps"] = [{"type": "job", "id": 2}]
    given, _ = answer([early, late], [job(1, 1), job(2, 2)], {"7": "1", "7_2": "2"})
    assert [(route["vehicle"], route["steps"][0]["arrival"]) for route in given["routes"]] == [(7, 0), (7, 9000)]
    problem, _ = translate({"vehicles": [early, late], "jobs": [job(2, 2)], "matrices": CAR}, NO_ROADS)
    assert problem["initial_routes"] == [{"vehicle": "7_2", "stops": ["2"]}]


def test_a_break_is_taken_in_the_one_of_its_windows_that_fits():
    rest = {"id": 1, "service": 100, "time_windows": [[650, 660], [1300, 1400], [9000, 9100]]}
    jobs = [job(1, 1, service=500, time_windows=[[600, 600]]), job(2, 2, time_windows=[[1500, 1500]])]
    given, _ = answer([VAN | {"breaks": [rest]}], jobs, {"1": "12"})
    found = figures(given["routes"][0], "type", "arrival", "waiting_time")
    assert found == [("start", 0, 0), ("job", 600, 0), ("break", 1300, 0), ("job", 1500, 0), ("end", 2400, 0)]


def test_a_height_after_the_coordinates_is_dropped():
    problem, _ = translate({"vehicles": [{"id": 1, "start": [13.4, 52.5, 34]}], "jobs": []}, NO_ROADS)
    assert problem["depots"][0]["location"] == {"lat": 52.5, "lon": 13.4}


def test_a_vehicle_leaves_for_a_later_window_if_that_spares_waiting():
    jobs = [job(1, 1, time_windows=[[600, 700], [4000, 4100]]), job(2, 2, time_windows=[[5000, 6000]])]
    given, _ = answer([VAN], jobs, {"1": "12"})
    assert figures(given["routes"][0], "arrival", "waiting_time") == [(3500, 0), (4100, 0), (4400, 600), (5900, 0)]


def test_vehicles_that_mix_their_rates_differently_are_priced_exactly_while_there_is_room():
    fleet = [VAN, {"id": 2, "end_index": 0, "costs": {"per_hour": 0, "per_km": 1000, "per_task_hour": 3600}}]
    jobs = [job(1, 1), job(2, 2, setup=5, service=20)]
    matrices = {"car": {"durations": DURATIONS, "distances": [[0, 1, 2], [1, 0, 3], [2, 3, 0]]}}
    given, plan = answer(fleet, jobs, {"1": "1", "2": "2"}, matrices)
    assert [route["cost"] for route in given["routes"]] == [route.cost for route in plan.routes] == [1200, 27]
    problem, translation = translate({"vehicles": fleet, "jobs": jobs, "matrices": matrices}, NO_ROADS, most_cells=31)
    assert ("profiles" in problem["travel"], "estimate" in translation.warnings[0]) == (False, True)
