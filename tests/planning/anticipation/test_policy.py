"""What `anticipate` does on days small enough to work out by hand. Speed is 1, so distance is time."""

import time

import pytest

from antroute.live import apply_change, remaining
from antroute.model import parse_change, parse_problem
from antroute.planning import open_plan, plan_of
from tests.planning.checker import owners
from tests.planning.plans import Live, customer, problem

SEARCH = {"max_iterations": 20_000}
VANS = {"count": None, "capacity": 10, "shift": [0, 1000]}


def parcel(name, x, y=0, **fields):
    return customer(name, x, y, delivery=1, **fields)


def anticipating(*customers, days, van=VANS, **live):
    live = {"dispatch": "anticipate", "reassignment_cost": 0, "history": days} | live
    return problem(*customers, van=van, live=live, options=SEARCH)


def route_of(live, order):
    return next(route for route in live.plan["routes"] if route["vehicle"] == owners(live.plan)[order])


def urgent_and_patient(days, **live):
    """`patient` costs 47 more on the van for `urgent`, 200 on its own, and nothing beside an order at (101, 0)."""
    orders = parcel("urgent", 80, 40, time_windows=[[0, 120]]), parcel("patient", 100)
    return anticipating(*orders, days=days, **live)


NEIGHBOUR = [[{"now": 300, "customers": [parcel("neighbour", 101)]}]] * 3


def test_an_order_waits_for_the_neighbour_that_past_days_brought():
    live = Live(urgent_and_patient(NEIGHBOUR))
    assert route_of(live, "urgent")["stops"][0]["departure"] == 0 and "waiting" not in route_of(live, "urgent")
    waiting = route_of(live, "patient")["waiting"]
    assert (waiting["at"], waiting["reason"]) == ("hub", "expected_orders")
    assert waiting["until"] == route_of(live, "patient")["stops"][0]["departure"] >= 300
    assert "neighbour" not in str(live.plan)
    live.change(now=300, customers=[parcel("new", 101)], options=SEARCH)
    assert owners(live.plan)["patient"] == owners(live.plan)["new"]


@pytest.mark.parametrize("days", [[], [[]] * 3, [[{"now": 300, "customers": [parcel("elsewhere", -100)]}]] * 3])
def test_it_goes_along_now_if_nothing_is_expected_near_it(days):
    assert Live(urgent_and_patient(days)).plan["vehicles_used"] == 1


def test_it_stays_free_through_the_commit_horizon():
    live = Live(urgent_and_patient(NEIGHBOUR, commit_horizon=480))
    assert route_of(live, "patient")["stops"][0]["departure"] >= 780


def test_the_plan_is_complete_if_the_expected_orders_never_come():
    live = Live(urgent_and_patient(NEIGHBOUR))
    live.change(now=1000, options={"time_limit": 0})
    assert [live.stop(name)["status"] for name in ("urgent", "patient")] == ["done", "done"]


def test_an_expected_order_takes_no_room_from_a_real_one_whatever_its_priority():
    days = [[{"now": 10, "customers": [customer("vip", 5, delivery=10, priority=99)]}]] * 3
    orders = parcel("low", 50, priority=-5), parcel("optional", 51, skip_cost=20)
    assert Live(anticipating(*orders, days=days, van=VANS | {"count": 1})).plan["unassigned"] == []


def test_a_scarce_van_leaves_at_once_to_be_back_for_the_rush():
    rush = [parcel(f"rush{number}", -100, number, time_windows=[[0, 800]]) for number in range(6)]
    van = {"capacity": 2, "max_trips": None, "shift": [0, 1000]}
    body = anticipating(
        parcel("early", 100, time_windows=[[0, 800]]), days=[[{"now": 250, "customers": rush}]], van=van
    )
    refused = {}
    for dispatch in ("hold", "anticipate"):
        live = Live(body | {"live": body["live"] | {"dispatch": dispatch}})
        refused[dispatch] = len(live.change(now=250, customers=rush, options=SEARCH)["unassigned"])
    assert refused["anticipate"] == 0 < refused["hold"]


def test_without_history_it_expects_the_next_wave_after_the_same_interval():
    live = Live(anticipating(days=[]))
    for now in (100, 200):
        live.change(now=now, customers=[parcel(f"{now}-{y}", 50, y) for y in range(3)], options=SEARCH)
    assert "3 more orders are expected by 300" in live.plan["routes"][0]["waiting"]["detail"]
    live.change(now=600, options=SEARCH)
    assert live.plan["routes"][0]["waiting"]["reason"] == "time_in_hand"


@pytest.mark.parametrize("then", ["2030-03-01T{}:00+01:00", "2031-07-09T{}:00-05:00", "{}"])
@pytest.mark.parametrize("today", ["2030-05-17T{}:00+02:00", "{}:00"])
def test_past_times_count_by_their_time_of_day(then, today):
    order = parcel("past", 101, time_windows=[[then.format("10:00"), then.format("11:00")]])
    van = VANS | {"shift": [today.format("08:00"), today.format("18:00")]}
    live = Live(anticipating(parcel("a", 100), days=[[{"now": then.format("09:30"), "customers": [order]}]], van=van))
    assert f"expected by {today.format('09:30')}" in live.plan["routes"][0]["waiting"]["detail"]


def test_a_wait_for_a_window_or_a_release_says_so():
    for fields, reason in ({"time_windows": [[500, 500]]}, "time_window"), ({"release_time": 795}, "release_time"):
        assert Live(anticipating(parcel("a", 100, **fields), days=[])).plan["routes"][0]["waiting"]["reason"] == reason


def test_with_no_time_it_only_inserts_and_the_van_goes_on_waiting():
    live = Live(urgent_and_patient(NEIGHBOUR))
    live.change(now=20, customers=[parcel("new", 99)], options={"time_limit": 0})
    assert live.plan["solver"]["iterations"] == 0
    assert route_of(live, "new")["waiting"]["until"] >= 300


@pytest.mark.parametrize("reports", [1, 3, 8])
def test_it_gives_way_when_asked_and_shows_known_orders_alone(reports):
    body = urgent_and_patient(NEIGHBOUR) | {"options": {"time_limit": 600}}
    seen, began = [], time.monotonic()

    def watch(status):
        seen.append({stop["id"] for route in status.routes() for stop in route["stops"]})
        return len(seen) >= reports

    state = open_plan(parse_problem(body), "plan", watch=watch)
    change = parse_change(
        {"plan_id": "plan", "now": 5, "customers": [parcel("new", 9)], "options": {"time_limit": 600}}
    )
    state, _ = apply_change(state, change, request_id="request", watch=lambda _: True)
    assert time.monotonic() - began < 40 and seen == [{"urgent", "patient"}] * reports
    assert plan_of(state).unassigned == []


def test_a_watch_hears_of_rising_progress_and_of_known_orders_while_futures_are_solved():
    seen = []
    body = urgent_and_patient(NEIGHBOUR) | {"options": {"max_iterations": 60_000}}
    open_plan(parse_problem(body), "plan", watch=lambda status: seen.append((status.fraction, status.routes())))
    assert [fraction for fraction, _ in seen] == sorted(fraction for fraction, _ in seen) and len(seen) > 2
    assert {stop["id"] for _, routes in seen for route in routes for stop in route["stops"]} == {"urgent", "patient"}


def test_one_seed_and_a_number_of_iterations_give_one_plan():
    days = [[{"now": 300, "customers": [parcel(n, 7 * n % 50, day * n % 40) for n in range(20)]}] for day in range(4)]
    orders = [parcel(f"c{n}", 11 * n % 60, 5 * n % 45, time_windows=[[0, 100 + 25 * n]]) for n in range(30)]
    first, second = (Live(anticipating(*orders, days=days)).plan["routes"] for _ in range(2))
    assert first == second


def test_tomorrows_problem_has_the_history():
    live = parse_problem(remaining(Live(urgent_and_patient(NEIGHBOUR)).state)).live
    assert (live.dispatch, len(live.history), live.history[0][0].now) == ("anticipate", 3, 300)


def test_without_history_a_mornings_parcels_are_taken_for_a_first_wave():
    live = Live(anticipating(*(parcel(f"c{y}", 50, y) for y in range(10)), days=[], van=VANS | {"shift": [0, 700]}))
    assert "10 more orders are expected by 100" in live.plan["routes"][0]["waiting"]["detail"]


def test_a_history_as_checked_json_gives_the_same_plan_and_is_kept_without_metadata():
    days = [[{"now": 400, "shipments": []}, {"now": 300, "customers": [parcel("next", 101, metadata={"a": 1})]}], []]
    usual = open_plan(parse_problem(urgent_and_patient(days)), "plan")
    apart = open_plan(parse_problem(urgent_and_patient([])), "plan", history=days)
    assert plan_of(apart).routes == plan_of(usual).routes
    assert remaining(apart) == remaining(usual)
    [[arrival], []] = parse_problem(remaining(apart)).live.history
    assert (arrival.now, arrival.customers[0].id, arrival.customers[0].metadata) == (300, "next", None)


def test_the_first_routes_are_searched_for_even_if_reading_the_history_took_all_the_time():
    body = urgent_and_patient(NEIGHBOUR) | {"options": {"time_limit": 1}}
    state = open_plan(parse_problem(body), "plan", started=time.monotonic() - 5)
    assert plan_of(state).solver.iterations > 0
