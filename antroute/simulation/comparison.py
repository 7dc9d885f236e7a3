"""The dispatch policies side by side, on the same days."""

from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from antroute.model import InputError, MatrixTravel, fault
from antroute.model.history import MOST_DAYS
from antroute.planning.past_days import EarlierDay, as_history
from antroute.simulation.books import Json
from antroute.simulation.day import Day, parsed
from antroute.simulation.replay import Report
from antroute.travel.extension import given_cells

POLICIES = "asap", "hold", "anticipate"


class ComparedDay(BaseModel):
    name: str
    history_days: int
    hindsight_cost: float  # the best of those that started from each policy's routes
    hindsight_unassigned: int
    reports: dict[str, Report]  # by policy

    @classmethod
    def of(cls, name: str, history_days: int, reports: dict[str, Report]) -> "ComparedDay":
        left_out, cost = min((report.hindsight_unassigned, report.hindsight_cost) for report in reports.values())
        return cls(
            name=name, history_days=history_days, hindsight_cost=cost, hindsight_unassigned=left_out, reports=reports
        )


class PolicyTotal(BaseModel):
    """Over all the days."""

    cost: float
    above_hindsight: float | None  # as a share; None if hindsight costs nothing
    served: int
    refused: int
    moved: int


class Comparison(BaseModel):
    days: list[ComparedDay]
    hindsight_cost: float
    hindsight_unassigned: int
    policies: dict[str, PolicyTotal]

    @classmethod
    def of(cls, days: Sequence[ComparedDay]) -> "Comparison":
        hindsight, policies = sum(day.hindsight_cost for day in days), {}
        for policy in days[0].reports:
            reports = [day.reports[policy] for day in days]
            cost, refused = sum(each.cost for each in reports), sum(len(each.refused) for each in reports)
            policies[policy] = PolicyTotal(
                cost=cost,
                above_hindsight=cost / hindsight - 1 if hindsight else None,
                served=sum(each.orders for each in reports) - refused,
                refused=refused,
                moved=sum(each.moved for each in reports),
            )
        left_out = sum(day.hindsight_unassigned for day in days)
        return cls(days=list(days), hindsight_cost=hindsight, hindsight_unassigned=left_out, policies=policies)


def earlier_day(day: Day) -> EarlierDay:
    """Each order that came in once the clock ran, as it first came. Those that were cancelled since are left out."""
    problem, now = day.problem, None
    known = {order.id for order in (*problem.customers, *problem.shipments)}
    came: dict[str, tuple[float | str, str, Json]] = {}
    for change in map(parsed, day.standing()):
        now = now if change.now is None else change.now
        added = {order.id: (field, order) for field in ("customers", "shipments") for order in getattr(change, field)}
        for name in set(change.cancel) - added.keys():
            known.discard(name)
            came.pop(name, None)
        for name, (field, order) in added.items():
            if name not in known and now is not None:
                came[name] = now, field, order.model_dump(mode="json", exclude_unset=True, exclude={"metadata"})
        known.update(added)
    arrivals: dict[float | str, Json] = {}
    for time, field, order in came.values():
        arrivals.setdefault(time, {"now": time}).setdefault(field, []).append(order)
    matrix = given_cells(problem.travel) if isinstance(problem.travel, MatrixTravel) else None
    return EarlierDay.of([*arrivals.values()], problem.depots[0].location.index, matrix)


def with_history(day: Day, earlier: Mapping[str, EarlierDay]) -> Day:
    """With those days, by name, after the problem's own. Raises InputError for any that does not suit it."""
    names, live = list(earlier), day.problem.live
    history, misfits = as_history(day.problem, [*earlier.values()])
    faults = [fault((), f"{names[number]} does not suit as history: {why}") for number, why in misfits.items()]
    if (count := len(live.history) + len(history)) > MOST_DAYS:
        faults.append(fault((), f"{count} days of history are too many; the limit is {MOST_DAYS}"))
    if faults:
        raise InputError(faults)
    return with_live(day, history=[*live.history, *history])


def under(day: Day, policy: str) -> Day:
    """Only `anticipate` has a use for history."""
    return with_live(day, dispatch=policy, **({} if policy == "anticipate" else {"history": [], "history_plans": []}))


def with_live(day: Day, **fields: object) -> Day:
    return Day(day.problem.model_copy(update={"live": day.problem.live.model_copy(update=fields)}), day.changes)
