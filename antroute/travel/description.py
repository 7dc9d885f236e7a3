"""A travel map, written back as a problem's `travel`."""

from collections.abc import Callable
from typing import Any

from antroute.model.grid import Grid
from antroute.model.travel import MOST_PERIODS
from antroute.travel.profiles import Outline, Profile
from antroute.travel.stored_map import StoredMap


def described(stored: StoredMap, show: Callable[[float], float | str]) -> dict[str, Any]:
    def written(name: Profile, own: Outline) -> dict[str, Any]:
        fields = {key: value for key, value in own.items() if key not in ("matrices", "profiles")}
        if own.get("matrices"):  # inherited ones too, since the travel's own have its blocked cells by now
            for matrix in dict.fromkeys([*stored.travel["matrices"], *own["matrices"]]):
                fields[matrix] = Grid(getattr(stored.tables[name].table, matrix)).rows()
        if (traffic := stored.traffic.get(name)) is not None:
            fields["traffic"] = [
                {"time_window": [show(opens), show(closes)], "speed_factor": factor}
                for opens, closes, factor in traffic.periods()[-MOST_PERIODS:]  # any more than that are over
            ]
        return fields

    profiles = {name: written(name, own) for name, own in stored.travel.get("profiles", {}).items()}
    return written(None, stored.travel) | ({"profiles": profiles} if profiles else {})
