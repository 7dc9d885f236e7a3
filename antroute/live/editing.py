"""A change's reports and edits, made in their order: first what has happened, then what is wanted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from msgspec.structs import replace

from antroute import model
from antroute.live import clock
from antroute.live.conflicts import settle_claims
from antroute.live.fleet_edits import FleetEdits
from antroute.live.moves import Relocation, relocations
from antroute.live.order_edits import OrderEdits
from antroute.live.positions import check_positions, record_positions
from antroute.live.reports import record_calls
from antroute.live.situation import Upsets, situate
from antroute.live.steady import keep_up
from antroute.live.updates import Updated, whole_records
from antroute.model import Change, InputError, misfits
from antroute.model.checking import checks
from antroute.model.checking.consistency import LOCATION_KIND
from antroute.model.checking.features import unsupported
from antroute.planning.conversion import Converter, load_names
from antroute.planning.draft import Draft
from antroute.planning.hours import warn_of_hours
from antroute.planning.state import PlanState
from antroute.records import Logbook, entry_of
from antroute.travel import Roads, Traffic, far_locations


@dataclass
class Edited:
    """A plan with a change's edits made, and each vehicle's situation derived. Its open stops are yet to be planned."""

    draft: Draft
    planned: dict[int, str]  # the vehicle of each order that the last version served
    new: list[int] = field(default_factory=list)  # the orders that were added or updated
    successors: dict[int, int] = field(default_factory=dict)  # an updated order's new key, by its old one
    to_pin: list[int] = field(default_factory=list)  # once they have a vehicle
    moves: list[Relocation] = field(default_factory=list)
    reported: set[int] = field(default_factory=set)  # the orders that reports name
    contested: bool = False  # goods have changed hands, or turned out to be elsewhere


def edited(state: PlanState, change: Change, wall_clock: float | None, roads: Roads | None) -> Edited:
    """Raises InputError with every fault that can be told, or TravelUnavailable."""
    draft, head = Draft.of(state), state.head
    draft.update(version=head.version + 1, notices=())
    clock.advance(draft, change, wall_clock)
    keys = state.index.current.copy()
    planned = state.carriers.copy()
    orders = OrderEdits(draft, planned, keys)
    cancelled = {name: orders.key_of(("cancel", at), name) for at, name in enumerate(change.cancel)}
    updated = whole_records(draft, change, keys)
    if updated:  # a plan without times takes the form of the first that it meets
        hours = [depot.time_window for _, _, depot in updated.depots if depot.time_window]
        draft.update(
            timebase=draft.head.timebase.meeting(updated.change.model_copy(update={"slots": hours}), wall_clock)
        )
    taken = {order.id for order in (*change.customers, *change.shipments) if order.id in keys} - cancelled.keys()
    _check(draft, change, updated, taken, roads)
    check_positions(draft, change.progress)
    named = {report.stop for report in change.progress}
    reported = {keys[name] for name in named if name in keys}
    readable = not any(found.pointer.startswith(("/progress", "/now")) for found in draft.faults)
    contested = readable and _catch_up(draft, state, change, roads)
    fleet = FleetEdits(draft)
    if sound := not draft.faults:
        _edit_fleet(fleet, change, updated)
        _edit_orders(orders, change, updated, cast(dict[str, int], cancelled))
    else:  # the faults that lie in names can still be told
        added = [order.id for order in (*change.customers, *change.shipments)]
        keys |= dict.fromkeys(added, -1)
        orders.new.append(-1)
        draft.fleet |= {vehicle.id: cast(Any, vehicle) for vehicle in change.add_vehicles}
    fleet.break_down(change.remove_vehicles)
    fleet.restore(change.restore_vehicles)
    to_pin = orders.pin(change)
    moves = relocations(orders, change.move, sound)
    if draft.faults:
        raise InputError(draft.faults)
    _think_over(draft, state.retired, orders, fleet, moves, change)
    warn_of_hours(draft, change, orders.new)
    return Edited(
        draft, planned, orders.new, orders.successors, to_pin, moves, reported, contested or bool(orders.successors)
    )


def _check(draft: Draft, change: Change, updated: Updated | None, taken: Iterable[str], roads: Roads | None) -> None:
    """Finds where new and updated records do not fit the plan, and gives their locations places."""
    head, depots = draft.head, dict.fromkeys(depot.id for depot in draft.depots)
    fleet = cast(Any, [*draft.fleet.values()])  # only `id`, `count` and the names of `capacity` are read
    terms: dict[str, Any] = {"depots": depots, "form": head.timebase.form, "quantity_names": head.load_names}
    draft.faults += unsupported(head.settings.algorithm, change)
    draft.faults += misfits(change, vehicles=fleet, orders=cast(Any, taken), **terms)
    bodies = [change]
    if updated:
        bodies.append(whole := updated.change)
        found = [
            *unsupported(head.settings.algorithm, whole),
            *misfits(whole, vehicles=[*fleet, *change.add_vehicles], orders=(), **terms),
        ]
        draft.faults += [updated.pointed(each) for each in found if not each.pointer.endswith("/id")]
    for body in bodies:
        try:
            draft.travel_map = draft.travel_map.extended(body, roads)
        except InputError as refusal:
            draft.faults += map(updated.pointed, refusal.errors) if updated and body is not change else refusal.errors
    for path, _, depot in updated.depots if updated else ():
        _check_depot(draft, path, depot, fleet, roads)


def _check_depot(draft: Draft, path: Any, depot: model.Depot, fleet: Any, roads: Roads | None) -> None:
    head, kind = draft.head, draft.travel_map.travel["type"]
    alone, size = model.Problem.model_construct(depots=[depot], vehicles=[]), len(draft.travel_map.table.distances)
    found = [
        *checks.mixed_times(alone, head.timebase.form),
        *checks.quantity_faults(alone, fleet, head.load_names),
        *checks.wrong_locations(alone, LOCATION_KIND[kind], f"since the plan's travel is {kind!r}", size),
        *unsupported(head.settings.algorithm, alone),
    ]
    own = f"/{path[0]}/{path[1]}"
    draft.faults += [each.model_copy(update={"pointer": each.pointer.replace("/depots/0", own)}) for each in found]
    if not found:
        draft.travel_map = draft.travel_map.with_locations([depot.location], roads)


def _catch_up(draft: Draft, state: PlanState, change: Change, roads: Roads | None) -> bool:
    """Takes in the reports, and derives each vehicle's situation at the new time. Returns as `settle_claims` does."""
    if named := record_calls(draft, change.progress):
        draft.update(
            warnings=tuple(each for each in draft.head.warnings if each[0] != "passed_over" or each[1] not in named)
        )
    if draft.faults and change.progress:
        return False
    reporting = [name for name, logbook in draft.logbooks.items() if logbook is not state.logbooks.get(name)]
    located = {report.vehicle for report in change.progress if report.location is not None}
    for name in reporting:
        situate(draft, name, state.logbooks.get(name, Logbook()))
    seen = {name: draft.logbook(name) for name in located}
    record_positions(draft, change.progress, roads)
    for name in list(draft.routes):
        keep_up(draft, name, seen.get(name) or draft.logbook(name))
    return settle_claims(draft, state, [*reporting, *sorted(located & draft.stale)])


def _edit_fleet(fleet: FleetEdits, change: Change, updated: Updated | None) -> None:
    draft = fleet.draft
    converter = Converter(draft.head.timebase, draft.travel_map)
    added = converter.fleet(change.add_vehicles, draft.depots)
    draft.fleet |= added
    if updated:
        for path, index, depot in updated.depots:
            fleet.update_depot(index, converter.depot(depot), path)
        vehicles = converter.fleet(updated.change.add_vehicles, draft.depots)
        for path, name in sorted(updated.vehicles, key=lambda each: "#" not in each[1]):
            fleet.update_vehicle(name, replace(vehicles[name], id=entry_of(name)), path)
        added |= vehicles
    if added:
        draft.update(load_names=load_names(draft.head.load_names, added.values(), ()))


def _edit_orders(orders: OrderEdits, change: Change, updated: Updated | None, cancelled: dict[str, int]) -> None:
    draft = orders.draft
    converter = Converter(draft.head.timebase, draft.travel_map)
    added = converter.orders(change)
    again = {order.id for order in added} & cancelled.keys()
    for name, key in cancelled.items():
        if name not in again:
            orders.cancel(key)
    paths = [(field, at) for field in ("customers", "shipments") for at in range(len(getattr(change, field)))]
    for path, order in zip(paths, added, strict=True):
        if order.id in again:
            orders.amend(cancelled[order.id], order, path)
        else:
            orders.add(order)
    if updated:
        for (own, key, goods_at), order in zip(updated.orders, converter.orders(updated.change), strict=True):
            orders.update(key, order, goods_at, own)
    far = [
        each
        for body in (change, *([updated.change] if updated else ()))
        for each in far_locations(body, draft.travel_map)
    ]
    names = load_names(draft.head.load_names, (), map(draft.orders.__getitem__, orders.new))
    draft.update(
        load_names=names, warnings=(*draft.head.warnings, *((each.code, each.id, each.detail) for each in far))
    )


def _think_over(
    draft: Draft, retired: Iterable[int], orders: OrderEdits, fleet: FleetEdits, moves: list[Relocation], change: Change
) -> None:
    """Derives anew the situation of each vehicle that the edits bear on."""
    if by := clock.start_in_time(draft):
        fleet.resumed = {name: time + by for name, time in fleet.resumed.items()}
    traffic = {} if change.traffic is None else _change_traffic(draft, change.traffic)
    recalled = {move.key for move in moves if move.needed}
    freed = {*orders.freed, *fleet.freed, *(move.vehicle for move in moves if move.frees)}
    keys = orders.touched | recalled
    latest = keys.union(orders.successors.values())
    keys |= {key for key in retired if draft.orders[key].heir in latest}
    touched = {
        *fleet.touched,
        *freed,
        *traffic,
        *(name for name in draft.routes if keys and not keys.isdisjoint(draft.mentioned_by(name))),
    }
    for name in sorted(touched & draft.routes.keys()):
        draft.stale.add(name)
        situate(
            draft,
            name,
            draft.logbook(name),
            Upsets(recalled=recalled, freed=name in freed, resumes=fleet.resumed.get(name), traffic=traffic.get(name)),
        )


def _change_traffic(draft: Draft, periods: Sequence[model.TrafficPeriod]) -> dict[str, Traffic]:
    """Returns the former traffic of each vehicle with a route for which it is no longer the same."""
    old = draft.world
    draft.travel_map = draft.travel_map.with_traffic(periods, draft.head.now, draft.head.timebase.origin)
    new, vehicles = draft.world, {name: old.vehicle(name) for name in draft.routes}
    return {name: was for name, each in vehicles.items() if (was := old.traffic_of(each)) != new.traffic_of(each)}
