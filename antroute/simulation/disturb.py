"""A day with unruly drivers, and what came of it on the road."""

from functools import partial

from pydantic import BaseModel

from antroute.model import Shipment, seconds
from antroute.model.checking.features import SUPPORTED
from antroute.simulation.books import Json, orders_of
from antroute.simulation.day import Day, parsed
from antroute.simulation.dispatcher import Dispatcher
from antroute.simulation.judge import BrokenPromise, Judge
from antroute.simulation.office import Office
from antroute.simulation.planner import Session
from antroute.simulation.radio import Radio
from antroute.simulation.world import Disturbance, World

MOST_CHANGES = 200  # for each order and each change of the day: a day with more would never end
MOST_WEATHERS = 4


class RoadReport(BaseModel):
    """What really happened, whatever the plan says. Durations are in the problem's unit."""

    served: int
    late: dict[str, float]  # the orders served after a last window had closed, and by how much
    long_rides: dict[str, float] = {}  # the shipments that passed their `max_ride_time`, and by how much
    failed_attempts: int
    failed: list[str]  # the orders whose last attempt failed
    unserved: list[str]  # all that were not served, those too
    overtime: dict[str, float]  # the vehicles whose day ended after their shift, and by how much
    breakdowns: int
    changes_refused: int
    broken_promises: list[BrokenPromise] | None  # None unless `tracking` is "reports"


def live_through(day: Day, session: Session, seed: int, disturbance: Disturbance | None = None) -> RoadReport:
    """Plays the day in that session. The drivers make the reports, so the day's own are left out."""
    world = World(day, session.plan, disturbance or Disturbance(), seed)
    is_judged = day.problem.live.tracking == "reports"
    judge = Judge(world, is_judged)
    office = Office(world, session, judge)
    dispatcher = Dispatcher(Radio(office))

    time, orders = world.first, len(orders_of(day.problem))
    for change in day.standing():
        time = max(time, seconds(change["now"]) if change.get("now") is not None else time)
        orders += len(orders_of(parsed(change)))
        if parts := _own_parts(change):
            world.at(time, partial(dispatcher.send, parts, is_wish=True))
    for _ in range(round(orders * world.chances.edits)):
        world.at(world.random.uniform(world.first, world.last), dispatcher.meddle)
    for _ in range(MOST_WEATHERS if "traffic" in SUPPORTED[day.problem.options.algorithm] else 0):
        if not (world.chances.weather and world.chance(world.chances.weather)):
            break
        world.at(world.random.uniform(world.first, world.last), dispatcher.watch_weather)

    dispatcher.read_plan()
    while world.step():
        if len(session.waits) > MOST_CHANGES * (1 + orders + len(day.changes)):
            judge.endless(session.plan)
            break
    judge.end_of_day(session.plan)

    calls = [call for attempts in world.attempts.values() for call in attempts]
    unserved = [name for name in world.books.orders if not world.is_served(name)]
    late = sorted((call.lateness, call.id) for call in calls if call.outcome == "served" and call.lateness > world.tick)
    return RoadReport(
        served=sum(map(world.is_served, list(world.attempts))),
        late={name: lateness for lateness, name in late},
        long_rides=_long_rides(world),
        failed_attempts=sum(call.outcome == "failed" for call in calls),
        failed=[name for name in unserved if any(call.outcome == "failed" for call in world.attempts[name][-1:])],
        unserved=unserved,
        overtime=_overtime(world),
        breakdowns=dispatcher.breakdowns,
        changes_refused=office.refusals,
        broken_promises=list(judge.findings.values()) if is_judged else None,
    )


def _own_parts(change: Json) -> Json:
    return {name: part for name, part in change.items() if name not in ("progress", "expected_version", "now")}


def _long_rides(world: World) -> dict[str, float]:
    over = {}
    for name, attempts in world.attempts.items():
        order, calls = world.books.order(name), {call.kind: call for call in attempts if call.outcome == "served"}
        if isinstance(order, Shipment) and order.max_ride_time is not None and len(calls) == 2:
            over[name] = calls["delivery"].start - calls["pickup"].finish - order.max_ride_time
    return {name: time for name, time in over.items() if time > world.tick}


def _overtime(world: World) -> dict[str, float]:
    past = {
        van.name: (van.calls[-1].departure or van.calls[-1].arrival or 0) - seconds(shift[1])
        for van in world.vans.values()
        if len(van.calls) > 1 and (shift := world.books.vehicle(van.name).shift)
    }
    return {name: time for name, time in past.items() if time > world.tick}
