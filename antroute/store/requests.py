"""Requests: changes that wait in a plan's inbox, and their outcomes."""

from collections.abc import Mapping
from functools import partial
from typing import Literal

import orjson
from redis import Redis

from antroute.store import deltas, keys, queues, records, usage, versions
from antroute.store.connection import Value
from antroute.store.records import Idempotency, Record

Routes = Literal["all", "changed"]

_FIELDS = ("status", "plan_id", "dry_run", "version", "result", "error", "quoted_on", "quote")


class NoPlan(Exception):
    """There is no such job, or it has made no plan."""


def submit(
    client: Redis,
    tenant: str,
    plan_id: str,
    change: bytes,
    fields: Mapping[str, Value],
    idempotency: Idempotency | None = None,
    most_queued: int | None = None,
    most_bytes: int | None = None,
    request_id: str | None = None,
) -> str:
    """Appends a change to a plan's inbox. Returns the request's id, or the earlier one's for a repeated key."""
    names = {"job": keys.job(tenant, plan_id), "request": keys.request(tenant, request_id or keys.new_id())}
    fields, once = {**fields, "plan_id": keys.id_of(names["job"])}, records.once(tenant, "request", idempotency)
    arguments = {"most": most_queued, "most_bytes": most_bytes, **names, **once}
    reply = usage.counted(
        client, tenant, partial(queues.submit, client, "changes", "submit_request", tenant, change, fields, **arguments)
    )
    if reply is None:
        raise NoPlan
    return records.accepted_id(reply)


def read(client: Redis, tenant: str, request_id: str, routes: Routes = "all") -> Record | None:
    """Once it has succeeded: `result` is packed, and `plan` and `removed_routes` are the JSON that it leaves out.

    A dry run that was stored in format 1 has its plan in its `result`.
    """
    record = records.read(client, keys.request(tenant, request_id), _FIELDS)
    if record is None or not (version := record.get("version") or record.get("quoted_on")):
        return record
    which = (client, tenant, record["plan_id"].decode(), int(version), record.get("quote"))
    if routes == "all":
        plan = versions.read(*which)
        return None if plan is None else {**record, "plan": plan}
    if (difference := versions.difference(*which)) is None:
        return None
    return {**record, **_fields(difference)}


def from_outcome(outcome: bytes) -> Record | None:
    """What `read` would give for changed routes, from what finish.lua sent to `reply_to`. None if that lacks some."""
    length, _, rest = outcome.partition(b" ")
    if (delta := deltas.decode(rest[int(length) :])).shifted:
        return None
    return {"status": b"succeeded", "result": rest[: int(length)], **_fields(versions.difference_of(delta, None))}


def _fields(difference: versions.Difference) -> Record:
    return {"plan": difference.plan, "removed_routes": orjson.dumps(difference.removed_routes)}
