"""Profiles, traffic and the other rules that no form has a field for."""

from playwright.sync_api import expect

from tests.dashboard.steps import (
    MARKUP,
    answer,
    at_version,
    change,
    choose_order,
    choose_vehicle,
    open_plan,
    place,
    press,
    town,
)


def test_they_are_shown_and_outlast_the_forms(page, service):
    rush = [{"time_window": ["08:00", "09:00"], "speed_factor": 0.9}]
    problem = town(travel={"type": "haversine", "traffic": rush, "profiles": {MARKUP: {"speed_kmh": 40}}})
    rest = {"id": "rest", "time_windows": [["09:30", "10:00"], ["11:00", "11:30"]], "duration": 600}
    rules = {"profile": MARKUP, "max_overtime": 1800, "reload_depots": ["hub"], "breaks": [rest]}
    terms = {"setup_duration": 120, "service_duration_by_vehicle": {"van": 300}, "rank": 2}
    problem["vehicles"][0] |= rules
    problem["customers"][1] |= terms
    meal = {"id": "meal", "pickup": place(52.5, 13.41) | {"setup_duration": 60}, "delivery": place(52.5, 13.42)}
    plan_id = open_plan(page, service, problem | {"shipments": [meal | {"max_ride_time": 900}]})
    facts = page.locator(".detail .facts")

    for version, (order, words) in enumerate({"florist": "Set-up2 min", "meal": "Longest ride15 min"}.items(), 2):
        choose_order(page, order)
        expect(facts).to_contain_text(words)
        press(page, "Edit")
        page.get_by_label("Minutes at the stop").first.fill("7")
        press(page, "Save")
        at_version(page, version)
    choose_vehicle(page, "van#1")
    expect(facts).to_contain_text(f"Overtimeup to 30 minProfile{MARKUP}Reloads athub")
    press(page, "Add one like it")
    answer(page, "Add the vehicle")
    change(service, plan_id, now="08:10", traffic=[{"time_window": ["08:00", "18:00"], "speed_factor": 0.7}])
    at_version(page, 5)
    press(page, "Undo")
    at_version(page, 6)

    left = service.http.get(f"/plans/{plan_id}/remaining").json()
    florist = next(each for each in left["customers"] if each["id"] == "florist")
    assert florist.items() >= (terms | {"service_duration": 420}).items()
    assert (left["shipments"][0]["max_ride_time"], left["shipments"][0]["pickup"]["setup_duration"]) == (900, 60)
    assert left["vehicles"][1] == left["vehicles"][0] | {"id": "extra-1", "count": 1}
    assert left["travel"]["traffic"][0]["speed_factor"] == 0.9
