"""What the name of a column can mean."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from antroute.formats.contacts import contact_parts
from antroute.formats.names import ENDS, HALVES, LONGEST_NAME, words
from antroute.formats.sheets import vocabulary as known
from antroute.formats.sheets.grid import MOST_COLUMNS, Cell
from antroute.formats.sheets.vocabulary import AMOUNTS, METRES_IN, SECONDS_IN, VOCABULARY, Holds, Kind

# The ranks of a name. 0 is the field's own, and its other names follow in order.
GIVEN = -1  # the user said so
LAST = 99  # it was taken apart, as "Customer latitude" is
HINT = 100  # and above: it counts only if the cells agree

UNITS: dict[Kind, dict[str, int] | dict[str, float]] = {
    "duration": SECONDS_IN,
    "time": SECONDS_IN,
    "windows": SECONDS_IN,
    "distance": METRES_IN,
}
OF_A_PLACE: tuple[Kind, ...] = ("coordinate", "point")
BY_VEHICLE = {name: f"{name}_by_vehicle" for name in ("service_duration", "setup_duration")}
OF_A_VISIT = ("lat", "lon", "x", "y", "lat_lon", "lon_lat", "earliest", "latest", "time_windows", *BY_VEHICLE)


@dataclass(frozen=True)
class Meaning:
    field: str
    kind: Kind
    rank: int = 0
    scale: float | None = None  # of the unit that the name states
    amount: str = ""  # what a quantity counts, the number of a further window, or whose own time it is
    half: str = ""  # of a shipment: "pickup" or "delivery"
    is_vague: bool = False  # the name has other everyday meanings
    is_clock: bool = False  # 9.30 and 930 are half past nine
    key: str | None = None  # in the record: a label's metadata key, or the capacity's name for an amount


SCALED = {  # vehicles' columns whose unit is inside the name
    "cost_per_km": Meaning("cost_per_distance", "number", scale=1 / 1000),
    "cost_per_mile": Meaning("cost_per_distance", "number", scale=1 / METRES_IN["mi"]),
    "cost_per_hour": Meaning("cost_per_duration", "number", scale=1 / 3600),
    "overtime_cost_per_hour": Meaning("overtime_cost", "number", scale=1 / 3600),
    "speed_mph": Meaning("speed", "number", HINT, scale=METRES_IN["mi"] / 1000),
    "max_hours": Meaning("max_duration", "duration", scale=3600),
    "max_km": Meaning("max_distance", "distance", scale=1000),
}


def _index(holds: Holds) -> dict[str, list[Meaning]]:
    index = defaultdict(list, {name.replace("_", ""): [each] for name, each in SCALED.items() if holds == "vehicles"})
    for field, (kind, sure, hints) in VOCABULARY[holds].items():
        for rank, name in (*enumerate([field, *sure.split()]), *enumerate(hints.split(), HINT)):
            name = name.replace("_", "")
            rank = HINT if name in known.GUARDED else rank
            index[name].append(Meaning(field, kind, rank, is_vague=name in known.VAGUE))
    return dict(index)


_NAMES = {holds: _index(holds) for holds in VOCABULARY}
_ABOUT_A_WINDOW = known.TIME_WORDS.union(*(end for pair in known.WINDOW_ENDS for end in pair))
_ABOUT_TIME = _ABOUT_A_WINDOW | known.DURATION_WORDS | known.BESIDE_TIME | {"hhmm", *SECONDS_IN}
_ABOUT_TIME |= {word for word, half in HALVES.items() if half == "delivery"}


@lru_cache(maxsize=4096)
def meanings(name: str, holds: Holds, carried: frozenset[str] = frozenset()) -> tuple[Meaning, ...]:
    """The likeliest first. `carried` names the amounts that the vehicles have a capacity for."""
    parts = words(name)
    if holds == "orders" and (own := _of_a_vehicle(name)):
        return (own,)
    found = list(_by_name(parts, holds, carried))
    if holds == "orders":
        found += _of_a_half(parts)
    if parts and "end" not in parts:  # "Customer latitude"
        last = _NAMES[holds].get(parts[-1], [])
        found += [replace(each, rank=LAST) for each in last if each.field in ("lat", "lon") and each.rank < HINT]
    return (*found, *_as_amount(parts, holds, carried), *_about_time(parts, holds))


def _of_a_vehicle(name: str) -> Meaning | None:
    """Such as "service_duration_by_vehicle_min.bike". Without an id after a dot, each cell names its vehicles."""
    head, _, vehicle = name.partition(".")
    plain, marked = re.subn(r"\bby vehicle\b", "", " ".join(words(head)))
    for each in meanings(plain, "orders") if marked else ():
        if each.field in BY_VEHICLE:
            return replace(each, field=BY_VEHICLE[each.field], amount=vehicle, rank=0, is_vague=False)
    return None


def _by_name(parts: list[str], holds: Holds, carried: frozenset[str]) -> Iterator[Meaning]:
    """A known name, perhaps followed by a unit or an amount."""
    if "".join(parts) not in known.NEED_A_UNIT:
        yield from _NAMES[holds].get("".join(parts), ())
    if parts and parts[-1] not in AMOUNTS and (numbered := re.fullmatch(r"([a-z]+)(\d)", parts[-1])):
        parts = [*parts[:-1], *numbered.groups()]
    for cut in range(min(len(parts) - 1, 4), 0, -1):
        rest = re.sub("^(in|en)_", "", "_".join(parts[cut:]))
        for stem in _NAMES[holds].get("".join(parts[:cut]), ()):
            if scale := UNITS.get(stem.kind, {}).get(rest):
                yield replace(stem, scale=scale)
            elif rest in ("deg", "degrees", "wgs84", "hh_mm", "hhmm", "hh_mm_ss", "h_mm"):  # how cells are written
                yield replace(stem, is_clock=stem.kind in ("time", "windows"))
            elif stem.kind == "quantity" and not known.NO_LOAD.intersection(parts[cut:]):
                # "demand_crates" can only be an amount, but "delivery_address" is none.
                if rest in carried or parts[cut] in known.LOAD_WORDS or parts[0] in ("demand", "capacity"):
                    yield replace(stem, amount=amount_name(rest))
                elif parts[cut] in AMOUNTS or rest.isdigit():
                    yield replace(stem, amount=amount_name(rest), rank=max(stem.rank, HINT))
                elif rest in ("qty", "quantity"):
                    yield stem


def _of_a_half(parts: list[str]) -> Iterator[Meaning]:
    """Such as "Pickup lat" and "Lat (destination)"."""
    for word, rest in ((parts[0], parts[1:]), (parts[-1], parts[:-1])) if parts[1:] else ():
        if word in HALVES or word in ENDS:
            for each in (*_by_name(rest, "orders", frozenset()), *_about_time(rest, "orders")):
                if each.kind in OF_A_PLACE or (word in HALVES and each.field in OF_A_VISIT):
                    rank = max(each.rank, LAST if each.kind in OF_A_PLACE else HINT)
                    yield replace(each, half=(HALVES | ENDS)[word], rank=rank)


def _as_amount(parts: list[str], holds: Holds, carried: frozenset[str]) -> Iterator[Meaning]:
    """Such as "Weight (kg)" and "Number of pallets"."""
    field = "quantity" if holds == "orders" else "capacity"
    own = [word for word in parts if word not in known.BESIDE_AN_AMOUNT]
    if "_".join(parts) in carried or (parts and parts[0] in known.LOAD_WORDS and not known.NO_LOAD.intersection(parts)):
        amount = "_".join(parts[:-1] if parts[1:] and parts[-1] == "capacity" else parts)
        yield Meaning(field, "quantity", LAST, amount=amount_name(amount))
    elif own and len(own[0]) > 1 and all(word in AMOUNTS for word in own):
        yield Meaning(field, "quantity", HINT, amount=own[-1])


def _about_time(parts: list[str], holds: Holds) -> Iterator[Meaning]:
    """Such as "Open from", "Lieferung bis", "Créneau 2" and "Durée visite (min)"."""
    own = set(re.findall(r"\d+|[^\d ]+", " ".join(parts).replace("hh mm", "hhmm")))
    numbers = {word for word in own if word.isdigit()}
    scale = next((SECONDS_IN[word] for word in sorted(own - known.TIME_WORDS) if word in SECONDS_IN), None)
    if own - numbers - _ABOUT_TIME or len(numbers) > 1 or (numbers and holds != "orders"):
        return
    if own & known.DURATION_WORDS:
        if holds == "orders":
            yield Meaning("service_duration", "duration", HINT, scale)
        return
    number = "".join(numbers - {"1"})
    for opening, closing in known.WINDOW_ENDS:
        if bool(own & opening) != bool(own & closing):
            yield Meaning(
                "earliest" if own & opening else "latest", "time", HINT, scale, number, is_clock="hhmm" in own
            )
            break
    if own & _ABOUT_A_WINDOW:
        yield Meaning(known.WINDOW_FIELD[holds], "windows", HINT, scale, number, is_clock="hhmm" in own)


def amount_name(name: str) -> str:
    """So that "Weight (kg)" meets "Capacity (kg)"."""
    return re.sub(r"^(weight|volume|gewicht|volumen|poids|peso)_(in_|en_)?", "", name)


def named(cells: Collection[Cell], holds: Holds) -> dict[tuple[str, str], Meaning]:
    """The likeliest meaning of each cell of a header, by field and amount."""
    found = (meanings(cell[:LONGEST_NAME], holds) for cell in cells if isinstance(cell, str))
    return {(each[0].field, each[0].amount): each[0] for each in found if each}


def likeness(cells: list[Cell], chosen: Collection[str] = ()) -> int:
    """How many fields a row names, if it is a header. `chosen` are the names that the user gave a role."""
    texts = [
        cell[:LONGEST_NAME] for cell in cells[:MOST_COLUMNS] if isinstance(cell, str) and re.search(r"[^\W\d]", cell)
    ]
    rest = [text for text in texts if name_key(text) not in chosen]
    fields = max(len(named(rest, holds)) for holds in VOCABULARY) + len(texts) - len(rest)
    return fields + bool(contact_parts(rest))


def name_key(name: str) -> str:
    """What two spellings of one header have in common."""
    return " ".join(name.split())[:LONGEST_NAME].casefold()


def near_miss(name: str, holds: Holds) -> Meaning | None:
    sure = {text: found[0] for text, found in _NAMES[holds].items() if found[0].rank < HINT}
    close = difflib.get_close_matches("".join(words(name)), sure, n=1, cutoff=0.8)
    return sure[close[0]] if close else None
