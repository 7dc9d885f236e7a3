"""The vehicles of a VRPLIB instance."""

from collections import Counter

from antroute.formats.instances.lines import Keywords, count, given
from antroute.formats.source import Json, Unreadable

NUMBERS = {
    "CAPACITY_SECTION": "capacity",
    "VEHICLES_FIXED_COST_SECTION": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "cost_per_distance",
    "VEHICLES_DEPOT_SECTION": "depot",
    "VEHICLES_MAX_DURATION_SECTION": "max_duration",
    "VEHICLES_MAX_DISTANCE_SECTION": "max_distance",
    "VEHICLES_MAX_RELOADS_SECTION": "reloads",
}
LISTS = {"VEHICLES_RELOAD_DEPOT_SECTION": "reload_depots", "VEHICLES_ALLOWED_CLIENTS_SECTION": "customers"}


def read_fleet(
    file: Keywords, depots: dict[float, str], windows: dict[float, list[float]], usual_size: int | None
) -> tuple[list[Json], dict[str, set[float]]]:
    """One entry for each kind of vehicle, and the nodes that each entry may serve, if the file restricts that."""
    size = file.required("VEHICLES") if "VEHICLES" in file.header else usual_size
    shared = given(
        capacity=file.optional("CAPACITY"),
        # DISTANCE limits travel plus service, as in the instances that use it.
        max_duration=file.optional("DISTANCE") or file.optional("VEHICLES_MAX_DURATION"),
        max_distance=file.optional("VEHICLES_MAX_DISTANCE"),
        fixed_cost=file.optional("VEHICLES_FIXED_COST"),
        cost_per_distance=file.optional("VEHICLES_UNIT_DISTANCE_COST"),
        reloads=file.optional("VEHICLES_MAX_RELOADS"),
    )
    numbers = range(1, count(size or 0, "VEHICLES") + 1)
    columns = {field: table for name, field in NUMBERS.items() if (table := file.table(name, field, numbers))}
    columns |= {field: table for name, field in LISTS.items() if (table := file.table(name, None, numbers))}
    if len(depots) > 1 and not columns.keys() & {"depot", "reload_depots"}:  # or else the first is everyone's
        raise Unreadable("several depots need a VEHICLES_DEPOT_SECTION")
    kinds = Counter(tuple(table[k] for table in columns.values()) for k in numbers) if columns else {(): size}
    fleet, admitted = [], {}
    for position, (kind, many) in enumerate(sorted(kinds.items()), start=1):
        own = shared | dict(zip(columns, kind, strict=True))
        name = "vehicle" if len(kinds) == 1 else f"vehicle-{position}"
        home = own.pop("depot", next(iter(depots)))
        if home not in depots:
            raise Unreadable(f"VEHICLES_DEPOT_SECTION names {home}, which is not a depot")
        if "customers" in own:
            admitted[name] = set(own.pop("customers"))
        reloads, hubs = own.pop("reloads", None), own.pop("reload_depots", ())
        if strays := [hub for hub in hubs if hub not in depots]:
            raise Unreadable(f"VEHICLES_RELOAD_DEPOT_SECTION names {strays[0]}, which is not a depot")
        if set(hubs) - {home}:
            own["reload_depots"] = [depots[hub] for hub in dict.fromkeys(hubs)]
        if hubs:
            own["max_trips"] = None if reloads is None else reloads + 1
        fleet.append({"id": name, "depot": depots[home], "count": many} | own | given(shift=windows.get(home)))
    return fleet, admitted
