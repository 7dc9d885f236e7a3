"""What the records of jobs and requests share: a format version, and being accepted at most once."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from redis import Redis

from antroute.store import keys

FORMAT = 3  # 1 kept each version of a plan as its whole JSON; 3 has the same records as 2, and more fields in parts
IDEMPOTENCY_SECONDS = 24 * 3600

Record = Mapping[str, bytes]


class NewerFormat(Exception):
    """A later release wrote this record."""


class KeyReused(Exception):
    """An idempotency key came again with another body."""


class QueueFull(Exception):
    """As much work waits as is allowed."""


class OverQuota(Exception):
    """The tenant keeps as many bytes as it may."""

    def __init__(self, kept: int) -> None:
        super().__init__(kept)
        self.kept = kept


@dataclass(frozen=True)
class Idempotency:
    key: str
    fingerprint: str  # of the body


def read(client: Redis, key: str, fields: tuple[str, ...]) -> Record | None:
    return checked(fields, client.hmget(key, ["format", *fields]))


def checked(fields: tuple[str, ...], reply: Any) -> Record | None:
    """The record in a reply that holds `format` and then these fields; None if there is no such record."""
    written_as, *values = reply
    if written_as is None:
        return None
    check_format(written_as)
    return {field: value for field, value in zip(fields, values, strict=True) if value is not None}


def check_format(written_as: bytes | int) -> None:
    if int(written_as) > FORMAT:
        raise NewerFormat(f"the record has format {int(written_as)}, and this release reads up to {FORMAT}")


def moment(record: Record, field: str) -> datetime | None:
    return datetime.fromtimestamp(float(record[field]), UTC) if field in record else None


def once(tenant: str, kind: str, idempotency: Idempotency | None) -> dict[str, Any]:
    """The arguments that `earlier` and `remember` in common.lua read."""
    if idempotency is None:
        return {}
    return {
        "idempotency": keys.idempotency(tenant, kind, idempotency.key),
        "fingerprint": idempotency.fingerprint,
        "remember_for": IDEMPOTENCY_SECONDS,
    }


def accepted_id(reply: bytes | int) -> str:
    if isinstance(reply, int):
        raise OverQuota(reply)
    if reply == b"reused":
        raise KeyReused
    if reply == b"full":
        raise QueueFull
    return keys.id_of(reply.decode())
