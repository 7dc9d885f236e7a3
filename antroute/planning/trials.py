"""One order alone on one vehicle, and what goes wrong if it cannot be served so."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from antroute.planning.hours import span
from antroute.planning.timebase import Timebase
from antroute.records import VISITS, Order, Stop, Vehicle, World, exceeds
from antroute.schedule.legs import Origin
from antroute.schedule.runs import Run
from antroute.schedule.timetable import best_run


class Miss(NamedTuple):
    """The first limit that a trial passes."""

    code: str
    by: float
    detail: str


@dataclass(frozen=True)
class Trial:
    world: World
    vehicle: Vehicle
    origin: Origin
    steps: Sequence[Stop]  # the order's, after a reload if it needs one
    visits_made: int
    timebase: Timebase

    @property
    def order(self) -> Order:
        return self.world.orders[self.steps[-1].ref]

    @cached_property
    def run(self) -> Run:
        return best_run(self.world, self.vehicle, self.origin, self.steps)

    @cached_property
    def works(self) -> bool:
        return self.run.overrun == 0 and self.miss is None

    @cached_property
    def miss(self) -> Miss | None:
        """None also if only a break or a ride goes wrong."""
        if any(math.isinf(leg.distance + leg.drive) for leg in self.run.legs):
            return Miss("unreachable", 0.0, "there is no way to it, or none from it to the end of a route")
        return self._window() or self._end() or self._limit()

    def length(self, duration: float) -> str:
        """A duration, for a message."""
        return f"{round(duration, 3):,.12g}" + ("" if self.timebase.form in (None, "number") else " s")

    def _window(self) -> Miss | None:
        tell = self.timebase.tell
        for leg, call in zip(self.run.legs[:-1], self.run.calls, strict=False):
            if leg.lateness_cost is None and (late := leg.begin(call.start)[1]):
                closes, there = tell(leg.windows[-1][1]), tell(call.start)
                if leg.type == "reload":
                    depot = self.world.depots[leg.ref].id
                    detail = f"its goods are at depot {depot}, which closes at {closes}; no vehicle is there before"
                    return Miss("route_limit", late, f"{detail} {there}")
                window = "window" if leg.type == "customer" else f"{leg.type} window"
                return Miss("time_window", late, f"its {window} ends at {closes}; no vehicle is there before {there}")
        return None

    def _end(self) -> Miss | None:
        run, vehicle, tell = self.run, self.vehicle, self.timebase.tell
        closes = min([vehicle.deadline, *(closes for _, closes in run.legs[-1].windows)])
        if not exceeds(run.finish, closes):
            return None
        code, limit = "route_limit", "the end of its shift"
        depot = self.world.depots[run.legs[-1].ref] if run.legs[-1].windows else None
        if depot and depot.window[0] > closes:
            limit = f"{limit}, and depot {depot.id} does not open before {tell(depot.window[0])}"
        elif depot and closes < vehicle.deadline:
            limit = f"when depot {depot.id} closes (its hours are {span(self.timebase, depot.window)})"
        elif vehicle.max_overtime:
            code, limit = "max_overtime", f"{limit} with a max_overtime of {self.length(vehicle.max_overtime)}"
        for leg, call in zip(run.legs, run.calls, strict=True):
            if leg.type in VISITS and (call.start in dict(leg.windows) or leg.release > self.origin.ready):
                code = "time_window"  # the order's own times are at fault if the vehicle has to wait for them
        detail = f"a vehicle that served it would finish at {tell(run.finish)}, but must finish by {tell(closes)}"
        return Miss(code, run.finish - closes, f"{detail}, {limit}")

    def _limit(self) -> Miss | None:
        run, vehicle, origin = self.run, self.vehicle, self.origin
        left_at = run.departure if origin.left_at is None else origin.left_at
        for limit, value, most in (
            ("max_distance", origin.distance + sum(leg.distance for leg in run.legs), vehicle.max_distance),
            ("max_duration", run.finish - left_at, vehicle.max_duration),
            ("max_stops", self.visits_made + sum(leg.type in VISITS for leg in run.legs), vehicle.max_stops),
        ):
            if most is not None and exceeds(value, most):
                detail = f"serving it takes a route to at least {value:g}; {limit} is {most:g}"
                return Miss("route_limit", value - most, detail)
        return None
