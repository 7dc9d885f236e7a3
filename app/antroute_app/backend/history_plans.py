"""Copying the orders of a caller's earlier plans into a new job, so that it outlives them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import msgspec
from redis import Redis

from antroute.model import InputError, Problem, fault, parse_problem
from antroute.model.checking.parsing import read_body
from antroute.model.errors import quoted
from antroute.model.history import MOST_DAYS
from antroute.planning import PlanState
from antroute.planning.past_days import EarlierDay, as_history
from antroute.store import keys, plans
from antroute_app.backend import validation
from antroute_worker import limits

_FIELD = "live", "history_plans"


@dataclass(frozen=True)
class StoredPlan:
    parts: dict[str, bytes]
    summaries: list[bytes]  # of its versions, if it was begun in format 1

    @property
    def size(self) -> int:
        return sum(map(len, (*self.parts.values(), *self.summaries)))


class _Summary(msgspec.Struct):
    now: float | str | None = None
    added: list[str] = []
    cancelled: list[str] = []


def stored_plan(client: Redis, tenant: str, plan_id: str) -> StoredPlan | None:
    """None if the tenant has no such plan. Past the cache, which is for plans that are being driven."""
    snapshot = plans.read(client, tenant, plan_id)
    if snapshot is None:
        return None
    in_format_1 = client.hexists(f"{keys.job(tenant, plan_id)}:versions", "1")
    summaries = plans.summaries(client, tenant, plan_id, 0, snapshot.version) if in_format_1 else []
    return StoredPlan(dict(snapshot.parts), summaries)


def day_of(plan: StoredPlan) -> EarlierDay:
    added: dict[str, float | str] = {}
    for summary in map(msgspec.json.Decoder(_Summary).decode, plan.summaries):
        if summary.now is not None:  # one that is cancelled and added again at once is only updated
            added |= dict.fromkeys(set(summary.added).difference(summary.cancelled), summary.now)
    return EarlierDay.of_plan(PlanState.from_parts(plan.parts), added)


def check_stops(stops: int) -> None:
    if faults := limits.history_faults(_FIELD, stops, validation.settings()):
        raise InputError(faults)


def with_days(body: bytes, days: Sequence[EarlierDay]) -> bytes:
    """The problem with those days, one for each of its `history_plans`, in its `history` instead."""
    problem = parse_problem(read_body(Problem, body))
    live, (history, misfits) = problem.live, as_history(problem, days)
    faults = [
        fault((*_FIELD, number), f"plan {quoted(live.history_plans[number])} does not suit this problem: {why}")
        for number, why in misfits.items()
    ]
    if (count := len(live.history) + len(history)) > MOST_DAYS:
        faults.append(fault(_FIELD, f"makes {count} days with those of 'history'; the limit is {MOST_DAYS}"))
    if faults:
        raise InputError(faults)
    check_stops(limits.stops_of([*live.history, *history]))
    copied = live.model_copy(update={"history": [*live.history, *history], "history_plans": []})
    fields = msgspec.json.decode(body.decode(json.detect_encoding(body)).lstrip("\ufeff"), type=dict[str, msgspec.Raw])
    return msgspec.json.encode(fields | {"live": msgspec.Raw(copied.model_dump_json(exclude_unset=True))})
