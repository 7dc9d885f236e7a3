"""The vehicles that a change cannot well concern. Without time to search, their routes are not even looked at."""

from functools import partial

from antroute.live.editing import Edited
from antroute.records import VISITS, Route

SMALL = 400  # stops; a plan of no more is always taken whole
NEAREST = 4  # routes that a new order is first tried on
SAMPLED = 8  # stops by which a route's nearness is judged
MOST_ORDERS = 20


def distant_vehicles(edited: Edited) -> set[str]:
    """All but those that the change has touched, and those near an order that needs a place."""
    draft = edited.draft
    routes, world = draft.routes, draft.world
    waiting = [key for key in edited.new if draft.orders[key].is_current]
    if sum(len(route.stops) for route in routes.values()) <= SMALL or len(waiting) > MOST_ORDERS:
        return set()
    involved = {*draft.stale, *(move.vehicle for move in edited.moves)}
    involved.update(edited.planned[key] for key in edited.reported if key in edited.planned)

    def sample(route: Route) -> list[int]:
        ahead = route.stops[max(route.committed - 1, 0) :]
        return [world.place(stop) for stop in ahead[:: len(ahead) // SAMPLED + 1] if stop.type in VISITS]

    def distance(route: Route, place: int) -> float:
        places = draft.memo.get(("sample", route.vehicle), (route,), partial(sample, route))
        return min(
            [world.network_of(world.vehicle(route.vehicle)).leg(each, place)[0] for each in places],
            default=float("inf"),
        )

    for key in waiting:
        order = draft.orders[key]
        suited = (name for name in routes if order.allows(name) and order.skills <= world.vehicle(name).skills)
        working = [name for name in suited if routes[name].committed < len(routes[name].stops)]
        involved.update(
            sorted(working, key=lambda name: (distance(routes[name], order.visits[0].place), name))[:NEAREST]
        )
    return routes.keys() - involved
