"""One plan's day, with every kind of change. Replayed without faults, it must give the very same versions."""

import random
from collections import Counter

from tests.app.calls import order, problem, solve

_REPEATABLE = {"max_iterations": 20}
_PROBLEM = problem(24, **_REPEATABLE) | {
    "vehicles": [{"id": "van", "depot": "depot", "count": 4, "capacity": 12, "shift": [1000, 100000]}],
    "live": {"tracking": "reports"},
}


class Dispatcher:
    def __init__(self, http, seed):
        self._chance, self._broken = random.Random(seed), None
        self.plan = solve(http, _PROBLEM)
        self._day = []  # each change, and the plan that it made or None
        self.applied = Counter()  # by kind
        self.has_tried_every_kind = False

    def next_change(self):
        """The kinds come in turn. One that the plan cannot take is refused, and must be in the replay too."""
        chance, plan, step = self._chance, self.plan, len(self._day)
        now = 1000 + 5 * step
        to_come = [(route["vehicle"], stop["id"]) for route in plan["routes"] for stop in route["stops"] if _owed(stop)]
        vehicle, stop = chance.choice(to_come or [("van#1", "none")])
        kinds = {
            "add": {"customers": [order(f"new {step}.{number}") for number in range(3)]},
            "report": {"progress": [{"vehicle": vehicle, "stop": stop, "departure": now}]},
            "update an order": {"update_orders": [{"id": stop, "service_duration": step % 7}]},
            "move": {"move": [{"order": stop, "vehicle": f"van#{chance.randint(1, 4)}"}]},
            "undo": None,
            "break down": {"remove_vehicles": [vehicle]},
            "restore": {"restore_vehicles": [self._broken or vehicle]},
            "position": {"progress": [{"vehicle": vehicle, "location": order(step)["location"]}]},
            "fail": {"progress": [{"vehicle": vehicle, "stop": stop, "departure": now, "outcome": "failed"}]},
            "update a vehicle": {"update_vehicles": [{"id": vehicle, "shift": [1000, 90000 + step]}]},
            "cancel": {"cancel": [stop]},
            "traffic": {"traffic": [{"time_window": [now, now + 60], "speed_factor": chance.choice((0.5, 1.25))}]},
            "update the depot": {"update_depots": [{"id": "depot", "reload_duration": step % 5}]},
            "pin": {"pin": [stop]},
        }
        self.has_tried_every_kind = step + 1 >= len(kinds)
        self._kind, parts = list(kinds.items())[step % len(kinds)]
        self._broken = vehicle if self._kind == "break down" else self._broken
        parts = parts | {"now": now, "options": _REPEATABLE} if parts else {"undo": True}
        return {"plan_id": plan["id"], "expected_version": plan["version"]} | parts

    def note(self, change, plan):
        """`plan` is None if the change was refused."""
        self._day.append((change, plan))
        self.plan = plan or self.plan
        self.applied[self._kind] += plan is not None

    def audit(self, http):
        assert http.get(f"/plans/{self.plan['id']}").json() == self.plan
        twin = solve(http, _PROBLEM)["id"]
        for change, plan in self._day:
            answer = http.post("/requests?wait=100", json=change | {"plan_id": twin})
            assert answer.status_code == (200 if plan else 422), (change, answer.text)
            if plan:
                assert http.get(f"/plans/{plan['id']}/versions/{plan['version']}").json() == plan
                assert _content(answer.json()["plan"]) == _content(plan), change


def _owed(stop):
    return stop["type"] == "customer" and stop["status"] == "planned"


def _content(plan):
    return {name: value for name, value in plan.items() if name not in ("id", "solver")}
