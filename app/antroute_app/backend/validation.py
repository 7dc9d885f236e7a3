"""What the API itself does with a body. A helper process may import this, so it imports little."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pydantic import BaseModel

from antroute import planning
from antroute.model import (
    Callback,
    Change,
    EvaluationRequest,
    Fault,
    InputError,
    Problem,
    fault,
    parse_change,
    parse_evaluation,
    parse_problem,
    read_json,
)
from antroute.model.checking.parsing import read_body
from antroute.store import outbox
from antroute.store.records import Idempotency
from antroute.travel.osrm import Osrm
from antroute_app.backend.screening import check_counts, check_shape
from antroute_app.config import webhook_hosts
from antroute_app.config.settings import Settings
from antroute_worker import limits

_LARGEST_RESPELT = 10**6  # bytes. Writing a matrix anew takes several times as long as reading it.
_BESIDE_POSITIONS = {"plan_id", "now", "progress", "options", "expected_version"}

roads = cache(Osrm.from_environment)
settings = cache(Settings)


@dataclass(frozen=True)
class Checked:
    """The little that the API needs of a good body. The worker gets the caller's own bytes."""

    plan_id: str = ""
    # To store beside the body. A caller's text goes in only as JSON, since the store takes `@` for a reference.
    fields: dict[str, str] = field(default_factory=dict)
    history_plans: tuple[str, ...] = ()


def screen(body: bytes) -> bytes:
    """For any JSON of a caller's, before it is parsed."""
    check_shape(body, settings())
    return body


def counted(model: type[BaseModel], body: bytes) -> dict[str, Any]:
    """A body's JSON, if it is within the limits that need no validation."""
    data = read_body(model, screen(body))
    check_counts(data, settings())
    return data


def check_problem(body: bytes) -> Checked:
    problem = parse_problem(counted(Problem, body))
    _refuse(limits.problem_faults(problem, settings()) + _callback_faults(problem.callback))
    roads().check(problem)
    labels = {name: json.dumps(getattr(problem, name)) for name in ("name", "currency")}
    return Checked(fields=labels | _subscription(problem.callback), history_plans=tuple(problem.live.history_plans))


def check_change(body: bytes) -> Checked:
    change = parse_change(counted(Change, body))
    _refuse(limits.change_faults(change, settings()) + _callback_faults(change.callback))
    fields = {"dry_run": "1"} if change.dry_run else _subscription(change.callback)
    others = change.traffic is not None or any(
        getattr(change, name) for name in change.model_fields_set - _BESIDE_POSITIONS
    )
    if change.progress and all(report.location for report in change.progress) and not others:
        fields["positions_only"] = "1"
    return Checked(change.plan_id, fields)


def take_in(
    check: Callable[[bytes], Checked], body: bytes, key: str | None, sent: bytes | None = None
) -> tuple[Checked, Idempotency | None]:
    return check(body), Idempotency(key, fingerprint(sent or body)) if key else None


def evaluation(body: bytes) -> bytes:
    request = parse_evaluation(counted(EvaluationRequest, body))
    faults = limits.problem_faults(request.problem, settings())
    _refuse([each.model_copy(update={"pointer": f"/problem{each.pointer}"}) for each in faults])
    roads().check(request.problem)
    return planning.evaluate(request, roads=roads()).model_dump_json().encode()


def fingerprint(body: bytes) -> str:
    """The same for two bodies that differ only in spacing, encoding or the order of keys, unless they are large."""
    if len(body) > _LARGEST_RESPELT:
        return hashlib.sha256(body).hexdigest()
    return hashlib.sha256(json.dumps(read_json(body), sort_keys=True).encode()).hexdigest()


def _callback_faults(callback: Callback | None) -> list[Fault]:
    refused = callback and callback.events and webhook_hosts.refusal(callback.url, settings().webhook_hosts)
    return [fault(("callback", "url"), refused)] if refused else []


def _subscription(callback: Callback | None) -> dict[str, str]:
    return outbox.subscription(callback.model_dump_json(), callback.events) if callback else {}


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)
