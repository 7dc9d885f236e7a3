"""Faults that lie between records.

A body may be a salvaged one, in which any refused value is None, even a required one.
"""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from itertools import chain
from typing import Protocol

from antroute.model.change import Change
from antroute.model.checking import walk
from antroute.model.checking.walk import Body
from antroute.model.clock import FORM_NAMES, Form, form_of
from antroute.model.errors import Fault, Path, fault, quoted, suggestion
from antroute.model.fleet import Vehicle, split_vehicle_name
from antroute.model.location import Location
from antroute.model.values import UNNAMED

LOCATION_KINDS = {"lat": "'lat' and 'lon'", "x": "'x' and 'y'", "index": "an 'index'"}


class Counted(Protocol):
    @property
    def count(self) -> int | None: ...


def duplicate_ids(records: Iterable[tuple[Path, object]], kind: str, taken: Container[str] = ()) -> Iterator[Fault]:
    first: dict[str, Path] = {}
    for path, record in records:
        if (key := getattr(record, "id", None)) is None:
            continue
        if key in taken:
            yield fault((*path, "id"), f"the plan already has {kind} with the id {quoted(key)}", key)
        elif first.setdefault(key, path) is not path:
            yield fault((*path, "id"), f"duplicate id: {fault(first[key], '').pointer} is also {quoted(key)}", key)


def vehicle_faults(body: Body) -> Iterator[Fault]:
    for path, vehicle in walk.vehicles(body):
        if vehicle.end_depot is not None and vehicle.end in ("open", "any_depot"):
            yield fault((*path, "end_depot"), f"needs 'end' to be 'depot', not {vehicle.end!r}", vehicle.id)
        breaks = (((*path, "breaks", position), rest) for position, rest in enumerate(vehicle.breaks))
        yield from (found.model_copy(update={"id": vehicle.id}) for found in duplicate_ids(breaks, "a break"))


def unknown_depots(body: Body, depots: Collection[str]) -> Iterator[Fault]:
    for path, vehicle in walk.vehicles(body):
        named: list[tuple[Path, str | None]] = [(("depot",), vehicle.depot), (("end_depot",), vehicle.end_depot)]
        named += [(("reload_depots", at), depot) for at, depot in enumerate(vehicle.reload_depots or ())]
        for field, depot in named:
            if depot is not None and depot not in depots:
                yield fault((*path, *field), f"unknown depot {quoted(depot)}{suggestion(depot, depots)}", vehicle.id)


def unknown_vehicle(name: str, fleet: Mapping[str, Counted], single: bool = False) -> str | None:
    """What is wrong with the name of one vehicle (`van#2`) or, unless `single`, of an entry (`van`), if anything."""
    entry, number = split_vehicle_name(name)
    if entry not in fleet:
        return f"unknown vehicle {quoted(name)}{suggestion(entry, fleet)}"
    count = fleet[entry].count
    if number is not None and count == 1:
        return f"unknown vehicle {quoted(name)}; there is only one, called {quoted(entry)}"
    if number is not None and count is not None and number > count:
        return f"unknown vehicle {quoted(name)}; the 'count' of {quoted(entry)} is {count}"
    if number is None and single and count != 1:
        return f"{quoted(name)} is several vehicles; name one, such as {quoted(name + '#1')}"
    return None


def unknown_vehicles_of_orders(body: Body, fleet: Mapping[str, Vehicle]) -> Iterator[Fault]:
    for path, order in walk.orders(body):
        for position, name in enumerate(order.allowed_vehicles or ()):
            if name is not None and (message := unknown_vehicle(name, fleet)):
                yield fault((*path, "allowed_vehicles", position), message, order.id)
    for path, record, visit in walk.visits(body):
        for field in ("service_duration_by_vehicle", "setup_duration_by_vehicle"):
            for name in getattr(visit, field, None) or ():
                if name not in fleet:
                    hint = "; name an entry, not one of its vehicles" if "#" in name else suggestion(name, fleet)
                    yield fault((*path, field, name), f"unknown vehicle {quoted(name)}{hint}", record)


def mixed_times(body: Body, form: Form | None = None) -> Iterator[Fault]:
    """Times that lack the given form, or else the form that most of them have."""
    forms = Counter(form_of(time) for _, _, time in walk.times(body))
    if not forms:
        return
    form = form or forms.most_common(1)[0][0]
    if set(forms) == {form}:
        return
    for path, record, time in walk.times(body):
        if form_of(time) != form:
            message = f"is {FORM_NAMES[form_of(time)]}, but must be {FORM_NAMES[form]} like the plan's other times"
            yield fault(path, f"{message}: one form of time per problem", record)


def wrong_locations(body: Body, kind: str, why: str, size: int | None = None) -> Iterator[Fault]:
    """Locations that lack the field `kind`, or that lie outside a matrix of `size`."""
    for path, record, location in walk.locations(body):
        if location is not None and (
            found := location_fault(path, record, location, kind, why, size, isinstance(body, Change))
        ):
            yield found


def location_fault(
    path: Path, record: str, location: Location, kind: str, why: str, size: int | None, live: bool
) -> Fault | None:
    if getattr(location, kind) is None:
        return fault(path, f"needs {LOCATION_KINDS[kind]}, {why}", record)
    if location.index is not None and kind != "index":
        return fault((*path, "index"), "needs 'travel' of type 'matrix'", record)
    if location.index is not None and size is not None and location.index >= size:
        hint = "; add it with 'matrix_extension'" if live else ""
        message = f"index {location.index} is outside the matrix, whose indices are 0 to {size - 1}{hint}"
        return fault((*path, "index"), message, record)
    return None


def _names(quantity: float | dict[str, float]) -> Collection[str]:
    return quantity.keys() if isinstance(quantity, dict) else (UNNAMED,)


def quantity_faults(body: Body, fleet: Iterable[Vehicle], in_use: Collection[str] = ()) -> Iterator[Fault]:
    """Plain numbers beside named amounts, and names that no vehicle has. `in_use` are a live plan's names so far."""
    carried = dict.fromkeys(name for each in fleet if each.capacity is not None for name in _names(each.capacity))
    known = dict.fromkeys(chain(in_use, carried))
    named = next(iter(known)) != UNNAMED if known else None
    holders: Iterable[tuple[Path, walk.Depot | Vehicle]] = chain(walk.vehicles(body), walk.depots(body))
    capacities = (((*path, "capacity"), each.id, each.capacity) for path, each in holders if each.capacity is not None)
    for path, record, quantity in chain(capacities, walk.loads(body)):
        if not quantity and path[-1] != "capacity":
            continue  # nothing is nothing in either form
        if named is None:
            named = isinstance(quantity, dict)
        if not isinstance(quantity, dict):
            if named:
                example = f', such as {{"{next(iter(known), "kg")[:60]}": {quantity:g}}}'
                yield fault(path, f"must be named amounts like the other quantities{example}", record)
        elif not named:
            yield fault(path, "must be a plain number like the other quantities, or all must be named", record)
        elif not quantity:
            yield fault(path, "names no amount; leave it out for no limit", record)
        elif carried:
            for name in quantity:
                if name not in known:
                    message = f"no vehicle has a capacity for {quoted(name)}{suggestion(name, known)}"
                    yield fault((*path, name), message, record)
