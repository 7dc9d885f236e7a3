"""Earlier plans as a job's history, on a service with tenants and small limits."""

import json

import pytest

from tests.app.calls import QUICK, adding, ended, order, problem, refusal, solve, submit


def played(http, body, *changes):
    plan_id = solve(http, body)["id"]
    for change in changes:
        http.post("/requests", json=adding(plan_id) | change).raise_for_status()
    return plan_id


def today(*plan_ids, body=None, **live):
    return (body or problem(2)) | {"live": {"dispatch": "anticipate", "history_plans": plan_ids, **live}}


def history_of(http, job_id):
    assert ended(http, job_id)["status"] == "succeeded"
    days = http.get(f"/plans/{job_id}/remaining").json()["live"]["history"]
    return [[(each["now"], [it["id"] for it in each["customers"]]) for each in day] for day in days]


def test_the_orders_that_came_in_are_copied_with_their_times_and_outlive_their_plan(ann):
    monday = played(
        ann,
        problem(2),
        {"customers": [order("before the day")]},
        {"now": 1000, "customers": [order("a"), order("called off")]},
        {
            "now": 1001,
            "cancel": ["called off"],
            "update_orders": [{"id": "a", "priority": 1}, {"id": "c0", "priority": 1}],
        },
        {"now": 5000, "customers": [order("b")]},
        {"now": 6000, "customers": [order("a slip")]},
        {"undo": True, "expected_version": 6},
    )
    body = json.dumps(today(monday, history=[[{"now": 7, "customers": [order("z")]}]])).encode("utf-16")

    def post(content):
        return ann.post(
            "/jobs", content=content, headers={"Idempotency-Key": monday, "Content-Type": "application/json"}
        )

    job_id = post(body).json()["id"]
    assert post(body).json()["id"] == job_id
    ann.delete(f"/jobs/{monday}").raise_for_status()
    assert history_of(ann, job_id) == [[(7, ["z"])], [(1000, ["a"]), (5000, ["b"])]]
    assert post(body).json()["id"] == job_id
    assert refusal(post(json.dumps(today(monday))))[1] == "idempotency_key_reused"
    assert refusal(ann.post("/jobs", json=today(monday), headers={"Idempotency-Key": "new"})) == (404, "plan_not_found")


def test_a_plan_of_another_tenant_is_like_one_that_does_not_exist(ann, bob):
    anns = played(ann, problem(2))
    for name in (anns, "0" * 32, "no such: plan"):
        answer = bob.post("/jobs", json=today(name))
        assert refusal(answer) == (404, "plan_not_found") and answer.json()["detail"] == f"There is no plan {name!r}."


def with_van(**fields):
    body = problem(0)
    body["vehicles"][0] |= fields
    return body


def on_a_matrix(*legs):
    one, other, between = legs
    travel = {"type": "matrix", "distances": [[0, one, other], [one, 0, between], [other, between, 0]]}
    return problem(0) | {"depots": [{"id": "depot", "location": {"index": 0}}], "travel": travel}


def test_a_dated_day_serves_one_in_clock_times(ann):
    dated = with_van(shift=["2020-05-17T08:00:00+02:00", "2020-05-17T17:00:00+02:00"])
    monday = played(ann, dated, {"now": "2020-05-17T07:30:00Z", "customers": [order("a")]})
    job_id = submit(ann, today(monday, body=with_van(shift=["08:00", "17:00"])))
    assert history_of(ann, job_id) == [[("2020-05-17T09:30:00+02:00", ["a"])]]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (with_van(shift=["08:00", "17:00"]), "the time of its changes: is a number, but must be a clock time"),
        (with_van(capacity={"kg": 5}), "'demand' of its order 'a': must be named amounts"),
        (on_a_matrix(1, 2, 3), "'location' of its order 'a': needs an 'index'"),
    ],
)
def test_a_plan_that_does_not_suit_is_named_with_the_reason(ann, body, words):
    monday = played(ann, problem(0), {"now": 1000, "customers": [order("a")]})
    (found,) = ann.post("/jobs", json=today(monday, body=body)).json()["errors"]
    assert found["pointer"] == "/live/history_plans/0" and words in found["message"] and monday in found["message"]


def test_indices_carry_over_only_to_a_matrix_of_the_same_places(ann):
    orders = [{"id": n, "location": {"index": n, "x": n, "y": n}} for n in (1, 2)]
    monday = played(ann, on_a_matrix(10, 50, 45), {"now": 1000, "customers": orders})
    for body in (on_a_matrix(11, 52, 44), problem(0)):  # on straight lines, the coordinates count
        assert history_of(ann, submit(ann, today(monday, body=body))) == [[(1000, ["1", "2"])]]
    assert "other legs than today's" in ann.post("/jobs", json=today(monday, body=on_a_matrix(50, 10, 45))).text


def test_the_limit_on_stops_holds_for_the_past_days_together(ann):
    day = {"now": 1000, "customers": [order(f"o{n}") for n in range(40)]}
    monday = played(ann, problem(0), day)
    for pointer, body in (
        ("/live/history_plans", today(monday, monday)),
        ("/live/history_plans", today(monday, history=[[day]])),
        ("/live/history", today(history=[[day], [day]])),
    ):
        (found,) = ann.post("/jobs", json=body).json()["errors"]
        assert found["pointer"] == pointer and "80 stops in the past days" in found["message"]


def test_the_limit_on_a_matrix_counts_every_profile(ann):
    body = on_a_matrix(1, 2, 3)
    small = [[0, 1], [1, 0]]
    body["travel"]["profiles"] = {"bike": {"durations": body["travel"]["distances"]}}
    assert "2 profiles' tables of 3" in ann.post("/jobs", json=body).text
    plan_id = played(
        ann, body | {"travel": {"type": "matrix", "profiles": {"bike": {"durations": small}}, "distances": small}}
    )
    new = {"rows": [[1, 1, 0]], "columns": [[1, 1]]}
    extension = {"distances": new, "profiles": {"bike": {"durations": new}}}
    answer = ann.post("/requests", json={"plan_id": plan_id, "matrix_extension": extension, "options": QUICK})
    assert "ANTROUTE_MAX_MATRIX_SIZE" in answer.text
