"""Placing single orders by hand, for what no search knows of: stops that must directly follow each other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from antroute.planning.draft import Draft
from antroute.planning.scheduling import schedule_route
from antroute.planning.standing import Standing
from antroute.planning.subproblem import Subproblem, without_idle_reloads
from antroute.records import VISITS, Stop, StopType
from antroute.schedule.audit import Violation

Anchor = tuple[StopType, int]

MOST_TRIED = 400  # positions for one order, the shortest detours first


def best_insertion(
    draft: Draft,
    name: str,
    standing: Standing,
    steps: Sequence[Stop],
    key: int,
    anchor: Anchor | None = None,
    lies_at: int | None = None,
) -> tuple[list[Stop], Violation | None]:
    """The steps with an order at its shortest detour that breaks nothing, or else what stands in the way.

    Its goods can be loaded only at the depot where they lie, if that is given.
    """
    world, standing_anchors = draft.world, holding(draft, name, standing, steps)

    def length(tour: Sequence[Stop]) -> float:
        end = standing.vehicle.end
        places = [
            standing.origin.place,
            *map(world.place, tour),
            *([world.depots[end].place] if isinstance(end, int) else []),
        ]
        return sum(world.network_of(standing.vehicle).leg(*leg)[0] for leg in pairwise(places))

    wanted = standing_anchors | ({key: anchor} if anchor else {})
    tours = [
        tour
        for tour in _with_order(draft, standing, steps, key)
        if all(follows(draft, standing, tour, *each) for each in wanted.items())
        and (lies_at is None or lies_at == _loaded_at(standing, tour, key))
    ]
    nearest: list[Violation] = []
    for tour in sorted(tours, key=length)[:MOST_TRIED]:
        if not (violations := schedule_route(draft, name, standing, tour)[1]):
            return tour, None
        nearest = min(nearest or violations, violations, key=_gravity)
    return list(steps), nearest[0] if nearest else Violation(
        "not_on_board", "has no trip after that stop to take its goods"
    )


def _loaded_at(standing: Standing, tour: Sequence[Stop], key: int) -> int:
    """The depot from which the trip that serves an order leaves."""
    before = takewhile(lambda step: step.type == "reload" or step.ref != key, tour)
    return [standing.vehicle.depot, *(stop.ref for stop in (*standing.past, *before) if stop.type == "reload")][-1]


def without_misloaded(subproblem: Subproblem, standing: Standing, steps: Sequence[Stop]) -> list[Stop]:
    """The steps without the orders whose goods lie at another depot than their trip leaves from."""
    kept = [
        step
        for step in steps
        if step.type != "customer" or subproblem.lies_at(step.ref) in (None, _loaded_at(standing, steps, step.ref))
    ]
    return kept if len(kept) == len(steps) else without_idle_reloads(kept, standing.origin.loading)


def _gravity(violations: Sequence[Violation]) -> tuple[bool, int]:
    return any(each.code == "not_on_board" for each in violations), len(violations)


def _with_order(draft: Draft, standing: Standing, steps: Sequence[Stop], key: int) -> Iterator[list[Stop]]:
    order, aboard = draft.orders[key], key in standing.origin.aboard
    reloads = [Stop("reload", hub) for hub in standing.vehicle.hubs]
    for first in range(len(steps) + 1):
        before, after = steps[:first], steps[first:]
        if order.is_shipment and not aboard:
            for second in range(len(after) + 1):
                yield [*before, Stop("pickup", key), *after[:second], Stop("delivery", key), *after[second:]]
            continue
        stop, loading = Stop("delivery" if order.is_shipment else "customer", key), standing.origin.loading
        loaded = loading or any(step.type == "reload" for step in before)
        if aboard or loaded or not order.from_depot:
            yield [*before, stop, *after]
        if standing.vehicle.max_trips != 1 or (order.from_depot and not aboard and not loaded):
            for reload in reloads:
                yield without_idle_reloads([*before, reload, stop, *after], loading and len(reloads) == 1)
                if loaded or aboard or not order.from_depot:
                    yield without_idle_reloads([*before, stop, reload, *after], loading)


def feasible_part(draft: Draft, name: str, standing: Standing, steps: Sequence[Stop]) -> list[Stop]:
    """The steps without the orders that break a constraint."""
    steps = list(steps)
    while steps and (violations := schedule_route(draft, name, standing, steps)[1]):
        named = [step.ref for step in steps if step.type in VISITS and draft.orders[step.ref].id == violations[0].id]
        gone = (named or [step.ref for step in steps if step.type in VISITS])[-1]
        steps = without_idle_reloads(
            [step for step in steps if step.type == "reload" or step.ref != gone], standing.origin.loading
        )
    return steps


def _sequence(draft: Draft, standing: Standing, steps: Sequence[Stop]) -> list[Anchor]:
    """Where the vehicle is bound, and its steps."""
    here = next(
        (stop for stop in reversed(standing.past) if stop.type != "break"), Stop("start", standing.vehicle.depot)
    )
    return [(stop.type, draft.world.latest(stop.ref) if stop.type in VISITS else stop.ref) for stop in (here, *steps)]


def follows(draft: Draft, standing: Standing, steps: Sequence[Stop], key: int, anchor: Anchor) -> bool:
    """Whether an order's first open stop comes directly after another."""
    sequence = _sequence(draft, standing, steps)
    first = next(index for index, step in enumerate(steps) if step.type in VISITS and step.ref == key)
    return sequence[first] == anchor


def in_force(draft: Draft, name: str, standing: Standing, steps: Sequence[Stop]) -> dict[int, Anchor]:
    """The anchors on a vehicle of which both stops are still ahead."""
    sequence, head = _sequence(draft, standing, steps), draft.head
    firsts = {("customer", key) for key in head.anchors} | {
        ("delivery" if key in standing.origin.aboard else "pickup", key) for key in head.anchors
    }
    ahead = {ref for kind, ref in sequence[1:] if (kind, ref) in firsts}
    picked = {draft.world.latest(stop.ref) for stop in standing.past[-1:] if stop.type == "pickup"}
    return {
        key: anchor
        for key, anchor in head.anchors.items()
        if head.pins[key] == name and key in ahead - picked and anchor in sequence
    }


def holding(draft: Draft, name: str, standing: Standing, steps: Sequence[Stop]) -> dict[int, Anchor]:
    anchors = in_force(draft, name, standing, steps)
    return {key: anchor for key, anchor in anchors.items() if follows(draft, standing, steps, key, anchor)}


def anchored(draft: Draft, name: str, standing: Standing, steps: Sequence[Stop]) -> list[Stop] | None:
    """The steps with each anchored order directly after its stop; None if that breaks a constraint."""
    anchors, tour = in_force(draft, name, standing, steps), list(steps)
    for _ in range(len(anchors) ** 2 + 1):
        loose = next((key for key, anchor in anchors.items() if not follows(draft, standing, tour, key, anchor)), None)
        if loose is None:
            tour = without_idle_reloads(tour, standing.origin.loading)
            return tour if tour == list(steps) or not schedule_route(draft, name, standing, tour)[1] else None
        stop = tour.pop(next(index for index, step in enumerate(tour) if step.type in VISITS and step.ref == loose))
        if anchors[loose] not in (sequence := _sequence(draft, standing, tour)):
            break
        tour.insert(sequence.index(anchors[loose]), stop)
    return None
