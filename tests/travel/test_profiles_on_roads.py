"""Vans and bicycles, each with a real OSRM server of its own."""

import pytest

from antroute import ApiError, Client
from antroute.model import InputError, Location, parse_change, parse_problem
from antroute.travel import TravelMap, far_locations
from antroute.travel.osrm import Osrm
from antroute_worker.roads import BackgroundRoads, StillFetching
from tests.harness import Service
from tests.travel.test_on_roads import QUICK, order


@pytest.fixture
def urls(osrm_url, bike_url):
    return f"car={osrm_url},bike={bike_url}"


def vehicle(name, profile):
    return {"id": name, "depot": "hub", "profile": profile, "shift": ["08:00", "17:00"]}


def body(town, *profiles, **travel):
    return {
        "depots": [order("hub", town.corner(0, 0))],
        "vehicles": [vehicle(f"v{n}", name) for n, name in enumerate(profiles)],
        "customers": [order("a", town.corner(9, 2)), order("field", town.field)],
        "travel": {"type": "osrm", **travel},
        "options": {"max_iterations": 20},
    }


def change(**parts):
    return parse_change({"plan_id": "p", **parts})


def test_only_the_servers_in_use_are_asked_and_each_has_one_table(town, urls, bike_url):
    profiles = {"bike": {}, "cargo": {"profile": "bike"}, "spare": {"profile": "lorry"}}
    problem, bikes_only = parse_problem(body(town, "bike", "cargo", profiles=profiles)), Osrm(urls=f"bike={bike_url}")
    bikes_only.check(problem)
    travel_map = TravelMap.of(problem, bikes_only)
    assert list(travel_map.tables) == ["bike"] and travel_map.networks["cargo"] is travel_map.networks["bike"]
    joining = change(add_vehicles=[vehicle("a", None), vehicle("b", "car")], customers=[order("b", town.corner(3, 3))])
    grown = TravelMap.from_parts(travel_map.extended(joining, Osrm(urls=urls)).parts())
    assert {name: len(each.table.distances) for name, each in grown.tables.items()} == {None: 4, "bike": 4}
    assert grown.networks["car"] is grown.network
    assert grown.networks["bike"].leg(0, 3)[1] > grown.network.leg(0, 3)[1]
    field = Location(lat=town.field[0], lon=town.field[1])
    assert [bool(grown.off_road(field, names)) for names in ([None], ["cargo"], [])] == [True, False, False]
    assert [bool(grown.legs_from([(field, {0})], Osrm(urls=urls), name)[0]) for name in (None, "cargo")] == [
        False,
        True,
    ]


def test_a_depot_off_the_roads_of_one_profile_is_a_warning_about_that_profile(town, urls):
    problem = parse_problem(body(town, None, "bike") | {"depots": [order("hub", town.field)]})
    (warning,) = far_locations(problem, TravelMap.of(problem, Osrm(urls=urls)))
    assert warning.detail.startswith("no vehicle with the profile 'car' can leave depot 'hub'")


def test_the_limit_on_locations_counts_every_table(town, urls):
    roads = Osrm(urls=urls, max_locations=4)
    with pytest.raises(InputError, match="3 different locations; the limit on roads is 4, or 2 with 2 profiles"):
        roads.check(parse_problem(body(town, None, "bike")))
    with pytest.raises(InputError, match="or 2 with 2 profiles"):
        TravelMap.of(parse_problem(body(town, None)), roads).extended(
            change(add_vehicles=[vehicle("b", "bike")]), roads
        )


def test_a_change_that_gives_way_to_others_asks_each_server_once(town, urls, bike_url):
    asked = []

    class Counting(Osrm):
        def legs(self, profile, points, known):
            asked.append(profile)
            return super().legs(profile, points, known)

    travel_map = TravelMap.of(parse_problem(body(town, None, "bike")), Osrm(urls=urls))
    new, busy = change(customers=[order("b", town.corner(3, 3))]), lambda: "bike" in asked and hung
    roads, hung = BackgroundRoads(Counting(urls=urls, timeout=60), busy), True
    with town.hanging(bike_url), pytest.raises(StillFetching):
        travel_map.extended(new, roads)
    hung = False
    assert len(travel_map.extended(new, roads).places) == 4
    assert asked == ["car", "bike"]


def test_a_bicycle_joins_a_day_of_vans_and_takes_the_cycle_path(town, urls, tmp_path):
    with Service(tmp_path, osrm_urls=urls) as service, Client(service.wait_until_ready().url, retries=0) as client:
        with pytest.raises(ApiError, match=r"/vehicles/0/profile.*'slow'.*can name one as 'profile'"):
            client.solve(body(town, "slow", profiles={"slow": {}}))
        plan = client.solve(body(town, None))
        assert [(each.id, each.reason) for each in plan.unassigned] == [("field", "off_road")]
        with pytest.raises(ApiError, match=r"/update_vehicles/0/profile.*'lorry'"):
            client.change(plan.id, update_vehicles=[{"id": "v0", "profile": "lorry"}])
        client.change(plan.id, pin=["a"], add_vehicles=[vehicle("cargo", "bike")], **QUICK)
        drawn = client.plan(plan.id, geometry=True)
        van, bike = drawn.routes
        assert (drawn.unassigned, van.road_profile, bike.road_profile) == ([], None, "bike")
        assert pytest.approx(town.field[::-1]) in bike.geometry.coordinates
        assert pytest.approx(town.corner(9, 2)[::-1]) in van.geometry.coordinates
