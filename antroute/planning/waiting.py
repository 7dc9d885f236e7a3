"""Why a vehicle of an `anticipate` plan waits, and until when."""

from antroute.model.plan import Waiting
from antroute.planning.state import PlanState
from antroute.records import VISITS, Route, Stop, exceeds
from antroute.schedule.measures import id_of, setting_off


def waiting(state: PlanState, route: Route) -> Waiting | None:
    """Its wait before the first stop that it is not bound to."""
    head, world, index = state.head, state.world, max(route.committed, 1)
    if not head.settings.anticipate or index >= len(route.stops) or head.is_broken(route.vehicle):
        return None
    vehicle, here, ahead = world.vehicle(route.vehicle), route.stops[index - 1], route.stops[index]
    free = here.finish if route.committed else max(vehicle.shift[0], world.depots[vehicle.depot].window[0])
    until = setting_off(here, ahead)
    if not max(free, head.clock) < until < float("inf") or not exceeds(until, max(free, head.clock)):
        return None
    reason, detail = _why(state, here, ahead, until)
    return Waiting(at=id_of(world, vehicle, here), until=head.timebase.show(until), reason=reason, detail=detail)


def _why(state: PlanState, here: Stop, ahead: Stop, until: float) -> tuple[str, str]:
    tell, outlook = state.head.timebase.tell, state.head.outlook
    orders = [state.orders[key] for key in (*here.cargo, *([ahead.ref] if ahead.type in VISITS else ()))]
    if (last := max(orders, key=lambda order: order.release, default=None)) and not exceeds(until, last.release):
        return "release_time", f"{last.id!r} is not released before {tell(last.release)}"
    if ahead.type == "break":
        return "time_window", f"its break begins at {tell(ahead.start)}"
    if ahead.type in VISITS:
        order = state.orders[ahead.ref]
        if any(opens >= ahead.start - 1e-6 >= opens - 2e-6 for opens, _ in order.visit(ahead.type).windows):
            return "time_window", f"the window of {order.id!r} opens at {tell(ahead.start)}"
    if outlook is not None and outlook.until > state.head.clock and not exceeds(outlook.until, until):
        count = "1 more order is" if outlook.expected == 1 else f"{outlook.expected} more orders are"
        return "expected_orders", f"about {count} expected by {tell(outlook.until)}, and may join or change its route"
    return "time_in_hand", "its stops can wait, and any new order may still join or change its route"
