"""Columns that give one vehicle its own time at each stop, such as "Service time bike (min)"."""

from collections.abc import Iterable
from dataclasses import replace

from antroute.formats.names import words
from antroute.formats.sheets.headers import columns, evidence
from antroute.formats.sheets.headers.columns import BY_VEHICLE, Meaning
from antroute.formats.sheets.headers.table import Table
from antroute.model.errors import quoted

LONGEST_ID = 6  # words
FILLERS = {"by", "for", "with", "vehicle"}


def adopt(orders: Table, vehicle_ids: Iterable[str]) -> None:
    """It overrules a guess: "van" is also Dutch for "from"."""
    fleet = {tuple(words(name)): name for name in vehicle_ids}
    for column in orders.columns:
        known = column.meaning
        if known and known.amount and known.field in BY_VEHICLE.values():
            name = known.amount if known.amount in fleet.values() else fleet.get(tuple(words(known.amount)))
            column.meaning = replace(known, amount=name or known.amount)
        elif column.sample and (known is None or known.rank >= columns.HINT):
            found = _meaning(words(column.name), fleet)
            if found and all(evidence.is_blank(c, found) or evidence.is_a_stay(c) for c in column.sample):
                column.meaning = found
                orders.note(column, f"was read as {quoted(found.field)}, for {quoted(found.amount)}")


def _meaning(parts: list[str], fleet: dict[tuple[str, ...], str]) -> Meaning | None:
    for length in range(min(LONGEST_ID, len(parts) - 1), 0, -1):
        for at in range(len(parts) - length + 1):
            own = tuple(parts[at : at + length])
            if own not in fleet or "".join(own).isdigit():  # "Service time 2" may be anything
                continue
            rest = " ".join(word for word in parts[:at] + parts[at + length :] if word not in FILLERS)
            for each in columns.meanings(rest, "orders"):
                if each.field in BY_VEHICLE:
                    return replace(each, field=BY_VEHICLE[each.field], amount=fleet[own], rank=1, is_vague=False)
    return None
