import json
import subprocess
from pathlib import Path

import pytest

from antroute.model import InputError, parse_problem
from antroute.simulation import InProcess, draw_day, read_day, replay
from tests.harness import antroute, environment
from tests.planning.plans import OPTIONS, at, customer, problem, shipment

CITY_DAY = Path(__file__).parents[2] / "examples/city-day.json"


def simulate(*arguments):
    return subprocess.run(antroute("simulate", *arguments), env=environment(), capture_output=True, text=True)


def test_the_report_of_a_day_worked_out_by_hand():
    changes = [
        {"now": 50, "customers": [customer("late", 11, demand=1), customer("heavy", 1, demand=9)]},
        {"customers": [customer("gone", 11)]},
        {"cancel": ["gone"]},
    ]
    day = read_day(
        {"problem": problem(customer("a", 10, demand=1), van={"count": 2, "capacity": 4}), "changes": changes}
    )
    report = replay(day, InProcess(), OPTIONS)
    assert (report.cost, report.hindsight_cost, report.degree_of_dynamism, report.utilisation) == (42, 22, 2 / 3, 0.25)
    assert [each.id for each in report.refused] == ["heavy"]


def test_a_drawn_day_has_every_order_once_and_each_arrives_in_time():
    orders = [customer(f"c{n}", 1, time_windows=[["08:00", f"{9 + n}:00"]]) for n in range(10)]
    day = draw_day(parse_problem(problem(*orders, van={"shift": ["08:00", "14:00"], "count": None})), 0.3, seed=1)
    assert (len(day.problem.customers), len(day.changes), len(day.in_hindsight().customers)) == (7, 3, 10)
    times = [change["now"] for change in day.changes]
    assert times == sorted(times) and times[0] >= "08:00" and times[-1] <= "11:00:00"
    assert replay(day, InProcess(), OPTIONS).refused == []


def test_a_day_cannot_be_drawn_without_an_end():
    with pytest.raises(InputError, match="--day-length"):
        draw_day(parse_problem(problem(customer("a", 1))), 1, seed=1)


def test_the_faults_of_a_day_point_into_its_file():
    with pytest.raises(InputError) as refusal:
        read_day({"problem": problem(depots=[]), "changes": [{}, {"nwo": 1, "dry_run": True}], "notes": ""})
    assert {each.pointer for each in refusal.value.errors} == {
        "/notes",
        "/problem/depots",
        "/changes/1/nwo",
        "/changes/1/dry_run",
    }
    with pytest.raises(InputError, match="/changes/1/cancel/0"):
        replay(read_day({"problem": problem(), "changes": [{}, {"cancel": ["nobody"]}]}), InProcess(), OPTIONS)


def test_the_city_day_is_the_same_in_process_and_against_a_service(service):
    runs = [simulate(CITY_DAY, "--max-iterations", 300, "--json", *more) for more in ([], ["--url", service.url])]
    assert [run.returncode for run in runs] == [0, 0], [run.stderr for run in runs]
    here, there = (json.loads(run.stdout) | {"plan_id": None, "latency": None} for run in runs)
    assert here == there and here["refused"] == [] and here["hindsight_cost"] <= here["cost"]


@pytest.mark.slow
def test_a_problem_without_dynamic_gets_a_hint():
    run = simulate(CITY_DAY.with_name("first-job.json"))
    assert run.returncode == 1 and "--dynamic" in run.stderr


def test_a_day_file_holds_every_part_of_a_change():
    parcels = [customer(name, x, delivery=1) for name, x in (("a", 10), ("b", 20), ("c", 30))]
    vehicles = [{"id": "van", "depot": "hub", "count": 2, "capacity": 3, "shift": [0, 500]}]
    changes = [
        {"move": [{"order": name, "vehicle": "van#1"} for name in "abc"]},
        {"now": 1, "progress": [{"vehicle": "van#1", "stop": "hub", "type": "start", "departure": 0}]},
        {
            "now": 12,
            "progress": [{"vehicle": "van#1", "stop": "a", "arrival": 10, "departure": 12, "outcome": "failed"}],
        },
        {"now": 15, "progress": [{"vehicle": "van#1", "location": at(13), "time": 15}]},
        {"now": 16, "cancel": ["c"]},
        {"undo": True, "expected_version": 6},
        {"now": 17, "remove_vehicles": ["van#1"]},
        {"now": 40, "restore_vehicles": ["van#1"], "update_vehicles": [{"id": "van#1", "shift": [0, 900]}]},
        {"now": 41, "update_orders": [{"id": "a", "location": at(40), "time_windows": [[600, 700]]}]},
        {"now": 42, "update_depots": [{"id": "hub", "time_window": [0, 800]}]},
    ]
    body = problem(*parcels, vehicles=vehicles, live={"tracking": "reports"})
    report = replay(read_day({"problem": body, "changes": changes}), InProcess(), OPTIONS)
    assert (report.orders, report.refused, report.cost) == (3, [], 80)
    assert (report.hindsight_cost, report.hindsight_unassigned) == (80, 0)


def test_hindsight_has_the_day_as_its_updates_left_it():
    body = problem(
        customer("a", 1, time_windows=[[0, 5]], allowed_vehicles=["van#3"]),
        customer("b", 2, allowed_vehicles=["van"]),
        shipments=[shipment("s", 1, 2)],
        van={"count": 3, "max_trips": 2},
    )
    changes = [
        {"update_orders": [{"id": "a", "time_windows": None}, {"id": "s", "delivery": {"service_duration": 7}}]},
        {"update_vehicles": [{"id": "van#2", "max_stops": 1}]},
        {"update_vehicles": [{"id": "van", "max_trips": None}]},
        {"cancel": ["b"]},
        {"undo": True, "expected_version": 5},
        {"customers": [customer("again", 3)]},
        {"undo": True, "expected_version": 7},
        {"undo": True, "expected_version": 8},
    ]
    whole = read_day({"problem": body, "changes": changes}).in_hindsight()
    assert [(each.id, each.count, each.max_stops, each.max_trips) for each in whole.vehicles] == [
        ("van (no. 2)", 1, 1, None),
        ("van", 2, None, None),
    ]
    assert [(each.id, each.time_windows, each.allowed_vehicles) for each in whole.customers] == [
        ("a", [], ["van#2"]),
        ("b", [], ["van", "van (no. 2)"]),
        ("again", [], None),
    ]
    assert (whole.shipments[0].delivery.location.x, whole.shipments[0].delivery.service_duration) == (2, 7)


@pytest.mark.slow
def test_a_disturbed_day_reports_its_trouble_and_can_be_played_again(tmp_path):
    saved = tmp_path / "day.json"
    run = simulate(CITY_DAY, "--disturb", "--max-iterations", 5, "--save", saved)
    assert run.returncode == 0, run.stdout + run.stderr
    rows = {line[:21].strip(): line[21:] for line in run.stdout.splitlines()}
    assert rows["Broken promises"] == "0" and {"Orders served late", "Orders failed"} < set(rows)
    again = replay(read_day(json.loads(saved.read_text())), InProcess(), {})
    assert rows["Final cost"] == f"{again.cost:,.2f}"
