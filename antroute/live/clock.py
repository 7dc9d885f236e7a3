"""Moving a plan's clock, and its start."""

import dataclasses
import math
from typing import Any, TypeVar

from msgspec.structs import replace

from antroute.model import Change
from antroute.planning.draft import Draft
from antroute.records import ALWAYS, Call, Logbook, Order, Record, Route, Vehicle, Window

SKEW = 60.0  # seconds that a driver's phone may be ahead of the wall clock

Timed = TypeVar("Timed", bound=Record)


def advance(draft: Draft, change: Change, wall_clock: float | None) -> None:
    """Without a `now`, a report that something has happened moves the clock at least that far."""
    timebase = draft.head.timebase.meeting(change, wall_clock)
    times = [] if draft.head.now is None else [draft.head.now]
    if change.now is not None:
        times.append(timebase.read(change.now))
    elif timebase.form == "rfc3339" and wall_clock is not None:
        wall = timebase.read(wall_clock)
        given = (time for each in change.progress for time in (each.arrival, each.departure, each.time))
        times += [wall, *(read for time in given if time is not None and (read := timebase.read(time)) <= wall + SKEW)]
    else:
        given = (time for each in change.progress for time in (each.arrival, each.time))
        times += [timebase.read(time) for time in given if time is not None]
    draft.update(timebase=timebase, now=max(times, default=None))


def start_in_time(draft: Draft) -> float:
    """Moves the plan's start back to its earliest shift or opening, since times count from there. Returns how far."""
    vehicles = (*draft.fleet.values(), *draft.singles.values())
    by = -min([0.0, *(vehicle.shift[0] for vehicle in vehicles), *(depot.window[0] for depot in draft.depots)])
    if by:
        head = draft.head
        draft.update(
            timebase=dataclasses.replace(head.timebase, origin=head.timebase.origin - by),
            now=None if head.now is None else head.now + by,
            out_of_service={name: time + by for name, time in head.out_of_service.items()},
            stock={key: _later(stock, by, "time") for key, stock in head.stock.items()},
        )
        draft.travel_map = draft.travel_map.later(by)
        draft.depots = tuple(replace(depot, window=_window(depot.window, by)) for depot in draft.depots)
        draft.fleet = {name: _vehicle(vehicle, by) for name, vehicle in draft.fleet.items()}
        draft.singles = {name: _vehicle(vehicle, by) for name, vehicle in draft.singles.items()}
        draft.orders = {key: _order(order, by) for key, order in draft.orders.items()}
        draft.routes = {name: _route(route, by) for name, route in draft.routes.items()}
        draft.logbooks = {name: _logbook(logbook, by) for name, logbook in draft.logbooks.items()}
    return by


def _later(record: Timed, by: float, *names: str, **others: Any) -> Timed:
    times = {name: time + by for name in names if (time := getattr(record, name)) is not None}
    return replace(record, **times, **others)


def _window(window: Window, by: float) -> Window:
    return ALWAYS if window[1] == math.inf else (window[0] + by, window[1] + by)


def _vehicle(vehicle: Vehicle, by: float) -> Vehicle:
    breaks = tuple(
        replace(rest, window=_window(rest.window, by), windows=tuple(_window(each, by) for each in rest.windows))
        for rest in vehicle.breaks
    )
    return replace(vehicle, shift=_window(vehicle.shift, by), breaks=breaks)


def _order(order: Order, by: float) -> Order:
    visits = tuple(
        replace(each, windows=tuple(_window(window, by) for window in each.windows)) for each in order.visits
    )
    release = 0.0 if order.given_release is None else max(0.0, order.given_release + by)
    return _later(order, by, "since", "placed", "given_release", visits=visits, release=release)


def _route(route: Route, by: float) -> Route:
    times = "arrival", "start", "finish", "departure", "set_off"
    return replace(route, stops=tuple(_later(stop, by, *times) for stop in route.stops))


def _logbook(logbook: Logbook, by: float) -> Logbook:
    def call(each: Call) -> Call:
        return _later(each, by, "arrival", "departure", "second_arrival")

    return Logbook(
        calls=tuple(map(call, logbook.calls)),
        estimate=logbook.estimate and call(logbook.estimate),
        position=logbook.position and _later(logbook.position, by, "time"),
        ready=logbook.ready + by,
        manifest_edits=tuple((time + by, *rest) for time, *rest in logbook.manifest_edits),  # type: ignore[misc]
        transfers=tuple((time + by, key, received) for time, key, received in logbook.transfers),
    )
