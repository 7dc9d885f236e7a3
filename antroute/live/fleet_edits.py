"""Updated vehicles and depots, breakdowns and repairs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from antroute.live.situation import reached
from antroute.model import split_vehicle_name
from antroute.model.checking.checks import unknown_vehicle
from antroute.model.errors import Path, quoted
from antroute.planning.draft import Draft
from antroute.records import DEPOT_CALLS, Depot, Vehicle, entry_of


@dataclass
class FleetEdits:
    """Edits a draft whose routes are up to date with the clock and the reports."""

    draft: Draft
    touched: set[str] = field(default_factory=set)  # the vehicles whose routes must be thought over
    freed: set[str] = field(default_factory=set)  # those of them that may be unable to do what they were bound to
    resumed: dict[str, float] = field(default_factory=dict)  # those that go on, and when they broke down

    def _routed(self, name: str) -> list[str]:
        """The vehicles with routes that a vehicle's or an entry's name stands for."""
        return [each for each in self.draft.routes if name in (each, entry_of(each))]

    def update_vehicle(self, name: str, vehicle: Vehicle, path: Path) -> None:
        """`name` is an entry, or one of its vehicles."""
        draft, old = self.draft, self.draft.world.vehicle(name)
        names = [each for each in self._routed(name) if each == name or each not in draft.singles]
        if vehicle.count != old.count and (message := self._count_fault(name, vehicle.count)):
            return draft.refuse((*path, "count"), message, name)
        for each in names:
            stops = reached(draft, each)
            for fixed in ("depot", "profile") if stops or draft.logbook(each).calls else ():
                if getattr(vehicle, fixed) != getattr(old, fixed):
                    return draft.refuse((*path, fixed), f"{quoted(each)} has left its depot already", name)
            taken = {old.breaks[stop.ref].id for stop in stops if stop.type == "break"}
            if gone := taken - {rest.id for rest in vehicle.breaks}:
                return draft.refuse(
                    (*path, "breaks"), f"must keep {quoted(min(gone))}, which {quoted(each)} has taken", name
                )
        (draft.singles if "#" in name else draft.fleet)[name] = vehicle
        for each in names:
            self._renumber(each, old, vehicle)
        self.touched.update(names)
        if not _is_no_tighter(old, vehicle):
            self.freed.update(names)

    def _count_fault(self, name: str, count: int | None) -> str | None:
        draft = self.draft
        if "#" in name:
            return f"is for the whole entry, {quoted(entry_of(name))}"
        if 1 in (count, draft.fleet[name].count):
            return (
                "cannot change from or to 1, which would rename its vehicles; use 'add_vehicles' or 'remove_vehicles'"
            )
        allowed = (each for order in draft.orders.values() for each in order.allowed_vehicles or ())
        for each in (
            *draft.routes,
            *draft.singles,
            *draft.logbooks,
            *draft.head.out_of_service,
            *draft.head.pins.values(),
            *allowed,
        ):
            entry, number = split_vehicle_name(each)
            if entry == name and number and count and number > count:
                return f"is too few, since {quoted(each)} is in use; use 'remove_vehicles'"
        return None

    def _renumber(self, name: str, old: Vehicle, new: Vehicle) -> None:
        """Stops and reports refer to breaks by their position, and to the depot that a route starts from."""
        draft, route, logbook = self.draft, self.draft.routes[name], self.draft.logbook(name)
        if (old.breaks, old.depot) == (new.breaks, new.depot):
            return
        ids = [rest.id for rest in new.breaks]
        numbers = {index: ids.index(rest.id) for index, rest in enumerate(old.breaks) if rest.id in ids}
        stops = [
            replace(stop, ref=numbers[stop.ref])
            if stop.type == "break"
            else replace(stop, ref=new.depot)
            if old.depot != new.depot and (stop.type == "start" or (stop.type == "reload" and not new.reload_depots))
            else stop
            for stop in route.stops
            if stop.type != "break" or stop.ref in numbers
        ]
        draft.routes[name] = replace(route, stops=tuple(stops), committed=min(route.committed, len(stops)))
        if any(call.type == "break" for call in (*logbook.calls, *filter(None, [logbook.estimate]))):
            calls = tuple(
                replace(call, ref=numbers[call.ref]) if call.type == "break" else call for call in logbook.calls
            )
            draft.log(
                name,
                calls=calls,
                estimate=None if logbook.estimate and logbook.estimate.type == "break" else logbook.estimate,
            )

    def update_depot(self, index: int, depot: Depot, path: Path) -> None:
        draft, old = self.draft, self.draft.depots[index]
        for name in draft.routes if depot.place != old.place else ():
            if any(stop.type in DEPOT_CALLS and stop.ref == index for stop in reached(draft, name, driving=True)):
                return draft.refuse((*path, "location"), f"cannot change, since {quoted(name)} has used it", depot.id)
        draft.depots = (*draft.depots[:index], depot, *draft.depots[index + 1 :])
        self.touched.update(draft.routes)
        longer = depot.window[0] <= old.window[0] and depot.window[1] >= old.window[1]
        if not longer or (depot.place, depot.reload_duration, depot.capacity) != (
            old.place,
            old.reload_duration,
            old.capacity,
        ):
            self.freed.update(draft.routes)

    def break_down(self, names: Sequence[str]) -> None:
        draft, head = self.draft, self.draft.head
        out, now = dict(head.out_of_service), -math.inf if head.now is None else head.now
        for position, name in enumerate(names):
            if message := unknown_vehicle(name, draft.fleet):
                draft.refuse(("remove_vehicles", position), message, name)
                continue
            out |= {each: now for each, time in out.items() if time == math.inf and name in (each, entry_of(each))}
            out.setdefault(name, now if not head.is_broken(name) else head.broke_down(name) or 0.0)
            self.touched.update(self._routed(name))
        draft.update(out_of_service=out)
        pins = {key: name for key, name in head.pins.items() if not draft.head.is_broken(name)}
        draft.update(pins=pins, anchors={key: anchor for key, anchor in head.anchors.items() if key in pins})

    def restore(self, names: Sequence[str]) -> None:
        """A vehicle that is at work stays so, so that this can be sent twice."""
        draft = self.draft
        for position, name in enumerate(names):
            if message := unknown_vehicle(name, draft.fleet):
                draft.refuse(("restore_vehicles", position), message, name)
                continue
            head = draft.head
            self.resumed |= {each: head.broke_down(each) or 0.0 for each in self._routed(name) if head.is_broken(each)}
            out = {each: time for each, time in head.out_of_service.items() if name not in (each, entry_of(each))}
            draft.update(out_of_service=out | ({name: math.inf} if entry_of(name) in out else {}))
        self.touched.update(self.resumed)


def _is_no_tighter(old: Vehicle, new: Vehicle) -> bool:
    longer = new.shift[0] <= old.shift[0] and new.deadline >= old.deadline and new.max_duration >= old.max_duration
    free = "shift", "max_overtime", "overtime_cost", "max_duration", "metadata", "count", "fixed_cost"
    same = {name: getattr(old, name) for name in free}
    return longer and replace(new, **same) == old
