"""The last step of a change: what the new routes tell the drivers goes into the record, and all is checked."""

from collections.abc import Sequence
from itertools import chain

from antroute.live.editing import Edited
from antroute.live.situation import mark
from antroute.live.situation.goods import manifest
from antroute.planning.draft import Draft, mentioned
from antroute.planning.scheduling import insist
from antroute.planning.state import PlanState
from antroute.planning.unsound import UnsoundPlan
from antroute.records import Stop
from antroute.schedule.custody import fact_violations, goods_violations
from antroute.schedule.loads import trips

MOST_MANIFEST_EDITS = 2000  # kept for each vehicle
MOST_RETIRED = 1000  # cancelled or replaced orders that no route mentions, kept for the sake of late reports


def sealed(before: PlanState, edited: Edited, draft: Draft) -> PlanState:
    """Raises UnsoundPlan if the routes contradict a report, goods are in two places, or an order is lost."""
    for name, route in draft.routes.items():
        if name in draft.stale or route is not edited.draft.routes.get(name):  # the others were marked as situated
            mark(draft, name)
    changed = [
        name
        for name in sorted({*before.routes, *draft.routes, *draft.logbooks})
        if _stops(before, name) is not _stops(draft, name) or draft.logbook(name).calls is not _calls(before, name)
    ]
    for name in changed:
        _note_manifest(before, draft, name)
    world, routes = draft.world, draft.routes
    facts = (fact_violations(world, routes.get(name), name, draft.logbook(name)) for name in changed)
    involved = routes if edited.contested else [name for name in changed if name in routes]
    insist(chain(*facts, goods_violations(world, (routes[name] for name in involved))))
    if edited.to_pin:
        carriers = draft.state().carriers
        draft.update(pins=draft.head.pins | {key: carriers[key] for key in edited.to_pin if key in carriers})
    state = draft.state()
    if len(state.retired) > (0 if draft.head.now is None else 2 * MOST_RETIRED) and len(state.retired) > len(
        before.retired
    ):
        state = _without_forgotten(draft, state)
    if len(state.carriers) + len(state.left_out) != len(state.orders) - len(state.retired):
        raise UnsoundPlan("the plan failed its check: an order is neither on a route nor unassigned, or it is both")
    return state


def _stops(plan: PlanState | Draft, name: str) -> Sequence[Stop]:
    return route.stops if (route := plan.routes.get(name)) else ()


def _calls(state: PlanState, name: str) -> object:
    return logbook.calls if (logbook := state.logbooks.get(name)) else ()


def _note_manifest(before: PlanState, draft: Draft, name: str) -> None:
    if draft.head.now is None:  # no vehicle can have left yet
        return
    was, now = _stops(before, name), _stops(draft, name)
    skipped, first = _common_trips(was, now)
    old, new = manifest(draft.world, was[first:]), manifest(draft.world, now[first:])
    if old != new:
        edits = [(draft.head.now, skipped + trip, key, (trip, key) in new) for trip, key in sorted(old ^ new)]
        draft.log(name, manifest_edits=(*draft.logbook(name).manifest_edits, *edits)[-MOST_MANIFEST_EDITS:])


def _common_trips(one: Sequence[Stop], other: Sequence[Stop]) -> tuple[int, int]:
    """How many trips two versions of a route begin alike with, each followed by a further one, and their stops."""
    count = length = 0
    for ours, theirs in zip(trips(one)[:-1], trips(other)[:-1], strict=False) if one and other else ():
        if ours != theirs:
            break
        count, length = count + 1, length + len(ours)
    return count, length


def _without_forgotten(draft: Draft, state: PlanState) -> PlanState:
    needed = set[int]().union(*map(mentioned, draft.routes.values()))
    needed.update(call.ref for logbook in draft.logbooks.values() for call in logbook.calls)
    needed.update(sorted(state.retired - needed)[-MOST_RETIRED:] if draft.head.now is not None else ())
    needed.update([draft.orders[key].heir for key in needed & state.retired if draft.orders[key].heir])
    gone = state.retired - needed
    draft.orders = {key: order for key, order in draft.orders.items() if key not in gone}
    draft.update(stock={key: stock for key, stock in draft.head.stock.items() if key not in gone})
    return draft.state()
