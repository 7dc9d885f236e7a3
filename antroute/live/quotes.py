"""Slot quotes: what one new order would cost in each of several windows."""

import dataclasses
import math
import time
from collections.abc import Sequence

from msgspec.structs import replace

from antroute.live.editing import Edited
from antroute.live.replanning import replanned
from antroute.model import Slot
from antroute.planning.crowding import CROWDED
from antroute.planning.searching import Allowance
from antroute.planning.state import PlanState
from antroute.planning.timebase import Time
from antroute.records import Order
from antroute.schedule.measures import lateness
from antroute.travel import Roads


def quote_slots(
    edited: Edited, windows: Sequence[tuple[Time, Time]], allowance: Allowance, roads: Roads | None
) -> list[Slot]:
    """Each window takes the place of the order's own (a shipment's: its delivery's).

    The order is inserted into the routes as they are, so that the price is its own and not that of a luckier search.
    Only where that fails do other orders move to make room.
    """
    draft, key = edited.draft, edited.new[0]
    order, timebase = draft.orders[key], draft.head.timebase
    planned = {each: name for each, name in edited.planned.items() if each != key}

    def attempt(quoted: Order, spending: Allowance) -> PlanState:
        trial = dataclasses.replace(draft, orders=draft.orders | {key: quoted}, faults=[])
        trial.stale = draft.stale | ({edited.planned[key]} if key in edited.planned else set())
        return replanned(dataclasses.replace(edited, draft=trial, planned=planned), spending, roads, False).state()

    without = attempt(replace(order, cancelled=True), allowance.inserting()).cost
    slots = []
    for position, window in enumerate(windows):
        visit = replace(order.visits[-1], windows=timebase.windows([window]), lateness_cost=None)
        quoted = replace(order, visits=(*order.visits[:-1], visit), skip_cost=None)
        state = attempt(quoted, allowance.inserting())
        left = allowance.started + allowance.time_limit - time.monotonic()
        if key in state.left_out and state.left_out[key].reason in CROWDED and left > 0:
            share = left / (len(windows) - position + 1) if left < math.inf else left
            state = attempt(quoted, dataclasses.replace(allowance, started=time.monotonic(), time_limit=share))
        why = state.left_out.get(key)
        slots.append(
            Slot(
                time_window=window,
                feasible=False,
                reason=why.reason if why else None,
                detail=why.detail if why else None,
            )
        )
        for route in state.routes.values():
            for stop in route.stops:
                if (
                    stop.ref == key
                    and stop.serves
                    and stop.type != "pickup"
                    and not lateness(visit.windows, stop.start)
                ):
                    start, extra = timebase.show(stop.start), state.cost - without
                    slots[-1] = Slot(
                        time_window=window, feasible=True, vehicle=route.vehicle, start=start, cost_change=extra
                    )
    return slots
