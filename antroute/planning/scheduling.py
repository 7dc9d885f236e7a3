"""Tours joined to the fixed past, timed, priced and checked."""

import math
from collections.abc import Iterable, Mapping, Sequence

from msgspec.structs import replace

from antroute.collector import without_collection
from antroute.planning.draft import Draft
from antroute.planning.hold import held
from antroute.planning.standing import Standing
from antroute.planning.state import Head
from antroute.planning.subproblem import Tours
from antroute.planning.unsound import UnsoundPlan
from antroute.planning.vehicle_groups import idle
from antroute.records import LOADINGS, Route, Stop, World, exceeds
from antroute.schedule.audit import Violation, plan_violations, route_violations
from antroute.schedule.compact import with_short_rides
from antroute.schedule.loads import with_cargo
from antroute.schedule.measures import duration, price
from antroute.schedule.runs import Run
from antroute.schedule.timetable import best_run, timed_stops


@without_collection()
def schedule_routes(draft: Draft, standings: Mapping[str, Standing], tours: Tours) -> dict[str, Route]:
    """The routes of these vehicles. Raises UnsoundPlan if they break a constraint."""
    routes: dict[str, Route] = {}
    violations: list[Violation] = []
    for name in {**standings, **tours}:
        steps, departure = tours.get(name, ((), None))
        standing, old = standings.get(name) or idle(draft, name), draft.routes.get(name)
        if not steps and not standing.past:
            continue
        if old is not None and name not in draft.stale and _same(steps, standing.steps):
            routes[name] = old if old.committed == len(standing.past) else replace(old, committed=len(standing.past))
        else:
            routes[name], found = schedule_route(draft, name, standing, steps, departure)
            violations += found
            if draft.head.settings.compact and not found:
                routes[name] = _shorter_way_round(draft, standing, steps, routes[name])
    insist(violations or plan_violations(draft.world, routes.values()))
    return routes


def insist(violations: Iterable[Violation]) -> None:
    if found := list(violations)[:5]:
        faults = (" ".join(filter(None, (each.vehicle, each.id, each.detail))) for each in found)
        raise UnsoundPlan(f"the plan failed its check: {'; '.join(faults)}")


def schedule_route(
    draft: Draft,
    name: str,
    standing: Standing,
    steps: Sequence[Stop],
    departure: float | None = None,
    committed: int | None = None,
) -> tuple[Route, list[Violation]]:
    """One vehicle's route with these open steps, and what it breaks after its past, or its `committed` stops."""
    world, first = draft.world, len(standing.past) if committed is None else committed
    if standing.ending is not None and not steps:
        stops: Sequence[Stop] = standing.ending
    else:
        run = best_run(world, standing.vehicle, standing.origin, steps, departure, wants_short_days(draft.head))
        if steps and math.isinf(run.cost) and any(math.isinf(leg.drive) for leg in run.legs):
            return Route(name, ()), [Violation("unreachable", "has a leg with no way through", name)]
        stops = _joined(world, standing, steps, run, draft.head)
    route = Route(name, tuple(stops), *price(world, standing.vehicle, stops), min(first, len(stops)))
    if not any(stop.serves for stop in stops[first:]):  # it has no choice but to drive to its end, however late
        return route, []
    return route, route_violations(world, route, draft.head.timebase.tell, first, standing.origin)


def wants_short_days(head: Head) -> bool:
    """Waiting that a later start avoids is no share of the work, so balancing by duration leaves it out too."""
    settings = head.settings
    return settings.compact or (settings.balance is not None and settings.balance.by == "duration")


def _shorter_way_round(draft: Draft, standing: Standing, steps: Sequence[Stop], route: Route) -> Route:
    """A round trip often costs the same both ways, and a search has no reason to prefer the shorter day."""
    if standing.past or len(steps) < 2 or draft.head.anchors or any(step.type != "customer" for step in steps):
        return route
    other, violations = schedule_route(draft, route.vehicle, standing, steps[::-1])
    if violations or exceeds(other.cost, route.cost) or not exceeds(duration(route.stops), duration(other.stops)):
        return route
    return other


def _same(steps: Sequence[Stop], former: Sequence[Stop]) -> bool:
    pairs = zip(steps, former, strict=True)
    return len(steps) == len(former) and all(one.ref == other.ref and one.type == other.type for one, other in pairs)


def _joined(world: World, standing: Standing, steps: Sequence[Stop], run: Run, head: Head) -> list[Stop]:
    vehicle, origin, past = standing.vehicle, standing.origin, standing.past
    if not steps and (last := _final_stop(standing, run)) is not None:
        stops = [*past[:-1], last]
    else:
        run = with_short_rides(vehicle, origin, run) if head.settings.compact else run
        stops = timed_stops(
            world, vehicle, past, held(world, vehicle, origin, run, head) if head.settings.hold else run
        )
        if standing.detour is not None:
            _note_detour(world, standing, stops, standing.detour + run.legs[0].distance)
    loadings = [index for index, stop in enumerate(past) if stop.type in LOADINGS and not stop.is_void]
    to_come = [index for index in loadings if not past[index].left and past[index].departure >= head.clock]
    return with_cargo(
        world.orders, stops, min([len(past), *to_come, *(loadings[-1:] if origin.loading else ())]), origin.aboard
    )


def _note_detour(world: World, standing: Standing, stops: list[Stop], length: float) -> None:
    """A drive by way of the reported position is only longer if the vehicle is diverted from there."""
    for index in range(len(standing.past), len(stops)):
        if stops[index].type != "break":
            place, known = standing.heading or (None, None)
            stops[index] = replace(stops[index], length=known if place == world.place(stops[index]) else length)
            return


def _final_stop(standing: Standing, run: Run) -> Stop | None:
    """The last committed stop as the route's last, if a vehicle with no more to do has nowhere to drive."""
    last = standing.past[-1]
    if last.type == "reload" and standing.origin.loading and run.legs[-1].ref == last.ref:
        last = replace(last, type="end", finish=last.start, cargo=())
    elif standing.vehicle.end != "open" and not math.isinf(run.cost):
        return None
    owes_break = any(exceeds(last.finish, rest.window[0]) for _, rest in standing.origin.breaks)
    if owes_break and not math.isinf(run.cost):
        return None
    return last if last.left else replace(last, departure=last.finish)
