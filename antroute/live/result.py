"""What a change did, in the words of the contract."""

from collections.abc import Iterator, Mapping, Sequence

from antroute.live.editing import Edited
from antroute.model import Assignment, Change, ChangeResult, Move, PlanWarning, Slot, Unassigned
from antroute.planning.answers import plan_of, unassigned, warnings_of
from antroute.planning.state import PlanState


def result_of(
    request_id: str,
    change: Change,
    before: PlanState,
    after: PlanState,
    edited: Edited,
    slots: Sequence[Slot],
    with_plan: bool,
) -> ChangeResult:
    vehicles, show = after.carriers, after.head.timebase.show
    new = [
        *edited.new,
        *(after.orders.keys() - after.retired - (before.orders.keys() - before.retired) if change.undo else ()),
    ]
    placed = {key: vehicles[key] for key in (*new, *sorted(before.left_out)) if key in vehicles}
    starts: dict[int, float] = {}
    for name in set(placed.values()):
        stops = after.routes[name].stops
        served = [stop for stop in reversed(stops) if stop.serves]
        starts |= {after.world.latest(stop.ref): stop.start for stop in served} | {
            stop.ref: stop.start for stop in served
        }
    known = set(warnings_of(before)).difference(before.head.notices)
    return ChangeResult(
        id=request_id,
        plan_id=after.id,
        dry_run=change.dry_run,
        plan=plan_of(after) if with_plan else None,
        assigned=[
            Assignment(id=after.orders[key].id, vehicle=name, start=show(starts[key])) for key, name in placed.items()
        ],
        unassigned=[
            Unassigned(**unassigned(after, key)) for key in sorted(after.left_out) if key not in before.left_out
        ],
        changes=list(_moves(change, before, after, edited.successors)),
        cost_change=after.cost - before.cost,
        slots=list(slots),
        warnings=[
            PlanWarning(code=each[0], id=each[1], detail=each[2]) for each in warnings_of(after) if each not in known
        ],
    )


def _moves(change: Change, before: PlanState, after: PlanState, successors: Mapping[int, int]) -> Iterator[Move]:
    former, vehicles = before.carriers, after.carriers
    differing = {key for key, _ in former.items() ^ vehicles.items()} | (before.left_out.keys() - after.left_out.keys())
    if change.undo:
        current = {order.id: key for key, order in after.orders.items() if order.is_current}
        successors = {
            key: current[name] for key in differing & before.orders.keys() if (name := before.orders[key].id) in current
        }
    added = {order.id for order in (*change.customers, *change.shipments)}
    for key in sorted((differing - before.retired) & before.orders.keys()):
        name, heir = before.orders[key].id, successors.get(key, key)
        source, target = former.get(key), vehicles.get(heir)
        if target is None and heir not in after.left_out:
            if name not in added:
                yield Move(id=name, from_vehicle=source, to_vehicle=None, reason="undo" if change.undo else "cancelled")
        elif source != target:
            yield Move(
                id=name,
                from_vehicle=source,
                to_vehicle=target,
                reason=_reason(change, after, name, heir, source, target, key in successors),
            )


def _reason(
    change: Change, after: PlanState, name: str, key: int, source: str | None, target: str | None, updated: bool
) -> str:
    reporting = {report.vehicle for report in change.progress}
    if change.undo or any(move.order == name for move in change.move):
        return "undo" if change.undo else "moved"
    if target is None and after.left_out[key].reason == "failed":
        return "failed"
    if any((report.vehicle, report.stop) == (target, name) for report in change.progress):
        return "reported"
    if source is None:
        return "retried"
    if after.head.is_broken(source) or (target is None and change.remove_vehicles):
        return "breakdown"
    edits = change.update_vehicles or change.update_depots or change.update_orders
    if updated or (target is None and edits):
        return "updated"
    if source in reporting or (target is None and (reporting or not change.cancel)):
        return "delay"
    return "reoptimised" if target else "cancellation"
