import json

from tests.formats.samples import EXAMPLES

REQUEST = json.loads((EXAMPLES / "vroom-request.json").read_text())
OPTIMUM = 2480


def test_a_request_is_answered_at_vrooms_own_optimum_and_its_plan_stays(http):
    answer = http.post("/vroom", json=REQUEST | {"options": {"l": 1}})
    given = answer.json()
    assert (given["code"], given["summary"]["cost"], given["unassigned"]) == (0, OPTIMUM, [])
    assert http.get(answer.headers["Location"]).json()["cost"] == OPTIMUM


def test_a_refusal_has_vrooms_form_and_names_the_feature(http):
    answer = http.post("/vroom", json=REQUEST | {"options": {"c": True}})
    assert (answer.status_code, answer.json()["code"]) == (400, 2)
    assert answer.json()["error"].startswith("/options/c: is not supported")
    assert http.post("/vroom", content=b"{").json()["code"] == 2


def test_a_request_that_is_sent_again_with_its_key_gets_the_same_plan(http):
    request, key = REQUEST | {"options": {"l": 0.1}}, {"Idempotency-Key": "vroom-once"}
    first, second = (http.post("/vroom", json=request, headers=key) for _ in range(2))
    assert (first.headers["Location"], first.json()["routes"]) == (second.headers["Location"], second.json()["routes"])
    other = http.post("/vroom", json=request | {"note": "the same problem, in another body"}, headers=key)
    assert other.json()["code"] == "idempotency_key_reused"
