"""A day that a release began goes on after the upgrade."""

import json
import lzma
import random
import re
import shutil
from collections import Counter
from urllib.parse import quote

import pytest

from tests.app.calls import QUICK, ended, refusal
from tests.harness import Service
from tests.store.midday import day, parcel
from tests.store.releases import FOLDER

pytestmark = pytest.mark.slow

ORDERS = {order["id"] for order in (*day()["customers"], *day()["shipments"])} | {"parcel/new", "return late"}


@pytest.fixture(scope="module", params=sorted(FOLDER.iterdir()), ids=lambda path: path.name)
def upgraded(request, tmp_path_factory):
    """A service on the release's data, and what the release had answered and accepted."""
    folder = tmp_path_factory.mktemp("upgraded")
    shutil.copytree(request.param / "midday/data", folder / "data")
    with Service(folder, max_tenant_storage="2MB") as service:
        yield (
            service.wait_until_ready().http,
            json.loads(lzma.decompress((request.param / "midday/expected.json.xz").read_bytes())),
        )


def visits(plan, *statuses):
    """By order and kind of stop: its vehicle, and its start."""
    stops = [(route["vehicle"], stop) for route in plan["routes"] for stop in route["stops"]]
    found = [
        ((stop["id"], stop["type"]), (vehicle, stop["start"]))
        for vehicle, stop in stops
        if stop["type"] in ("customer", "pickup", "delivery") and stop["status"] in statuses
    ]
    assert max(Counter(key for key, _ in found).values(), default=1) == 1
    return dict(found)


def on_board(plan):
    """Orders that are still to be delivered by a trip that has left, and their vehicles."""
    found = {}
    for route in plan["routes"]:
        for stop in route["stops"]:
            if stop["type"] == "reload" and stop["status"] != "done":
                break
            if stop["id"].startswith(("parcel", "courier")) and stop["status"] in ("planned", "committed"):
                found[stop["id"]] = route["vehicle"]
    return found


def send(http, plan, **parts):
    answer = http.post("/requests", json={"plan_id": plan["id"], "options": QUICK} | parts)
    assert answer.status_code == 200, answer.text
    return answer.json()["plan"]


def check_evening(noon, evening, owed):
    """The morning stands, goods went with the vans that had them, and each order was served once or has a reason."""
    # 0.1.0 shows a stop as cancelled even if service had begun by then. Such a stop was served, and is now done.
    void = [
        (stop["id"], stop["start"]) for it in noon["routes"] for stop in it["stops"] if stop["status"] == "cancelled"
    ]
    for route in evening["routes"]:
        route["stops"] = [stop for stop in route["stops"] if (stop["id"], stop["start"]) not in void]
    done, left = visits(evening, "done"), {each["id"] for each in evening["unassigned"]}
    assert visits(noon, "done").items() <= done.items()
    assert not visits(evening, "planned", "committed")
    handed_over = {name: vehicle for (name, kind), (vehicle, _) in done.items() if kind != "pickup"}
    assert {name: vehicle for name, vehicle in on_board(noon).items() if name in owed}.items() <= handed_over.items()
    assert sorted([*handed_over, *left]) == sorted(owed)
    return left


def owed_after(http, plan):
    versions = http.get(f"/plans/{plan['id']}/versions").json()["versions"]
    cancelled = {name for version in versions for name in version["cancelled"] if name not in version["added"]}
    return (ORDERS | {name for version in versions for name in version["added"]}) - cancelled


def test_queued_work_is_done_in_order_and_the_day_is_driven_to_its_end(upgraded):
    http, expected = upgraded
    noon = expected["busy"][-1]
    answers = [http.get(f"/requests/{each}?wait=100&routes=changed").json() for each in expected["requests"]]
    assert [answer["error"] for answer in answers] == [None] * 4
    assert [answer["plan"]["version"] - noon["version"] for answer in answers] == [1, 2, 2, 3]
    assert [each["id"] for each in answers[0]["assigned"]] == ["parcel/queued"]
    assert [each["id"] for each in answers[1]["assigned"] + answers[1]["unassigned"]] == ["parcel/quoted"]
    assert ended(http, expected["job"])["status"] == "succeeded"

    send(http, noon, now="13:00", options={"max_iterations": 500})
    left = check_evening(noon, send(http, noon, now="23:00"), owed_after(http, noon))
    assert left == {each["id"] for each in noon["unassigned"]}
    for plan in expected["busy"]:
        assert http.get(f"/plans/{plan['id']}/versions/{plan['version']}").json() == plan


def test_a_plan_that_nothing_has_changed_since_is_read_in_the_new_ways_and_takes_the_new_changes(upgraded):
    http, expected = upgraded
    *_, before, noon = expected["quiet"]
    at = f"/plans/{noon['id']}"
    [broken] = [route["vehicle"] for route in noon["routes"] if route["out_of_service"]]
    stranded = {each["id"]: broken for each in noon["unassigned"] if each["reason"] == "stranded"}
    for route in noon["routes"]:
        assert http.get(f"{at}/vehicles/{quote(route['vehicle'])}").json() == route
    for name, vehicle in (on_board(noon) | stranded).items():
        assert http.get(f"{at}/orders/{quote(name)}").json()["goods_at"] == vehicle, name
    last = http.get(f"{at}/versions").json()["versions"][-1]["request_id"]
    changed = http.get(f"/requests/{last}?routes=changed").json()["plan"]["routes"]
    assert changed == [route for route in noon["routes"] if route not in before["routes"]]
    remaining, owed = http.get(f"{at}/remaining").json(), owed_after(http, noon)
    served = {name for name, kind in visits(noon, "done") if kind != "pickup"}
    assert {order["id"] for order in (*remaining["customers"], *remaining["shipments"])} == owed - served

    noted = [{"id": name, "metadata": {"door": "back"}} for name in on_board(noon)]
    send(http, noon, now="12:10", restore_vehicles=[broken], update_orders=noted)
    mistake = send(http, noon, customers=[parcel("by mistake")])
    http.post("/requests", json={"plan_id": noon["id"], "undo": True, "expected_version": mistake["version"]})
    evening = send(http, noon, now="23:00")
    assert check_evening(noon, evening, owed) == {"piano"}
    assert {
        name: vehicle for (name, _), (vehicle, _) in visits(evening, "done").items() if name in stranded
    } == stranded


def test_what_the_release_stored_counts_towards_the_quota(upgraded):
    http, _ = upgraded
    noise = {"metadata": {"photo": random.Random(1).randbytes(2 * 10**6).hex()}}
    answer = http.post("/jobs", json=day() | {"customers": [parcel("large") | noise]})
    assert refusal(answer) == (429, "storage_quota")
    assert int(re.search(r"keeps ([\d,]+)\.", answer.json()["detail"])[1].replace(",", "")) > 40_000


def test_its_day_serves_as_the_history_of_a_new_one(upgraded):
    http, expected = upgraded
    live = {"dispatch": "anticipate", "history_plans": [expected["quiet"][0]["id"]]}
    job_id = http.post("/jobs", json=day() | {"customers": [], "live": live, "options": QUICK}).json()["id"]
    assert ended(http, job_id)["status"] == "succeeded"
    (past,) = http.get(f"/plans/{job_id}/remaining").json()["live"]["history"]
    came = {order["id"]: each["now"] for each in past for order in each["customers"]}
    assert (came["parcel/new"], came["return late"]) == ("09:45:00", "12:00:00")
    assert not any(name.startswith("parcel/") and name[7:].isdigit() for name in came)
    http.delete(f"/jobs/{job_id}").raise_for_status()
