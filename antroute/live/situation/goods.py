"""What a vehicle took from its depot, and what it has had on board since."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from antroute.live.situation.day import Day
from antroute.records import DEPOT_CALLS, LOADINGS, VISITS, Evidence, Order, Stop, World, exceeds
from antroute.schedule.loads import overflow, trips


def manifest(world: World, stops: Sequence[Stop]) -> set[tuple[int, int]]:
    """What a route tells its driver to carry: each order with goods, and the number of the trip that has its stop."""
    return {
        (number, stop.ref)
        for number, trip in enumerate(trips(stops) if stops else ())
        for stop in trip
        if stop.type in VISITS and stop.type != "pickup" and not stop.is_void and has_goods(world.orders[stop.ref])
    }


def has_goods(order: Order) -> bool:
    return bool(order.goods) or order.is_shipment


def _manifest_at(day: Day, told: Sequence[Stop], time: float) -> set[tuple[int, int]]:
    listed = manifest(day.world, told)
    for clock, trip, key, added in reversed(day.logbook.manifest_edits):
        if clock <= time:
            break
        (listed.discard if added else listed.add)((trip, key))
    return {(trip, key) for trip, key in listed if key in day.world.orders}


def with_goods(
    day: Day,
    told: Sequence[Stop],
    stops: Sequence[Stop],
    begun: int,
    elsewhere: Collection[int],
    regained: Collection[int],
) -> list[Stop]:
    """The stops, of which the `begun` ones follow the goods. `told` is the route as the driver last had it.

    `elsewhere` are the orders that another vehicle has turned out to have. An assumed delivery of goods that were not
    on board is void. A reported one shows that they were.
    """
    orders, latest = day.world.orders, day.world.latest
    loadings = (stop for stop in told if stop.type in LOADINGS and not stop.is_void)
    unchanged = {_leaving(trip, stop) for trip, stop in enumerate(loadings)}
    transfers, result = list(day.logbook.transfers), list(stops)
    held: dict[int, int] = {}  # the version as which each order's goods came on board, by its latest key
    settled: set[int] = set()  # delivered, or handed to another
    failed: set[int] = set()
    trip, current = -1, _last_run(day, stops[:begun], elsewhere)
    for index, stop in enumerate(stops[:begun]):
        lost = {key for key, first in current.items() if index >= first}
        if stop.type in DEPOT_CALLS and not stop.is_void:
            trip += 1
            gone = stop.left or index + 1 < begun or stop.departure < day.now
            if stop.type == "end" or (gone and _leaving(trip, stop) not in unchanged):
                stop = _as_told(day, told, stop, trip, held, failed)
            elif gone and regained:
                listed = _as_told(day, told, stop, trip, held, failed).cargo
                stop = replace(stop, cargo=(*stop.cargo, *(key for key in listed if latest(key) in regained)))
            wanted = {latest(key): key for key in stop.cargo if latest(key) not in settled | lost}
            kept = {
                key: version
                for key, version in held.items()
                if orders[key].is_shipment and (key in wanted or not orders[key].cancelled)
            }
            held = kept | {
                key: version for key, version in wanted.items() if key in held or not orders[key].is_shipment
            }
            stop = replace(stop, cargo=tuple(sorted(held.values()))) if stop.type != "end" else stop
        elif stop.type in VISITS and not stop.is_void:
            key, confirmed = latest(stop.ref), stop.evidence >= Evidence.ESTIMATE
            missing = stop.type != "pickup" and stop.serves and has_goods(orders[stop.ref]) and key not in held
            again = key in settled or _is_reported_later(day, stops, index)
            if stop.evidence < Evidence.DEPARTURE and (key in lost or again or (missing and not confirmed)):
                stop = replace(stop, outcome="void")
            elif stop.outcome == "failed":
                failed.add(stop.ref)
            elif missing and stop.evidence < Evidence.DEPARTURE and index + 1 == begun:
                stop = replace(stop, outcome="void")  # it is at the door, without the goods
            elif stop.type == "pickup":
                held[key] = stop.ref
            else:
                if missing:
                    before = result[index - 1]
                    result[index - 1] = replace(before, transfers=(*before.transfers, (stop.ref, True)))
                held.pop(key, None)
                settled.add(key)
        handed = _corrections(day, held) if stop.type != "end" else []
        while transfers and (index + 1 == begun or _precedes(transfers[0], stops[index + 1])):
            _, version, received = transfers.pop(0)
            if (
                version in orders
                and not (received and latest(version) in lost)
                and received != ((key := latest(version)) in held)
            ):
                handed.append((version, received))
                held[key] = version
                if not received:
                    del held[key]
        result[index] = stop if stop.transfers == tuple(handed) else replace(stop, transfers=tuple(handed))
    return result


def _leaving(trip: int, stop: Stop) -> tuple[object, ...]:
    return trip, stop.departure, stop.evidence == Evidence.DEPARTURE, stop.cargo


def _corrections(day: Day, held: dict[int, int]) -> list[tuple[int, bool]]:
    """An amount that was raised before the goods were known to be on board already is taken as a correction."""
    orders, handed = day.world.orders, []
    for key, version in [(key, version) for key, version in held.items() if key != version]:
        said = any(each in orders and day.world.latest(each) == key for _, each, _ in day.logbook.transfers)
        if not said and overflow(orders[key].goods, orders[version].goods):
            handed += [(version, False), (key, True)]
            held[key] = key
    return handed


def _is_reported_later(day: Day, stops: Sequence[Stop], index: int) -> bool:
    """Whether the vehicle came back to a stop that it had only reported reaching, so that it was not served then."""
    if not Evidence.CLOCK < stops[index].evidence < Evidence.DEPARTURE:
        return False
    same = (later for later in stops[index + 1 :] if day.identity(later) == day.identity(stops[index]))
    return any(
        later.evidence >= Evidence.ESTIMATE and day.world.place(later) == day.world.place(stops[index])
        for later in same
    )


def _precedes(transfer: tuple[float, int, bool], stop: Stop) -> bool:
    """Whether a hand-over came before a stop's work, or before the vehicle left a depot without those goods."""
    time, version, received = transfer
    if stop.type in VISITS:
        return time < stop.start or (received and stop.ref == version)
    return time < stop.start or (stop.type == "reload" and not received and time <= stop.departure)


def _last_run(day: Day, stops: Sequence[Stop], keys: Collection[int]) -> dict[int, int]:
    """For each of these orders, the index from which the vehicle was wrongly taken to have it."""
    found = {}
    for key in keys:
        first, carried = 0, False
        for index, stop in enumerate(stops):
            if stop.type in DEPOT_CALLS and not stop.is_void and not day.world.orders[key].is_shipment:
                loaded = key in map(day.world.latest, stop.cargo)
                first, carried = index if carried and not loaded else first, loaded
            carried = carried and not (
                stop.serves and day.world.latest(stop.ref) == key and stop.evidence < Evidence.ARRIVAL
            )
        found[key] = first
    return found


def _as_told(day: Day, told: Sequence[Stop], stop: Stop, trip: int, held: dict[int, int], failed: set[int]) -> Stop:
    """A call at a depot, with what the driver had been told to take from there when leaving."""
    if stop.type == "end" and not stop.left:
        return stop
    listed, world = _manifest_at(day, told, stop.departure), day.world
    taken = [
        key
        for number, key in listed
        if number == trip
        and world.orders[key].from_depot
        and not exceeds(world.orders[key].release, max(stop.departure, 0))
    ]
    if stop.type == "end" and not taken:
        return stop
    owed = {world.latest(key) for _, key in listed if key not in failed}
    taken = taken if stop.ref in (day.vehicle.depot, *day.vehicle.hubs) else []
    staying = [version for key, version in held.items() if key in owed and key not in map(world.latest, taken)]
    return replace(stop, type="start" if trip == 0 else "reload", cargo=(*taken, *staying))
