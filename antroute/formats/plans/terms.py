"""What a problem says about a plan's stops, as further columns, so that an exported plan can be read back."""

import json
from collections.abc import Mapping
from typing import Any

from antroute.formats.source import Json
from antroute.model import Customer, Depot, Route, Shipment, Stop, Vehicle
from antroute.model.fleet import split_vehicle_name

_NOT_TERMS = ("id", "location", "metadata", "depot")  # the row has them already
_HALVES = ("pickup", "delivery")


def speeds_of(travel: Mapping[str, Any]) -> dict[str, float]:
    """Of the profiles on straight lines that have their own."""
    profiles = travel.get("profiles", {}).items()
    return {name: speed for name, own in profiles if (speed := own.get("speed_kmh") or own.get("speed"))}


class Terms:
    """`problem` is JSON, of which any part may be missing. It may also have the `speeds` of its profiles."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        self.customers, self.shipments, self.vehicles, self.depots = (
            {each["id"]: each for each in problem.get(part, ())}
            for part in ("customers", "shipments", "vehicles", "depots")
        )
        self.speeds: dict[str, float] = problem.get("speeds", {})

    def order(self, stop: Stop) -> Json:
        """The fields of a stop's order; for a shipment, with those of that half."""
        if stop.type == "customer":
            return _own(self.customers.get(stop.id, {}), Customer)
        if stop.type not in _HALVES or stop.id not in self.shipments:
            return {}
        shipment = _own(self.shipments[stop.id], Shipment)
        halves = {half: shipment.pop(half) for half in _HALVES}
        return shipment | _own(halves[stop.type], Customer)

    def vehicle(self, route: Route) -> Json:
        return self.vehicles.get(split_vehicle_name(route.vehicle)[0], {})

    def of_stop(self, route: Route, stop: Stop) -> Json:
        if stop.type not in ("start", "reload", "end"):
            return _cells(self.order(stop))
        depot = _own(self.depots.get(stop.id, {}), Depot)
        found = {f"depot.{name}": _json(value) for name, value in depot.items()}
        if stop.type == "start" and (entry := self.vehicle(route)):
            own: Json = _own(entry, Vehicle) | {
                name: None for name in ("count", "max_trips") if entry.get(name, 1) is None
            }
            own |= {"speed": self.speeds[own["profile"]]} if own.get("profile") in self.speeds else {}
            own |= {"metadata": route.metadata} if route.metadata else {}
            if any(not rest.keys() & {"time_window", "time_windows"} for rest in own.get("breaks", ())):
                del own["breaks"]
            found |= {f"vehicle.{name}": _json(value) for name, value in own.items()}
        return found

    def of_unassigned(self, order_id: str) -> Json:
        if customer := self.customers.get(order_id):
            return _place(customer) | _cells(_own(customer, Customer))
        if order_id not in self.shipments:
            return {}
        shipment = _own(self.shipments[order_id], Shipment)
        pickup, delivery = (_place(half) | _cells(_own(half, Customer)) for half in map(shipment.pop, _HALVES))
        return delivery | _cells(shipment) | {f"pickup_{name}": value for name, value in pickup.items()}


def _own(record: Json, model: type[Customer | Shipment | Vehicle | Depot]) -> Json:
    return {
        name: value
        for name, value in record.items()
        if name in model.model_fields
        and name not in _NOT_TERMS
        and value is not None
        and value != model.model_fields[name].get_default(call_default_factory=True)
    }


def _place(visit: Json) -> Json:
    return {name: value for name, value in visit["location"].items() if value is not None}


def _json(value: object) -> object:
    return value if isinstance(value, str | int | float) else json.dumps(value, ensure_ascii=False)


def _cells(fields: Json) -> Json:
    """As an order list has them."""
    cells: Json = {}
    for name, value in fields.items():
        if name == "time_windows":
            cells[name] = "; ".join(" - ".join(map(_time, window)) for window in value)
        elif isinstance(value, dict):
            cells |= {f"{name}.{key}": item for key, item in value.items()}
        else:
            cells[name] = ", ".join(value) if isinstance(value, list | tuple) else value
    return cells


def _time(time: float | str) -> str:
    return time if isinstance(time, str) else f"{time:.15g}"
