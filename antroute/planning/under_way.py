"""What a vehicle's fixed past leaves it with, as a search is told."""

from collections.abc import Container, Mapping

from antroute.algorithms import task as search
from antroute.algorithms.units import Units
from antroute.planning.standing import Standing
from antroute.records import LOADINGS, NOTHING, VISITS, Load, Order, total
from antroute.schedule.loads import overflow, trip_loads, trips


def under_way(
    orders: Mapping[int, Order], standing: Standing, capacity: Load | None, units: Units, owed: Container[int]
) -> search.UnderWay:
    """`owed` are the orders of the task."""
    origin = standing.origin
    staying = (key for key in origin.aboard if key in owed or (orders[key].is_shipment and not orders[key].cancelled))
    goods = [orders[key].goods for key in staying]
    along, carried = _loads_so_far(orders, standing), total(goods)
    rest = {name: max(NOTHING, amount - carried.get(name, NOTHING)) for name, amount in along[-1].items()}
    peak = {name: max(load.get(name, NOTHING) for load in along) for name in along[-1]}
    if capacity is not None:  # goods that were cancelled on board may have overfilled it for a while
        peak = {name: min(amount, capacity.get(name, NOTHING)) for name, amount in peak.items()}
    assert origin.left_at is not None
    # Each order's goods are rounded as its visit will round them, so that unloading leaves nothing over.
    rounded = tuple(map(sum, zip(*filter(None, map(units.load, goods)), strict=True)))
    return search.UnderWay(
        place=origin.place,
        left_at=origin.left_at,
        trip_load=units.load(rest),
        carried=rounded,
        peak=units.load(peak),
        loading=origin.loading,
        distance=origin.distance,
        visits=sum(stop.type in VISITS for stop in standing.past),
        trips=sum(stop.type in LOADINGS for stop in standing.past),
        breaks=tuple(rest for _, rest in origin.breaks),
        parked=origin.parked,
        rank=origin.rank,
        loading_at=trips(standing.past)[-1][0].ref if origin.loading else None,
    )


def _loads_so_far(orders: Mapping[int, Order], standing: Standing) -> list[Load]:
    """Along the trip that a vehicle is on. The last is what it has now."""
    if standing.origin.loading:
        return [total(orders[key].goods for key in standing.origin.aboard)]
    return trip_loads(orders, trips(standing.past)[-1])


def overload_of(orders: Mapping[int, Order], standing: Standing) -> Load:
    """What a vehicle has on board, of the amounts in which that is more than it may carry."""
    if not standing.past or standing.vehicle.capacity is None:
        return {}
    load = _loads_so_far(orders, standing)[-1]
    return {name: load[name] for name in overflow(load, standing.vehicle.capacity)}
