"""The two queues, and the leases that make work take effect exactly once.

Work waits in its tenant's line, and tenants take turns. A worker claims it under a lease, renews the lease while it
works, and can store a result only while it still holds it. Work whose lease ran out goes back to the head of its line.

RQ wakes and runs the workers: for each piece of work that waits there is an RQ job, a ticket that says "take the next
turn". Tickets name no work, so a spare one does nothing, and a lost one is replaced by `top_up`.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, Literal

import rq
from redis import OutOfMemoryError, Redis
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.utils import utcformat

from antroute.store import blobs, keys
from antroute.store.connection import Value, run
from antroute.store.records import FORMAT, Record

Queue = Literal["jobs", "changes"]
QUEUES: tuple[Queue, ...] = ("jobs", "changes")


@dataclass(frozen=True)
class Lease:
    queue: Queue
    job: str  # the key of the job, or of the plan that is changed
    token: str
    key: str  # of the record to work on: the job, or the oldest request in the plan's inbox
    record: Record
    backlog: int  # requests behind this one in the plan's inbox, as `pressing` in common.lua counts them
    written_by: str | None = None  # the token of the lease that stored the plan's latest version

    @property
    def tenant(self) -> str:
        return keys.tenant_of(self.job)

    @property
    def attempt(self) -> int:
        return int(self.record["attempts"])

    @property
    def proof(self) -> dict[str, Any]:
        """The arguments that `holds_lease` in common.lua reads."""
        return {"queue": self.queue, "job": self.job, "token": self.token, "key": self.key}


@dataclass(frozen=True)
class Renewal:
    held: bool
    stop: bool  # the caller wants the best plan so far, now
    others_waited: float  # seconds, for the work that has waited longest on this queue or in this plan's inbox


@dataclass(frozen=True)
class QueueStatus:
    waiting: int
    oldest_seconds: float
    running: int
    workers: int


def rq_name(queue: Queue) -> str:
    return f"antroute-{queue}"


def rq_queue(client: Redis, queue: Queue) -> rq.Queue:
    return rq.Queue(rq_name(queue), connection=client, serializer=JSONSerializer)


def submit(
    client: Redis, queue: Queue, script: str, tenant: str, body: bytes, fields: Mapping[str, Value], **arguments: Any
) -> Any:
    """Runs a script that stores a new record, and its ticket with it."""
    began = time.monotonic()
    packed = blobs.pack(client, tenant, body)
    stored: dict[str, Value] = {"format": FORMAT, "body": packed, "storing_seconds": time.monotonic() - began}
    try:
        return run(client, script, field={**fields, **stored}, **_tickets(client, queue), **arguments)
    except OutOfMemoryError:
        blobs.discard(client, packed)  # or one body that does not fit would keep everybody else out
        raise


def top_up(client: Redis, queue: Queue) -> None:
    """Adds tickets until there are as many as pieces of work that wait."""
    run(client, "top_up", queue=queue, **_tickets(client, queue))


def claim(client: Redis, queue: Queue, seconds: float) -> Lease | None:
    token = keys.new_id()
    if not (reply := run(client, "claim", queue=queue, token=token, seconds=seconds)):
        return None
    job, key, backlog, flat, written_by = reply
    record = {field.decode(): value for field, value in zip(flat[::2], flat[1::2], strict=True)}
    return Lease(queue, job.decode(), token, key.decode(), record, backlog, written_by and written_by.decode())


def renew(client: Redis, lease: Lease, seconds: float, notes: Mapping[str, Value]) -> Renewal:
    """Extends a lease, and writes `notes` (progress, the best routes so far) into its record."""
    held, stop, waited = run(client, "renew", **lease.proof, seconds=seconds, field=notes)
    return Renewal(bool(held), bool(stop), float(waited))


def hand_back(
    client: Redis, lease: Lease, *, after: float = 0, counts: bool = False, notes: Mapping[str, Value] | None = None
) -> None:
    """Gives up a lease. The work is offered again `after` some seconds; if it `counts`, it has used up an attempt."""
    run(client, "hand_back", **lease.proof, after=after, counts=int(counts), field=notes)


def fail(client: Redis, lease: Lease, error: bytes, code: str = "failed") -> bool:
    """Ends a job or request with an error. False if the lease was lost, and then nothing has changed."""
    return bool(run(client, "finish", **lease.proof, field={"status": "failed", "error": error}, code=code))


def reclaim(client: Redis, queue: Queue) -> list[str]:
    """Offers again the work whose lease or pause has run out. Returns the ids of those that a worker lost."""
    return [keys.id_of(job.decode()) for job in run(client, "reclaim", queue=queue)]


def announce(client: Redis, queue: Queue, worker: str, seconds: float) -> None:
    """Counts a warm worker as present for some seconds more."""
    run(client, "announce", queue=queue, worker=worker, seconds=seconds)


def forget_workers(client: Redis) -> None:
    """Those that are alive announce themselves again within a second."""
    client.unlink(*(keys.queue(queue, "workers") for queue in QUEUES))


def status(client: Redis, queue: Queue) -> QueueStatus:
    waiting, oldest, running, workers = run(client, "queue_status", queue=queue)
    return QueueStatus(waiting, float(oldest), running, workers)


def _tickets(client: Redis, queue: Queue) -> dict[str, Any]:
    """The arguments that `top_up` in common.lua reads. It puts a number after the id, and after the key."""
    queue_key, fields = _blank_ticket(client, queue)
    ticket_id, now = f"{keys.new_id()}-", utcformat(datetime.now(UTC))
    return {
        "rq_queues": rq.Queue.redis_queues_keys,
        "rq_queue": queue_key,
        "rq_id": ticket_id,
        "rq_key": Job.key_for(ticket_id),
        "rq_field": {**fields, "created_at": now, "enqueued_at": now},
    }


@lru_cache(maxsize=8)
def _blank_ticket(client: Redis, queue: Queue) -> tuple[str, Mapping[str, Value]]:
    """RQ writes it once: its own `enqueue` would take as long as all the rest of a submission."""
    tickets = rq_queue(client, queue)
    ticket = tickets.create_job(
        "antroute_worker.execution.run_next", description=f"a turn on {queue}", timeout=-1, result_ttl=0, failure_ttl=60
    )
    return tickets.key, {name: value for name, value in ticket.to_dict().items() if value != ""}
