"""A plan as a VRPLIB solution."""

import re
from urllib.parse import quote

from antroute.model import Plan, Stop


def write(plan: Plan) -> bytes:
    lines = []
    for number, route in enumerate(plan.routes, start=1):
        visits = [stop for stop in route.stops if stop.type not in ("start", "break", "end")]
        lines.append(
            f"Route #{number}: " + " ".join(_name(stop, route.depot) for stop in visits if stop.status != "cancelled")
        )
    if plan.unassigned:
        lines.append("Unassigned: " + " ".join(_word(order.id) for order in plan.unassigned))
    lines.append(f"Cost {plan.cost:.12g}")
    return "".join(line + "\n" for line in lines).encode()


def _name(stop: Stop, home: str) -> str:
    """As benchmark solutions have it: 0 for its depot, and a delivery's own node where the instance gave it one."""
    if stop.type == "reload" and stop.id == home:
        return "0"
    return _word(str((stop.metadata or {}).get("delivery_node", stop.id)) if stop.type == "delivery" else stop.id)


def _word(text: str) -> str:
    """Spaces and colons are the format's own separators."""
    return re.sub(r"[\s:%\x00-\x1f]", lambda found: quote(found[0], safe=""), text)
