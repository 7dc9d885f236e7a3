"""What a plan's routes do not show: its depots, its fleet, and its orders' windows, loads and pins, as they are now."""

import json

from msgspec.structs import replace
from redis import Redis

from antroute.formats.plans.terms import speeds_of
from antroute.live import goods_places
from antroute.model import UNNAMED
from antroute.planning import PlanState
from antroute.planning.description import Describer
from antroute.store import plans


def read_outline(client: Redis, tenant: str, plan_id: str) -> bytes | None:
    """None if there is no such plan."""
    snapshot = plans.read(client, tenant, plan_id)
    return None if snapshot is None else _outline(PlanState.from_parts(snapshot.parts))


def _outline(state: PlanState) -> bytes:
    """JSON. Records are as in a problem; orders lack their metadata, which the plan has."""
    head, describer, places = state.head, Describer(state.head.timebase, state.depots), goods_places(state)
    orders = [
        describer.order(replace(order, metadata=None)) | ({"goods_at": places[key]} if key in places else {})
        for key, order in {order.id: (key, order) for key, order in sorted(state.orders.items())}.values()
    ]
    singles = [describer.vehicle(vehicle) | {"id": name, "count": 1} for name, vehicle in state.singles.items()]
    found = {
        "version": head.version,
        "travel": state.travel_map.travel["type"],
        "speeds": speeds_of(state.travel_map.travel),
        "tracking": "reports" if head.settings.by_reports else "clock",
        "dispatch": head.settings.dispatch,
        "start": head.timebase.show(0),
        "load_names": [name for name in head.load_names if name != UNNAMED],
        "depots": list(map(describer.depot, state.depots)),
        "vehicles": [*map(describer.vehicle, state.fleet.values()), *singles],
        "customers": [order for order in orders if "location" in order],
        "shipments": [order for order in orders if "location" not in order],
        "pinned": [state.orders[key].id for key in head.pins],
        "out_of_service": [name for name in head.out_of_service if head.is_broken(name)],
    }
    return json.dumps(found, separators=(",", ":")).encode()
