"""The forecast: open routes from the vehicles' situations."""

import dataclasses
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from antroute.algorithms.task import Solution
from antroute.live.editing import Edited
from antroute.live.insertion import anchored, best_insertion, feasible_part, holding, in_force, without_misloaded
from antroute.live.moves import make_moves
from antroute.live.neighbourhood import distant_vehicles
from antroute.live.placement import placed
from antroute.live.situation import Upsets, free_position, goods_of, situate, standing_of
from antroute.model.errors import quoted
from antroute.planning.anticipation import anticipating_tours
from antroute.planning.draft import Draft
from antroute.planning.scheduling import schedule_route
from antroute.planning.searching import Allowance, best_tours, conclude, lost_orders, served_by
from antroute.planning.standing import Standing
from antroute.planning.state import Effort
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.vehicle_groups import idle
from antroute.schedule.loads import completed
from antroute.schedule.timetable import best_run
from antroute.travel import Roads


def retimed(edited: Edited) -> Draft | None:
    """The plan with the same stops at new times, or None if a route no longer works and a search must decide."""
    draft = edited.draft
    routes, latest = dict(draft.routes), draft.world.latest
    orders = Counter(edited.planned.values())
    for name in draft.stale:
        if name not in routes:
            return None
        standing = standing_of(draft, name, divert=False)
        routes[name], violations = schedule_route(draft, name, standing, standing.steps, None, routes[name].committed)
        # The drive from a position may well be quicker than that from the last stop.
        violations = [each for each in violations if each.code != "timetable" or (each.stop or 0) >= len(standing.past)]
        served = [key for key in completed(routes[name].stops) if not draft.orders[latest(key)].cancelled]
        if violations or (standing.finished and standing.steps) or len(served) != orders[name]:
            return None
    effort = Effort(draft.head.effort.seed, memory=draft.head.effort.memory)
    draft.update(effort=effort)
    return dataclasses.replace(draft, routes=routes)


def replanned(edited: Edited, allowance: Allowance, roads: Roads | None, rediagnose: bool) -> Draft:
    """Raises InputError for a move that cannot be made."""
    if not rediagnose and (simple := placed(edited, allowance)):
        return simple
    kept = distant_vehicles(edited) if allowance.time_limit == 0 else set()
    draft = _replanned(edited, allowance, roads, rediagnose, kept)
    if kept and any(key in edited.planned or key in edited.new for key in draft.left_out):
        draft = _replanned(edited, allowance, roads, rediagnose, ())
    if spared := _spared(edited, draft):
        draft = _replanned(spared, allowance, roads, True, ())
    for move in edited.moves:
        if (why := draft.left_out.get(move.key)) is not None:
            name = draft.orders[move.key].id
            draft.refuse(
                move.path, f"{quoted(name)} cannot go on {quoted(move.vehicle)} ({why.reason}): {why.detail}", name
            )
    return draft


def _spared(edited: Edited, outcome: Draft) -> Edited | None:
    """No vehicle stays bound to fetch goods that it cannot deliver. Those orders are free again, if there are any."""
    dropped = {key for key in outcome.left_out if key in edited.planned}
    draft, spared = None, edited.draft
    for name in sorted({edited.planned[key] for key in dropped} & spared.routes.keys()):
        if keys := dropped & (goods_of(spared, name)[0] - goods_of(spared, name, physically=True)[0]):
            draft = draft or dataclasses.replace(spared, routes=dict(spared.routes), stale=set(spared.stale))
            situate(draft, name, draft.logbook(name), Upsets(recalled=keys))
    return dataclasses.replace(edited, draft=draft) if draft else None


def _replanned(
    edited: Edited, allowance: Allowance, roads: Roads | None, rediagnose: bool, kept: Collection[str]
) -> Draft:
    stored = edited.draft.travel_map
    draft = dataclasses.replace(edited.draft, stale=set(edited.draft.stale))
    names = sorted(draft.routes)
    positions = [position for name in names if name not in kept and (position := free_position(draft, name))]
    draft.travel_map = stored.with_locations(positions, roads)  # for this search only
    standings = {
        name: standing_of(draft, name, divert=False) if name in kept else _diverted(draft, name) for name in names
    }
    subproblem = Subproblem(draft, edited.planned, standings, kept)
    start = subproblem.former_tours()
    if edited.moves:
        make_moves(subproblem, start, edited.moves)
        subproblem = Subproblem(draft, edited.planned, standings, kept)
    tours, solution, allowance = anticipating_tours(subproblem, start, edited.planned, allowance, live=True)
    if draft.head.anchors:
        tours, solution = _with_anchors(subproblem, start, tours, solution, allowance)
    return dataclasses.replace(conclude(subproblem, tours, solution, allowance, rediagnose), travel_map=stored)


def _diverted(draft: Draft, name: str) -> Standing:
    """A sound route is not given up merely because the vehicle has driven on since its position."""
    standing = standing_of(draft, name)
    unchanged = standing.detour is not None and name not in draft.stale
    if unchanged and best_run(draft.world, standing.vehicle, standing.origin, standing.steps).overrun:
        return standing_of(draft, name, divert=False)
    return standing


def _with_anchors(
    subproblem: Subproblem, start: Tours, tours: Tours, solution: Solution, allowance: Allowance
) -> tuple[Tours, Solution]:
    """A search knows pins, but not that one stop must directly follow another, so that is put right afterwards.

    Where that breaks a constraint, those vehicles keep their former order of stops, and the others are searched again.
    """
    draft = subproblem.draft
    names = sorted({draft.head.pins[key] for key in draft.head.anchors}.difference(subproblem.kept))
    standings = {name: subproblem.standings.get(name) or idle(draft, name) for name in names}
    former = {name: start.get(name, ((), None))[0] for name in names}
    lapsed = {
        key
        for name, standing in standings.items()
        for key in in_force(draft, name, standing, former[name]).keys() - holding(draft, name, standing, former[name])
    }
    draft.update(anchors={key: anchor for key, anchor in draft.head.anchors.items() if key not in lapsed})
    mended = {name: anchored(draft, name, standings[name], tours[name][0]) for name in names if name in tours}
    if all(
        steps is not None and steps == without_misloaded(subproblem, standings[name], steps)
        for name, steps in mended.items()
    ):
        return tours | {name: (steps or (), tours[name][1]) for name, steps in mended.items()}, solution
    by_hand = {
        name: feasible_part(draft, name, standing, without_misloaded(subproblem, standing, former[name]))
        for name, standing in standings.items()
    }
    kept = {name: dataclasses.replace(standings[name], steps=steps) for name, steps in by_hand.items()}
    rest = Subproblem(draft, subproblem.planned, {**subproblem.standings, **kept}, {*subproblem.kept, *kept})
    tours, solution = _searched_again(rest, (tours, start), allowance)
    for key in sorted(set(rest.open) - served_by(tours), key=lambda key: key not in subproblem.planned):
        _insert_by_hand(subproblem, standings, by_hand, key)
    return tours | {name: (steps, None) for name, steps in by_hand.items()}, dataclasses.replace(
        solution, deferred=frozenset()
    )


def _searched_again(rest: Subproblem, starts: Iterable[Tours], allowance: Allowance) -> tuple[Tours, Solution]:
    """From the first of these that loses no planned order: one that a search gave to a kept route may not fit back."""
    outcomes = []
    for start in starts:
        others = {name: tour for name, tour in start.items() if name not in rest.kept}
        tours, solution, _ = best_tours(rest, others, rest.planned, allowance, live=True)
        outcomes.append((tours, solution))
        if not lost_orders(rest, tours):
            break
    return min(outcomes, key=lambda outcome: len(lost_orders(rest, outcome[0])))


def _insert_by_hand(
    subproblem: Subproblem, standings: Mapping[str, Standing], tours: dict[str, list], key: int
) -> None:
    draft = subproblem.draft
    if draft.orders[key].skip_cost is not None and key not in subproblem.planned:
        return
    for name, standing in standings.items():
        if subproblem.may_serve(name, key) and draft.depots[standing.vehicle.depot].capacity is None:
            tours[name], violation = best_insertion(
                draft, name, standing, tours[name], key, lies_at=subproblem.lies_at(key)
            )
            if violation is None:
                return
