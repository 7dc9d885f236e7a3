"""Stored records as answers. A plan's JSON goes out as the worker wrote it, never parsed on the way."""

import hashlib

import orjson
from fastapi import Response

from antroute.model import ChangeResult, Job
from antroute.store import frames, versions
from antroute.store.records import Record, moment
from antroute_app.backend.store import TenantStore
from antroute_app.errors.responses import not_found


class JsonResponse(Response):
    """For JSON that is already bytes."""

    media_type = "application/json"


def tagged(answer: bytes, if_none_match: str | None) -> Response:
    """With an ETag; or a 304 if the caller has it already. A proxy that compresses may have made the tag weak."""
    tag = f'"{hashlib.sha256(answer).hexdigest()[:32]}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    known = {each.strip().removeprefix("W/") for each in (if_none_match or "").split(",")}
    return Response(status_code=304, headers=headers) if known & {tag, "*"} else JsonResponse(answer, headers=headers)


def job_summary(job_id: str, record: Record) -> Job:
    """A job without its plan."""
    stored = {name: orjson.loads(record[name]) for name in ("progress", "error", "name", "currency") if name in record}
    times = {name: moment(record, name) for name in ("created_at", "started_at", "finished_at")}
    plan_id = job_id if record["status"] == b"succeeded" else None
    return Job.model_validate({"id": job_id, "status": record["status"].decode(), "plan_id": plan_id} | stored | times)


async def job_answer(tenant: TenantStore, job_id: str, record: Record) -> bytes:
    job = job_summary(job_id, record)
    if job.plan_id is None:
        return job.model_dump_json().encode()
    if (plan := await tenant.call(versions.read, job_id, 1)) is None:
        raise not_found("plan", job_id)
    return _with(job.model_dump_json(exclude={"plan"}).encode(), {"plan": plan})


def request_answer(request_id: str, record: Record) -> bytes:
    if "result" in record:
        added = {name: record[name] for name in ("removed_routes", "plan") if name in record}
        return _with(frames.decompress(record["result"]), added)
    known = {name: record[name].decode() for name in ("status", "plan_id")}
    error = orjson.loads(record.get("error", b"null"))
    result = ChangeResult.model_validate({"id": request_id, "dry_run": "dry_run" in record, "error": error} | known)
    return result.model_dump_json().encode()


def _with(answer: bytes, fields: dict[str, bytes]) -> bytes:
    """A JSON object with more fields, whose values are JSON too."""
    added = (piece for name, value in fields.items() for piece in (b',"%b":' % name.encode(), value))
    return b"".join([answer[:-1], *added, b"}"])
