"""What edits to orders and vehicles mean for the stops that have not begun."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from antroute.live.situation.commitment import begun, committed, is_driving_to, road_position
from antroute.live.situation.day import Day, anchor, next_placed, witnessed
from antroute.live.situation.goods import has_goods
from antroute.live.situation.projection import NEVER, ToldLeg, driven_on, left_open, legs_after, reached_at, told_legs
from antroute.records import LOADINGS, VISITS, Evidence, Order, Stop, exceeds
from antroute.schedule.loads import on_board, overflow, trip_loads, trips, with_cargo
from antroute.schedule.measures import lateness


def amended(day: Day, stops: Sequence[Stop], recalled: Collection[int], freed: bool) -> list[Stop]:
    """The route with each order as it now is, and without those that are cancelled or `recalled` from the vehicle.

    A committed stop stays where it still can. Otherwise a drive that has begun stays, and nothing else does. A `freed`
    vehicle is bound to nothing that it has not set off for.
    """
    first = begun(day, stops, committed(day, stops))
    stops = _called_forward(day, stops)
    count = committed(day, stops)
    past, legs = list(stops[: max(first, 1)]), list(told_legs(stops, max(first, 1)))
    goods = _Goods(day, past if first else (), recalled)
    loose: list[ToldLeg] = []
    moved = False
    if legs and legs[0][0] < count and is_driving_to(day, stops, first, legs[0][0]):
        index, leg = legs.pop(0)
        stop = _arriving(day, stops[:index], leg.stop, goods)
        past += [*leg.breaks, stop]
        loose += [leg] * (stop.is_void and leg.stop.serves)
        moved = stop.finish != leg.stop.finish or stop.is_void
    bound: list[ToldLeg] = []
    changed = freed or _changes_cargo(day, [*past[-1:], *stops[len(past) : count]])
    for index, leg in legs:
        stop = _latest(day, leg.stop)
        released = index < count and any(
            day.identity(each.stop)[1] == stop.ref for each in loose if each.stop.type in VISITS
        )
        if (
            index >= count
            or changed
            or (stop.type in VISITS and (released or not _keeps(day, stops[:index], leg.stop, stop)))
        ):
            loose.append(leg)
        elif stop.is_void or not goods.allow(stop):
            loose += [leg] * (not stop.is_void)
        else:
            bound.append(leg._replace(stop=stop))
            updated = stop.ref != leg.stop.ref
            moved = moved or (updated and reached_at(day, stops[:index], stop, stop.arrival).finish != stop.finish)
            continue
        moved = moved or index < count
    loose = [leg._replace(stop=stop) for leg in loose if goods.owed(stop := _latest(day, leg.stop))]
    if not moved:
        result = [*past, *(_latest(day, stop) for stop in stops[len(past) :])]
        if len(loose) + len(bound) < len(legs) or result != list(stops):
            result = left_open(result[: max(count, 1)], loose)
    else:
        while bound and bound[-1].stop.type not in VISITS:
            loose.insert(0, bound.pop())
        result = left_open(driven_on(day, past, bound, punctual=True), loose)
    return (
        _stowed(day, _within_limits(day, result, len(past)), first)
        if result != list(stops) or count > len(past)
        else result
    )


def _called_forward(day: Day, stops: Sequence[Stop]) -> Sequence[Stop]:
    """A vehicle that reported leaving with time in hand may be at its next stop already, if that is wanted sooner."""
    count = witnessed(stops, Evidence.DEPARTURE)
    if not 0 < count < len(stops) or not stops[count].serves or (stop := _latest(day, stops[count])) is stops[count]:
        return stops
    if stop.set_off in (None, NEVER) or committed(day, stops) > count or road_position(day, stops, count):
        return stops
    past, order = stops[:count], day.world.orders[stop.ref]
    leg = day.leg(past, stop)
    arrival = leg.traffic.arrival(max(past[-1].departure, order.placed, order.release), leg.drive)
    start = reached_at(day, past, stop, arrival, day.now).start
    set_off = leg.traffic.departure(start, leg.drive)
    sooner = replace(reached_at(day, past, stops[count], start), start=start, set_off=set_off)
    if set_off >= day.now or day.world.place(stop) != day.world.place(stops[count]):
        return stops
    return left_open([*stops[:count], replace(sooner, finish=start, departure=start)], legs_after(stops, count + 1))


class _Goods:
    """Whether the stops ahead can be made with what is on board, asked in their order."""

    def __init__(self, day: Day, past: Sequence[Stop], recalled: Collection[int]) -> None:
        self.day, self.recalled = day, recalled
        self.held = on_board(day.world.orders, trips(past)[-1]) if past else set()
        last = past[anchor(past)] if past else None
        self.loading = last is None or (last.type == "reload" and not last.left and last.departure >= day.now)
        self.made = {day.identity(stop) for stop in past if stop.serves and stop.type != "pickup"}
        self.made |= {("pickup", key) for key in self.held} | {("pickup", key) for _, key in self.made}
        self.failed = {stop.ref for stop in past if stop.outcome == "failed" and day.identity(stop) not in self.made}

    def owed(self, stop: Stop) -> bool:
        if stop.type not in VISITS:
            return not stop.is_void
        gone = self.day.world.orders[stop.ref].cancelled or stop.ref in self.recalled or stop.ref in self.failed
        return not (gone or stop.is_void or (stop.type, stop.ref) in self.made)

    def allow(self, stop: Stop) -> bool:
        self.loading = self.loading or stop.type == "reload"
        if stop.type not in VISITS or not self.owed(stop):
            return stop.type not in VISITS
        order = self.day.world.orders[stop.ref]
        if stop.type == "pickup":
            self.held.add(stop.ref)
        return not has_goods(order) or stop.ref in self.held or (self.loading and order.from_depot)


def _latest(day: Day, stop: Stop) -> Stop:
    heir = day.world.orders[stop.ref].heir if stop.type in VISITS and not stop.is_void else 0
    return replace(stop, ref=heir) if heir else stop


def _arriving(day: Day, before: Sequence[Stop], told: Stop, goods: _Goods) -> Stop:
    """The stop that the vehicle is driving to: as it now is, or void."""
    stop = _latest(day, told)
    if told.is_void:
        return told
    if not (_keeps(day, before, told, stop) and goods.allow(stop)) or _overfills(day, [*before, stop]):
        return voided(day, told)
    if stop.ref == told.ref:
        return told
    stop = reached_at(day, before, stop, stop.arrival, day.now)
    return replace(stop, departure=told.departure) if stop.finish == told.finish else stop


def _overfills(day: Day, stops: Sequence[Stop]) -> bool:
    """Whether there is no room for what the last of these stops takes on, as after a failed delivery."""
    if not stops[-1].serves or day.vehicle.capacity is None:
        return False
    order, trip = day.world.orders[stops[-1].ref], trips(stops)[-1]
    if not (order.demand or order.pickup or stops[-1].type == "pickup"):
        return False
    without, along = trip_loads(day.world.orders, trip[:-1]), trip_loads(day.world.orders, trip)
    worse = ((along[-1], without[-1]), *(zip(along, without[:-1], strict=False) if order.demand else ()))
    return any(load[name] > old.get(name, 0) for load, old in worse for name in overflow(load, day.vehicle.capacity))


def voided(day: Day, stop: Stop) -> Stop:
    over = max(stop.arrival, min(stop.start, day.now))
    return replace(stop, outcome="void", start=over, finish=over, departure=over, cargo=())


def _keeps(day: Day, before: Sequence[Stop], told: Stop, stop: Stop) -> bool:
    """Whether an updated order can still be served where and when the driver was told."""
    if stop.ref == told.ref:
        return True
    order, old = day.world.orders[stop.ref], day.world.orders[told.ref].visit(told.type)
    visit, start = order.visit(stop.type), reached_at(day, before, stop, stop.arrival, day.now).start
    later = visit.lateness_cost is None and exceeds(lateness(visit.windows, start), lateness(old.windows, told.start))
    suits = order.skills <= day.vehicle.skills and order.allows(day.name)
    waits = exceeds(start, max(told.start, day.until)) or order.release > max(
        day.now, day.world.orders[told.ref].release
    )
    return visit.place == old.place and suits and not later and not waits


def _terms(order: Order) -> tuple[object, ...]:
    loads = order.demand, order.goods, order.pickup
    return *loads, order.release, order.skills, order.allowed_vehicles, order.rank, order.max_ride_time


def _changes_cargo(day: Day, stops: Sequence[Stop]) -> bool:
    """Whether an update bears on what the vehicle can carry to the stops that it is bound to but has not begun."""
    keys = [stop.ref for stop in stops[1:] if stop.serves]
    keys += [
        key
        for stop in stops
        if stop.type in LOADINGS and not stop.left and stop.departure >= day.now
        for key in stop.cargo
    ]
    orders = day.world.orders
    return any(orders[key].heir and _terms(orders[key]) != _terms(orders[orders[key].heir]) for key in keys)


def _within_limits(day: Day, stops: list[Stop], first: int) -> list[Stop]:
    """A stop that it has not set off for is open again if it has no room, or is late and was not just left for."""
    for index in range(first, committed(day, stops)):
        late = day.is_late(stops[index]) and not stops[anchor(stops, index)].left
        if late or _overfills(day, stops[: index + 1]):
            count = anchor(stops, index) + 1
            return left_open(stops[: max(count, first)], legs_after(stops, max(count, first)))
    return stops


def _stowed(day: Day, stops: list[Stop], first: int) -> list[Stop]:
    """With the cargo of each trip that has not physically left, as its stops now need it."""
    last = stops[first - 1] if first else None
    waiting = last is not None and last.type == "reload" and not last.left and last.departure >= day.now
    aboard = {day.world.latest(key) for stop in stops[first - waiting :] for key in stop.cargo}
    return with_cargo(day.world.orders, stops, first - waiting, aboard)


def broken_off(day: Day, stops: Sequence[Stop]) -> list[Stop]:
    """The route of a vehicle that broke down: what had begun, and the drive that it was on."""
    count = committed(day, stops)
    first = begun(day, stops, count)
    past, ahead = list(stops[:first]), next_placed(stops, first)
    driving = ahead < count and is_driving_to(day, stops, first, ahead)
    if driving and (stops[ahead].evidence > Evidence.CLOCK or not road_position(day, stops, first)):
        return [*past, voided(day, stops[ahead])]
    if past and not past[-1].left:
        past[-1] = replace(past[-1], departure=past[-1].finish)
    if past and (last := past[anchor(past)]).type == "reload" and not last.left:  # that trip's goods stay at the depot
        past[anchor(past)] = replace(last, cargo=tuple(key for key in last.cargo if day.world.orders[key].is_shipment))
    return past


def resumed(day: Day, stops: Sequence[Stop], broke_down: float, waiting: Collection[int]) -> list[Stop]:
    """The route of a vehicle that goes on. It completes the drive that it was on, if that stop is still `waiting`."""
    *past, last = stops
    if not last.is_void or last.start < broke_down or last.evidence > Evidence.CLOCK:
        return list(stops)
    stop = _latest(day, replace(last, outcome="served"))
    traffic = day.world.traffic_of(day.vehicle)
    stop = reached_at(day, past, stop, traffic.arrival(day.now, max(0.0, traffic.driven(broke_down, last.arrival))))
    if (
        stop.type not in VISITS or (stop.ref in waiting and _keeps(day, past, replace(stop, ref=last.ref), stop))
    ) and not day.is_late(stop):
        return [*past, stop]
    index = anchor(past)
    past[index] = replace(past[index], left=True)
    return past
