"""Going back one version. Each version keeps the stored parts that its change replaced."""

import dataclasses

from msgspec import msgpack
from msgspec.structs import replace

from antroute.model import InputError, fault
from antroute.planning.state import PlanState


def remembering(after: PlanState, before: PlanState) -> PlanState:
    old, new = before.parts(), after.parts()
    differing = {name for name, part in old.items() if part != new.get(name)} | (new.keys() - old.keys())
    replaced = {name: old.get(name) for name in sorted(differing - {"undo"})}
    return after.with_undo(msgpack.encode(replaced))


def undone(state: PlanState) -> PlanState:
    """The version before, as the next one."""
    if state.undo is None:
        why = "it is the plan's first" if state.version == 1 else "it was made before the service was upgraded"
        raise InputError([fault(("undo",), f"version {state.version} cannot be undone: {why}")])
    parts = state.parts() | msgpack.decode(state.undo, type=dict[str, bytes | None]) | {"undo": None}
    before = PlanState.from_parts({name: part for name, part in parts.items() if part is not None}, state)
    # A key never comes to mean another order, since what a memo has made of a route depends on the keys alone.
    head = replace(before.head, version=state.version + 1, next_key=state.head.next_key)
    return dataclasses.replace(before, head=head)
