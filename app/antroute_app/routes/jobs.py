"""Jobs: a problem in, a plan out."""

from collections.abc import AsyncIterator
from contextlib import aclosing, suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent
from redis import RedisError

from antroute.model import Job, JobPage, Problem
from antroute.store import jobs, keys
from antroute.store.records import Record
from antroute_app.backend.submission import cancelled, has_ended, submit_job, wait_for_job
from antroute_app.errors.responses import documented, not_found
from antroute_app.http.answers import JsonResponse, job_answer, job_summary
from antroute_app.http.dependencies import Cursor, IdempotencyKey, Limit, Tenant, Wait
from antroute_app.http.schema import takes

router = APIRouter(prefix="/jobs", tags=["Jobs"], responses=documented(422, 503))


@router.post("", status_code=202, response_model=Job, responses=documented(404, 409), openapi_extra=takes(Problem))
async def create_job(request: Request, tenant: Tenant, idempotency_key: IdempotencyKey = None) -> Response:
    """Queue a problem. `Location` says where to wait for its plan. A 404 or 409 is about one of `history_plans`."""
    job_id = await submit_job(tenant, await request.body(), idempotency_key)
    answer = Job(id=job_id, status="queued").model_dump_json().encode()
    with suppress(RedisError):  # the job is accepted, so the caller must get its id
        answer = await job_answer(tenant, job_id, await wait_for_job(tenant, job_id, 0))
    return JsonResponse(answer, 202, {"Location": f"/jobs/{job_id}"})


@router.get("")
async def list_jobs(tenant: Tenant, limit: Limit = 50, cursor: Cursor = None) -> JobPage:
    """Jobs, newest first, without their plans."""
    found, following = await tenant.call(jobs.page, limit, cursor)
    listed = [job_summary(job_id, record) for job_id, record in found.items()]
    return JobPage(jobs=listed, next_cursor=None if following is None else str(following))


@router.get("/{job_id}", response_model=Job, responses=documented(404))
async def get_job(job_id: str, tenant: Tenant, wait: Wait = 0) -> Response:
    """A job and, once it has succeeded, the plan that it made. `/plans/{plan_id}` has that plan's latest version."""
    return JsonResponse(await job_answer(tenant, job_id, await wait_for_job(tenant, job_id, wait)))


async def _existing(job_id: str, tenant: Tenant) -> Record:
    """Looked up before a stream begins, while an error can still set the status."""
    return await wait_for_job(tenant, job_id, 0)


@router.get("/{job_id}/events", response_class=EventSourceResponse, responses=documented(404))
async def follow_job(
    job_id: str, tenant: Tenant, record: Annotated[Record, Depends(_existing)]
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events, each holding the job without its plan.

    They are named `progress`, but for the last, which is named after how the job ended.
    """
    topic, sent = keys.job(tenant.name, job_id), None
    readings = tenant.backend.follow(lambda: tenant.call(jobs.read, job_id), topic, f"{topic}:progress")
    async with aclosing(readings):
        async for latest in readings:
            record = latest or cancelled(record)
            job = job_summary(job_id, record)
            if job != sent:
                yield ServerSentEvent(event=job.status if has_ended(record) else "progress", data=job)
            if has_ended(record):
                return
            sent = job


@router.post("/{job_id}/stop", response_model=Job, responses=documented(404))
async def stop_job(job_id: str, tenant: Tenant, wait: Wait = 10) -> Response:
    """Finish now, with the best plan so far. A job that has not started goes next, and gets a first plan only."""
    await tenant.call(jobs.stop, job_id)
    return await get_job(job_id, tenant, wait)


@router.delete("/{job_id}", status_code=204, responses=documented(404))
async def delete_job(job_id: str, tenant: Tenant) -> None:
    """Cancel a job, and delete it with its plan, versions and requests."""
    if not await tenant.call(jobs.delete, job_id):
        raise not_found("job", job_id)
