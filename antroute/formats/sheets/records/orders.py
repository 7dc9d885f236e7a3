"""The records of an order list as what they are: customers, shipments, and sometimes the depot."""

import math
from collections import defaultdict
from dataclasses import replace

from antroute.formats.contacts import contact_parts
from antroute.formats.sheets.headers.columns import BY_VEHICLE
from antroute.formats.sheets.headers.table import LOADS, Table
from antroute.formats.sheets.records.rows import Record
from antroute.formats.source import Json, Unreadable
from antroute.model import amounts
from antroute.model.errors import quoted

STAYS = (*BY_VEHICLE, *BY_VEHICLE.values())
VISIT = ("location", *STAYS, "time_windows")
SAME_PLACE = 0.0005  # degrees: about 50 m


def take_depots(table: Table, rows: list[Record], given: list[Record]) -> tuple[list[Record], list[Record]]:
    """The orders and the depots. Lists often begin with the depot; one that was given has the last word."""
    orders, depots = [], list(given)
    for record in rows:
        fields, row = record.fields, table.grid.row(record.row)
        is_flagged = fields.pop("is_depot", False)
        if not (is_flagged or fields.get("type") == "depot" or fields["id"].casefold() == "depot"):
            orders.append(record)
            continue
        if "location" not in fields:
            raise Unreadable(f"{record.place('location')}: is empty")
        twin = next((each for each in given if _same_place(each.fields["location"], fields["location"])), None)
        has_load = any(any(amounts(fields.get(name)).values()) for name in LOADS)
        if not given or (twin and twin.table is None and (is_flagged or not has_load)):
            table.warn(f"{row} was taken as a depot, with its location and its first time window")
            own = {"id": fields["id"], "location": fields["location"]}
            own |= {"time_window": fields["time_windows"][0]} if "time_windows" in fields else {}
            own |= {"metadata": fields["metadata"]} if "metadata" in fields else {}
            depots = [each for each in depots if each is not twin] + [replace(record, fields=own)]
        elif is_flagged or (twin and not has_load):
            table.warn(f"{row} is a depot, and was not read since another was given")
        else:
            table.warn(f"{row} looks like a depot, but is planned as an order since a depot was given")
            orders.append(record)
    return orders, depots


def _same_place(one: Json, other: Json) -> bool:
    return one.keys() == other.keys() and math.dist([one[k] for k in one], [other[k] for k in one]) < SAME_PLACE


def split_orders(table: Table, rows: list[Record], load: str) -> tuple[list[Record], list[Record]]:
    """The customers and the shipments. `load` is what a plain quantity is, where a row's type does not say."""
    kinds = {id(record): _kind(record.fields) for record in rows}
    groups: dict[tuple[bool, str], list[Record]] = defaultdict(list)
    for record in rows:
        name = record.fields.pop("shipment", None)
        if kinds[id(record)] and record.origin is None:
            groups[name is not None, name or record.fields["id"]].append(record)
    shipments, paired = [], set()
    for (is_named, name), group in groups.items():
        pickups, deliveries = ([each for each in group if kinds[id(each)] == kind] for kind in ("pickup", "delivery"))
        if len(pickups) == len(deliveries) == 1:
            # One id for a delivery and a collection at one place is a mistake, which is reported as that.
            if is_named or pickups[0].fields.get("location") != deliveries[0].fields.get("location"):
                shipments.append(_of_two_rows(name, pickups[0], deliveries[0]))
                paired |= set(map(id, group))
        elif is_named and pickups and deliveries:
            found = f"has {len(pickups)} pickups and {len(deliveries)} deliveries, but needs one of each"
            raise Unreadable(f"{group[-1].place('shipment')}: the shipment {quoted(name)} {found}")
        elif is_named and pickups:
            table.warn(f"{table.grid.row(pickups[0].row)} has no delivery of its shipment, so it goes to the depot")
    if shipments and not table.grid.meanings:
        table.warn(
            f"a pickup and a delivery that belong together are one shipment, as {quoted(shipments[0].fields['id'])} is"
        )
    customers = []
    for record in rows:
        if id(record) in paired:
            continue
        kind = kinds[id(record)]
        if record.origin and "location" in record.origin:
            if "location" in record.fields:
                shipments.append(_of_one_row(table, record, record.origin))
                continue
            record.fields, kind = _without(record.fields, VISIT) | record.origin, "pickup"
        if "quantity" in record.fields:
            _direct(record.fields, "pickup" if kind == "pickup" else "delivery" if kind and load == "pickup" else load)
        customers.append(record)
    _drop(table, customers, "max_ride_time", "shipments")
    _drop(table, shipments, "rank", "orders with one stop")
    return customers, sorted(shipments, key=lambda record: record.row)


def _drop(table: Table, records: list[Record], field: str, owners: str) -> None:
    if found := [record for record in records if record.fields.pop(field, None)]:
        rows = table.grid.row(found[0].row) + (f" and {len(found) - 1} more" if found[1:] else "")
        for column in table.of(field):
            table.note(column, f"is only for {owners}, so it has no effect in {rows}")


def _kind(fields: Json) -> str | None:
    kind, is_pickup = fields.pop("type", None), fields.pop("is_pickup", None)
    if kind in ("pickup", "delivery"):
        return kind
    return None if is_pickup is None else "pickup" if is_pickup else "delivery"


def _direct(fields: Json, field: str) -> None:
    quantity = fields.pop("quantity")
    fields[field] = fields.get(field, {}) | quantity if isinstance(quantity, dict) else quantity


def _without(fields: Json, names: tuple[str, ...]) -> Json:
    return {name: value for name, value in fields.items() if name not in names}


def _visit(fields: Json) -> Json:
    return {name: fields[name] for name in VISIT if name in fields}


def _quantity(*records: Record) -> Json:
    """Under whichever name, and on either row. Some lists count what is unloaded as negative."""
    found = []
    for each in (record.fields[name] for record in records for name in LOADS if name in record.fields):
        is_unloaded = len(records) > 1 and not isinstance(each, dict)
        found += [abs(each) if is_unloaded else each] if any(amounts(each).values()) else []
    if any(each != found[0] for each in found):
        raise Unreadable(f"{records[-1].place('quantity')}: a shipment has one quantity, but here are two")
    return {"quantity": found[0]} if found else {}


def _of_one_row(table: Table, record: Record, origin: Json) -> Record:
    fields = _without(record.fields, VISIT + LOADS) | _quantity(record)
    shared = [name for name in STAYS if not any(meaning.half for _, meaning in table.known(name))]
    service = {name: record.fields[name] for name in shared if name in record.fields}
    if metadata := fields.get("metadata"):  # a plain address belongs to the plain coordinates
        plain = {key for key, part in contact_parts(metadata).items() if part == ("", "address")}
        is_exported = bool(table.grid.meanings)
        fields["metadata"] = {f"delivery_{k}" if k in plain and not is_exported else k: v for k, v in metadata.items()}
    return replace(record, fields=fields | {"pickup": service | origin, "delivery": _visit(record.fields)})


def _of_two_rows(name: str, pickup: Record, delivery: Record) -> Record:
    halves = {"pickup": pickup, "delivery": delivery}
    first, second = (_without(each.fields, (*VISIT, *LOADS, "metadata")) for each in halves.values())
    fields = second | first | {"id": name} | _quantity(pickup, delivery)
    if skills := [*first.get("skills", ()), *second.get("skills", ())]:
        fields["skills"] = list(dict.fromkeys(skills))
    if rides := [each["max_ride_time"] for each in (first, second) if "max_ride_time" in each]:
        fields["max_ride_time"] = min(rides)
    labels = [each.fields.get("metadata", {}) for each in halves.values()]
    if first["id"] != second["id"]:
        labels = [own | {"id": each.fields["id"]} for own, each in zip(labels, halves.values(), strict=True)]
    shared = {key: text for key, text in labels[0].items() if labels[1].get(key) == text}
    for half, own in zip(halves, labels, strict=True):
        shared |= {f"{half}_{key}": text for key, text in own.items() if key not in shared}
    fields |= {half: _visit(each.fields) for half, each in halves.items()} | ({"metadata": shared} if shared else {})
    return replace(pickup, fields=fields, delivery_row=delivery.row)
