"""A plan that uses the rarer rules, written as each kind of file and read back."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from antroute.formats.plans import write_plan
from antroute.model import parse_problem
from tests.formats.samples import plan_of, read


def at(north):
    return {"lat": 52.5 + north / 100, "lon": 13.4}


REST = {"id": "rest", "duration": 600, "time_windows": [["06:00", "06:30"], ["08:00", "10:00"]]}
PROBLEM = {
    "depots": [{"id": name, "location": at(k)} for k, name in enumerate(("yard", "tip", "far"))],
    "vehicles": [
        {"id": "van", "depot": "yard", "capacity": 5, "max_trips": 2, "reload_depots": ["tip", "far"], "breaks": [REST]}
        | {"shift": ["08:00", "08:30"], "max_overtime": 7200, "overtime_cost": 0.5, "profile": "slow"},
        {"id": "idle", "depot": "yard", "capacity": 5},
    ],
    "customers": [
        {"id": "a", "location": at(3), "pickup": 5, "setup_duration": 300, "rank": -1}
        | {"service_duration_by_vehicle": {"van": 40, "idle": 50}},
        {"id": "b", "location": at(4), "pickup": 4, "setup_duration_by_vehicle": {"van": 30}},
    ],
    "shipments": [
        {"id": name, "max_ride_time": 3000, "delivery": {"location": at(6), "setup_duration": 20}}
        | {"pickup": {"location": at(5), "setup_duration": 60, "service_duration_by_vehicle": {"van": 10}}}
        for name in ("s", "left")
    ],
    "travel": {"type": "haversine", "profiles": {"slow": {"speed_kmh": 20}}},
}
STOPS = ["a", {"type": "reload", "id": "tip"}, "b", "s", "s"]


@pytest.fixture(scope="module")
def written():
    plan = plan_of(PROBLEM, [{"vehicle": "van", "stops": STOPS}])
    return lambda format: write_plan(plan, format, parse_problem(PROBLEM))


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_table_alone_gives_the_rules_back_less_what_no_route_names(written, format):
    reading, first = read((f"plan.{format}", written(format))), parse_problem(PROBLEM)
    first.customers[0].service_duration_by_vehicle.pop("idle")
    found = reading.problem
    assert (found.customers, found.shipments) == (first.customers, first.shipments)
    assert found.vehicles == [first.vehicles[0].model_copy(update={"reload_depots": ["tip"]})]
    assert found.travel == first.travel
    assert reading.document["initial_routes"] == [{"vehicle": "van", "stops": STOPS}]
    assert sum("'far'" in warning for warning in reading.warnings) == 1


def test_a_profile_that_the_table_gives_no_speed_is_left_out_with_a_warning(written):
    reading = read(written("csv").replace(b"vehicle.speed", b""))
    assert reading.problem.vehicles[0].profile is None
    assert any("'slow' has neither a speed nor --roads" in warning for warning in reading.warnings)


def test_a_table_keeps_its_meaning_when_a_spreadsheet_or_a_person_respells_it(written):
    text = written("csv").decode()
    edited = text.replace(",7200,", ',"7,200",').replace('"[""tip"", ""far""]"', "tip").replace("cle.van", "cle.VAN")
    assert [part in edited for part in ("7,200", "far", "VAN")] == [True, False, True]
    assert read(edited).problem == read(text).problem


@pytest.mark.parametrize("format", ["csv", "json", "geojson", "sol"])
def test_beside_its_problem_a_plan_reloads_where_it_did(written, format):
    reading = read(json.dumps(PROBLEM), (f"plan.{format}", written(format)))
    assert reading.document["initial_routes"] == [{"vehicle": "van", "stops": STOPS}]


def test_the_driver_is_told_of_the_other_depot_the_parking_and_the_overtime(written):
    page = written("driver-html").decode()
    assert "Load or unload at another depot</bdi></b> <small><bdi>tip" in page
    assert "5 min to park or sign in" in page
    assert "min of overtime" in page


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs a `chromium` on PATH")
def test_the_page_shows_overtime_and_draws_a_set_up_as_work_rather_than_waiting(written):
    from playwright.sync_api import sync_playwright

    def look(html):
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_content(html)
            return page.locator(".row", has_text="van").inner_text(), page.get_attribute(".track .service", "title")

    with ThreadPoolExecutor() as thread:  # other tests may have a browser's event loop running in this one
        route, first_stop = thread.submit(look, written("html").decode()).result()
    assert "57 min overtime" in route.replace("\u00a0", " ")
    assert "08:13 to 08:18" in first_stop
