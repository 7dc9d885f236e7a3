"""The names of all keys. `scripts/common.lua` builds the same names.

    antroute:tenant:T:jobs               sorted set   job id -> when it was accepted
    antroute:tenant:T:job:ID             hash         a job, and the number of its plan's latest version
                     :job:ID:parts       hash         name -> a part of the plan's current state
                     :job:ID:stamps      sorted set   name -> the version that last changed or removed that part
                     :job:ID:versions    hash         `delta:`number -> what changed in the plan; `by:`number -> its
                                                      lease's token; in format 1, number -> the plan
                     :job:ID:history     list         each version's summary
                     :job:ID:inbox       list         the keys of the requests not yet applied, oldest first
                     :job:ID:outbox      sorted set   webhooks to deliver, as version:failures -> when each is due
                     :job:ID:owned       set          the keys of its requests and blobs, which go when it goes
    antroute:tenant:T:request:ID         hash         a change, and then its outcome
    antroute:tenant:T:blob:ID            list         the chunks of a large value
    antroute:tenant:T:idempotency:HASH   hash         what a caller's key stands for
    antroute:tenant:T:sizes              hash         job id -> the bytes that it takes; `total` -> their sum
    antroute:tenant:T:quoted:MINUTE      string       the bytes of that minute's dry runs, which expire with it
    antroute:tenant:T:line:Q             sorted set   this tenant's jobs that wait on queue Q, in order
    antroute:queue:Q:turns               sorted set   tenants with a line -> when each was last served
    antroute:queue:Q:waiting             sorted set   the jobs in all lines -> since when
    antroute:queue:Q:leases              sorted set   jobs being worked on -> when the lease ends
    antroute:queue:Q:holders             hash         those jobs -> the lease's token
    antroute:queue:Q:workers             sorted set   warm workers -> until when they count as present
    antroute:used                        sorted set   every job -> when it was last in use
    antroute:webhooks                    sorted set   jobs with an outbox -> when it is their turn
    antroute:counters                    hash         the metrics

RQ keeps its own keys under `rq:`. They hold nothing that cannot be lost.
"""

import hashlib
import re
from urllib.parse import quote, unquote
from uuid import uuid4

USED = "antroute:used"
WEBHOOKS = "antroute:webhooks"
COUNTERS = "antroute:counters"
NOTICES = "antroute:notices"  # the pub/sub channel that all APIs share; each message is a topic

_ID = re.compile(r"[0-9a-f]{32}")


def new_id() -> str:
    return uuid4().hex


def tenant(name: str) -> str:
    return f"antroute:tenant:{quote(name, safe='')}"


def job(tenant_name: str, job_id: str) -> str:
    return f"{tenant(tenant_name)}:job:{_checked(job_id)}"


def request(tenant_name: str, request_id: str) -> str:
    return f"{tenant(tenant_name)}:request:{_checked(request_id)}"


def idempotency(tenant_name: str, kind: str, key: str) -> str:
    return f"{tenant(tenant_name)}:idempotency:{hashlib.sha256(f'{kind}:{key}'.encode()).hexdigest()}"


def new_blob(tenant_name: str) -> str:
    return f"{tenant(tenant_name)}:blob:{new_id()}"


def new_channel() -> str:
    return f"antroute:outcomes:{new_id()}"


def queue(name: str, part: str) -> str:
    return f"antroute:queue:{name}:{part}"


def is_blob(key: str) -> bool:
    return key.split(":")[3] == "blob"


def tenant_of(key: str) -> str:
    return unquote(key.split(":")[2])


def id_of(key: str) -> str:
    return key.split(":")[4]


def _checked(record_id: str) -> str:
    """A caller's text never becomes part of a key: an id that we cannot have made names a key that never exists."""
    return record_id if _ID.fullmatch(record_id) else "0"
