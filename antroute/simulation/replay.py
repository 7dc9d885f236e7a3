"""Playing a day through a planner, and what came of it."""

import statistics
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, Field

from antroute.model import Fault, InputError, Unassigned
from antroute.model.values import is_none
from antroute.simulation.day import Day, within
from antroute.simulation.disturb import RoadReport
from antroute.simulation.planner import InProcess, Planner, Session

__all__ = ["InProcess", "Latency", "Planner", "Report", "play", "replay", "report_of"]


class Latency(BaseModel):
    """Seconds from sending a change to having its answer."""

    median: float
    p95: float
    longest: float


class Report(BaseModel):
    plan_id: str
    changes: int
    orders: int  # that stood at the end of the day
    degree_of_dynamism: float  # the share of them that was not known in the morning
    cost: float
    hindsight_cost: float  # of a plan that knows the whole day from the start
    hindsight_unassigned: int
    vehicles_used: int
    utilisation: float  # the mean, over the routes, of the highest load as a share of capacity
    refused: list[Unassigned]  # still unassigned at the end of the day
    moved: int  # how often a planned order changed vehicle
    latency: Latency | None  # None on a day without changes
    road: RoadReport | None = Field(default=None, exclude_if=is_none)  # of a disturbed day


def replay(
    day: Day, planner: Planner, options: dict[str, Any], on_change: Callable[[], object] = lambda: None
) -> Report:
    """Sends the changes one after another, without waiting for their time. `options` are for those that have none."""
    session = Session(day.problem, planner, options, on_change)
    play(day, session)
    return report_of(session)


def play(day: Day, session: Session) -> None:
    for position, change in enumerate(day.changes):
        faults: list[Fault] = []
        with within(("changes", position), faults):
            session.send(change)
        if faults:
            raise InputError(faults)


def report_of(session: Session, road: RoadReport | None = None) -> Report:
    day, plan, waits = session.day, session.plan, sorted(session.waits)
    whole = day.in_hindsight(plan)  # from the day's routes, so it is no worse than the day
    if whole.live.dispatch == "anticipate":  # in hindsight no order is still to come
        live = whole.live.model_copy(update={"dispatch": "asap", "history": [], "history_plans": []})
        whole = whole.model_copy(update={"live": live})
    hindsight = session.planner.solve(whole)
    orders = {order.id for order in (*whole.customers, *whole.shipments)}
    late = orders.difference(order.id for order in (*day.problem.customers, *day.problem.shipments))
    return Report(
        plan_id=plan.id,
        changes=len(waits),
        orders=len(orders),
        degree_of_dynamism=len(late) / max(1, len(orders)),
        cost=plan.cost,
        hindsight_cost=hindsight.cost,
        hindsight_unassigned=len(hindsight.unassigned),
        vehicles_used=plan.vehicles_used,
        utilisation=statistics.fmean([route.utilisation for route in plan.routes] or [0]),
        refused=plan.unassigned,
        moved=session.moved,
        road=road,
        latency=Latency(median=statistics.median(waits), p95=waits[len(waits) * 95 // 100], longest=waits[-1])
        if waits
        else None,
    )
