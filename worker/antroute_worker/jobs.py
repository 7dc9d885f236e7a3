"""Solving a job, so that little is lost if this worker is."""

import logging
import math
import time
from typing import Any

import orjson
import zstandard

from antroute import planning
from antroute.model import GivenRoute, JobProgress, Problem, parse_problem
from antroute.model.checking.parsing import read_body
from antroute.planning import plan_of
from antroute.store import blobs, keys, plans, queues
from antroute_worker.context import ActiveWork, WorkerContext
from antroute_worker.logs import annotate
from antroute_worker.versions import first_version

log = logging.getLogger(__name__)

_PROGRESS_SECONDS = 0.2
_CHECKPOINT_SECONDS = 1.0


def solve_job(worker: WorkerContext, work: ActiveWork) -> None:
    client, lease = worker.client, work.lease
    problem, history = _read(worker.body_of(lease))
    log.info("Solving")
    earlier = JobProgress()
    if "checkpoint" in lease.record:
        earlier = JobProgress.model_validate_json(lease.record["progress"])
        problem = _resumed(problem, lease.record["checkpoint"], earlier)
    watch = _Watch(worker, work, earlier)
    state = planning.open_plan(
        problem, keys.id_of(lease.job), watch=watch, started=watch.started, roads=worker.roads, history=history
    )
    if watch.interrupted:
        routes = plan_of(state).model_dump(mode="json", include={"routes"})["routes"]
        notes = {"progress": watch.latest_progress, "checkpoint": _checkpoint(routes)}
        worker.insist(lambda: queues.hand_back(client, lease, notes=notes))
        log.info("Put back, with its best plan so far")
    elif work.renewal.held:
        made = first_version(state)
        progress = watch.progress(1, state.head.effort.iterations, state.cost, len(state.left_out))
        if worker.insist(lambda: plans.commit(client, lease, plans.Snapshot(), made, {"progress": progress})):
            annotate(seconds=round(time.monotonic() - work.started, 4))
            log.info("Solved")


def _read(body: bytes) -> tuple[Problem, list[list[dict[str, Any]]]]:
    """The problem, and apart from it its past days. The API has checked those, and they may be most of the body."""
    data = read_body(Problem, body)
    history = data.get("live", {}).pop("history", [])
    return parse_problem(data), history


def _checkpoint(routes: list[dict[str, Any]]) -> bytes:
    return blobs.compress(orjson.dumps(routes))


def _resumed(problem: Problem, checkpoint: bytes, earlier: JobProgress) -> Problem:
    routes = [GivenRoute.model_validate(route) for route in orjson.loads(zstandard.decompress(checkpoint))]
    options = problem.options
    if options.max_iterations is not None:
        options = options.model_copy(update={"max_iterations": max(options.max_iterations - earlier.iterations, 0)})
    return problem.model_copy(update={"initial_routes": routes, "options": options})


class _Watch:
    """Called by the search. It only leaves notes for the heartbeat, so the search never waits for Redis."""

    def __init__(self, worker: WorkerContext, work: ActiveWork, earlier: JobProgress) -> None:
        self._worker, self._work, self._earlier = worker, work, earlier
        self.started = work.started - earlier.seconds  # a resumed job gets the rest of its time limit
        self.interrupted = False
        self.latest_progress = b""
        self._next_progress, self._next_checkpoint = 0.0, time.monotonic() + _CHECKPOINT_SECONDS
        self._saved: tuple[float, float] = (math.inf, math.inf)

    def __call__(self, status: planning.SearchStatus) -> bool:
        work = self._work
        now = work.last_sign_of_life = time.monotonic()
        if work.renewal.stop or not work.renewal.held or now - self.started > self._worker.settings.max_time_limit:
            return True
        self.interrupted = self._worker.overdue
        if now >= self._next_progress or self.interrupted:
            notes = {"progress": self.progress(status.fraction, status.iterations, status.cost, status.left_out)}
            if now >= self._next_checkpoint and (status.left_out, status.cost) != self._saved:
                notes["checkpoint"] = _checkpoint(status.routes())
                self._saved = status.left_out, status.cost
                self._next_checkpoint = now + max(_CHECKPOINT_SECONDS, 200 * (time.monotonic() - now))  # 0.5% at most
            self.latest_progress = notes["progress"]
            work.notes |= notes
            self._next_progress = now + _PROGRESS_SECONDS
        return self.interrupted

    def progress(self, fraction: float, iterations: int, cost: float, left_out: int) -> bytes:
        earlier = self._earlier
        progress = JobProgress(
            fraction=min(earlier.fraction + fraction * (1 - earlier.fraction), 1) if fraction < 1 else 1,
            iterations=earlier.iterations + iterations,
            best_cost=cost if math.isfinite(cost) else None,
            unassigned=left_out,
            seconds=time.monotonic() - self.started,
        )
        return progress.model_dump_json().encode()
