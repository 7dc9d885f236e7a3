"""The plans that a process used last, so that it need read only what has changed since."""

import threading
import time
from dataclasses import dataclass

from redis import Redis

from antroute.planning import PlanState
from antroute.planning.answers import remember_json
from antroute.store import plans
from antroute.store.plans import Snapshot

_BUDGET = 96 * 2**20  # bytes of memory; the latest plan is kept whatever its size
_IDLE_SECONDS = 600
# Measured: the bytes of memory that a plan takes for each byte of a part, of a matrix's part, and of its JSON.
_PART, _MATRIX, _JSON = 10, 2, 4


@dataclass(frozen=True)
class _Kept:
    snapshot: Snapshot
    state: PlanState
    size: int
    used: float


class PlanCache:
    """It may be shared between threads."""

    def __init__(self, for_change: bool = True) -> None:
        self._for_change = for_change
        self._kept: dict[str, _Kept] = {}  # least recently used first
        self._size = 0
        self._lock = threading.Lock()

    def load(self, client: Redis, job: str, written_by: str | None = None) -> tuple[Snapshot, PlanState] | None:
        """The latest version. The store is asked, unless a lease tells that it was `written_by` the token of ours."""
        kept = self._kept.get(job)
        if kept and kept.snapshot.token == written_by:
            return kept.snapshot, kept.state
        if (snapshot := plans.load(client, job, kept.snapshot if kept else Snapshot(), self._for_change)) is None:
            return None
        if kept and snapshot is kept.snapshot:
            state = kept.state
        else:
            known = kept.state if kept and not snapshot.afresh else None
            state = PlanState.from_parts(snapshot.parts, known)
            if known and snapshot.keyframe:
                remember_json(state, snapshot.sections)
        self.keep(job, snapshot, state)
        return snapshot, state

    def keep(self, job: str, snapshot: Snapshot, state: PlanState) -> None:
        size = sum(
            len(part) * (_MATRIX if name.startswith("travel.band") else _PART) for name, part in snapshot.parts.items()
        )
        size += _JSON * sum(map(len, snapshot.sections.values()))
        with self._lock:
            if job in self._kept:
                self._drop(job)
            while self._kept and self._size + size > _BUDGET:
                self._drop(next(iter(self._kept)))
            self._kept[job] = _Kept(snapshot, state, size, time.monotonic())
            self._size += size

    def forget_idle(self) -> bool:
        """True if that was all of them."""
        with self._lock:
            had_some = bool(self._kept)
            while (oldest := next(iter(self._kept), None)) and time.monotonic() - self._kept[
                oldest
            ].used > _IDLE_SECONDS:
                self._drop(oldest)
            return had_some and not self._kept

    def _drop(self, job: str) -> None:
        self._size -= self._kept.pop(job).size
