"""What happens to goods at a depot and at a door."""

from antroute.model import Customer, Stop, Visit, amounts, seconds
from antroute.simulation.books import has_goods
from antroute.simulation.sheet import Sheet
from antroute.simulation.world import DEPOT, Call, Place, Van, World


def load(world: World, van: Van, sheet: Sheet, brought: list[str]) -> None:
    """What the sheet has on this trip, and whatever he came with that it has on a later one, if it is at hand."""
    cancelled = [name for name in world.cargo(van) if name in world.books.cancelled]  # shipments too come off then
    world.goods.update(dict.fromkeys(cancelled, Place(DEPOT, van.calls[-1].id)))
    kept = [stop.id for stop in sheet.onward if stop.type == "customer" and stop.id in brought]
    for name in (*sheet.to_load, *kept):
        world.handlers[name].add(van.name)
        if _is_at_hand(world, van, name):
            world.goods[name] = Place("van", van.name)
    totals = van.calls[-1].load
    for order in map(world.books.order, world.cargo(van)):
        for unit, amount in amounts(order.delivery if isinstance(order, Customer) else order.quantity).items():
            totals[unit] = totals.get(unit, 0.0) + float(amount)


def unload(world: World, van: Van) -> list[str]:
    """While a van stands at a depot, any van there can take its goods. Shipments stay on board."""
    names = [name for name in world.cargo(van) if isinstance(world.books.order(name), Customer)]
    world.goods.update(dict.fromkeys(names, Place(DEPOT, van.calls[-1].id)))
    return names


def can_serve(world: World, van: Van, stop: Stop, sheet: Sheet | None = None) -> bool:
    """Whether it has the goods for a stop, or is about to load them by that sheet."""
    if stop.type not in ("customer", "delivery") or not has_goods(world.books.order(stop.id)):
        return True
    loads = sheet is not None and stop.id in sheet.to_load and _is_at_hand(world, van, stop.id)
    return loads or world.goods[stop.id] == Place("van", van.name)


def waiting_time(visit: Visit, arrival: float) -> float:
    """Until the next window opens. After the last, he is late and goes in at once."""
    openings = [seconds(opens) for opens, closes in visit.time_windows if seconds(closes) >= arrival]
    return max(0.0, min(openings, default=arrival) - arrival)


def finish_service(world: World, van: Van, call: Call) -> None:
    call.finish = world.now
    call.outcome = "failed" if world.chance(world.chances.nobody_home) else "served"
    if call.outcome == "served":
        world.goods[call.id] = Place("van", van.name) if call.kind == "pickup" else Place("delivered")


def _is_at_hand(world: World, van: Van, name: str) -> bool:
    release = getattr(world.books.order(name), "release_time", None)
    is_released = release is None or seconds(release) <= world.now
    return van.depot is not None and world.is_in_stock(name, van.depot) and is_released
