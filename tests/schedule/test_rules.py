"""Timetables under traffic, set-up, ride limits, overtime and break windows, worked out by hand. Speed is 1."""

import random

import pytest

from antroute.model import parse_evaluation
from antroute.planning import evaluate
from tests.planning.plans import Live, at, customer, problem, shipment


def evaluated(body, *ids, departure=None):
    start = [] if departure is None else [{"id": "hub", "type": "start", "departure": departure}]
    stops = start + list(ids or [order["id"] for order in body["customers"]])
    return evaluate(parse_evaluation({"problem": body, "routes": [{"vehicle": "van", "stops": stops}]}))


def starts(body, *ids):
    evaluation = evaluated(body, *ids)
    assert evaluation.violations == []
    return [(stop.id, stop.start) for stop in evaluation.routes[0].stops]


def broken(body, *ids):
    return [(each.code, each.id, each.amount) for each in evaluated(body, *ids).violations]


def traffic(*periods):
    return {"type": "euclidean", "traffic": [{"time_window": [a, b], "speed_factor": f} for a, b, f in periods]}


def ride(name, pickup, delivery, limit=None, board=(), alight=()):
    order = shipment(name, pickup, delivery, max_ride_time=limit)
    order["pickup"]["time_windows"], order["delivery"]["time_windows"] = list(board), list(alight)
    return order


def test_a_drive_changes_speed_as_it_crosses_a_boundary():
    assert starts(problem(customer("a", 20), travel=traffic((10, 50, 0.5)))) == [("hub", 0), ("a", 30), ("hub", 60)]


def test_a_vehicle_sets_off_in_time_for_the_traffic_on_its_way():
    body = problem(customer("a", 20, time_windows=[[100, 100]]), travel=traffic((90, 100, 0.5)))
    assert starts(body)[:2] == [("hub", 75), ("a", 100)]


def test_where_time_is_paid_a_vehicle_waits_at_its_depot_for_the_rush_to_end():
    body = problem(customer("a", 20), travel=traffic((0, 50, 0.5)), van={"cost_per_duration": 1, "shift": [0, 200]})
    assert starts(body) == [("hub", 50), ("a", 70), ("hub", 90)]


def test_a_break_is_taken_while_the_traffic_is_slowest():
    van = {"breaks": [{"id": "rest", "time_window": [0, 60], "duration": 10}]}
    body = problem(customer("a", 100), travel=traffic((40, 50, 0.1)), van=van)
    assert starts(body)[1:3] == [("rest", 40), ("a", 110)]


def test_stops_at_one_location_share_a_set_up_whose_start_the_window_bounds():
    flats = [customer(name, 10, setup_duration=5, service_duration=1, time_windows=[[0, 16]]) for name in "ab"]
    stops = evaluated(problem(*flats, customer("c", 20, setup_duration=3))).routes[0].stops
    assert [(stop.start, stop.setup) for stop in stops[1:]] == [(10, 5), (16, 0), (27, 3), (50, 0)]


def test_a_break_between_two_stops_does_not_bring_the_set_up_back():
    van = {"breaks": [{"id": "rest", "time_window": [16, 16], "duration": 5}]}
    body = problem(*(customer(name, 10, setup_duration=5, service_duration=1) for name in "ab"), van=van)
    assert starts(body)[1:] == [("a", 10), ("rest", 16), ("b", 21), ("hub", 32)]


def test_a_vehicle_has_its_own_set_up_and_service():
    own = {"service_duration_by_vehicle": {"van": 2}, "setup_duration_by_vehicle": {"van": 1}}
    assert starts(problem(customer("a", 10, service_duration=50, setup_duration=50, **own)))[-1] == ("hub", 23)


def test_overtime_is_priced_and_limited():
    body = problem(customer("a", 30), van={"shift": [0, 50], "max_overtime": 10, "overtime_cost": 3})
    [route] = evaluated(body).routes
    assert (route.overtime, route.cost) == (10, 90)
    body["customers"] = [customer("a", 32)]
    assert broken(body) == [("max_overtime", None, 4)]


def test_a_break_moves_to_its_next_window_when_a_stop_needs_the_first():
    van = {"breaks": [{"id": "rest", "time_windows": [[40, 45], [5, 8]], "duration": 10}]}
    assert starts(problem(customer("a", 30, service_duration=20), van=van))[1] == ("rest", 5)
    assert starts(problem(customer("a", 30, time_windows=[[0, 30]]), van=van))[1:3] == [("a", 30), ("rest", 40)]


def test_a_route_that_would_end_between_a_breaks_windows_waits_for_the_later_one():
    van = {"breaks": [{"id": "rest", "time_windows": [[5, 8], [70, 75]], "duration": 10}]}
    assert starts(problem(customer("a", 30, time_windows=[[0, 30]]), van=van))[2:] == [("rest", 70), ("hub", 80)]


def test_a_pickup_is_put_off_no_further_than_its_ride_needs():
    body = problem(shipments=[ride("s", 10, 20, 15, alight=[[100, 110]])])
    assert starts(body, "s", "s")[1:3] == [("s", 85), ("s", 100)]


def test_putting_off_one_pickup_puts_off_the_one_before_it():
    rides = [ride("s", 10, 30, 25), ride("t", 20, 40, 25, alight=[[100, 100]])]
    assert starts(problem(shipments=rides), *"stst")[1:5] == [("s", 60), ("t", 75), ("s", 85), ("t", 100)]


def test_a_break_is_kept_out_of_a_ride():
    van = {"breaks": [{"id": "rest", "time_window": [15, 18], "duration": 30}]}
    body = problem(shipments=[ride("s", 10, 20, 12)], van=van)
    assert [name for name, _ in starts(body, "s", "s")[:2]] in (["hub", "rest"], ["hub", "s"])
    picked, dropped = (start for name, start in starts(body, "s", "s") if name == "s")
    assert dropped - picked <= 12


def test_a_ride_waits_for_the_traffic_to_clear():
    body = problem(shipments=[ride("s", 10, 20, 11)], travel=traffic((0, 5000, 0.9)))
    picked, dropped = (start for name, start in starts(body, "s", "s") if name == "s")
    assert picked > 4980
    assert dropped - picked <= 11 + 1e-6


def test_a_ride_that_is_too_long_is_named():
    body = problem(shipments=[ride("s", 10, 20, 15, board=[[0, 50]], alight=[[100, 110]])])
    assert [code for code, _, _ in broken(body, "s", "s")] == ["max_ride_time"]


def test_ranks_never_fall_within_a_trip_but_start_again_after_a_reload():
    body = problem(customer("late", 10, rank=2), customer("urgent", 20, rank=-1), van={"max_trips": 2})
    assert broken(body, "late", "urgent") == [("rank", "urgent", 3)]
    assert broken(body, "late", "hub", "urgent") == []


def test_a_vehicle_reloads_only_at_its_reload_depots():
    depots = [{"id": "hub", "location": at(0)}, {"id": "tip", "location": at(15), "reload_duration": 4}]
    body = problem(customer("a", 10), customer("b", 20), van={"max_trips": 2, "reload_depots": ["tip"]}, depots=depots)
    assert starts(body, "a", "tip", "b")[2:4] == [("tip", 15), ("b", 24)]
    assert broken(body, "a", "hub", "b") == [("reload_depots", "hub", None)]


def test_compact_gives_the_shortest_day_at_the_same_cost():
    body = problem(customer("a", 10), customer("b", 20, time_windows=[[100, 120]]), live={"dispatch": "compact"})
    assert starts(body) == [("hub", 80), ("a", 90), ("b", 100), ("hub", 120)]


def test_compact_waits_with_the_van_empty():
    first = customer("a", 5, time_windows=[[5, 5]])
    body = problem(first, shipments=[ride("s", 10, 20, alight=[[100, 110]])], live={"dispatch": "compact"})
    assert starts(body, "a", "s", "s")[1:4] == [("a", 5), ("s", 90), ("s", 100)]


def test_compact_drives_a_round_trip_the_way_that_waits_less():
    orders = customer("a", 30, time_windows=[[0, 30], [95, 100]]), customer("b", 30, 40, time_windows=[[55, 200]])
    for given in (["a", "b"], ["b", "a"]):
        fields = {"live": {"dispatch": "compact"}, "initial_routes": [{"vehicle": "van", "stops": given}]}
        plan = Live(problem(*orders, van={"shift": [0, 300]}, **fields)).plan
        assert (plan["cost"], plan["duration"]) == (120, 120)


@pytest.mark.parametrize("seed", range(60))
def test_compact_rides_are_as_short_as_any_whole_timetable_of_the_shortest_day(seed):
    draw = random.Random(seed)
    stops = draw.sample([*"aabbcc"], 6)
    places, windows = [draw.randint(1, 3) for _ in stops], []
    clock = 0
    for before, place in zip([0, *places], places, strict=False):
        clock += abs(place - before) + draw.choice([0, 0, 2, 5])
        windows.append([max(0, clock - draw.choice([0, 3, 30])), clock + draw.choice([0, 3, 30])])
    halves = {name: [index for index, each in enumerate(stops) if each == name] for name in "abc"}
    rides = [ride(name, places[p], places[d], None, [windows[p]], [windows[d]]) for name, (p, d) in halves.items()]
    times = [start for _, start in starts(problem(shipments=rides, live={"dispatch": "compact"}), *stops)]

    best = {(first, first): -first for first in range(windows[0][0], windows[0][1] + 1) if first >= places[0]}
    for index in range(1, 6):  # the least sum of rides, by the times of the first stop and of this one
        sign, reached = (-1 if stops.index(stops[index]) == index else 1), {}
        for (first, last), total in best.items():
            for time in range(
                max(windows[index][0], last + abs(places[index] - places[index - 1])), windows[index][1] + 1
            ):
                reached[first, time] = min(reached.get((first, time), 1e9), total + sign * time)
        best = reached
    shortest = min(last - first for first, last in best)
    assert times[6] - times[1] == shortest
    assert sum(times[d + 1] - times[p + 1] for p, d in halves.values()) == min(
        total for (first, last), total in best.items() if last - first == shortest
    )
