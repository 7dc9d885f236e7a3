"""Questions about a plan as it stands: where an order is, and what is still owed."""

import json

from antroute.live.situation import goods_of, reached
from antroute.live.situation.goods import has_goods
from antroute.model import OrderStatus
from antroute.planning.answers import route_of
from antroute.planning.description import Describer, Json
from antroute.planning.draft import Draft
from antroute.planning.history import described
from antroute.planning.standing import stock_of
from antroute.planning.state import PlanState
from antroute.planning.stop_answers import status_of
from antroute.records import VISITS, Evidence, entry_of
from antroute.schedule.loads import completed, trips


def goods_places(state: PlanState) -> dict[int, str]:
    """The depot or the vehicle that has the goods of each order, where they are still to be delivered."""
    draft, latest = Draft.of(state), state.world.latest
    goods = {name: goods_of(draft, name, physically=True) for name in state.routes}
    places = {
        latest(key): state.depots[trip[0].ref].id
        for route in state.routes.values()
        for trip in trips(route.stops)
        for key in completed(trip)
        if state.orders[key].from_depot and latest(key) in state.carriers
    }
    if len(state.depots) == 1:
        places |= {key: state.depots[0].id for key in state.left_out if state.orders[key].from_depot}
    stock = stock_of(state.head, (unloaded for _, unloaded in goods.values()))
    places |= {key: each.vehicle or state.depots[each.depot].id for key, each in stock.items()}
    places |= {key: name for name, (held, _) in goods.items() for key in held}
    delivered = {latest(key) for name, route in state.routes.items() for key in completed(route.stops[: route.done])}
    for name, route in state.routes.items():  # they are on the vehicle until the stop is over
        places |= {
            latest(key): name for key in completed(reached(draft, name)[route.done :]) if has_goods(state.orders[key])
        }
    return {key: place for key, place in places.items() if key not in delivered}


def order_status(state: PlanState, name: str) -> OrderStatus | None:
    """None if the plan knows of no such order."""
    key = max((key for key, order in state.orders.items() if order.id == name), default=None)
    if key is None:
        return None
    order, latest, show = state.orders[key], state.world.latest, state.head.timebase.show
    own = [
        (route, index)
        for route in state.routes.values()
        for index, stop in enumerate(route.stops)
        if stop.type in VISITS and latest(stop.ref) == key
    ]
    own.sort(key=lambda each: each[0].stops[each[1]].start)
    status = OrderStatus(
        id=name,
        status="cancelled",
        goods_at=goods_places(state).get(key) if has_goods(order) else None,
        stops=[route_of(state, route).stops[index] for route, index in own],
        version=state.version,
        metadata=None if order.metadata is None else json.loads(order.metadata),
    )
    if why := state.left_out.get(key):
        status.status, status.reason, status.detail = (
            "failed" if why.reason == "failed" else "unassigned",
            why.reason,
            why.detail,
        )
        status.confirmed = why.reason == "failed"
    for route, index in own:
        if (stop := route.stops[index]).serves and stop.type != "pickup":
            status.status, status.vehicle, status.start = status_of(route, index), route.vehicle, show(stop.start)
            status.confirmed = stop.evidence >= Evidence.ARRIVAL
            ahead = [each for each in route.stops[route.done : index] if each.serves and latest(each.ref) != key]
            status.stops_before = len(ahead) if index >= route.done else None
    return status


def remaining(state: PlanState) -> Json:
    """A problem with the plan's depots, fleet and settings, and each order that is not done."""
    describer, settings, latest = Describer(state.head.timebase, state.depots), state.head.settings, state.world.latest
    done = {latest(key) for route in state.routes.values() for key in completed(route.stops[: route.done])}
    owed, places = sorted(state.orders.keys() - state.retired - done), goods_places(state)
    orders = [_as_owed(state, describer.order(state.orders[key]), key, places.get(key)) for key in owed]
    live = {
        "commit_horizon": settings.commit_horizon,
        "dispatch": settings.dispatch,
        "tracking": "reports" if settings.by_reports else "clock",
        "reassignment_cost": settings.reassignment_cost,
    } | ({"history": described(state.history)} if state.history else {})
    return {
        "depots": list(map(describer.depot, state.depots)),
        "vehicles": list(map(describer.vehicle, state.fleet.values())),
        "customers": [order for order in orders if "location" in order],
        "shipments": [order for order in orders if "location" not in order],
        "travel": state.travel_map.described(state.head.timebase.show),
        "objective": "vehicles_first" if settings.vehicles_first else "cost",
        "live": live,
        **({"balance": {"by": settings.balance.by, "strength": settings.balance.strength}} if settings.balance else {}),
        "options": {"algorithm": settings.algorithm, "parameters": json.loads(settings.parameters)},
    }


def _as_owed(state: PlanState, order: Json, key: int, place: str | None) -> Json:
    """Goods on a vehicle are taken to come back to its depot. Only the vehicles of their depot can load them."""
    ids = [depot.id for depot in state.depots]
    on_vehicle = place is not None and place not in ids
    if place is None or (state.orders[key].from_depot and len(ids) == 1):
        return order
    depot = state.world.vehicle(place).depot if on_vehicle else ids.index(place)
    if state.orders[key].is_shipment:
        return order | {"pickup": {"location": state.depots[depot].location}} if on_vehicle else order
    moved = on_vehicle or key in state.head.stock or key in state.left_out
    there = [name for name in order.get("allowed_vehicles", state.fleet) if state.fleet[entry_of(name)].depot == depot]
    return order | {"allowed_vehicles": there} if moved and there else order
