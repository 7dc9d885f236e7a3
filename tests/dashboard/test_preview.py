"""How a spreadsheet was read, and what is chosen before it is planned."""

import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.steps import (
    MARKUP,
    at_version,
    change,
    drop,
    expect_fault,
    fill_in,
    open_plan,
    place,
    plan_on,
    press,
    town,
)

ORDERS = "Ref,Kunde,Breite,Zeta,Brutto,Service\n1,Bakery,52.52,13.3,7,5\n2,Florist,52.48,13.3,4,10\n"


def planned(page, act=lambda page: press(page, "Plan routes")):
    """The problem that the page sends."""
    with page.expect_request(lambda request: request.url.endswith("/jobs")) as sent:
        act(page)
    return sent.value.post_data_json


@pytest.fixture
def start(page, service):
    page.goto(service.url)
    return page


def test_corrections_the_unit_and_the_fleet_are_remembered_for_the_next_day(start, service):
    drop(start, "monday.csv", ORDERS)
    expect(start.get_by_role("row", name="Brutto")).to_contain_text(re.compile(r"7\s+·\s+4"))
    for header, role in {"Breite": "lat", "Zeta": "lon", "Brutto": "pickup_kg"}.items():
        start.get_by_label(f"Read {header} as").select_option(role)
        expect(start.get_by_role("row", name=header)).to_contain_text("remembered")
    fill_in(start, {"Depot": "52.5, 13.4", "Vehicles": "2", "Capacity": "kg=10", "Trips": "3", "Cost per hour": "36"})
    press(start, "Plan routes")
    expect_fault(start.get_by_label("Duration unit"), "Choose the unit")
    start.get_by_label("Duration unit").select_option("Minutes")
    monday = planned(start)
    bakery = {"pickup": {"kg": 7}, "service_duration": 300, "location": {"lat": 52.52, "lon": 13.3}}
    assert monday["customers"][0].items() >= (bakery | {"metadata": {"name": "Bakery"}}).items()
    assert (
        monday["vehicles"][0].items()
        >= {"count": 2, "max_trips": 3, "cost_per_distance": 0, "cost_per_duration": 0.01}.items()
    )
    at_version(start, 1)

    tuesday = start.context.new_page()
    tuesday.goto(service.url)
    drop(tuesday, "tuesday.csv", ORDERS)
    expect(tuesday.get_by_label("Read Brutto as")).to_have_value("pickup_kg")
    assert planned(tuesday) == monday | {"name": "tuesday"}

    start.get_by_role("link", name="New plan").click()
    drop(start, "monday.csv", ORDERS)
    expect(start.get_by_label("Read Brutto as")).to_have_value("pickup_kg")
    start.get_by_role("row", name="Brutto").get_by_role("button", name="Forget").click()
    expect(start.get_by_label("Read Brutto as")).to_have_value("metadata")
    drop(start, "own-depot.csv", f"id,lat,lon,{MARKUP.replace(chr(34), '')}\ndepot,48.1,11.5,\nhotel,48.2,11.6,<b>\n")
    expect(start.locator(".columns")).to_contain_text("<img src=x")
    expect(start.get_by_label("Depot", exact=True)).to_be_empty()
    drop(start, "whole.json", town())  # a whole problem would refuse a depot or a fleet
    at_version(start, 1)


def test_the_services_own_policies_are_on_offer(start, service):
    live = service.http.get("/dashboard/settings.json").json()["live"]
    start.get_by_text("More settings").click()
    for label in ("Dispatch", "Tracking"):
        offered = start.get_by_label(label).locator("option").evaluate_all("all => all.map(each => each.value)")
        assert offered == ["", *live[label.lower()]["enum"]]
    start.get_by_label("Dispatch").select_option("hold")
    start.get_by_label("Tracking").select_option("reports")
    problem = planned(start, lambda page: drop(page, "town.json", town(live={"commit_horizon": 60})))
    assert problem["live"] == {"commit_horizon": 60, "dispatch": "hold", "tracking": "reports"}
    at_version(start, 1)


def test_an_earlier_plan_can_be_the_history_of_a_new_one(page, service):
    monday = open_plan(page, service, town(name="Last Monday"))
    change(service, monday, now="09:00", customers=[{"id": "kiosk", **place(52.51, 13.35), "pickup": 1}])
    page.get_by_role("link", name="New plan").click()
    page.get_by_text("More settings").click()
    page.get_by_role("checkbox", name="Last Monday").check()
    assert planned(page, lambda page: drop(page, "town.json", town()))["live"] == {
        "dispatch": "anticipate",
        "history_plans": [monday],
    }
    at_version(page, 1)
    live = service.http.get(f"/plans/{plan_on(page, service)['id']}/remaining").json()["live"]
    assert [[each["now"] for each in day] for day in live["history"]] == [["09:00:00"]]
