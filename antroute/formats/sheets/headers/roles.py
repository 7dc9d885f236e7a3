"""The roles that people can give to columns, as in `--column 'Gewicht=delivery_kg'`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from antroute.formats.names import words
from antroute.formats.sheets.headers import columns
from antroute.formats.sheets.headers.columns import BY_VEHICLE, GIVEN, OF_A_VISIT, SCALED, Meaning
from antroute.formats.sheets.vocabulary import VOCABULARY, Holds
from antroute.formats.source import Unreadable
from antroute.model.errors import quoted, suggestion

_TIME_UNITS = {"s": 1, "min": 60, "h": 3600}
_UNITS: dict[str, dict[str, int] | dict[str, float]] = {
    "duration": _TIME_UNITS,
    "time": _TIME_UNITS,
    "windows": _TIME_UNITS,
    "distance": {"m": 1, "km": 1000, "mi": 1609.344},
}
_USUAL_AMOUNTS = ("kg", "lb", "m3", "pallets", "parcels")
_CONTACT = ("name", "address", "phone", "notes")
_LABELS = {
    "id": "Id",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Latitude, longitude",
    "lon_lat": "Longitude, latitude",
    "quantity": "Load, by the order's type",
    "demand": "Shared stock",
    "pickup": "Collection",
    "type": "Type: pickup, delivery or depot",
    "is_pickup": "Is a collection: yes or no",
    "is_depot": "Is the depot: yes or no",
    "shipment": "Shipment: pairs two rows",
    "service_duration": "Time at the stop",
    "setup_duration": "Set-up, once for a place",
    "service_duration_by_vehicle": "One vehicle's time at the stop",
    "setup_duration_by_vehicle": "One vehicle's set-up",
    "max_ride_time": "Longest ride of a shipment",
    "rank": "Rank: lower ones are visited first",
    "speed": "Speed (km/h)",
    "metadata": "Keep, with no effect",
    "ignore": "Leave out",
}
_GROUPS = {"coordinate": "Place", "point": "Place", "quantity": "Load", "label": "For the driver"}
_GROUPS |= dict.fromkeys(("time", "windows", "duration"), "Time")


@dataclass(frozen=True)
class Choice:
    """One `--column`."""

    header: str
    holds: str  # the table that it is for, or "" for whichever has the header
    role: str

    @classmethod
    def parse(cls, text: str) -> "Choice":
        header, _, role = (part.strip() for part in text.rpartition("="))
        if not header or not role:
            raise Unreadable(f"--column: write it as HEADER=ROLE, such as 'Gewicht=delivery_kg', not {quoted(text)}")
        holds, _, rest = role.partition(".")
        return cls(header, holds, rest) if holds in VOCABULARY else cls(header, "", role)


def role_of(meaning: Meaning) -> str:
    """The inverse of `meaning_of`."""
    for role, each in SCALED.items():
        if meaning.kind == "number" and (each.field, each.scale) == (meaning.field, meaning.scale):
            return role
    unit = next((name for name, scale in _UNITS.get(meaning.kind, {}).items() if scale == meaning.scale), "")
    if meaning.field in BY_VEHICLE.values():
        return "_".join(filter(None, (meaning.half, meaning.field, unit))) + (meaning.amount and f".{meaning.amount}")
    return "_".join(filter(None, (meaning.half, meaning.field, "hhmm" if meaning.is_clock else unit, meaning.amount)))


@cache
def _usual(holds: Holds) -> dict[str, Meaning]:
    plain = [Meaning(field, kind) for field, (kind, _, _) in VOCABULARY[holds].items()]
    found = []
    for each in plain:
        found += [each, *(replace(each, scale=scale) for scale in _UNITS.get(each.kind, {}).values())]
        found += [replace(each, is_clock=True)] if each.kind in ("time", "windows") else []
        found += [replace(each, amount=amount) for amount in _USUAL_AMOUNTS if each.kind == "quantity"]
    found += [each for each in SCALED.values() if holds == "vehicles"]
    found += [Meaning(name, "label", key=name) for name in _CONTACT]
    for half in ("pickup", "delivery") if holds == "orders" else ():
        found += [replace(each, half=half) for each in found if each.field in OF_A_VISIT and not each.half]
        found += [Meaning(name, "label", half=half, key=f"{half}_{name}") for name in _CONTACT]
    return {role_of(each): each for each in (*found, Meaning("metadata", "label"), Meaning("ignore", "ignored"))}


def meaning_of(role: str, holds: Holds) -> Meaning | None:
    """A role is one that is offered, a load with any amount, or any header that is known."""
    parts = words(role)
    found = _usual(holds).get("_".join(parts))
    if found is None:
        by_name = columns.meanings(role, holds, frozenset({"_".join(parts[1:])}))
        found = min(by_name, key=lambda each: each.kind == "quantity", default=None)
    return found and replace(found, rank=GIVEN, is_vague=False)


def unknown_role(role: str, holds: Holds) -> str:
    hint = suggestion(role, [*VOCABULARY[holds], *_CONTACT, "metadata", "ignore"])
    return f"{quoted(role)} is no role of the {holds}" + (hint or f"; some are {', '.join(VOCABULARY[holds])}")


def offered(holds: Holds, present: Iterable[Meaning], carried: Iterable[str]) -> list[dict[str, str]]:
    """What a form lists: the usual roles, those in use, and loads for what the vehicles carry."""
    usual = [each for each in _usual(holds).values() if _is_common(each)]
    loads = [each for each in usual if each.kind == "quantity" and not each.amount]
    further = [replace(each, amount=amount) for amount in carried for each in loads]
    found = {role_of(each): each for each in (*usual, *further, *present)}
    return [{"role": role, "label": _label(each, role), "group": _group(each)} for role, each in found.items()]


def _is_common(meaning: Meaning) -> bool:
    if meaning.kind in ("time", "windows"):
        is_plain = meaning.scale is None and not meaning.is_clock
        return meaning.half != "delivery" and (
            is_plain or (meaning.field in ("earliest", "latest") and not meaning.half)
        )
    return meaning.half != "delivery" or meaning.kind == "label"


def _label(meaning: Meaning, role: str) -> str:
    if role in SCALED:
        return role.replace("_", " ").capitalize()
    name = _LABELS.get(meaning.field) or meaning.field.replace("_", " ").capitalize()
    detail = role.removeprefix(f"{meaning.half}_" if meaning.half else "").removeprefix(meaning.field).strip("_.")
    name = f"{meaning.half.capitalize()}: {name.lower()}" if meaning.half else name
    return f"{name} ({'hh.mm' if detail == 'hhmm' else detail})" if detail else name


def _group(meaning: Meaning) -> str:
    if meaning.half:
        return "Shipment"
    return "Other" if meaning.field == "metadata" else _GROUPS.get(meaning.kind, "Other")
