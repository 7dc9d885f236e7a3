"""A plan's latest version: the state that the next change starts from, and storing the version that it makes.

Only the latest state is kept, as named parts. A new version writes just the parts, and the sections of the plan's
JSON, that differ, and a worker that has an earlier version reads just those.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from redis import Redis

from antroute.store import blobs, deltas, frames, keys, records, versions
from antroute.store.connection import Value, run
from antroute.store.deltas import Keyframe, Sections
from antroute.store.queues import Lease

QUOTE_SECONDS = 600  # how long the answer to a dry run can be fetched


@dataclass(frozen=True)
class Snapshot:
    """A copy of a plan's latest version."""

    version: int = 0
    token: str = ""  # of the lease that wrote it: after a restore, a number alone could name another version
    parts: Mapping[str, bytes] = field(default_factory=dict)
    sections: Sections = field(default_factory=dict)  # these two only if it was loaded `for_change`
    keyframe: Keyframe | None = None  # None too if the version is stored in format 1
    afresh: bool = field(default=False, compare=False)  # read whole, as it does not follow from the known version


@dataclass(frozen=True)
class Version:
    """What a job or a change made."""

    parts: Mapping[str, bytes]
    sections: Sections
    summary: bytes
    result: bytes | None = None  # a request's answer, less the plan
    in_use_until: float = 0  # epoch seconds; the end of the plan's last route, if its times are real ones


def load(client: Redis, job: str, known: Snapshot, for_change: bool = False) -> Snapshot | None:
    """The latest version, reading only what `known` lacks; `known` itself if that is the latest.

    Without the lease this can raise BlobGone, if a change replaces a large part meanwhile.
    """
    every = versions.KEYFRAME_EVERY if for_change else None
    if not (reply := run(client, "load_plan", job=job, version=known.version, by=known.token, keyframe_every=every)):
        return None
    written_as, version, token, since, stored_deltas, *changed = reply
    records.check_format(written_as)
    if since == version:
        return known
    if not since:
        known = Snapshot()
    parts = dict(known.parts)
    for name, stored in zip(changed[::2], changed[1::2], strict=True):
        if stored is None:
            parts.pop(name.decode(), None)
        else:
            parts[name.decode()] = blobs.unpack(client, stored)
    if not for_change:
        return Snapshot(version, token.decode(), parts, afresh=not since)
    keyframe = known.keyframe
    if chain := versions.since_keyframe(stored_deltas):
        keyframe = Keyframe(chain[0])
    elif keyframe:
        chain = [deltas.decode(each) for each in stored_deltas]
    sections = deltas.applied(known.sections, chain, keyframe) if keyframe else versions.sections(client, job, version)
    return None if sections is None else Snapshot(version, token.decode(), parts, sections, keyframe, not since)


def read(client: Redis, tenant: str, plan_id: str) -> Snapshot | None:
    """The whole latest version, for one who holds no lease."""
    job = keys.job(tenant, plan_id)
    try:
        return load(client, job, Snapshot())
    except blobs.BlobGone:
        return load(client, job, Snapshot())


def commit(
    client: Redis, lease: Lease, previous: Snapshot, made: Version, notes: Mapping[str, bytes] | None = None
) -> Snapshot | None:
    """Stores the next version and ends the job or request, in one step. None if the lease was lost."""
    version = previous.version + 1
    if previous.keyframe and versions.keyframe_due(version) != version:
        keyframe, delta = previous.keyframe, deltas.between(previous.keyframe, previous.sections, made.sections)
    else:
        keyframe = Keyframe(delta := deltas.whole(version, previous.sections, made.sections))
    changed = {name: part for name, part in made.parts.items() if previous.parts.get(name) != part}
    outcome: dict[str, Any] = {**(notes or {}), "format": records.FORMAT, "status": "succeeded", "version": version}
    if made.result is not None:
        outcome["result"] = frames.compress(made.result)
    stored = run(
        client,
        "finish",
        **lease.proof,
        field=outcome,
        version=version,
        part={name: blobs.pack(client, lease.tenant, part) for name, part in changed.items()},
        removed=dict.fromkeys(previous.parts.keys() - made.parts.keys(), ""),
        delta=deltas.encode(delta),
        summary=made.summary,
        in_use_until=made.in_use_until,
    )
    return Snapshot(version, lease.token, made.parts, made.sections, keyframe) if stored else None


def quote(client: Redis, lease: Lease, previous: Snapshot, sections: Sections, result: bytes) -> bool:
    """Ends a dry run. False if the lease was lost, and then nothing has changed."""
    if previous.keyframe:
        delta = deltas.between(previous.keyframe, previous.sections, sections)
    else:
        delta = deltas.whole(previous.version + 1, previous.sections, sections)
    outcome: dict[str, Value] = {"format": records.FORMAT, "status": "succeeded", "result": frames.compress(result)}
    outcome |= {"quoted_on": previous.version, "quote": deltas.encode(delta)}
    return bool(run(client, "finish", **lease.proof, field=outcome, expire=QUOTE_SECONDS))


def use(client: Redis, tenant: str, plan_id: str) -> int | None:
    """The number of the latest version, or None if there is no such plan. Counts as a use, for retention."""
    if not (reply := run(client, "use_plan", job=keys.job(tenant, plan_id))):
        return None
    records.check_format(reply[0])
    return int(reply[1])


def news(client: Redis, tenant: str, plan_id: str, after: int, limit: int) -> list[bytes] | None:
    """`use` and `summaries` in one call, for those who follow a plan. None if there is no such plan."""
    if not (reply := run(client, "use_plan", job=keys.job(tenant, plan_id), after=after, last=after + limit - 1)):
        return None
    records.check_format(reply[0])
    return reply[2]


def summaries(client: Redis, tenant: str, plan_id: str, after: int, limit: int) -> list[bytes]:
    """What each version changed, from version `after` + 1 on."""
    found: Any = client.lrange(f"{keys.job(tenant, plan_id)}:history", after, after + limit - 1)
    return found
