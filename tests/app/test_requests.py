from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from antroute.model import ChangeResult
from tests.app.calls import adding, events, problem, refusal, served, solve
from tests.harness import until


@pytest.fixture
def plan(http):
    return solve(http, problem(2))


def test_a_change_makes_a_version_that_can_be_read_back_as_it_was_answered(http, plan):
    at = f"/plans/{plan['id']}"
    answer = http.post("/requests", json=adding(plan["id"], "new", cancel=["c0"])).json()
    http.post("/requests", json=adding(plan["id"], "later"))

    assert [assigned.id for assigned in ChangeResult.model_validate(answer).assigned] == ["new"]
    assert served(answer["plan"]) == ["c1", "new"]
    assert http.get(f"/requests/{answer['id']}").json() == answer
    assert [http.get(f"{at}/versions/{number}").json() for number in (1, 2)] == [plan, answer["plan"]]
    assert refusal(http.get(f"{at}/versions/4")) == (404, "version_not_found")

    page = http.get(f"{at}/versions", params={"limit": 2}).json()
    assert [(it["version"], it["request_id"]) for it in page["versions"]] == [(1, None), (2, answer["id"])]
    assert (page["versions"][1]["added"], page["versions"][1]["cancelled"]) == (["new"], ["c0"])
    rest = http.get(f"{at}/versions", params={"cursor": page["next_cursor"]}).json()
    assert ([it["version"] for it in rest["versions"]], rest["next_cursor"]) == ([3], None)


def test_an_outcome_that_comes_with_its_notice_equals_the_stored_one(http, plan):
    for change in (adding(plan["id"], "new"), adding(plan["id"], cancel=["c0", "c1", "new"])):
        answer = http.post("/requests?routes=changed", json=change)
        assert answer.content == http.get(f"/requests/{answer.json()['id']}?routes=changed").content
    assert answer.json()["removed_routes"] == ["van#1"]


def test_a_refused_change_and_a_dry_run_leave_the_plan_as_it_was(http, plan):
    bad = http.post("/requests", json=adding(plan["id"], "new", cancel=["nobody"]))
    assert refusal(bad) == (422, "invalid_input")
    assert [fault["pointer"] for fault in bad.json()["errors"]] == ["/cancel/0"]
    assert refusal(http.post("/requests", json=adding(plan["id"], "new", expected_version=2))) == (
        409,
        "version_conflict",
    )
    quote = http.post("/requests", json=adding(plan["id"], "new", dry_run=True)).json()
    assert quote["dry_run"]
    assert "new" in served(quote["plan"])

    assert http.get(f"/plans/{plan['id']}").json() == plan
    after = http.post("/requests", json=adding(plan["id"], "other", expected_version=1)).json()["plan"]
    assert (after["version"], served(after)) == (2, ["c0", "c1", "other"])


def test_of_several_changes_that_expect_one_version_one_wins(http, plan):
    changes = [adding(plan["id"], f"n{number}", expected_version=1) for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        statuses = sorted(pool.map(lambda change: http.post("/requests", json=change).status_code, changes))
    assert statuses == [200, 409, 409, 409]


def test_a_slow_change_gets_202_and_its_key_then_gives_its_answer(http, plan):
    change, key = adding(plan["id"], "new", options={"time_limit": 0.3}), {"Idempotency-Key": uuid4().hex}
    accepted = http.post("/requests", params={"wait": 0}, json=change, headers=key)
    outcome = http.get(f"/requests/{accepted.json()['id']}", params={"wait": 100}).json()
    if accepted.status_code != 200:  # a stalled machine can let the worker win
        assert (accepted.status_code, accepted.headers["location"]) == (202, f"/requests/{outcome['id']}")
    assert http.post("/requests", json=change, headers=key).json() == outcome
    assert http.get(f"/plans/{plan['id']}").json()["version"] == 2


def test_a_long_search_gives_way_to_a_change_of_another_plan(http, plan):
    slow = adding(solve(http, problem(60))["id"], "new", options={"time_limit": 50})
    location = http.post("/requests", params={"wait": 0}, json=slow).headers["location"]
    until(lambda: http.get(location).json()["status"] == "running")
    assert http.post("/requests", params={"wait": 40}, json=adding(plan["id"], "new")).status_code == 200
    assert "new" in served(http.get(location).json()["plan"])


def test_the_stream_gives_each_version_once_and_resumes_after_an_id(http, plan):
    at = f"/plans/{plan['id']}/events"
    with http.stream("GET", at) as stream:
        heard = events(stream)
        assert next(heard)[:2] == ("version", "1")
        for name in "ab":
            http.post("/requests", json=adding(plan["id"], name))
        assert [(it[1], it[2]["added"]) for it in (next(heard), next(heard))] == [("2", ["a"]), ("3", ["b"])]
    for bad in ("-1", "nan", "9" * 5000):
        assert refusal(http.get(at, headers={"Last-Event-ID": bad})) == (422, "invalid_input")
    with http.stream("GET", at, headers={"Last-Event-ID": "1"}) as stream:
        heard = events(stream)
        assert [next(heard)[1], next(heard)[1]] == ["2", "3"]
        http.delete(f"/jobs/{plan['id']}")
        assert [name for name, _, _ in heard] == ["deleted"]


@pytest.mark.parametrize(
    ("format", "mark"), [("geojson", b"FeatureCollection"), ("csv", b"c1"), ("xlsx", b"PK"), ("html", b'"capacity"')]
)
def test_a_plan_can_be_had_as_a_file(http, plan, format, mark):
    answer = http.get(f"/plans/{plan['id']}", params={"format": format})
    assert mark in answer.content
    assert answer.headers["content-disposition"].endswith(f'-v1.{format}"')
