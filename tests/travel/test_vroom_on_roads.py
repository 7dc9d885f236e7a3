from antroute.formats.vroom import response
from antroute.formats.vroom.polyline import polyline
from antroute.formats.vroom.problem import translate
from antroute.travel.osrm import Osrm
from tests.formats.samples import plan_of


def test_a_vroom_request_without_a_matrix_is_timed_and_drawn_on_the_roads(town, osrm_url):
    west, east, field = ([lon, lat] for lat, lon in (town.corner(0, 0), town.corner(0, 5), town.field))
    request = {
        "vehicles": [{"id": 1, "start": west, "end": west}],
        "jobs": [{"id": 1, "location": east}, {"id": 2, "location": field}],
        "options": {"g": True},
    }
    osrm = Osrm(urls={"car": osrm_url})
    problem, translation = translate(request, osrm)
    given = response.write(plan_of(problem, [{"vehicle": "1", "stops": ["1"]}]), translation, osrm, 0)
    (route,) = given["routes"]
    out, whole = (step["distance"] for step in route["steps"][1:])
    assert whole - out > out + 400, "the way back cannot take the one-way street"
    assert route["geometry"] != polyline([town.corner(0, 0), town.corner(0, 5), town.corner(0, 0)])
    assert problem["travel"]["durations"][0][1] is None
    assert [" m from the nearest road" in warning for warning in given["warnings"]] == [True]


def test_roads_supply_what_the_callers_matrices_lack(town, osrm_url):
    west, east = ([lon, lat] for lat, lon in (town.corner(0, 0), town.corner(0, 5)))
    van = {"id": 1, "start": west, "start_index": 2, "costs": {"per_hour": 0, "per_km": 1000}}
    request = {
        "vehicles": [van, van | {"id": 2, "profile": "truck"}],
        "jobs": [{"id": k, "location": east, "location_index": 0} for k in (1, 2)],
        "matrices": {"car": {"durations": [[7] * 3] * 3}},
    }
    osrm = Osrm(urls={"car": osrm_url, "truck": osrm_url})
    problem, translation = translate(request, osrm)
    plan = plan_of(problem, [{"vehicle": name, "stops": [name]} for name in "12"])
    own, routed = response.write(plan, translation, osrm, 0)["routes"]
    assert own["duration"] == 7 < routed["duration"]
    assert own["cost"] == own["distance"] == routed["distance"] > 100
