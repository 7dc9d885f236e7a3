"""New, cancelled and updated orders, hand-overs and pins. None of these touches a route."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from msgspec.structs import replace

from antroute.live.situation import goods_of, reached
from antroute.live.situation.goods import has_goods
from antroute.model import Change
from antroute.model.checking.checks import unknown_vehicle
from antroute.model.errors import Path, quoted, suggestion
from antroute.planning.draft import Draft
from antroute.planning.state import Stock
from antroute.records import DEPOT_CALLS, Evidence, Order, Stop, Visit
from antroute.schedule.loads import as_loaded, completed, describe, overflow, trips


@dataclass
class OrderEdits:
    """Edits a draft whose routes are up to date with the clock and the reports."""

    draft: Draft
    planned: dict[int, str]  # the vehicle of each order that the last version served
    keys: dict[str, int]  # of the current orders, by id
    new: list[int] = field(default_factory=list)  # the orders that were added or updated
    successors: dict[int, int] = field(default_factory=dict)  # an order's new key, by its old one
    touched: set[int] = field(default_factory=set)  # the old keys of those that were cancelled or updated
    freed: set[str] = field(default_factory=set)  # vehicles whose load at the depot has to be thought over

    _received: dict[int, str | None] = field(default_factory=dict)  # who has the goods after a hand-over

    @cached_property
    def _begun(self) -> dict[str, Sequence[Stop]]:
        return {name: reached(self.draft, name) for name in self.draft.routes}

    @cached_property
    def _served(self) -> dict[int, tuple[str, Stop]]:
        latest = self.draft.world.latest
        stops = ((name, stop) for name, stops in self._begun.items() for stop in stops)
        return {latest(stop.ref): (name, stop) for name, stop in stops if stop.serves and stop.type != "pickup"}

    @cached_property
    def _holders(self) -> dict[int, str]:
        """The vehicle that each order's goods physically are on."""
        return {key: name for name in self.draft.routes for key in goods_of(self.draft, name, physically=True)[0]}

    def key_of(self, path: Path, name: str) -> int | None:
        if name not in self.keys:
            self.draft.refuse(path, f"the plan has no order {quoted(name)}{suggestion(name, self.keys)}", name)
        return self.keys.get(name)

    def obstacle(self, key: int, vehicle: str) -> str | None:
        """Why an order cannot be put on a vehicle, whatever its route."""
        name, old = (
            quoted(self.draft.orders[key].id),
            {heir: old for old, heir in self.successors.items()}.get(key, key),
        )
        holder = self._holders.get(old, self._holders.get(key)) if self.draft.orders[old].heir or old == key else None
        if served := self._served.get(old, self._served.get(key)):
            return f"{name} cannot be moved: {quoted(served[0])} has served it"
        if (holder := self._received.get(key, holder)) not in (None, vehicle):
            why = f"its goods are on {quoted(holder or '')}; update its 'goods_at'"
            return f"{name} cannot go on {quoted(vehicle)} (not_on_board): {why}"
        return None

    def add(self, order: Order) -> int:
        key, now = self.draft.head.next_key, -math.inf if self.draft.head.now is None else self.draft.head.now
        self.draft.orders[key], self.keys[order.id] = replace(order, since=now, placed=now), key
        self.draft.update(next_key=key + 1)
        self.new.append(key)
        return key

    def cancel(self, key: int) -> None:
        draft, order = self.draft, self.draft.orders[key]
        suspects = {self.planned.get(key, ""), *draft.stale} & draft.routes.keys()  # spares a look at all other routes
        if any(key in map(draft.world.latest, completed(reached(draft, name))) for name in suspects):
            self._warn_if_served(key, "so cancelling it changes nothing")
        draft.orders[key] = replace(order, cancelled=True)
        del self.keys[order.id]
        self._pass_on(key, None)

    def amend(self, key: int, order: Order, path: Path) -> None:
        """For an order that is cancelled and added again. That is an update, unless it asks for other goods."""
        old, holder = self.draft.orders[key], self._holders.get(key)
        moved = old.is_shipment and old.visits[0].place != order.visits[0].place
        others = holder is not None and (self.draft.head.is_broken(holder) or moved or self._more_goods(key, order))
        over = key in self._served and self._served[key][1].finish <= self.draft.head.clock
        again = over and (_essence(order) != _essence(old) or order.metadata == old.metadata)
        if old.is_shipment == order.is_shipment and not others and not again:
            return self.update(key, order, None, path)
        self._warn_if_served(key, "so it is planned as a further order")
        self.draft.orders[key] = replace(old, cancelled=True)
        self._pass_on(key, None if again else self.add(order))
        if again:
            self.add(order)

    def update(self, key: int, order: Order, goods_at: str | None, path: Path) -> None:
        draft, old, holder = self.draft, self.draft.orders[key], self._holders.get(key)
        if goods_at is None and holder is not None and (more := self._more_goods(key, order)):
            message = (
                f"its goods are on {quoted(holder)}, which has only {more}; send 'goods_at' with the update: that "
                "vehicle if it has them all, or the depot that has new ones"
            )
            return draft.refuse((*path, "quantity" if old.is_shipment else "delivery"), message, old.id)
        if goods_at is not None and not self._may_hand_over(key, order, goods_at, (*path, "goods_at")):
            return None
        self._warn_if_served(key, "so the update changes no route")
        heir = self.add(order)
        if all(one.place == other.place for one, other in zip(old.visits, order.visits, strict=True)):
            draft.orders[heir] = replace(draft.orders[heir], placed=old.placed)
        for version in [key, *(each for each, earlier in draft.orders.items() if earlier.heir == key != 0)]:
            draft.orders[version] = replace(draft.orders[version], heir=heir)
        self._pass_on(key, heir)
        if goods_at is not None:
            self._hand_over(key, heir, holder, goods_at)
        elif key in draft.head.stock:
            draft.update(stock={heir if each == key else each: stock for each, stock in draft.head.stock.items()})

    def _pass_on(self, key: int, heir: int | None) -> None:
        """Gives an order's standing to its next version, if it has one."""
        draft, head = self.draft, self.draft.head

        def renamed(mapping: Mapping[int, object]) -> dict:
            return {
                heir if each == key else each: value
                for each, value in mapping.items()
                if each != key or heir is not None
            }

        anchors = {
            each: (kind, heir if ref == key and kind not in DEPOT_CALLS else ref)
            for each, (kind, ref) in renamed(head.anchors).items()
            if heir is not None or ref != key or kind in DEPOT_CALLS
        }
        name = draft.orders[key].id
        warnings = tuple(each for each in head.warnings if each[1] != name)
        draft.update(pins=renamed(head.pins), anchors=anchors, warnings=warnings)
        self.touched.add(key)
        left_out, vehicle = draft.left_out.pop(key, None), self.planned.pop(key, None)
        if heir is not None:
            self.successors[key] = heir
            draft.left_out |= {heir: replace(left_out, reason="")} if left_out else {}  # to be found anew
            self.planned |= {heir: vehicle} if vehicle else {}

    def _warn_if_served(self, key: int, so: str) -> None:
        if served := self._served.get(key):
            name, stop = served
            did = "served" if stop.evidence == Evidence.DEPARTURE else "is taken to have begun"
            detail = f"it had been served: {name} {did} it at {self.draft.head.timebase.tell(stop.start)}, {so}"
            self.draft.notice("already_served", self.draft.orders[key].id, detail)

    def _more_goods(self, key: int, order: Order) -> str | None:
        """What its vehicle has on board, if that is less than the order now needs."""
        loaded = as_loaded(self.draft.orders, trips(self._begun[self._holders[key]])[-1], key)
        return next((describe(loaded, name) for name in overflow(order.goods, loaded)), None)

    def _may_hand_over(self, key: int, order: Order, place: str, path: Path) -> bool:
        draft, message = self.draft, None
        if not has_goods(order):
            message = "the order has no goods of its own: it has no 'delivery', and is no shipment"
        elif key in self._served:
            message = (
                f"its goods were delivered by {quoted(self._served[key][0])}; if they were not, report it as failed"
            )
        elif place not in (depot.id for depot in draft.depots) and (
            message := unknown_vehicle(place, draft.fleet, True)
        ):
            message = message.replace("unknown vehicle", "unknown depot or vehicle")
        if message:
            draft.refuse(path, message, order.id)
        return message is None

    def _hand_over(self, key: int, heir: int, holder: str | None, place: str) -> None:
        """At a depot, goods are stock there, and a shipment is picked up anew from there."""
        draft, now, order = self.draft, self.draft.head.clock, self.draft.orders[heir]
        depots = [depot.id for depot in draft.depots]
        receiver = None if place in depots else place
        stops = self._begun.get(place, ()) if receiver else ()
        at_depot = not stops or (
            stops[-1].type in DEPOT_CALLS
            and not stops[-1].is_void
            and not stops[-1].left
            and (stops[-1].type == "end" or stops[-1].departure >= now)
        )
        stock = {each: value for each, value in draft.head.stock.items() if each != key}
        self._received[heir] = receiver
        if holder is not None:
            draft.log(holder, transfers=(*draft.logbook(holder).transfers, (now, key, False)))
        if receiver is not None and not at_depot:
            draft.log(receiver, transfers=(*draft.logbook(receiver).transfers, (now, heir, True)))
        else:
            index = (
                depots.index(place)
                if receiver is None
                else stops[-1].ref
                if stops
                else draft.world.vehicle(place).depot
            )
            stock[heir], depot = Stock(now, index, receiver), draft.depots[index]
            if order.is_shipment:
                hours = (depot.window,) if depot.window[1] < math.inf else ()
                draft.orders[heir] = replace(
                    order, visits=(Visit(depot.place, depot.location, 0.0, hours), order.visits[1])
                )
        pins = {each: name for each, name in draft.head.pins.items() if each != heir or receiver in (None, name)}
        draft.update(
            stock=stock, pins=pins, anchors={each: it for each, it in draft.head.anchors.items() if each in pins}
        )
        self.freed.update(filter(None, (receiver, self.planned.get(heir))))

    def pin(self, change: Change) -> list[int]:
        """Pins and unpins. Returns the keys of new orders to be pinned once they have a vehicle."""
        loose = {self.key_of(("unpin", position), name) for position, name in enumerate(change.unpin)}
        pins, later = {key: name for key, name in self.draft.head.pins.items() if key not in loose}, []
        for position, name in enumerate(change.pin):
            if (key := self.key_of(("pin", position), name)) is None:
                continue
            if key in self.planned and not self.draft.head.is_broken(self.planned[key]):
                pins[key] = self.planned[key]
            elif key in self.new or key in self.planned:
                later.append(key)
            else:
                self.draft.refuse(
                    ("pin", position), f"{quoted(name)} is unassigned, so it has no vehicle to stay on", name
                )
        anchors = {key: anchor for key, anchor in self.draft.head.anchors.items() if key in pins}
        self.draft.update(pins=pins, anchors=anchors)
        return later


def _essence(order: Order) -> Order:
    """All that bears on a route."""
    return replace(order, metadata=None, since=0.0, placed=0.0)
