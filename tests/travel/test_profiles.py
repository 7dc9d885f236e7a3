"""Profiles on straight lines and in matrices."""

import json
import math

import pytest

from antroute.live import apply_change
from antroute.model import InputError, Location, parse_change, parse_problem
from antroute.model.checking.parsing import read_body
from antroute.model.grid import Grid
from antroute.model.problem import Problem
from antroute.planning import open_plan
from antroute.travel import TravelMap

CARS = {"distances": [[0, 10], [20, 0]], "durations": [[0, 1], [2, 0]]}
BIKES = {"durations": [[0, 3], [4, 0]]}


def body(travel, *profiles, places=({"index": 0}, {"index": 1})):
    return {
        "depots": [{"id": "d", "location": places[0]}],
        "vehicles": [{"id": f"v{n}", "depot": "d", "profile": name} for n, name in enumerate(profiles)],
        "customers": [{"id": "c", "location": places[1]}],
        "travel": travel,
    }


def matrix(*profiles, **travel):
    return TravelMap.of(parse_problem(body({"type": "matrix", **travel}, *profiles)))


def change(**parts):
    return parse_change({"plan_id": "p", **parts})


def cells(there, back):
    return {"rows": [[*back, 0]], "columns": [there]}


def faults(call, *arguments, **keywords):
    with pytest.raises(InputError) as refusal:
        call(*arguments, **keywords)
    return {each.pointer: each.message for each in refusal.value.errors}


def test_a_profile_of_straight_lines_inherits_what_it_does_not_give():
    travel = {"type": "euclidean", "speed": 2, "rounding": "up", "profiles": {"bike": {"speed": 0.5}, "van": {}}}
    problem = parse_problem(body(travel, "bike", places=({"x": 0, "y": 0}, {"x": 1, "y": 1})))
    travel_map = TravelMap.from_parts(TravelMap.of(problem).parts())
    assert [travel_map.networks[name].leg(0, 1) for name in (None, "bike")] == [(2, 1), (2, 4)]
    assert travel_map.networks["van"] is travel_map.network
    assert travel_map.legs_from([(Location(x=1, y=4), {1})], None, "bike") == [{1: (3, 6)}]


def test_a_profile_on_great_circles_has_its_own_speed_and_detour():
    travel = {"type": "haversine", "detour_factor": 2, "profiles": {"bike": {"speed_kmh": 15, "detour_factor": 1}}}
    places = {"lat": 52.5, "lon": 13.4}, {"lat": 52.6, "lon": 13.4}
    networks = TravelMap.of(parse_problem(body(travel, "bike", places=places))).networks
    metres, seconds = networks[None].leg(0, 1)
    assert networks["bike"].leg(0, 1) == pytest.approx((metres / 2, seconds))


@pytest.mark.parametrize(
    ("own", "leg"),
    [
        (CARS, (10, 3)),
        ({"distances": CARS["distances"]}, (10, 3)),
        ({"durations": CARS["durations"]}, (3, 3)),
        ({}, (3, 3)),
    ],
)
def test_a_profile_inherits_the_matrix_that_it_does_not_give(own, leg):
    assert matrix("bike", **own, profiles={"bike": BIKES}).networks["bike"].leg(0, 1) == leg


def test_a_way_that_is_closed_to_one_profile_stays_open_to_another():
    closed = {"distances": CARS["distances"], "durations": [[0, None], [2, 0]]}
    travel_map = matrix("bike", **closed, profiles={"bike": {"durations": [[0, 3], [None, 0]]}})
    again = matrix("bike", **{name: value for name, value in travel_map.described(float).items() if name != "type"})
    for networks in (travel_map.networks, again.networks):
        assert [networks[None].leg(0, 1), networks[None].leg(1, 0)] == [(math.inf, math.inf), (20, 2)]
        assert [networks["bike"].leg(0, 1), networks["bike"].leg(1, 0)] == [(10, 3), (math.inf, math.inf)]


def test_there_is_a_table_for_each_profile_with_a_matrix_and_none_for_a_vehicle():
    travel_map = matrix("bike", "bike", "lorry", None, **CARS, profiles={"bike": BIKES, "lorry": {"traffic": []}})
    more = travel_map.extended(change(add_vehicles=[{"id": "more", "depot": "d", "profile": "bike"}]))
    assert list(more.tables) == [None, "bike"]
    assert more.networks["lorry"] is more.network
    assert more.parts() == travel_map.parts()


def test_an_extension_grows_every_table_and_rewrites_none():
    travel_map = matrix(None, **CARS, profiles={"bike": BIKES})
    extension = {"distances": cells([30, 40], [50, 60]), "durations": cells([5, 6], [7, 8])}
    extension["profiles"] = {"bike": {"durations": cells([15, None], [17, 18])}}
    grown = travel_map.extended(change(matrix_extension=extension))
    assert all(grown.parts()[name] is part for name, part in travel_map.parts().items() if "band" in name)
    networks = TravelMap.from_parts(grown.parts(), travel_map).networks
    assert [networks[name].leg(0, 2) for name in (None, "bike")] == [(30, 5), (30, 15)]
    assert [networks[name].leg(1, 2) for name in (None, "bike")] == [(40, 6), (math.inf, math.inf)]
    assert networks["bike"].leg(2, 1) == (60, 18)


@pytest.mark.parametrize(
    ("profiles", "pointer", "words"),
    [
        ({}, "bike/durations", "is required, since the profile 'bike' has"),
        ({"bkie": {}}, "bkie", "did you mean 'bike'"),
        ({"bike": {"distances": cells([1, 1], [1, 1])}}, "bike/distances", "is not wanted"),
        ({"bike": {"durations": {"rows": [[1] * 4] * 2, "columns": [[1]]}}}, "bike/durations/rows", "adds 1"),
        ({"bike": {"durations": cells([1], [1])}}, "bike/durations/rows", "needs 3 cells"),
    ],
)
def test_an_extension_must_match_the_profiles(profiles, pointer, words):
    travel_map = matrix(None, durations=CARS["durations"], profiles={"bike": BIKES})
    extension = {"durations": cells([5, 6], [7, 8]), "profiles": profiles}
    assert (
        words
        in faults(travel_map.extended, change(matrix_extension=extension))[f"/matrix_extension/profiles/{pointer}"]
    )


@pytest.mark.parametrize(
    ("travel", "profile", "pointer", "words"),
    [
        (CARS, "bike", "/vehicles/0/profile", "'travel' has no profiles"),
        (CARS | {"profiles": {"bike": BIKES}}, "Bike", "/vehicles/0/profile", "did you mean 'bike'"),
        ({"profiles": {"bike": BIKES}}, None, "/vehicles/0/profile", "is required"),
        ({"profiles": {"bike": BIKES, "van": {}}}, "bike", "/travel/profiles/van", "needs 'distances'"),
        (CARS | {"profiles": {"bike": {"durations": [[0]]}}}, None, "/travel/profiles/bike/durations", "has 1 rows"),
        (CARS | {"profiles": {"travel": {"duration": 1}}}, None, "/travel/profiles/travel/duration", "'durations'?"),
        (CARS | {"profiles": {"": {}}}, None, "/travel/profiles", "not empty"),
        (CARS | {"profiles": {str(n): {} for n in range(33)}}, None, "/travel/profiles", "the limit is 32"),
    ],
)
def test_bad_profiles_are_named(travel, profile, pointer, words):
    found = faults(matrix, profile, **travel)
    assert list(found) == [pointer] and words in found[pointer]


def test_a_vehicle_that_joins_needs_a_known_profile():
    travel_map = matrix("bike", profiles={"bike": BIKES})
    vehicles = [{"id": "a", "depot": "d"}, {"id": "b", "depot": "d", "profile": "van"}]
    assert list(faults(travel_map.extended, change(add_vehicles=vehicles))) == [
        "/add_vehicles/0/profile",
        "/add_vehicles/1/profile",
    ]


def test_the_matrices_of_profiles_are_read_without_an_object_for_each_cell():
    text = json.dumps(body({"type": "matrix", **CARS, "profiles": {"bike": BIKES}}, "bike")).encode()
    assert isinstance(read_body(Problem, text)["travel"]["profiles"]["bike"]["durations"], Grid)


def test_a_plan_without_profiles_or_traffic_is_stored_as_before():
    head = {"format": 2, "travel": {"type": "matrix", "matrices": ["distances", "durations"]}, "bands": 1, "gaps": []}
    parts = matrix(None, **CARS).parts()
    assert json.loads(parts["travel"]) == head and list(parts) == ["travel", "travel.band.0"]


def test_a_reported_position_is_measured_at_its_own_vehicle_s_speed():
    travel = {"type": "euclidean", "speed": 10, "profiles": {"bike": {"speed": 2}}}
    problem = body(travel, None, "bike", places=({"x": 0, "y": 0}, {"x": 1000, "y": 0}))
    problem["customers"] = [problem["customers"][0] | {"id": name, "allowed_vehicles": [name]} for name in ("v0", "v1")]
    state = open_plan(parse_problem(problem | {"options": {"time_limit": 0}}), "p")
    seen = [{"vehicle": name, "location": {"x": 400, "y": 0}} for name in ("v0", "v1")]
    plan = apply_change(state, change(now=50, progress=seen, options={"time_limit": 0}), request_id="r")[1].plan
    assert [route.stops[1].arrival for route in plan.routes] == [110, 350]
