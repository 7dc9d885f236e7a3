import copy

import pytest

from antroute.formats.vroom import response
from antroute.formats.vroom.polyline import polyline
from antroute.formats.vroom.problem import translate
from antroute.model import InputError
from antroute.travel.osrm import Osrm
from tests.formats.samples import plan_of

NO_ROADS = Osrm(urls={})
DURATIONS = [[0, 500, 600, 700], [500, 0, 200, 300], [600, 200, 0, 100], [700, 300, 100, 0]]
REQUEST = {
    "vehicles": [
        {"id": 1, "start_index": 0, "end_index": 0, "capacity": [4, 2], "time_window": [400, 9000], "description": "v"}
        | {"breaks": [{"id": 5, "time_windows": [[500, 500]], "service": 50}], "costs": {"fixed": 10, "per_km": 100}}
    ],
    "jobs": [
        {"id": 1, "location_index": 1, "location": [2.1, 48.1], "setup": 10, "service": 20, "delivery": [1, 0]}
        | {"priority": 3, "time_windows": [[950, 950]]},
        {"id": 2, "location_index": 2, "pickup": [1, 1], "time_windows": [[2000, 3000]]},
    ],
    "shipments": [
        {
            "amount": [1, 1],
            "priority": 2,
            "pickup": {"id": 1, "location_index": 3},
            "delivery": {"id": 1, "location_index": 2},
        },
        {"amount": [9, 1], "pickup": {"id": 8, "location_index": 3}, "delivery": {"id": 9, "location_index": 2}},
    ],
    "matrices": {"car": {"durations": DURATIONS, "distances": [[10 * cell for cell in row] for row in DURATIONS]}},
}
STOPS = ["1", "shipment-1", "shipment-1", "2"]


def answer(request, stops):
    problem, translation = translate(request, NO_ROADS)
    plan = plan_of(problem, [{"vehicle": "1", "stops": stops}])
    return response.write(plan, translation, NO_ROADS, 0), plan


def changed(path, value):
    request = holder = copy.deepcopy(REQUEST)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("/"))
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return request


def test_the_response_has_vrooms_figures_for_the_same_route():
    given, plan = answer(REQUEST, STOPS)
    assert given["summary"] | {"computing_times": None} == {
        "cost": 3010,
        "routes": 1,
        "unassigned": 2,
        "delivery": [2, 1],
        "amount": [2, 1],
        "pickup": [2, 2],
        "setup": 10,
        "service": 70,
        "duration": 1500,
        "waiting_time": 620,
        "priority": 7,
        "distance": 15000,
        "violations": [],
        "computing_times": None,
    }
    names = ("type", "arrival", "waiting_time", "duration", "distance", "load")
    assert [tuple(step[name] for name in names) for step in given["routes"][0]["steps"]] == [
        ("start", 400, 0, 0, 0, [1, 0]),
        ("break", 500, 0, 100, 1000, [1, 0]),
        ("job", 950, 0, 500, 5000, [0, 0]),
        ("pickup", 1280, 0, 800, 8000, [1, 1]),
        ("delivery", 1380, 0, 900, 9000, [0, 0]),
        ("job", 1380, 620, 900, 9000, [1, 1]),
        ("end", 2600, 0, 1500, 15000, [1, 1]),
    ]
    assert given["unassigned"] == [
        {"type": "pickup", "id": 8, "location_index": 3},
        {"type": "delivery", "id": 9, "location_index": 2},
    ]
    assert plan.cost == pytest.approx(3010), "the search minimises what VROOM would"


def test_an_open_route_leaves_as_late_as_it_can_and_ends_at_its_last_task():
    request = changed("vehicles/0", {"id": 1, "start_index": 0, "capacity": [4, 2]})
    (route,) = answer(request, ["shipment-1", "shipment-1", "2"])[0]["routes"]
    steps = [(step["type"], step["location_index"], step["arrival"]) for step in route["steps"]]
    assert steps == [("start", 0, 1200), ("pickup", 3, 1900), ("delivery", 2, 2000), ("job", 2, 2000), ("end", 2, 2000)]


def test_a_vehicle_without_a_start_begins_at_its_first_task():
    request = changed("vehicles/0", {"id": 1, "end_index": 0, "capacity": [4, 2]})
    (route,) = answer(request, ["2"])[0]["routes"]
    steps = [(step["type"], step["location_index"], step["arrival"]) for step in route["steps"]]
    assert steps == [("start", 2, 2000), ("job", 2, 2000), ("end", 0, 2600)]
    assert (route["cost"], route["distance"]) == (600, 6000)


def test_a_matrix_of_costs_prices_the_route_and_durations_time_it():
    request = changed("matrices/car", {"durations": DURATIONS, "costs": [[7] * 4] * 4})
    request["vehicles"][0]["costs"] = {}
    given, plan = answer(request, STOPS)
    assert (given["summary"]["cost"], plan.cost, given["summary"]["duration"]) == (35, 35, 1500)


def test_a_limit_on_driving_time_allows_for_the_speed_and_says_that_costs_are_estimated():
    request = changed("vehicles/0/max_travel_time", 700)
    request["vehicles"][0]["speed_factor"] = 2
    problem, translation = translate(request, NO_ROADS)
    assert (problem["vehicles"][0]["max_distance"], "distances" in problem["travel"]) == (1400, False)
    assert "estimate" in translation.warnings[0]


def test_steps_become_the_starting_routes():
    steps = [{"type": "start"}, {"type": "pickup", "id": 8}, {"type": "job", "id": 1}, {"type": "delivery", "id": 9}]
    problem, _ = translate(changed("vehicles/0/steps", steps), NO_ROADS)
    assert problem["initial_routes"] == [{"vehicle": "1", "stops": ["shipment-8", "1", "shipment-8"]}]


def test_without_a_matrix_or_roads_straight_lines_are_announced():
    request = {"vehicles": [{"id": 1, "start": [13.4, 52.5]}], "jobs": [{"id": 1, "location": [13.4, 52.6]}]}
    given, plan = answer(request | {"options": {"g": True}}, ["1"])
    (route,) = given["routes"]
    assert (route["distance"], route["duration"], route["cost"], round(plan.cost)) == (14455, 1735, 1735, 1735)
    assert route["geometry"] == polyline([(52.5, 13.4), (52.6, 13.4), (52.6, 13.4)])
    assert "straight lines" in given["warnings"][0]


def test_keys_that_vroom_ignores_are_warned_of_and_change_nothing():
    request = changed("jobs/1/time_window", [0, 1]) | {"meta": {"NAME": "t"}}
    request["jobs"][1].pop("time_windows")
    request["matrices"]["car"]["source"] = "survey"
    given, _ = answer(request, STOPS)
    assert given["routes"] == answer(changed("jobs/1/time_windows", []), STOPS)[0]["routes"]
    assert given["warnings"][:3] == [
        "'time_window' in /jobs/1 was ignored, as VROOM ignores it; did you mean 'time_windows'?",
        "'source' in /matrices/car was ignored, as VROOM ignores it.",
        "'meta' in the request was ignored, as VROOM ignores it.",
    ]


def test_a_key_that_thousands_of_jobs_have_is_warned_of_once():
    jobs = [{"id": k, "location": [1, 2], "colour": "red"} for k in range(3000)]
    _, translation = translate({"vehicles": [{"id": 1, "start": [1, 2]}], "jobs": jobs}, NO_ROADS)
    assert ["'colour' in /jobs/0" in each for each in translation.warnings] == [True, False]


def test_coordinates_may_lie_on_a_plane_beside_a_matrix_and_nowhere_else():
    given, _ = answer(changed("jobs/1/location", [500, 300]), STOPS)
    assert [500, 300] in [step.get("location") for step in given["routes"][0]["steps"]]
    with pytest.raises(InputError, match=r"/jobs/0/location: must be \[lon, lat], in degrees"):
        translate({"vehicles": [{"id": 1, "start": [1, 2]}], "jobs": [{"id": 1, "location": [500, 300]}]}, NO_ROADS)


def test_polylines_are_encoded_as_in_the_formats_own_example():
    assert polyline([(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"


@pytest.mark.parametrize(
    ("path", "value", "pointer"),
    [
        ("jobs/0/service_per_type", {"bike": -5}, "/jobs/0/service_per_type/bike"),
        ("jobs/1/id", 1, None),
        ("jobs/1/location_index", 4, None),
        ("jobs/1/pickup", [1], None),
        ("jobs/1/description", "\ud800", None),
        ("matrices/car/distances/1/2", None, None),
        ("jobs/1/location", [1, 2, 3, 4], None),
        ("vehicles/0/breaks/0/max_load", [0, 0], None),
        ("vehicles/0/breaks/0/time_windows", [[k, k] for k in range(33)], None),
        ("vehicles/0/profile", "bike", "/matrices"),
        ("vehicles/0/steps", [{"type": "job", "id": 7}], "/vehicles/0/steps/0"),
        ("matrices/car/distances", None, "/vehicles/0/costs/per_km"),
        ("options", {"c": True}, "/options/c"),
    ],
)
def test_what_is_wrong_or_cannot_be_honoured_is_refused_by_name(path, value, pointer):
    with pytest.raises(InputError) as caught:
        translate(changed(path, value), NO_ROADS)
    assert [fault.pointer for fault in caught.value.errors] == [pointer or f"/{path}"]
