"""What is on board along a route."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from msgspec.structs import replace

from antroute.records import LOADINGS, NOTHING, Load, Order, Stop, total


def overflow(load: Load, capacity: Load | None) -> list[str]:
    """The names in which a load is too much for a vehicle."""
    if capacity is None:
        return []
    return [name for name, amount in load.items() if amount > capacity.get(name, NOTHING)]


def excess(load: Load, capacity: Load | None) -> list[str]:
    """The names in which a load is too much for a depot."""
    return [name for name, limit in (capacity or {}).items() if load.get(name, NOTHING) > limit]


def describe(load: Load, name: str) -> str:
    return f"{load.get(name, NOTHING).normalize():f} {name}".rstrip()


def throughput(orders: Iterable[Order]) -> Load:
    """What orders take of a depot's capacity."""
    return total(load for order in orders for load in (order.demand, order.goods, order.pickup))


def completed(stops: Iterable[Stop]) -> list[int]:
    """The orders whose last visit is among the stops."""
    return [stop.ref for stop in stops if stop.type in ("customer", "delivery") and stop.outcome == "served"]


def trips(stops: Sequence[Stop]) -> list[Sequence[Stop]]:
    """The stops, cut before each reload."""
    cuts = [index for index, stop in enumerate(stops) if index == 0 or (stop.type == "reload" and not stop.is_void)]
    return [stops[first:last] for first, last in zip(cuts, [*cuts[1:], len(stops)], strict=True)]


def on_board(orders: Mapping[int, Order], trip: Sequence[Stop]) -> set[int]:
    """The orders whose own goods are on the vehicle after these stops of one trip, by their latest keys."""
    held = {orders[key].heir or key for key in trip[0].cargo}
    for stop in trip:
        if stop.serves:
            (held.add if stop.type == "pickup" else held.discard)(orders[stop.ref].heir or stop.ref)
        for key, received in stop.transfers:
            (held.add if received else held.discard)(orders[key].heir or key)
    return held


def with_cargo(
    orders: Mapping[int, Order], stops: Sequence[Stop], sealed: int, aboard: Collection[int] = ()
) -> list[Stop]:
    """The stops, with the cargo of each start and reload from index `sealed` on.

    Goods that a trip did not deliver come off at the next reload, unless they are a shipment's, or are due later and
    are to stay `aboard`.
    """
    stowed: list[Stop] = []
    held: set[int] = set()
    staying = set(completed(stops[sealed:])).intersection(aboard)
    for trip in trips(stops):
        if len(stowed) >= sealed and trip[0].type in LOADINGS:
            cargo = {key for key in held if key in staying or (orders[key].is_shipment and not orders[key].cancelled)}
            cargo.update(key for key in completed(trip) if orders[key].from_depot)
            trip = [replace(trip[0], cargo=tuple(sorted(cargo))), *trip[1:]]
        stowed += trip
        held = on_board(orders, trip) if len(stowed) < len(stops) else held
    return stowed


def loads(orders: Mapping[int, Order], stops: Sequence[Stop]) -> list[Load]:
    """The load on leaving each stop. A trip's whole `demand` counts from its start to its end."""
    return [load for trip in trips(stops) for load in trip_loads(orders, trip)[:-1]]


def trip_loads(orders: Mapping[int, Order], trip: Sequence[Stop]) -> list[Load]:
    """The load on leaving each stop of one trip, and last the load after any hand-over since."""
    found = []
    demand = total(orders[key].demand for key in completed(trip))
    load = total([demand, *(orders[key].goods for key in trip[0].cargo)])
    for index, stop in enumerate(trip):
        if stop.serves:
            order = orders[stop.ref]
            if stop.type == "pickup":
                load = total((load, order.goods))
            elif order.goods or order.pickup:
                load = _exchanged(load, order.pickup, order.goods)
        found.append(load)
        for position, (key, received) in enumerate(stop.transfers):
            if received:
                load = total((load, orders[key].goods))
            else:
                so_far = [*trip[:index], replace(stop, transfers=stop.transfers[:position])]
                load = _exchanged(load, {}, as_loaded(orders, so_far, orders[key].heir or key))
    return [*found, load]


def as_loaded(orders: Mapping[int, Order], trip: Sequence[Stop], latest: int) -> Load:
    """An order's goods as they last came on board in these stops. An update since may have lowered its amount."""
    taken = [*trip[0].cargo]
    for stop in trip:
        taken += [stop.ref] * (stop.type == "pickup" and stop.serves) + [key for key, on in stop.transfers if on]
    return next((orders[key].goods for key in reversed(taken) if (orders[key].heir or key) == latest), {})


def _exchanged(load: Load, taken: Load, given: Load) -> Load:
    load = total((load, taken))
    for name, amount in given.items():
        load[name] = max(NOTHING, load.get(name, NOTHING) - amount)
    return load
