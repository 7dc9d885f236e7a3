"""The times, cost and violations of routes made elsewhere."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from antroute.model import Evaluation, EvaluationRequest, Itinerary, itineraries
from antroute.planning.answers import timetable_of
from antroute.planning.draft import Draft, mentioned
from antroute.planning.first_plan import first_draft
from antroute.planning.scheduling import wants_short_days
from antroute.planning.state import LeftOut
from antroute.records import Route, Stop, Vehicle, World
from antroute.schedule.audit import Violation, plan_violations, route_violations
from antroute.schedule.compact import with_short_rides
from antroute.schedule.legs import fresh, legs_of
from antroute.schedule.loads import with_cargo
from antroute.schedule.measures import price
from antroute.schedule.runs import drive
from antroute.schedule.timetable import best_run, timed_stops
from antroute.travel import Network, Roads


@dataclass(frozen=True)
class _Bridged:
    """A network in which a leg with no way through takes nothing, so that the rest of its route can be judged."""

    network: Network

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        leg = self.network.leg(origin, destination)
        return leg if sum(leg) < math.inf else (0.0, 0.0)


def evaluate(request: EvaluationRequest, *, roads: Roads | None = None) -> Evaluation:
    draft = first_draft(request.problem, "", roads)
    keys = {order.id: key for key, order in draft.orders.items()}
    depots = {depot.id: index for index, depot in enumerate(draft.depots)}
    violations: list[Violation] = []
    for given in itineraries(request.problem, request.routes):
        if not given.stops:
            continue
        name, vehicle = given.vehicle.name(given.number), draft.fleet[given.vehicle.id]
        if given.end_depot is not None:
            if vehicle.end not in ("any_depot", depots[given.end_depot]):
                violations.append(Violation("wrong_depot", "is not where the vehicle ends", name, id=given.end_depot))
            vehicle = replace(vehicle, end=depots[given.end_depot])
        draft.routes[name] = route = _timed(draft, name, vehicle, given, keys, depots)
        violations += route_violations(draft.world, route, draft.head.timebase.tell)
    violations += plan_violations(draft.world, draft.routes.values())
    for key in sorted(set(draft.orders).difference(*map(mentioned, draft.routes.values()))):
        order = draft.orders[key]
        draft.left_out[key] = LeftOut("not_routed" if order.skip_cost is None else "skipped", "is in no route")
        if order.skip_cost is None:
            violations.append(Violation("not_routed", "is required, but is in no route", id=order.id))
    found = [violation._asdict() for violation in violations]
    return Evaluation.model_validate(timetable_of(draft.state()) | {"feasible": not found, "violations": found})


def _timed(
    draft: Draft, name: str, vehicle: Vehicle, given: Itinerary, keys: Mapping[str, int], depots: Mapping[str, int]
) -> Route:
    world, timebase = draft.world, draft.head.timebase
    steps = [Stop(kind, (depots if kind == "reload" else keys)[each]) for kind, each in given.stops]
    origin = fresh(world, vehicle)
    departure = None if given.departure is None else timebase.read(given.departure)
    compact, shortest = draft.head.settings.compact, wants_short_days(draft.head)
    run = best_run(world, vehicle, origin, steps, departure, shortest)
    if math.isinf(run.cost):
        bridged = _Bridged(world.network_of(vehicle))
        world = dataclasses.replace(world, network=bridged, networks={})  # type: ignore[arg-type]  # it has `leg`
        run = best_run(world, vehicle, origin, steps, departure, shortest)
    stops = timed_stops(world, vehicle, (), with_short_rides(vehicle, origin, run) if compact else run)
    rounding = 1e-6 if timebase.form in (None, "number") else 0.5  # a plan gives its times to the second
    if departure is not None and abs(stops[0].departure - departure) > rounding:
        stops = _leaving_at(world, vehicle, steps, departure, rounding)
    stops = with_cargo(world.orders, stops, 0)
    return Route(name, tuple(stops), *price(world, vehicle, stops))


def _leaving_at(world: World, vehicle: Vehicle, steps: list[Stop], departure: float, rounding: float) -> list[Stop]:
    origin = fresh(world, vehicle)
    legs, ends = legs_of(world, vehicle, origin, steps)
    times = [departure, max(departure - rounding, min(origin.ready, departure)), departure + rounding]
    run = min((drive(vehicle, origin, legs, ends, time) for time in times), key=lambda run: run.overrun > 0)
    return timed_stops(world, vehicle, (), run, leave_by=run.departure)
