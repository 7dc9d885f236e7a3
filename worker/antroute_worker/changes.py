"""Applying the oldest change in a plan's inbox."""

import logging
import time

from antroute import live
from antroute.model import ErrorBody, parse_change
from antroute.store import keys, plans
from antroute_worker.context import ActiveWork, WorkerContext
from antroute_worker.failures import error_body
from antroute_worker.limits import check_growth
from antroute_worker.logs import annotate
from antroute_worker.versions import answer_of, next_version, sections_of

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 0.1  # a change that has waited this long has found no idle worker


def apply_change(worker: WorkerContext, work: ActiveWork) -> ErrorBody | None:
    client, lease = worker.client, work.lease
    change = parse_change(worker.body_of(lease))
    if (loaded := worker.plans.load(client, lease.job, lease.written_by)) is None:
        return None  # deleted since the claim, and the request with it
    snapshot, state = loaded
    if change.expected_version not in (None, snapshot.version):
        detail = f"The plan is at version {snapshot.version}, not {change.expected_version}."
        return error_body(409, "version_conflict", detail)
    check_growth(state, change, worker.settings)

    # A search gives way to changes that wait, unless it is counted in iterations and so has to be repeatable.
    flexible = change.options.max_iterations is None

    def watch(progress: object) -> bool:
        work.last_sign_of_life = time.monotonic()
        crowded = flexible and work.renewal.others_waited > _PATIENCE_SECONDS
        too_long = work.last_sign_of_life - work.started > worker.settings.max_change_time_limit
        return crowded or too_long or worker.overdue or not work.renewal.held

    after, result = live.apply_change(
        state,
        change,
        request_id=keys.id_of(lease.key),
        wall_clock=time.time(),  # not when it was accepted: the vehicles have driven on while it waited
        search=not (flexible and lease.backlog),
        started=work.started,
        watch=watch,
        roads=worker.roads,
        with_plan=False,
    )
    if change.dry_run:
        sections, answer = sections_of(after), answer_of(result)
        worker.insist(lambda: plans.quote(client, lease, snapshot, sections, answer))
    else:
        made = next_version(after, change, result)
        if stored := worker.insist(lambda: plans.commit(client, lease, snapshot, made)):
            worker.plans.keep(lease.job, stored, after)
            annotate(version=stored.version, seconds=round(time.monotonic() - work.started, 4))
            log.info("Applied")
    return None
