"""Vehicles whose `profile` the travel does not have."""

from collections.abc import Collection, Iterator

from antroute.model.checking import walk
from antroute.model.errors import Fault, fault, quoted, suggestion


def unknown_profiles(body: walk.Body, names: Collection[str], has_default: bool = True) -> Iterator[Fault]:
    """Not for OSRM, where only the operator knows which names there are."""
    offered = f"'travel' has {', '.join(map(quoted, names)) or 'no profiles'}"
    for path, vehicle in walk.vehicles(body):
        if (name := vehicle.profile) is None and not has_default:
            message = f"is required, since the travel has no matrix of its own; {offered}"
            yield fault((*path, "profile"), message, vehicle.id)
        elif name is not None and name not in names:
            hint = suggestion(name, names) or f"; {offered}"
            yield fault((*path, "profile"), f"unknown profile {quoted(name)}{hint}", vehicle.id)
