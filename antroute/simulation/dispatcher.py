"""The dispatcher: he passes on the day's own changes, deals with trouble, and has ideas of his own."""

from collections.abc import Callable
from functools import partial

from antroute.model import Customer, Stop, Visit, seconds
from antroute.simulation.books import AnyOrder, Json, has_goods
from antroute.simulation.driver import Driver
from antroute.simulation.radio import Radio
from antroute.simulation.world import DEPOT, Call, Place, Van, kind_of

MOST_ATTEMPTS = 3  # at one order


class Dispatcher:
    def __init__(self, radio: Radio) -> None:
        self.radio, self.office, self.world, self.random = radio, radio.office, radio.world, radio.world.random
        self.drivers: dict[str, Driver] = {}
        self.breakdowns = 0
        self._has_further_rules = any(each.max_overtime for each in self.world.books.fleet.values()) or any(
            each.rank or each.setup_duration if isinstance(each, Customer) else each.max_ride_time is not None
            for each in self.world.books.orders.values()
        )
        self._noticed: set[tuple[str, str, int]] = set()
        self.office.listeners.append(self.read_plan)

    def read_plan(self) -> None:
        world, plan = self.world, self.office.session.plan
        for route in plan.routes:
            if world.vans.setdefault(route.vehicle, self._van(route.vehicle)).name not in self.drivers:
                self.drivers[route.vehicle] = Driver(world.vans[route.vehicle], self.radio)
                if world.chance(world.chances.breakdown):
                    time = self.random.uniform(world.now, max(world.now, seconds(route.stops[-1].arrival)))
                    world.at(time, partial(self._break_down, route.vehicle))
        for driver in self.drivers.values():
            driver.wake()
        for order in plan.unassigned:
            trouble = (order.id, order.reason, len(world.attempts[order.id]))
            if order.reason in ("failed", "stranded") and trouble not in self._noticed:
                self._noticed.add(trouble)
                if trouble[2] < MOST_ATTEMPTS and world.chance(0.7):
                    remedy = self._try_again if order.reason == "failed" else self._hand_over
                    world.at(world.now + world.a_while(), partial(remedy, order.id))

    def send(self, parts: Json, is_wish: bool = False) -> None:
        """A change, and whatever it says has happened to vans and goods."""
        stopping = [
            van
            for van in self.world.vans.values()
            if {van.name, self.world.books.vehicle(van.name).id}.intersection(parts.get("remove_vehicles", ()))
        ]
        later = self.world.now + self.world.pace  # or a van that is overdue at its depot is taken to have left
        staying = [
            self.radio.estimate(van, van.calls[-1], later) for van in stopping if van.depot and self._has_work(van)
        ]
        parts = parts | ({"progress": staying} if staying else {})
        self.office.send(parts, is_wish=is_wish, then=partial(self._carry_out, parts, stopping))

    def meddle(self) -> None:
        """One thing that nobody asked for."""
        plan, books = self.office.session.plan, self.world.books
        stops = [stop for route in plan.routes for stop in route.stops if _is_open(stop)]
        names = [
            name for name in [stop.id for stop in stops] + [each.id for each in plan.unassigned] if name in books.orders
        ]
        ideas: list[Callable[[AnyOrder], object]] = [self._note, self._reschedule, self._readdress, self._amend]
        ideas += [self._move, self._move, self._pin, self._cancel, self._slip, self._change_hours, self._look]
        ideas += [lambda order: self._hand_over(order.id)]
        if names and self._has_further_rules:
            ideas += [self._change_terms, self._change_overtime]
        if names:
            self.random.choice(ideas)(books.orders[self.random.choice(names)])

    def watch_weather(self) -> None:
        """Everything is slower for a while, or the roads are clear again."""
        world = self.world
        opens = world.now + self.random.choice((0, 0, world.a_while()))
        window = [world.clock.time(opens), world.clock.time(opens + world.a_while(4))]
        periods = [{"time_window": window, "speed_factor": self.random.choice((0.5, 0.7, 0.9))}]
        self.send({"traffic": [] if world.chance(0.2) else periods})

    def _van(self, name: str) -> Van:
        depot = self.world.books.depots[self.world.books.vehicle(name).depot]
        return self.world.vans.get(name) or Van(name, depot.location, [Call(DEPOT, depot.id, None)], depot.location)

    def _has_work(self, van: Van) -> bool:
        route = self.office.route(van.name)
        return route is not None and any(stop.type != "end" and not stop.confirmed for stop in route.stops[1:])

    def _carry_out(self, parts: Json, stopping: list[Van]) -> None:
        world = self.world
        self.breakdowns += len(stopping)
        for van in stopping:
            self.drivers[van.name].halt()
        world.broken.update(parts.get("remove_vehicles", ()))
        for name in parts.get("restore_vehicles", ()):
            world.broken -= {each for each in world.broken if name in (each, world.books.vehicle(each).id)}
        for order in (*parts.get("customers", ()), *parts.get("shipments", ())):
            if world.is_stranded(order["id"]):  # adding it again asks for replacement goods
                world.goods[order["id"]] = Place("source")
        for update in parts.get("update_orders", ()):
            if (holder := update.get("goods_at")) and not world.is_served(update["id"]):
                world.goods[update["id"]] = Place(DEPOT if holder in world.books.depots else "van", holder)
                world.handlers[update["id"]].update({holder}.intersection(world.vans))

    def _break_down(self, name: str) -> None:
        if not self.world.is_broken(name):
            self.send({"remove_vehicles": [name]})
            if self.world.chance(0.6):
                self.world.at(self.world.now + self.world.a_while(3), partial(self._repair, name))

    def _repair(self, name: str) -> None:
        if name in self.world.broken:
            self.send({"restore_vehicles": [name]})

    def _try_again(self, name: str) -> None:
        if order := self.world.books.orders.get(name):
            self._reschedule(order)

    def _hand_over(self, name: str) -> None:
        """Goods on a van are fetched by another, or brought to a depot. It takes no time."""
        world, order = self.world, self.world.books.orders.get(name)
        if order and has_goods(order) and world.goods[name].kind == "van" and world.is_known(name):
            vans = [van.name for van in world.vans.values() if not (van.depot or world.is_broken(van.name))]
            vans = [van for van in vans if set(order.skills) <= set(world.books.vehicle(van).skills)]
            holders = vans + (list(world.books.depots) if isinstance(order, Customer) else [])
            if holders := [holder for holder in holders if holder != world.goods[name].id]:
                self._update(order, {"goods_at": self.random.choice(holders)})

    def _update(self, order: AnyOrder, fields: Json) -> None:
        told = [call for call in self.world.attempts[order.id] if call.told or call.kind == "pickup"]
        begun = any(call.outcome != "failed" and call.kind != "pickup" for call in told)  # then it may be too late
        self.send({"update_orders": [{"id": order.id} | fields]}, is_wish=begun)

    def _update_visit(self, order: AnyOrder, fields: Json) -> None:
        self._update(order, fields if isinstance(order, Customer) else {"delivery": fields})

    def _note(self, order: AnyOrder) -> None:
        self._update(order, {"metadata": (order.metadata or {}) | {"note": "ring twice"}})

    def _reschedule(self, order: AnyOrder) -> None:
        world = self.world
        if not world.books.visit("delivery", order.id).time_windows:
            return self._note(order)
        opens = world.now + world.a_while()
        window = [world.clock.time(opens), world.clock.time(opens + world.pace + world.a_while(4))]
        self._update_visit(order, {"time_windows": [window]})

    def _readdress(self, order: AnyOrder) -> None:
        other = self.world.books.visit("delivery", self.random.choice(list(self.world.books.orders)))
        fields = self.world.books.visit("delivery", order.id).model_dump(include=set(Visit.model_fields))
        self._update_visit(order, fields | {"location": other.location.model_dump()})

    def _change_terms(self, order: AnyOrder) -> None:
        if not isinstance(order, Customer):
            return self._update(order, {"max_ride_time": self.random.choice((None, self.world.a_while(3)))})
        terms = {"rank": self.random.randint(-1, 1)}, {"setup_duration": self.world.a_while(0.3)}
        self._update(order, self.random.choice(terms))

    def _change_overtime(self, _: AnyOrder) -> None:
        if names := list(self.world.vans):
            most = self.random.choice((0, self.world.a_while(2)))
            self.send({"update_vehicles": [{"id": self.random.choice(names), "max_overtime": most}]})

    def _amend(self, order: AnyOrder) -> None:
        """The older way to update an order."""
        world = self.world
        if world.is_stranded(order.id) and not (isinstance(order, Customer) and world.is_known(order.id)):
            return
        if not world.attempts[order.id] or world.goods[order.id].kind == "van":
            body = order.model_dump(mode="json", exclude_unset=True) | {"metadata": {"note": "back door"}}
            self.send({"cancel": [order.id], "customers" if isinstance(order, Customer) else "shipments": [body]})

    def _move(self, order: AnyOrder) -> None:
        if routes := [route for route in self.office.session.plan.routes if not route.out_of_service]:
            route = self.random.choice(routes)
            move = {"order": order.id, "vehicle": route.vehicle}
            stops = [stop for stop in route.stops if _is_open(stop) and stop.id != order.id]
            if self.world.chance(0.5):
                after = self.random.choice([route.stops[0], *stops])
                move |= {"after": after.id, "after_type": after.type}
            self.send({"move": [move]}, is_wish=True)

    def _pin(self, order: AnyOrder) -> None:
        self.send({self.random.choice(("pin", "unpin")): [order.id]}, is_wish=True)

    def _cancel(self, order: AnyOrder) -> None:
        self.send({"cancel": [order.id]})

    def _slip(self, order: AnyOrder) -> None:
        self.office.send_by_mistake({"cancel": [order.id]})

    def _look(self, _: AnyOrder) -> None:
        self.send({})

    def _change_hours(self, _: AnyOrder) -> None:
        """A shift or a depot's day ends later or, less often, sooner."""
        world = self.world
        hours = [("update_vehicles", name, "shift", world.books.vehicle(name).shift) for name in world.vans]
        hours += [("update_depots", name, "time_window", each.time_window) for name, each in world.books.depots.items()]
        part, name, field, window = self.random.choice(hours)
        if window:
            end = max(seconds(window[0]), seconds(window[1]) + world.a_while(2) * self.random.choice((1, 1, -1)))
            self.send({part: [{"id": name, field: [window[0], world.clock.time(end)]}]})


def _is_open(stop: Stop) -> bool:
    return kind_of(stop) not in (DEPOT, "break") and stop.status in ("planned", "committed")
