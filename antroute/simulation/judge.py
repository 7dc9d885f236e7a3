"""Holds each version of the plan against the truth, as far as the reports so far have told it."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from pydantic import BaseModel

from antroute.model import Change, Fault, Plan, Route, Stop, amounts, seconds
from antroute.simulation.books import Json, has_goods
from antroute.simulation.reasons import Reasons
from antroute.simulation.rules import broken_rules
from antroute.simulation.sheet import Sheet
from antroute.simulation.world import DEPOT, Call, Place, Van, World, kind_of

Finding = tuple[str, str, str]  # code, id, detail


class BrokenPromise(BaseModel):
    code: str
    id: str  # of an order or a vehicle
    version: int  # the first that shows it
    detail: str


class Judge:
    def __init__(self, world: World, is_on: bool) -> None:
        self.world, self._is_on, self._reasons = world, is_on, Reasons(world)
        self.findings: dict[tuple[str, str], BrokenPromise] = {}

    def version(self, plan: Plan, change: Change) -> None:
        self._reasons.note(change)
        self._record(plan, self._orders(plan))
        self._record(plan, self._moves(plan, change))
        self._record(plan, (("untrue_reason", *each) for each in self._reasons.untrue(plan)))
        routes = {route.vehicle: route for route in plan.routes}
        for van in self.world.vans.values():
            self._record(plan, self._past(routes.get(van.name), van))
            if van.is_known and van.name in routes:
                self._record(plan, self._future(routes[van.name], van))
                self._record(plan, (("broken_rule", *each) for each in broken_rules(self.world, routes[van.name])))

    def end_of_day(self, plan: Plan) -> None:
        """Every driver has done all that he could, and has reported it."""
        owed = [
            (route, stop) for route in plan.routes for stop in route.stops if stop.status in ("planned", "committed")
        ]
        self._record(
            plan,
            (
                ("left_open", route.vehicle, f"the day is over, and {_name(stop)} is still {stop.status}")
                for route, stop in owed
                if kind_of(stop) not in (DEPOT, "break")
            ),
        )

    def endless(self, plan: Plan) -> None:
        self._record(plan, [("endless", plan.id, "the plan keeps sending the drivers on")])

    def refusal(self, plan: Plan, body: Json, faults: list[Fault]) -> None:
        self._record(plan, [("refused", faults[0].id or "", f"{'; '.join(map(str, faults))}: {json.dumps(body)}")])

    def undo(self, before: Plan, after: Plan) -> None:
        differing = [
            name for name, value in before if name not in ("version", "solver") and value != getattr(after, name)
        ]
        self._record(after, (("undo", name, f"differs from version {before.version}") for name in differing))

    def _record(self, plan: Plan, findings: Iterable[Finding]) -> None:
        for code, name, detail in findings if self._is_on else ():
            self.findings.setdefault(
                (code, name), BrokenPromise(code=code, id=name, version=plan.version, detail=detail)
            )

    def _orders(self, plan: Plan) -> Iterator[Finding]:
        """Each order is served, to be served or listed, and only one of them."""
        world, places = self.world, Counter(each.id for each in plan.unassigned)
        for stop in (stop for route in plan.routes for stop in route.stops if stop.type in ("customer", "delivery")):
            places[stop.id] += stop.status != "cancelled" and stop.outcome != "failed"
        for name in world.books.orders:
            if places[name] != 1 and (not places[name] or world.is_known(name)):
                yield "not_once", name, f"stands {places[name]} times in the routes and under 'unassigned'"
        for name in world.books.cancelled:
            if world.is_known(name) and places[name] != world.is_served(name):
                yield "not_once", name, f"was cancelled, and stands {places[name]} times in the plan"

    def _moves(self, plan: Plan, change: Change) -> Iterator[Finding]:
        for move in change.move:
            stops = [stop for route in plan.routes if route.vehicle == move.vehicle for stop in route.stops]
            if not any(stop.id == move.order and stop.status != "cancelled" for stop in stops):
                yield "not_moved", move.order, f"is not on {move.vehicle!r}, though the move was accepted"

    def _past(self, route: Route | None, van: Van) -> Iterator[Finding]:
        """What the plan says was done is what was done."""
        stops = [stop for stop in (route.stops if route else ()) if stop.type != "break"]
        made = {(call.kind, call.id) for call in van.calls}
        for stop in stops:
            if (stop.confirmed or stop.status == "done") and (kind_of(stop), stop.id) not in made:
                yield "untrue_past", van.name, f"never came to {_name(stop)}, which is {stop.status}"
        if van.is_known and van.calls[0].departure is not None:
            for stop, call in zip_longest([stop for stop in stops if stop.confirmed], van.calls):
                if not (stop and call and _agree(stop, call)):
                    shown = stop and f"{_name(stop)}, {stop.status}, {stop.arrival} to {stop.departure}, {stop.outcome}"
                    yield "untrue_past", van.name, f"the plan confirms {shown}; the truth is {self._words(call)}"
                elif call.kind == DEPOT and call.departure is not None and not self._shows_load(stop, call):
                    yield "untrue_load", van.name, f"left at {stop.departure} with {call.load}, not {stop.load}"

    def _shows_load(self, stop: Stop, call: Call) -> bool:
        """A `demand` is no parcel, and counts for a whole trip whose end is still open: it may add to the load."""
        if not all(van.is_known for van in self.world.vans.values()):
            return True  # another van may have taken some of its goods
        books, shown = self.world.books, amounts(stop.load)
        has_demand = any(getattr(order, "demand", None) for order in (books.orders | books.cancelled).values())
        excess = [float(shown.get(unit, 0)) - call.load.get(unit, 0) for unit in {*shown, *call.load}]
        return all(each > -1e-6 and (has_demand or each < 1e-6) for each in excess)

    def _future(self, route: Route, van: Van) -> Iterator[Finding]:
        """A driver is told to do only what he can."""
        world, depots, fetched = self.world, [van.depot] if van.depot else [], set()
        for stop in Sheet(route, van).ahead:
            if kind_of(stop) == DEPOT:
                depots.append(stop.id)
            elif stop.type == "break":
                continue
            elif world.is_broken(van.name):
                yield "impossible_stop", stop.id, f"is planned on {van.name!r}, which has broken down"
            elif seconds(stop.start) < world.now - world.tick:
                yield "impossible_stop", stop.id, f"is planned for {stop.start}, which is past"
            elif stop.type == "pickup":
                fetched.add(stop.id)
            elif has_goods(world.books.order(stop.id)) and world.is_known(stop.id):
                place = world.goods[stop.id]
                gets = any(world.is_in_stock(stop.id, depot) for depot in depots)
                if not (gets or place == (Place("source") if stop.id in fetched else Place("van", van.name))):
                    yield (
                        "not_on_board",
                        stop.id,
                        f"{van.name!r} is to deliver it, but its goods are at {' '.join(place)}",
                    )

    def _words(self, call: Call | None) -> str:
        if call is None:
            return "that it made no such stop"
        times = [None if time is None else self.world.clock.time(time) for time in (call.arrival, call.departure)]
        return f"{call.kind} {call.id!r}, {times[0]} to {times[1]}, {call.outcome}"


def _name(stop: Stop) -> str:
    return f"{stop.type} {stop.id!r}"


def _agree(stop: Stop, call: Call) -> bool:
    times = ((stop.arrival, call.arrival), (stop.departure, call.departure))
    return (
        (kind_of(stop), stop.id) == (call.kind, call.id)
        and all(
            true is None or math.isclose(seconds(shown), true, rel_tol=1e-14, abs_tol=1e-6) for shown, true in times
        )
        and call.outcome in (None, stop.outcome)
        and (call.departure is None or stop.status == "done")
    )
