"""Holds a live plan against its facts. It trusts nothing about how the routes were derived from them."""

from collections.abc import Iterable, Iterator

from antroute.records import DEPOT_CALLS, VISITS, Call, Evidence, Logbook, Route, Stop, World, exceeds
from antroute.schedule.audit import Violation
from antroute.schedule.measures import id_of


def fact_violations(world: World, route: Route | None, name: str, logbook: Logbook) -> Iterator[Violation]:
    """Each report stands in the route, in order and as it was made, and nothing else is shown as confirmed."""
    stops = route.stops if route else ()
    confirmed = [stop for stop in stops if stop.evidence >= Evidence.ARRIVAL]
    if len(confirmed) != len(logbook.calls):
        yield Violation("report", f"has {len(confirmed)} confirmed stops for {len(logbook.calls)} reports", name)
    for stop, call in zip(confirmed, logbook.calls, strict=False):
        if not _shows(world, stop, call):
            yield Violation("report", "is not as it was reported", name, id=id_of(world, world.vehicle(name), stop))
    times = [time for stop in stops for time in (stop.arrival, stop.start, stop.finish, stop.departure)]
    if any(map(exceeds, times, times[1:])):
        yield Violation("timetable", "has times that run backwards", name)


def _shows(world: World, stop: Stop, call: Call) -> bool:
    if stop.type in VISITS:
        same = stop.type == call.type and world.latest(stop.ref) == world.latest(call.ref)
        same = same and (stop.outcome == call.outcome or call.departure is None)
    else:
        same = (stop.type in DEPOT_CALLS) == call.at_depot and stop.ref == call.ref
    return same and call.arrival in (None, stop.arrival) and call.departure in (None, stop.departure)


def goods_violations(world: World, routes: Iterable[Route]) -> Iterator[Violation]:
    """Follows the goods: nothing is delivered that is not on that vehicle, and nothing ends up in two places."""
    ends: dict[int, str] = {}
    for route in routes:
        held: set[int] = set()
        fates: list[int] = []
        for stop in route.stops:
            if stop.type in DEPOT_CALLS and not stop.is_void:
                kept = {key for key in held if world.orders[key].is_shipment} if stop.type == "end" else set()
                cargo = {world.latest(key) for key in stop.cargo}
                for key in cargo - held:
                    if world.orders[key].is_shipment:
                        yield _found(world, route, key, "is on board without having been picked up")
                held = cargo | kept
            elif stop.serves and stop.type == "pickup":
                held.add(world.latest(stop.ref))
            elif stop.serves:
                order, key = world.orders[stop.ref], world.latest(stop.ref)
                if (order.is_shipment or order.goods) and key not in held:
                    yield _found(world, route, key, "is delivered by a vehicle that does not have its goods")
                held.discard(key)
                fates.append(key)
            for key, received in stop.transfers:
                (held.add if received else held.discard)(world.latest(key))
        for key in (*fates, *held):
            if ends.setdefault(key, route.vehicle) != route.vehicle:
                yield _found(world, route, key, f"is on {ends[key]} as well")


def _found(world: World, route: Route, key: int, detail: str) -> Violation:
    return Violation("goods", detail, route.vehicle, id=world.orders[key].id)
