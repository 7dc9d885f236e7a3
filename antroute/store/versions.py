"""Reading a plan's history: each version's JSON just as it was answered, whole or in part."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
import zstandard
from redis import Redis

from antroute.store import deltas, keys
from antroute.store.deltas import HEAD, Delta, Keyframe, Sections

KEYFRAME_EVERY = 32  # part of the stored format


@dataclass(frozen=True)
class Difference:
    """A version against the one before it."""

    plan: bytes  # with only the routes that differ
    removed_routes: list[str]


def read(client: Redis, tenant: str, plan_id: str, version: int, quote: bytes | None = None) -> bytes | None:
    """One version's JSON or, with the delta of a dry run on that version, the JSON of the dry run's plan."""
    found = sections(client, keys.job(tenant, plan_id), version, quote)
    return None if found is None else _json(found)


def route(client: Redis, tenant: str, plan_id: str, version: int, vehicle: str) -> bytes | None:
    return (sections(client, keys.job(tenant, plan_id), version, only=vehicle) or {}).get(vehicle)


def difference(client: Redis, tenant: str, plan_id: str, version: int, quote: bytes | None = None) -> Difference | None:
    """What a version changed, or what a dry run on it would."""
    job = keys.job(tenant, plan_id)
    if (stored := quote or _stored(client, job, [version])[0]) is None:
        if (after := _in_format_1(client, job, version)) is None:
            return None
        before = _in_format_1(client, job, version - 1) or {}
        return Difference(_json(deltas.changed(before, after)), deltas.removed(before, after))
    delta, keyframe = deltas.decode(stored), None
    if delta.shifted:
        if (stored := _stored(client, job, [delta.keyframe])[0]) is None:
            return None
        keyframe = Keyframe(deltas.decode(stored))
    return difference_of(delta, keyframe)


def difference_of(delta: Delta, keyframe: Keyframe | None) -> Difference:
    return Difference(_json(deltas.news(delta, keyframe)), delta.removed)


def sections(
    client: Redis, job: str, version: int, quote: bytes | None = None, only: str | None = None
) -> Sections | None:
    stored = _stored(client, job, range(keyframe_due(version), version + 1))
    if not (chain := since_keyframe([*stored, quote] if quote else stored)):
        return _in_format_1(client, job, version)
    return deltas.applied({}, chain, Keyframe(chain[0]), only)


def keyframe_due(version: int) -> int:
    """The last version up to this one that must be a keyframe. The first one after an upgrade is one too."""
    return version - (version - 1) % KEYFRAME_EVERY


def since_keyframe(stored: Sequence[bytes | None]) -> list[Delta]:
    """The last keyframe among some versions in a row, and the deltas after it. Nothing if one of those is missing."""
    chain: list[Delta] = []
    for each in reversed(stored):
        if each is None:
            break
        chain.append(deltas.decode(each))
        if chain[-1].changed is not None:
            return chain[::-1]
    return []


def _stored(client: Redis, job: str, versions: Sequence[int]) -> Any:
    return client.hmget(f"{job}:versions", [f"delta:{version}" for version in versions])


def _json(found: Sections) -> bytes:
    routes = b",".join(section for name, section in found.items() if name != HEAD)
    return b"".join([found[HEAD][:-1], b',"routes":[', routes, b"]}"])


class _Named(msgspec.Struct):
    vehicle: str


def _in_format_1(client: Redis, job: str, version: int) -> Sections | None:
    """There, a version is its whole JSON, compressed against that of its keyframe."""
    frames: Any = client.hmget(f"{job}:versions", [str(keyframe_due(version)), str(version)])
    if None in frames:
        return None
    plan = zstandard.decompress(frames[0])
    if version != keyframe_due(version):
        dictionary = zstandard.ZstdCompressionDict(plan, dict_type=zstandard.DICT_TYPE_RAWCONTENT)
        plan = zstandard.ZstdDecompressor(dict_data=dictionary).decompress(frames[1])
    fields = msgspec.json.decode(plan, type=dict[str, msgspec.Raw])
    routes = msgspec.json.decode(fields.pop("routes"), type=list[msgspec.Raw])
    named = {msgspec.json.decode(each, type=_Named).vehicle: bytes(each) for each in routes}
    return {HEAD: msgspec.json.encode(fields)} | named
