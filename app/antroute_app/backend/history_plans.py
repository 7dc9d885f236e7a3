"""Copying the orders of a caller's earlier plans into a new job, so that it outlives them."""

import json
from collections.abc import Mapping, Sequence

import msgspec
from redis import Redis

from antroute.model import InputError, Problem, fault, parse_problem
from antroute.model.checking.parsing import read_body
from antroute.model.errors import quoted
from antroute.model.history import MOST_DAYS
from antroute.planning import PlanState
from antroute.planning.past_days import EarlierDay, as_history
from antroute.store import keys, plans
from antroute.store.blobs import BlobGone
from antroute_app.backend import validation
from antroute_worker import limits

_FIELD = "live", "history_plans"


def stored_parts(client: Redis, tenant: str, plan_id: str) -> dict[str, bytes] | None:
    """None if the tenant has no such plan. Past the cache, which is for plans that are being driven."""
    job = keys.job(tenant, plan_id)
    try:
        snapshot = plans.load(client, job, plans.Snapshot())
    except BlobGone:  # no lease is held, so a change can replace a large part while it is being read
        snapshot = plans.load(client, job, plans.Snapshot())
    return None if snapshot is None else dict(snapshot.parts)


def day_of(parts: Mapping[str, bytes]) -> EarlierDay:
    return EarlierDay.of_plan(PlanState.from_parts(parts))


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
