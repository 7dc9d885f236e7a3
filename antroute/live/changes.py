"""A plan and a change to the next plan."""

import math
import time

from antroute.algorithms.interface import Watch
from antroute.live.editing import Edited, edited
from antroute.live.lateness import name_late
from antroute.live.quotes import quote_slots
from antroute.live.replanning import replanned, retimed
from antroute.live.result import result_of
from antroute.live.sealing import sealed
from antroute.live.undo import remembering, undone
from antroute.model import Change, ChangeResult, InputError, Slot
from antroute.planning.draft import Draft
from antroute.planning.searching import Allowance
from antroute.planning.state import PlanState
from antroute.travel import Roads

_ORDER_EDITS = "customers", "shipments", "cancel", "update_orders", "move", "pin"
_UPSETS = "add_vehicles", "remove_vehicles", "restore_vehicles", "update_vehicles", "update_depots", "unpin"


def apply_change(
    state: PlanState,
    change: Change,
    *,
    request_id: str,
    wall_clock: float | None = None,
    search: bool = True,
    started: float | None = None,
    watch: Watch | None = None,
    roads: Roads | None = None,
    with_plan: bool = True,
) -> tuple[PlanState, ChangeResult]:
    """The next version and what changed. Raises as `open_plan` does.

    `wall_clock` is in epoch seconds. Without `search`, new orders are only inserted. The store checks
    `expected_version`. After a `dry_run` the state is the same; but unless the result is `with_plan`, it is the one
    that would have followed, for the caller to word.
    """
    options, started = change.options, time.monotonic() if started is None else started
    counted = options.max_iterations is not None and "time_limit" not in options.model_fields_set
    limit = 0.0 if not search else math.inf if counted else options.time_limit
    seed = state.head.settings.seed if options.seed is None else options.seed
    allowance = Allowance(started, limit, options.max_iterations, seed, watch)
    slots: list[Slot] = []
    if change.undo:
        after = undone(state)
        edits = Edited(Draft.of(after), {})
    else:
        edits = edited(state, change, wall_clock, roads)
        if change.slots:
            slots = quote_slots(edits, change.slots, allowance, roads)
        forecast = _forecast(edits, change, allowance, roads)
        name_late(state, change, forecast)
        after = sealed(state, edits, forecast)
    result = result_of(request_id, change, state, after, edits, slots, with_plan)
    if change.dry_run:
        return state if with_plan else after, result
    return remembering(after, state), result


def _forecast(edits: Edited, change: Change, allowance: Allowance, roads: Roads | None) -> Draft:
    """Positions alone start no search, for as long as every route still works."""
    upset = any(getattr(change, field) for field in _UPSETS) or any(
        report.stop is not None for report in change.progress
    )
    upset = upset or change.traffic is not None
    quiet = change.progress and not upset and not any(getattr(change, field) for field in _ORDER_EDITS)
    if quiet and not edits.contested and (draft := retimed(edits)):
        return draft
    draft = replanned(edits, allowance, roads, rediagnose=upset or bool(change.progress))
    if draft.faults:
        raise InputError(draft.faults)
    return draft
