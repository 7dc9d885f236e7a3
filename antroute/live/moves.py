"""A dispatcher's moves: an order put on a vehicle, perhaps directly after one of its stops."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from antroute.live.insertion import best_insertion, feasible_part
from antroute.live.order_edits import OrderEdits
from antroute.live.situation import reached
from antroute.model import InputError, OrderMove
from antroute.model.checking.checks import unknown_vehicle
from antroute.model.errors import Path, quoted
from antroute.planning.draft import Draft
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.vehicle_groups import idle
from antroute.records import LOADINGS, VISITS, StopType
from antroute.schedule.measures import id_of


@dataclass(frozen=True)
class Relocation:
    path: Path
    key: int
    vehicle: str
    after: str | None
    after_type: StopType | None
    needed: bool  # it is not in that place already
    frees: bool  # the vehicle must give up what it is bound to only by the commit horizon


def relocations(orders: OrderEdits, moves: Sequence[OrderMove], sound: bool) -> list[Relocation]:
    """Pins the orders to their new vehicles. Unless the rest of the change is `sound`, it only checks the names."""
    draft, found = orders.draft, []
    for position, move in enumerate(moves):
        path: Path = "move", position
        key, name = orders.key_of((*path, "order"), move.order), move.vehicle
        if message := unknown_vehicle(name, draft.fleet, single=True):
            draft.refuse((*path, "vehicle"), message, move.order)
        elif draft.head.is_broken(name):
            draft.refuse((*path, "vehicle"), f"{quoted(name)} is out of service", move.order)
        elif move.after == move.order and all(depot.id != move.after for depot in draft.depots):
            draft.refuse((*path, "after"), "is the order itself; name the stop that it is to follow", move.order)
        elif key is not None and sound and (message := orders.obstacle(key, name)):
            draft.refuse(path, message, move.order)
        elif key is not None and sound:
            found.append(_relocation(draft, path, key, move))
            orders.planned[key] = name
            anchors = {each: anchor for each, anchor in draft.head.anchors.items() if each != key}
            draft.update(pins=draft.head.pins | {key: name}, anchors=anchors)
    return found


def _relocation(draft: Draft, path: Path, key: int, move: OrderMove) -> Relocation:
    name, route = move.vehicle, draft.routes.get(move.vehicle)
    if route is None:
        return Relocation(path, key, name, move.after, move.after_type, needed=True, frees=False)
    bound = route.stops[: route.committed]
    ids = [id_of(draft.world, draft.world.vehicle(name), stop) for stop in bound if stop.type != "break"]
    there = any(stop.serves and stop.ref == key for stop in route.stops)
    needed = not there or (move.after is not None and (move.after, move.order) not in pairwise(ids))
    loading = any(stop.type in LOADINGS for stop in bound[len(reached(draft, name)) :])
    frees = needed and ((loading and draft.orders[key].from_depot) or move.after in ids[:-1])
    return Relocation(path, key, name, move.after, move.after_type, needed, frees)


def make_moves(subproblem: Subproblem, tours: Tours, moves: Sequence[Relocation]) -> None:
    """Puts the orders into the tours. Raises InputError for each move that breaks a constraint."""
    draft = subproblem.draft
    waiting = [move for move in moves if move.needed]
    while waiting:  # an order that is to follow another of these comes after that one
        ids = {draft.orders[move.key].id for move in waiting}
        move = next((each for each in waiting if each.after not in ids), waiting[0])
        waiting.remove(move)
        if message := _made(subproblem, tours, move):
            draft.refuse(message[0], message[1], draft.orders[move.key].id)
    if draft.faults:
        raise InputError(draft.faults)


def _made(subproblem: Subproblem, tours: Tours, move: Relocation) -> tuple[Path, str] | None:
    draft, name, order = subproblem.draft, move.vehicle, subproblem.draft.orders[move.key]
    standing = subproblem.standings.get(name) or idle(draft, name)
    cannot = f"{quoted(order.id)} cannot go on {quoted(name)}"
    if move.key in subproblem.failed:
        return move.path, f"{cannot} (failed): update it in the same change, to have it tried again"
    if standing.finished:
        return move.path, f"{cannot} (vehicle_unavailable): the vehicle has finished its day"
    depots = standing.vehicle.depot, *standing.vehicle.hubs
    if (
        (stock := subproblem.stock.get(move.key))
        and order.from_depot
        and (stock.depot not in depots or stock.vehicle not in (None, name))
    ):
        place = stock.vehicle or draft.depots[stock.depot].id
        return move.path, f"{cannot} (not_on_board): its goods are at {quoted(place)}; update its 'goods_at'"
    steps, hint = tours.get(name, ((), None))
    steps, anchor = feasible_part(draft, name, standing, steps), None
    if move.after is not None:
        placed = [stop for stop in standing.past if stop.type != "break"]
        here = [(stop.type, stop.ref) for stop in placed[-1:]] or [("start", standing.vehicle.depot)]
        choices = [
            (kind, draft.world.latest(ref) if kind in VISITS else ref)
            for kind, ref in (*here, *((step.type, step.ref) for step in steps))
        ]
        ids = [draft.orders[ref].id if kind in VISITS else draft.depots[ref].id for kind, ref in choices]
        anchor = next(
            (
                each
                for each, own in zip(choices, ids, strict=True)
                if own == move.after and move.after_type in (None, each[0])
            ),
            None,
        )
        if anchor is None:
            gone = move.after in (id_of(draft.world, standing.vehicle, stop) for stop in placed)
            why = (
                f"has already set off from {quoted(move.after)}, for {quoted(ids[0])}"
                if gone
                else f"has no stop {quoted(move.after)} ahead"
            )
            return (*move.path, "after"), f"{quoted(name)} {why}"
        draft.update(
            anchors={
                key: each for key, each in draft.head.anchors.items() if each != anchor or draft.head.pins[key] != name
            }
        )
    found, violation = best_insertion(draft, name, standing, steps, move.key, anchor, subproblem.lies_at(move.key))
    if violation is not None:
        subject = quoted(violation.id) if violation.id else "the route"
        return move.path, f"{cannot} ({violation.code}): {subject} {violation.detail}"
    tours[name] = found, hint
    draft.stale.add(name)
    if anchor is not None:
        draft.update(anchors=draft.head.anchors | {move.key: anchor})
    return None
