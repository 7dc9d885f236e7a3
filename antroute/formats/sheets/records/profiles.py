"""The travel of a fleet whose vehicles have profiles."""

from collections.abc import Callable

from antroute.formats.sheets.records.rows import Record
from antroute.formats.source import Json, ReadOptions, Unreadable
from antroute.model.errors import quoted


def travel_of(vehicles: list[Record], options: ReadOptions, on_globe: bool, warn: Callable[[str], None]) -> Json | None:
    """Takes the speeds off the vehicles. One with a speed and no profile gets a profile that is named after it."""
    speeds: dict[str, float] = {}
    for vehicle in vehicles:
        if (speed := vehicle.fields.pop("speed", None)) is None:
            continue
        if not isinstance(speed, int | float) or not 0.001 <= speed <= 1e6:
            raise Unreadable(f"{vehicle.place('speed')}: {quoted(str(speed))} is not a speed")
        name = vehicle.fields.setdefault("profile", f"speed-{speed:g}")
        if speeds.setdefault(name, speed) != speed:
            other = f"the profile {quoted(name)} has the speed {speeds[name]:g} in an earlier row"
            raise Unreadable(f"{vehicle.place('speed')}: {other}; a profile has one speed")
    named = [vehicle.fields for vehicle in vehicles if "profile" in vehicle.fields]
    if options.roads is not None:
        return {"type": "osrm", "profile": options.roads} if named and on_globe else None
    for name in dict.fromkeys(each.pop("profile") for each in named if str(each["profile"]) not in speeds):
        warn(f"the profile {quoted(name)} has neither a speed nor --roads, so it drives at the default speed")
    kind, field = ("haversine", "speed_kmh") if on_globe else ("euclidean", "speed")
    return {"type": kind, "profiles": {name: {field: speed} for name, speed in speeds.items()}} if speeds else None
