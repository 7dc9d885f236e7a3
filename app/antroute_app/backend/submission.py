"""Handing jobs and changes to the workers, and waiting for them to end."""

import asyncio
import math
import time
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import aclosing, contextmanager, suppress
from functools import partial
from typing import Any

from antroute.model import ErrorBody, InputError, Plan
from antroute.store import jobs, keys, requests, versions
from antroute.store.records import Idempotency, OverQuota, QueueFull, Record
from antroute.store.requests import Routes
from antroute_app.backend import history_plans, validation
from antroute_app.backend.offload import offload
from antroute_app.backend.store import TenantStore
from antroute_app.errors.responses import ApiError, not_found
from antroute_worker import logs

_TINY = 2048  # bytes of a body that is checked sooner than a thread could be woken for it
_STOP_BYTES = 150  # of JSON, roughly
_QUICK_SECONDS = 0.5  # that a new change is awaited before its record is first read
_JOBS_SHARE = 0.9  # of the storage quota; the rest is for changes, since their vehicles are on the road


async def submit_job(
    tenant: TenantStore, body: bytes, idempotency_key: str | None = None, sent: bytes | None = None
) -> str:
    """Checks and queues a problem. Once this returns the job's id, the job will end whatever dies.

    `sent` is the caller's body, if `body` is a translation of it.
    """
    checked, fields, idempotency = await _take_in(validation.check_problem, body, idempotency_key, sent)
    most, room = validation.settings().max_queued_jobs, _storage(_JOBS_SHARE)
    if checked.history_plans:
        started = time.monotonic()
        try:
            body = await _with_history(tenant, body, checked.history_plans)
        except (ApiError, InputError):
            with suppress(QueueFull):  # with no room, only a repeated key gets an id: its job has a copy already
                if idempotency:
                    return await tenant.call(jobs.submit, b"", fields, idempotency, 0)
            raise
        fields["intake_seconds"] += time.monotonic() - started
    with _refusals(f"The limit is {most:,} queued jobs (ANTROUTE_MAX_QUEUED_JOBS)."):
        job_id = await tenant.call(jobs.submit, body, fields, idempotency, most, room)
    logs.annotate(job_id=job_id)
    return job_id


async def _with_history(tenant: TenantStore, body: bytes, plan_ids: Sequence[str]) -> bytes:
    """One plan at a time is in memory."""
    days, stops = [], 0
    for plan_id in plan_ids:
        if (plan := await tenant.call(history_plans.stored_plan, plan_id)) is None:
            raise await missing_plan(tenant, plan_id)
        days.append(await offload(plan.size, history_plans.day_of, plan))
        history_plans.check_stops(stops := stops + days[-1].stops)
    return await offload(len(body) + stops * _STOP_BYTES, history_plans.with_days, body, days)


async def submit_change(
    tenant: TenantStore, body: bytes, idempotency_key: str | None, routes: Routes, seconds: float
) -> tuple[str, Record]:
    """Checks and queues a change. Returns the request's id, and its record once it has ended or time is up."""
    checked, fields, idempotency = await _take_in(validation.check_change, body, idempotency_key)
    plan_id, new_id, most = checked.plan_id, keys.new_id(), validation.settings().max_queued_changes
    room = _storage(1)
    if routes == "changed" and tenant.backend.reply_to:
        fields["reply_to"] = tenant.backend.reply_to
    with tenant.backend.notices.about(keys.request(tenant.name, new_id)) as notice:
        try:
            with _refusals(f"The limit is {most:,} changes that wait for one plan (ANTROUTE_MAX_QUEUED_CHANGES)."):
                request_id = await tenant.call(requests.submit, plan_id, body, fields, idempotency, most, room, new_id)
        except requests.NoPlan:
            raise await missing_plan(tenant, plan_id) from None
        logs.annotate(job_id=plan_id, change_id=request_id)
        deadline = time.monotonic() + seconds
        if request_id == new_id:  # so it cannot have ended unnoticed, and reading it now would tell nothing
            with suppress(TimeoutError):
                async with asyncio.timeout(min(seconds, _QUICK_SECONDS)):
                    await notice.wait()
    if notice.outcome and (record := requests.from_outcome(notice.outcome)):
        return request_id, record
    accepted = {name: it.encode() for name, it in {**checked.fields, "status": "queued", "plan_id": plan_id}.items()}
    return request_id, await wait_for_request(tenant, request_id, routes, deadline - time.monotonic(), accepted)


async def wait_for_job(tenant: TenantStore, job_id: str, seconds: float) -> Record:
    """A job's record once it has ended or time is up."""
    if (record := await tenant.call(jobs.read, job_id)) is None:
        raise not_found("job", job_id)
    if seconds == 0 or has_ended(record):
        return record
    readings = tenant.backend.follow(
        lambda: tenant.call(jobs.read, job_id), keys.job(tenant.name, job_id), seconds=seconds
    )
    return await _until_ended(readings, record) or cancelled(record)


async def wait_for_request(
    tenant: TenantStore, request_id: str, routes: Routes, seconds: float, known: Record
) -> Record:
    """A request's record once it has ended or time is up. An outage raises nothing: the change is still to come."""
    topic = keys.request(tenant.name, request_id)
    readings = tenant.backend.follow(lambda: tenant.call(requests.read, request_id, routes), topic, seconds=seconds)
    if (latest := await _until_ended(readings, known)) is None:
        raise not_found("plan", known["plan_id"].decode())
    return latest


async def finished_plan(tenant: TenantStore, job_id: str) -> Plan:
    """Waits for a job's plan, or raises the error that it ended with."""
    record = await wait_for_job(tenant, job_id, math.inf)
    if "error" in record:
        raise ApiError.of(ErrorBody.model_validate_json(record["error"]))
    if not has_ended(record):
        raise ApiError(503, "shutting_down", f"The service is stopping. The job goes on as /jobs/{job_id}.")
    if (plan := await tenant.call(versions.read, job_id, 1)) is None:
        raise not_found("job", job_id)
    return Plan.model_validate_json(plan)


async def missing_plan(tenant: TenantStore, plan_id: str) -> ApiError:
    """Why there is no such plan."""
    job = await tenant.call(jobs.read, plan_id)
    if job is None:
        return not_found("plan", plan_id)
    if job["status"] == b"failed":
        return ApiError(404, "plan_not_found", f"Job {plan_id} failed, so it has no plan.")
    return ApiError(409, "plan_not_ready", f"Job {plan_id} has not ended yet. Wait for it at /jobs/{plan_id}?wait=30.")


def has_ended(record: Record | None) -> bool:
    return record is None or record["status"] not in (b"queued", b"running")


def cancelled(last_seen: Record) -> Record:
    """What those who were watching a job are told when it is deleted."""
    return {**last_seen, "status": b"cancelled"}


def _storage(share: float) -> int | None:
    quota = validation.settings().max_tenant_storage
    return None if quota is None else int(share * quota)


@contextmanager
def _refusals(when_full: str) -> Iterator[None]:
    try:
        yield
    except QueueFull:
        raise ApiError(429, "queue_full", when_full) from None
    except OverQuota as over:
        detail = (
            f"The limit for what a tenant keeps is {_storage(1):,} bytes (ANTROUTE_MAX_TENANT_STORAGE), and new jobs "
            f"may fill {_JOBS_SHARE:.0%} of it. This tenant keeps {over.kept:,}. Delete old jobs to make room."
        )
        raise ApiError(429, "storage_quota", detail, {"Retry-After": "60"}) from None


async def _until_ended(readings: AsyncGenerator[Record | None, None], latest: Record | None) -> Record | None:
    async with aclosing(readings):
        async for latest in readings:
            if has_ended(latest):
                break
    return latest


async def _take_in(
    check: Callable[[bytes], validation.Checked], body: bytes, key: str | None, sent: bytes | None = None
) -> tuple[validation.Checked, dict[str, Any], Idempotency | None]:
    started = time.monotonic()
    work = partial(validation.take_in, check, body, key, sent)
    checked, idempotency = work() if len(body) < _TINY else await offload(len(body), work)
    fields = {**checked.fields, "intake_seconds": time.monotonic() - started, "request_id": logs.request_id()}
    return checked, fields, idempotency
