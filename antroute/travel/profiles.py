"""What each of a travel's profiles has of its own, and what it inherits."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from antroute.model import EuclideanTravel, HaversineTravel, MatrixTravel, Problem
from antroute.model.travel import MATRICES

Profile = str | None  # a vehicle's; None for the travel's own fields
Outline = Mapping[str, Any]  # a travel as JSON, without its traffic and with only the names of its matrices


def outline_of(problem: Problem) -> dict[str, Any]:
    travel = problem.travel or (EuclideanTravel() if problem.depots[0].location.lat is None else HaversineTravel())

    def own(fields: BaseModel) -> dict[str, Any]:
        written = fields.model_dump(exclude={"profiles", "traffic", *MATRICES})
        return written | ({"matrices": matrices_of(fields)} if isinstance(travel, MatrixTravel) else {})

    profiles = {name: own(profile) for name, profile in travel.profiles.items()}
    return own(travel) | ({"profiles": profiles} if profiles else {})


def matrices_of(fields: BaseModel) -> list[str]:
    return [name for name in MATRICES if getattr(fields, name) is not None]


def fields_of(travel: Outline, profile: Profile) -> dict[str, Any]:
    """Its own fields, laid over the travel's."""
    named = {"profile": profile} if travel["type"] == "osrm" and profile is not None else {}
    return {**travel, **named, **travel.get("profiles", {}).get(profile, {})}


def table_of(travel: Outline, profile: Profile) -> str | None:
    """The name of its table: the profile that gave the matrices, or the OSRM server. None for the travel's own."""
    if travel["type"] == "osrm":
        server: str = fields_of(travel, profile)["profile"]
        return None if server == travel["profile"] else server
    return profile if travel.get("profiles", {}).get(profile, {}).get("matrices") else None


def matrices_by_table(travel: Outline) -> dict[str | None, list[str]]:
    """The matrices that the travel itself gave, and those of each profile that gave any."""
    holders = {None: travel, **travel.get("profiles", {})}
    return {name: list(fields["matrices"]) for name, fields in holders.items() if fields["matrices"]}
