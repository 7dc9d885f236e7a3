"""The vehicles that a search may use, and the names that its tours then get."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from antroute.planning.draft import Draft
from antroute.planning.standing import Standing
from antroute.records import VISITS, Stop, Vehicle, World, entry_of
from antroute.schedule.legs import fresh
from antroute.schedule.timetable import best_run


@dataclass(frozen=True)
class VehicleGroup:
    """One vehicle, or all the spare ones of an entry."""

    name: str  # for spare vehicles, their entry's id
    standing: Standing
    count: int | None = 1
    anonymous: bool = False  # nothing tells it from the other anonymous vehicles of its entry


def groups_of(
    draft: Draft, standings: Mapping[str, Standing], named: Collection[str], kept: Collection[str]
) -> list[VehicleGroup]:
    """`named` are the `particular` vehicles, and `kept` those whose routes stay as they are."""
    world, head = draft.world, draft.head
    singles: dict[str, list[str]] = defaultdict(list)
    for name in sorted({*standings, *named, *head.out_of_service, *kept}, key=lambda name: (len(name), name)):
        if "#" in name or draft.fleet[name].count == 1:
            singles[entry_of(name)].append(name)
    groups = []
    for entry, vehicle in draft.fleet.items():
        for name in singles[entry]:
            if name not in kept and not head.is_broken(name):
                standing = standings.get(name) or idle(draft, name)
                if _can_go_on(world, standing, name in draft.stale):
                    groups.append(VehicleGroup(name, standing, anonymous=not standing.past and name not in named))
        spare = None if vehicle.count is None else vehicle.count - len(singles[entry])
        if (spare is None or spare > 0) and not head.is_broken(entry):
            standing = idle(draft, entry)
            if _can_go_on(world, standing, False):
                groups.append(VehicleGroup(entry, standing, spare, anonymous=True))
    return groups


def particular(draft: Draft) -> set[str]:
    """The vehicles that something tells from the others of their entry, even while they are at the depot."""
    head = draft.head
    limited = (order.allowed_vehicles for order in draft.orders.values() if order.allowed_vehicles)
    named = {name for names in limited for name in names if "#" in name}
    named.update(head.pins.values(), draft.singles, filter(None, (stock.vehicle for stock in head.stock.values())))
    named.update(name for name, logbook in draft.logbooks.items() if logbook.ready > head.clock)
    return named


def idle(draft: Draft, name: str) -> Standing:
    """The standing of a vehicle that has not left its depot."""
    world = draft.world
    vehicle = world.vehicle(name)
    return Standing(vehicle, fresh(world, vehicle, max(draft.head.clock, draft.logbook(name).ready)))


def _can_go_on(world: World, standing: Standing, stale: bool) -> bool:
    vehicle, origin = standing.vehicle, standing.origin
    if not standing.past:
        return origin.ready <= min(vehicle.deadline, world.depots[vehicle.depot].window[1])
    if standing.finished:
        return False
    if standing.steps and not stale:
        return True
    return any(best_run(world, vehicle, origin, steps).overrun == 0 for steps in ((), standing.steps))


def ways_home(world: World, groups: Sequence[VehicleGroup]) -> dict[int, str]:
    """The last order of each vehicle under way that cannot end its route directly, as may happen in a matrix."""
    return {
        standing.steps[-1].ref: group.name
        for group in groups
        if (standing := group.standing).past and standing.steps and standing.steps[-1].type in VISITS
        if best_run(world, standing.vehicle, standing.origin, ()).overrun > 0
    }


def name_tours(
    groups: Sequence[VehicleGroup],
    tours: Sequence[tuple[int, Sequence[Stop]]],
    former: Mapping[int, str],
    taken: set[str],
) -> list[str]:
    """A vehicle's name for each tour, given as a group's index and its steps.

    Anonymous vehicles are interchangeable, so each such tour takes the name that most of its orders had before.
    `taken` are the names that none of them may have.
    """
    names = ["" if groups[group].anonymous else groups[group].name for group, _ in tours]
    taken = taken | {group.name for group in groups if not group.anonymous}
    shared = Counter(
        (index, former[step.ref])
        for index, (group, steps) in enumerate(tours)
        if groups[group].anonymous
        for step in steps
        if step.type in VISITS
        and step.ref in former
        and entry_of(former[step.ref]) == groups[group].standing.vehicle.id
    )
    for (index, name), _ in shared.most_common():
        if not names[index] and name not in taken:
            names[index] = name
            taken.add(name)
    spare: dict[str, Iterator[str]] = {}
    for index, (group, _) in enumerate(tours):
        if not names[index]:
            vehicle = groups[group].standing.vehicle
            names[index] = next(spare.setdefault(vehicle.id, _free_names(vehicle, taken)), "")
    return names


def _free_names(vehicle: Vehicle, taken: set[str]) -> Iterator[str]:
    numbers = count(1) if vehicle.count is None else range(1, vehicle.count + 1)
    names = (vehicle.id if vehicle.count == 1 else f"{vehicle.id}#{number}" for number in numbers)
    return (name for name in names if name not in taken)
