"""The commonest change, without a search: one new order at most, and no time to look for more than its cheapest place.

Setting up a search costs several times as much as timing one route. So places are tried in order of their detour, by
the timetable and the checker themselves, until no other can be cheaper. Whatever that cannot settle goes to the search.
"""

import dataclasses
import heapq
import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

from antroute.live.editing import Edited
from antroute.live.gaps import Gap, gaps_for, has_room, has_time, with_reload
from antroute.live.situation import free_position, standing_of
from antroute.planning.draft import Draft
from antroute.planning.scheduling import schedule_route
from antroute.planning.searching import Allowance
from antroute.planning.standing import Standing
from antroute.planning.state import Effort
from antroute.planning.subproblem import without_idle_reloads
from antroute.planning.vehicle_groups import groups_of, name_tours, particular
from antroute.records import Route, Stop, exceeds
from antroute.schedule.loads import completed

MOST_TRIES = 3  # routes that are timed for one order; a search then costs less than going on

_LEAST = attrgetter("least")


class _Spare(NamedTuple):
    least: float  # that a route for the order alone costs
    vehicle: str
    standing: Standing


def placed(edited: Edited, allowance: Allowance) -> Draft | None:
    """For a change that reports nothing and leaves the fleet alone. None if it needs a search."""
    if allowance.time_limit or not _is_plain(edited):
        return None
    draft = dataclasses.replace(edited.draft, routes=dict(edited.draft.routes))
    if not all(_closed_up(draft, name) for name in sorted(draft.stale & draft.routes.keys())):
        return None
    if draft.stale and _lost_an_order(draft, edited.planned):
        return None
    for key in (key for key in edited.new if draft.orders[key].is_current):
        if (route := _cheapest(draft, key)) is None:
            return None
        draft.routes[route.vehicle] = route
    draft.update(effort=Effort(allowance.seed, 0, time.monotonic() - allowance.started, draft.head.effort.memory))
    return draft


def _is_plain(edited: Edited) -> bool:
    """Whether all that counts is each route's own cost, and no other order waits for a place."""
    draft, head = edited.draft, edited.draft.head
    settings, new = head.settings, [draft.orders[key] for key in edited.new]
    return (
        settings.algorithm == "haco"
        and settings.dispatch in ("asap", "hold")
        and not (settings.balance or head.anchors or draft.left_out or edited.contested or edited.moves)
        and len(new) <= 1
        and not any(order.is_shipment or order.skip_cost is not None for order in new)
        and not any(vehicle.reload_depots for vehicle in (*draft.fleet.values(), *draft.singles.values()))
        and not any(depot.capacity is not None or depot.opening_cost for depot in draft.depots)
        and not any(
            each.position and name in draft.routes and free_position(draft, name)
            for name, each in draft.logbooks.items()
        )
    )


def _closed_up(draft: Draft, name: str) -> bool:
    """Times a route anew. False if it no longer works."""
    standing = standing_of(draft, name)
    steps = without_idle_reloads(standing.steps, standing.origin.loading)
    if not steps and not standing.past:
        del draft.routes[name]
    elif route := _timed(draft, name, standing, steps):
        draft.routes[name] = route
    else:
        return False
    return True


def _lost_an_order(draft: Draft, planned: Mapping[int, str]) -> bool:
    stale, latest = draft.stale, draft.world.latest
    served = {latest(key) for name in stale & draft.routes.keys() for key in completed(draft.routes[name].stops)}
    return not served.issuperset(compress(planned, map(stale.__contains__, planned.values())))


def _timed(draft: Draft, name: str, standing: Standing, steps: Sequence[Stop]) -> Route | None:
    if steps and standing.finished:
        return None
    old = draft.routes.get(name)
    departure = old.stops[0].departure if old and not standing.past else None
    route, violations = schedule_route(draft, name, standing, steps, departure)
    return None if violations else route


def _cheapest(draft: Draft, key: int) -> Route | None:
    """The route with the order at its cheapest place in the plan, if a few tries show which that is."""
    order, closed = draft.orders[key], set[str]()
    spares = [] if draft.head.settings.vehicles_first else sorted(_spares(draft, key), key=_LEAST)
    places: Iterable[Gap | _Spare] = heapq.merge(gaps_for(draft, order, closed), spares, key=_LEAST)
    best, extra, tries = None, math.inf, 0
    untried = math.inf  # the least that a way with a further reload could add
    for place in places:
        name = place.vehicle
        if not exceeds(extra, place.least):
            break
        if isinstance(place, _Spare):
            standing, position = place.standing, 0
        elif not has_room(draft, place, order):
            untried = min(untried, with_reload(draft, place, order))
            closed.update([name] if place.record.max_trips == 1 else ())
            continue
        elif not has_time(draft, place, key):
            continue
        elif (standing := standing_of(draft, name)).finished:
            closed.add(name)
            continue
        else:
            position = place.position
        if (tries := tries + 1) > MOST_TRIES:
            return None
        steps = [*standing.steps[:position], Stop("customer", key), *standing.steps[position:]]
        if (route := _timed(draft, name, standing, steps)) is None:
            untried = min(untried, with_reload(draft, place, order)) if isinstance(place, Gap) else untried
        elif (added := route.cost - (draft.routes[name].cost if name in draft.routes else 0.0)) < extra:
            best, extra = route, added
    return None if exceeds(extra, untried) else best


def _spares(draft: Draft, key: int) -> Iterator[_Spare]:
    """One of each kind of vehicle that has no route, and may serve the order."""
    world, order, named = draft.world, draft.orders[key], particular(draft)
    for group in groups_of(draft, {}, named, draft.routes):
        vehicle, place = group.standing.vehicle, order.visits[0].place
        if order.skills <= vehicle.skills and order.allows(group.name):
            leg = world.network_of(vehicle).leg
            back = leg(place, world.depots[vehicle.end].place)[0] if isinstance(vehicle.end, int) else 0.0
            if (way := leg(group.standing.origin.place, place)[0] + back) < math.inf:
                [name] = name_tours([group], [(0, ())], {}, {*draft.head.out_of_service, *draft.routes, *named})
                yield _Spare(vehicle.fixed_cost + vehicle.cost_per_distance * way, name, group.standing)
