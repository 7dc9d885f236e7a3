"""The routes of an earlier plan as a problem's `initial_routes`. Either may have been edited since."""

import re
from collections import Counter
from dataclasses import dataclass
from urllib.parse import unquote

from antroute.formats.source import Json
from antroute.model import Problem, Vehicle
from antroute.model.errors import quoted
from antroute.model.fleet import split_vehicle_name


@dataclass(frozen=True)
class Reload:
    depot: str | None = None  # None where the file does not say


Routes = list[tuple[str, list[str | Reload]]]  # each vehicle's name, or "", and the ids of its stops


def is_solution(text: str) -> bool:
    return re.match(r"\s*Route #?\d+ ?:", text) is not None


def read_solution(text: str, problem: Problem) -> Routes:
    """A VRPLIB solution, in which 0 is the depot, another goes by its id, and a delivery may go by its own node."""
    names: dict[str, str | Reload] = {depot.id: Reload(depot.id) for depot in problem.depots}
    names |= {"0": Reload()} | {each.id: each.id for each in problem.customers}
    for each in problem.shipments:
        names |= {each.id: each.id, str((each.metadata or {}).get("delivery_node", each.id)): each.id}
    lines = re.findall(r"^[ \t]*Route #?\d+ ?:(.*)$", text, re.MULTILINE)
    return [("", [names.get(word, word) for word in map(unquote, line.split())]) for line in lines]


def initial_routes(routes: Routes, problem: Problem) -> tuple[list[Json], list[str]]:
    """The routes, less what the problem does not have, and warnings about that."""
    halves = {each.id: 1 for each in problem.customers} | {each.id: 2 for each in problem.shipments}
    strays = [name for _, stops in routes for name in stops if isinstance(name, str) and name not in halves]
    fleet = _Fleet(problem.vehicles)
    named = [fleet.take(vehicle) for vehicle, _ in routes]
    found, seen, surplus = [], set[str](), 0
    for (_, stops), own in zip(routes, named, strict=True):
        visits = Counter(stops)
        whole = {
            name for name in stops if isinstance(name, str) and name not in seen and visits[name] == halves.get(name)
        }
        if not whole:
            continue
        if (taken := own or fleet.take_any()) is None:
            surplus += 1
            continue
        seen |= whole
        name, vehicle = taken
        kept = [each for each in stops if isinstance(each, Reload) or each in whole]
        found.append({"vehicle": name, "stops": _with_reloads(kept, vehicle)})
    warnings = ["its routes are the warm start; the search may change them"]
    if strays:
        warnings.append(f"{len(set(strays))} of its stops, such as {quoted(strays[0])}, are not among the orders")
    if surplus:
        warnings.append(f"{surplus} of its routes have no vehicle, so their orders are planned anew")
    return found, warnings


def _with_reloads(stops: list[str | Reload], vehicle: Vehicle) -> list[str | Json]:
    """A reload lies between two orders, at a depot where the vehicle may have one."""
    hubs = vehicle.reload_depots or [vehicle.depot]
    found: list[str | Json] = []
    for before, stop in zip([None, *stops], stops, strict=False):
        if isinstance(stop, Reload):
            continue
        if found and isinstance(before, Reload):
            depot = next(each for each in (before.depot, vehicle.depot, hubs[0]) if each in hubs)
            found.append({"type": "reload", "id": depot})
        found.append(stop)
    return found


class _Fleet:
    """Hands out each vehicle once."""

    def __init__(self, vehicles: list[Vehicle]) -> None:
        self.entries = {vehicle.id: vehicle for vehicle in vehicles}
        self.taken: dict[str, set[int]] = {vehicle.id: set() for vehicle in vehicles}

    def take(self, name: str) -> tuple[str, Vehicle] | None:
        entry, number = split_vehicle_name(name)
        return self._take(self.entries[entry], number or 1) if entry in self.entries else None

    def take_any(self) -> tuple[str, Vehicle] | None:
        for entry, taken in self.taken.items():
            number = min(set(range(1, len(taken) + 2)) - taken)
            if found := self._take(self.entries[entry], number):
                return found
        return None

    def _take(self, vehicle: Vehicle, number: int) -> tuple[str, Vehicle] | None:
        if number in self.taken[vehicle.id] or number > (vehicle.count or number):
            return None
        self.taken[vehicle.id].add(number)
        return vehicle.name(number), vehicle
