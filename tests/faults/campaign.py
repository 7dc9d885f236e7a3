"""Faults under load, and then an audit of everything that the service acknowledged."""

import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import httpx
import pytest

from tests.app.calls import adding, ended, problem, served, solve
from tests.faults.cluster import freeze, is_busy, kill
from tests.faults.dispatcher import Dispatcher
from tests.harness import until

LEASE_SECONDS = 1
# Chance alone can hit one job many times here, and giving up on a job has its own test.
SETTINGS = {"lease_seconds": LEASE_SECONDS, "max_attempts": 100}

# Faults, and how often each is drawn.
_OF_ANY_CLUSTER = {
    "kill a job worker": 2,
    "kill a change worker": 2,
    "freeze a job worker": 3,
    "freeze a change worker": 3,
    "kill an API": 2,
}
FAULTS = _OF_ANY_CLUSTER | {
    "kill Redis": 5,
    "cut the connection to Redis": 6,
    "kill serve and its children": 0.5,
    "kill serve alone": 0.5,
}
FAILOVERS = {"fail over by plan": 6, "kill the primary while its replica lags": 6}
REPLICATED_FAULTS = _OF_ANY_CLUSTER | FAILOVERS
_CUSTOMERS = 20


class Campaign:
    def __init__(self, cluster, seed):
        self._cluster, self._chance = cluster, random.Random(seed)
        self._over = threading.Event()
        self._http = httpx.Client(timeout=30, trust_env=False)
        self._timers = []
        self._jobs_before = self._all_jobs()
        self.plans = [solve(cluster.first.http, problem(_CUSTOMERS, number))["id"] for number in range(3)]
        self.dispatcher = Dispatcher(cluster.first.http, seed)
        self.jobs = {}  # id -> problem
        self.changes = {}  # request id -> (plan id, order id, which routes, the plan that was answered if one was)
        self.faults = Counter()
        self.retries = 0
        self.recoveries = []  # seconds from each new primary to the next acknowledged change

    def run(self, faults, pause=0.4):
        with self._http, ThreadPoolExecutor(7) as pool:
            callers = [pool.submit(self._send_jobs if at < 2 else self._send_changes, at) for at in range(6)]
            callers.append(pool.submit(self._dispatch))
            try:
                for fault in faults:
                    self._let_work_flow(callers, pause)
                    self._inflict(fault)
                    self.faults[fault] += 1
            finally:
                self._over.set()
                for timer in self._timers:
                    timer.join()
            for caller in callers:
                caller.result()
        self._cluster.wait_until_whole()

    def audit(self):
        http = self._cluster.first.http
        made = {*self.plans, self.dispatcher.plan["id"], *self.jobs}
        assert self._all_jobs() - self._jobs_before == made, "a job was lost or made twice"
        self.dispatcher.audit(http)
        for job_id, body in self.jobs.items():
            job = ended(http, job_id)
            assert job["status"] == "succeeded", job
            _check(http, job["plan"], body)
        for request_id, (_, name, routes, answered) in self.changes.items():
            outcome = http.get(f"/requests/{request_id}", params={"wait": 100, "routes": routes}).json()
            assert outcome["status"] == "succeeded", outcome
            assert served(outcome["plan"]).count(name) == 1
            assert answered in (None, outcome["plan"]), "a version changed after it was answered"
        for number, plan_id in enumerate(self.plans):
            sent = {request_id: name for request_id, (to, name, *_) in self.changes.items() if to == plan_id}
            history = _pages(http, f"/plans/{plan_id}/versions", "versions")
            assert [version["version"] for version in history] == list(range(1, len(sent) + 2))
            assert {version["request_id"]: version["added"][0] for version in history[1:]} == sent
            body = problem(_CUSTOMERS, number)
            body["customers"] += adding(plan_id, *sent.values())["customers"]
            _check(http, http.get(f"/plans/{plan_id}").json(), body)
        assert "Traceback" not in self._cluster.output, self._cluster.output

    def _let_work_flow(self, callers, pause):
        """A fault proves little unless the service is working when it comes."""
        before = len(self.changes)
        time.sleep(pause * self._chance.uniform(0.5, 1.5))
        until(lambda: len(self.changes) > before or any(caller.done() and caller.result() for caller in callers), 120)

    def _inflict(self, fault):
        cluster, chance = self._cluster, self._chance
        if fault.endswith("worker"):
            queue = "jobs" if "job" in fault else "changes"
            warm = until(lambda: cluster.warm(queue), 120)
            victim = max(chance.sample(warm, len(warm)), key=is_busy)
            if fault.startswith("kill"):
                kill(victim)
            else:
                self._timers.append(freeze(victim, LEASE_SECONDS * chance.uniform(1.5, 2.5)))
        elif fault in ("kill an API", "kill Redis"):
            kill(chance.choice(until(lambda: cluster.children("api" if "API" in fault else "redis"))))
        elif fault in FAILOVERS:
            (cluster.fail_over if fault.endswith("plan") else cluster.lose_primary)()
            over, before = time.monotonic(), len(self.changes)
            until(lambda: len(self.changes) > before and cluster.first.http.get("/ready").is_success)
            self.recoveries.append(time.monotonic() - over)
        elif fault.startswith("cut"):
            cluster.cable.cut(chance.uniform(0.05, 0.3))
        else:
            cluster.restart_first(children_too=fault.endswith("children"))

    def _send_jobs(self, caller):
        chance = random.Random(caller)
        for number in count():
            if self._over.is_set():
                return
            body = problem(40, number, time_limit=chance.uniform(0.2, 1.5))
            job_id = self._insist(chance, "/jobs", body, f"{self.plans[0]} {caller}.{number}")["id"]
            self.jobs[job_id] = body
            until(lambda at=f"/jobs/{job_id}?wait=5": self._insist(chance, at)["finished_at"], 180)

    def _send_changes(self, caller):
        chance = random.Random(caller)
        for number in count():
            if self._over.wait(chance.uniform(0, 0.4)):
                return
            plan_id, name = chance.choice(self.plans), f"order {caller}.{number}"
            body = adding(plan_id, name, options={"time_limit": chance.choice([0, 0.05, 0.2])})
            routes = chance.choice(["all", "changed"])
            path = f"/requests?wait={chance.choice([0, 1, 1])}&routes={routes}"
            answer = self._insist(chance, path, body, f"{plan_id} {name}")
            self.changes[answer["id"]] = plan_id, name, routes, answer["plan"]

    def _dispatch(self):
        chance = random.Random(0)
        for number in count():
            if self._over.wait(chance.uniform(0, 0.1)) and self.dispatcher.has_tried_every_kind:
                return
            change = self.dispatcher.next_change()
            answer = self._insist(chance, "/requests?wait=1", change, f"{change['plan_id']} {number}", refusable=True)
            while answer["status"] in ("queued", "running"):
                answer = self._insist(chance, f"/requests/{answer['id']}?wait=5")
            assert answer["status"] in ("succeeded", 422) or answer["error"]["status"] == 422, answer
            self.dispatcher.note(change, answer.get("plan"))

    def _insist(self, chance, path, body=None, key=None, refusable=False):
        """As a careful caller does: the same key again, at any API, until one answers."""

        def attempt():
            url = chance.choice(self._cluster.urls) + path
            try:
                answer = (
                    self._http.post(url, json=body, headers={"Idempotency-Key": key}) if key else self._http.get(url)
                )
            except httpx.TransportError:
                pass
            else:
                if answer.is_success or (refusable and answer.status_code == 422):
                    return answer.json()
                assert answer.status_code == 503 and answer.headers["Retry-After"], answer.text
            self.retries += 1
            time.sleep(0.05)

        return until(attempt, 180)

    def _all_jobs(self):
        return {job["id"] for job in _pages(self._cluster.first.http, "/jobs", "jobs")}


def _pages(http, path, name):
    found, cursor = [], {}
    while True:
        page = http.get(path, params=cursor).json()
        found += page[name]
        if page["next_cursor"] is None:
            return found
        cursor = {"cursor": page["next_cursor"]}


def _check(http, plan, body):
    """The plan serves each of the problem's orders once, within every constraint, at the cost that it states."""
    assert served(plan) == sorted(customer["id"] for customer in body["customers"])
    verdict = http.post("/evaluate", json={"problem": body, "routes": plan["routes"]}).json()
    assert verdict["feasible"], verdict["violations"]
    assert verdict["cost"] == pytest.approx(plan["cost"])
