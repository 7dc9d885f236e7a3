"""`antroute simulate --history`."""

import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from antroute.simulation import read_day
from antroute.simulation.comparison import earlier_day
from antroute_app.cli import cli
from tests.app.calls import order, problem


def day(seed):
    changes = [{"now": 1000 + 50 * n, "customers": [order(f"late{n}", seed)]} for n in range(3)]
    return {"problem": problem(3, seed), "changes": changes}


@pytest.fixture
def days(tmp_path):
    folder = tmp_path / "days"
    folder.mkdir()
    for seed, name in enumerate(["mon", "tue <&> [b]"]):
        (folder / f"{name}.json").write_text(json.dumps(day(seed)))
    return folder


def simulate(*arguments):
    return CliRunner().invoke(cli, ["simulate", *map(str, arguments), "--max-iterations", "5"])


def test_each_day_is_played_under_each_policy_with_the_other_days_as_history(days, tmp_path):
    result = simulate(days, "--history", days, "--plot", tmp_path / "costs.svg", "--json")
    assert result.exit_code == 0, result.output
    found = json.loads(result.stdout)
    assert [each["history_days"] for each in found["days"]] == [1, 1]
    assert list(found["policies"]) == ["asap", "hold", "anticipate"]
    for policy, total in found["policies"].items():
        assert total["cost"] == pytest.approx(sum(each["reports"][policy]["cost"] for each in found["days"]))
        assert (total["served"], total["refused"]) == (12, 0) and total["above_hindsight"] > -1e-9
    titles = [each.text for each in ElementTree.parse(tmp_path / "costs.svg").iterfind(".//{*}circle/{*}title")]
    assert len(titles) == 9 and titles[3].startswith("tue <&> [b].json, asap: +")
    assert titles[-1] == f"All days, anticipate: {found['policies']['anticipate']['above_hindsight']:+.1%}"


def test_one_policy_on_a_service_learns_from_no_copy_of_its_own_day(days, tmp_path, service):
    (copy := tmp_path / "today.json").write_bytes((days / "mon.json").read_bytes())
    result = simulate(copy, "--history", days, "--dispatch", "anticipate", "--url", service.url)
    first, _, *rows = result.stdout.splitlines()
    assert first == "Days played: 1. Days of history: 1."
    assert [row.split()[0] for row in rows] == ["anticipate", "hindsight"]


def test_files_that_do_not_suit_are_named_before_any_day_is_played(days, tmp_path):
    other = day(5)
    other["changes"][1]["customers"][0]["demand"] = {"kg": 1}
    (days / "wed.json").write_text(json.dumps(other))
    for arguments, words in {
        ("--history", days): "wed.json does not suit as history: 'demand' of its order 'late1'",
        ("--history", tmp_path): "has no .json file",
        ("--history", days, "--plot", tmp_path / "a.png"): "--plot writes SVG",
        ("--history", days, "--save", tmp_path / "a.json"): "cannot go with --history",
        ("--plot", tmp_path / "a.svg"): "--plot needs --history",
    }.items():
        result = simulate(days / "mon.json", *arguments)
        assert result.exit_code == 1 and words in result.stderr


def test_a_day_s_history_is_what_came_in_and_stayed():
    changes = [
        {"customers": [order("before the day")]},
        {"now": 1000, "customers": [order("a"), order("called off")]},
        {"customers": [order("b")]},
        {"now": 1100, "cancel": ["called off", "a", "c0"], "customers": [order("a"), order("c0")]},
        {"now": 1200, "customers": [order("a slip")]},
        {"undo": True, "expected_version": 6},
    ]
    arrivals = earlier_day(read_day({"problem": problem(1), "changes": changes})).arrivals
    assert arrivals == [{"now": 1000, "customers": [order("a"), order("b")]}]
