"""Orders that two vehicles seem to have, once a late report has shown what one of them really did."""

import math
from collections.abc import Iterable

from antroute.live.situation import Upsets, goods_of, reached, situate
from antroute.live.situation.commitment import begun
from antroute.live.situation.day import Day, witnessed
from antroute.live.situation.goods import has_goods
from antroute.planning.draft import Draft, mentioned, mentions
from antroute.planning.state import PlanState
from antroute.records import DEPOT_CALLS, Evidence, Route

Claim = tuple[int, float]  # what says that a vehicle has an order, and since when; the lower, the stronger
SERVED, PICKED_UP, THERE, ASSUMED = range(4)
NO_CLAIM: Claim = (ASSUMED + 1, math.inf)


def settle_claims(draft: Draft, before: PlanState, reporting: Iterable[str]) -> bool:
    """A report beats an assumption, and of two vehicles that were told to load an order the first to leave has it.

    Returns whether any vehicle turned out to have an order that was not planned on it.
    """
    surprised = False
    reporting = list(reporting)
    for name in [*reporting, *_regaining(draft, before, reporting)]:
        if name not in draft.routes:
            continue
        for stop in draft.routes[name].stops:  # a failure makes the order wait, wherever it was planned meanwhile
            if (
                stop.outcome == "failed"
                and (other := before.carriers.get(stop.ref, name)) != name
                and other in draft.routes
            ):
                _take_from(draft, other, set(), {stop.ref})
        gained = {key for key in _claims(draft, name) if before.carriers.get(key) != name}
        surprised = surprised or any(draft.orders[key].is_current and key not in draft.left_out for key in gained)
        for other in [other for other in draft.routes if other != name] if gained else ():
            if other not in draft.routes or name not in draft.routes:
                continue
            if shared := gained.intersection(map(draft.world.latest, mentioned(draft.routes[other]))):
                ours, theirs = _claims(draft, name), _claims(draft, other)
                shared.intersection_update(ours)
                won = {key for key in shared if ours[key] <= theirs.get(key, NO_CLAIM)}
                _take_from(draft, other, won & theirs.keys(), won - theirs.keys())
                _take_from(draft, name, shared - won, set())
    return surprised


def _regaining(draft: Draft, before: PlanState, reporting: Iterable[str]) -> list[str]:
    """The vehicles that may have loaded goods which a report shows to have been at the depot for them.

    A delivery that counted as made has failed after all, or a vehicle left at another time, and so with other goods.
    """
    latest, found = draft.world.latest, []
    for name in filter(draft.routes.__contains__, reporting):
        failures = (latest(stop.ref) for stop in draft.routes[name].stops if stop.outcome == "failed")
        keys = {key for key in failures if before.carriers.get(key) == name}
        if former := before.routes.get(name):
            keys |= _loaded(draft, former) - _loaded(draft, draft.routes[name])
        keys = {key for key in keys if draft.orders[key].from_depot}
        for other, route in list(draft.routes.items()) if keys else ():
            listed = (key for _, _, key, _ in draft.logbook(other).manifest_edits if key in draft.orders)
            if other != name and not keys.isdisjoint(map(latest, (*mentioned(route), *listed))):
                situate(draft, other, draft.logbook(other), Upsets(regained=keys))
                found.append(other)
    return found


def _loaded(draft: Draft, route: Route) -> set[int]:
    """The orders whose goods a vehicle is taken to have left a depot with."""
    return {draft.world.latest(key) for stop in route.stops[: route.done] for key in stop.cargo}


def _take_from(draft: Draft, name: str, claimed: set[int], planned: set[int]) -> None:
    """Goods that its own report puts on a vehicle must have been handed over since."""
    ahead = {
        draft.world.latest(key)
        for stop in draft.routes[name].stops[len(reached(draft, name)) :]
        for key in mentions(stop)
    }
    if claimed or planned & ahead:
        situate(draft, name, draft.logbook(name), Upsets(elsewhere=claimed, recalled=planned))
    if claimed and name in draft.routes and (held := claimed & goods_of(draft, name, physically=True)[0]):
        handed = ((draft.head.clock, key, False) for key in sorted(held))
        draft.log(name, transfers=(*draft.logbook(name).transfers, *handed))
        situate(draft, name, draft.logbook(name), Upsets(recalled=held))


def _claims(draft: Draft, name: str) -> dict[int, Claim]:
    """The orders that a vehicle has served or has the goods of, by what has physically begun."""
    day, route, latest = Day.of(draft, name), draft.routes[name], draft.world.latest
    held: dict[int, Claim] = {}
    served: dict[int, Claim] = {}
    for stop in route.stops[: max(begun(day, route.stops, route.committed), witnessed(route.stops))]:
        if stop.type in DEPOT_CALLS and not stop.is_void:
            kept = {key: each for key, each in held.items() if draft.orders[key].is_shipment}
            gone = stop.left or stop.departure < day.now
            cargo = [latest(key) for key in stop.cargo if gone or latest(key) in held]
            held = kept | {key: held.get(key, (ASSUMED, stop.departure)) for key in cargo}
        elif stop.serves:
            key, rank = latest(stop.ref), ASSUMED
            if stop.evidence == Evidence.DEPARTURE:
                rank = PICKED_UP if stop.type == "pickup" else SERVED
            elif stop.evidence >= Evidence.ESTIMATE and (stop.type == "pickup" or not has_goods(draft.orders[key])):
                rank = THERE
            claim = min((rank, stop.departure), held.pop(key, NO_CLAIM))
            (held if stop.type == "pickup" else served)[key] = claim
        for key, received in stop.transfers:
            held.pop(latest(key), None)
            held |= {latest(key): (PICKED_UP, -math.inf)} if received else {}
    return held | served
