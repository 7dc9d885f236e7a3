"""Plans in format 1, whose routes held what was reported among what was planned."""

import math
from collections.abc import Mapping
from typing import Any

from msgspec import msgpack
from msgspec.structs import replace

from antroute.planning import stored
from antroute.records import VISITS, Call, Evidence, Logbook, Order, Record, Route, Stop, StopType, exceeds


class _OldStop(Record, frozen=True):
    type: StopType
    ref: int
    arrival: float
    start: float
    finish: float
    departure: float
    cargo: tuple[int, ...]
    void: bool


class _OldRoute(Record, frozen=True):
    vehicle: str
    stops: tuple[_OldStop, ...]
    distance: float
    cost: float
    fixed: int  # so many stops were committed, wherever the clock stood
    reported: int  # so many stops had been left; only the last of them is known to have been reported itself
    disturbed: bool


def migrated(parts: Mapping[str, bytes]) -> Mapping[str, bytes]:
    """The parts in today's format. Those of travel are as they were."""
    if stored.unpack(parts["head"])[0] > 1:
        return parts

    def read(field: str, shape: Any) -> list[Any]:
        names = sorted((name for name in parts if name.partition(".")[0] == field), key=lambda name: (len(name), name))
        return [msgpack.decode(stored.unpack(parts[name])[1], type=shape) for name in names]

    fields = {name: read(name, Any)[0] for name in ("head", "depots", "fleet", "left_out")}
    head = fields["head"]
    now, horizon = -math.inf if head["now"] is None else head["now"], head["settings"][1]
    head["out_of_service"] = dict.fromkeys(head.pop("broken"), now)
    orders = {key: order for page in read("orders", dict[int, Order]) for key, order in page.items()}
    fields |= {"singles": {}, "routes": {}, "logbooks": {}}
    fields["orders"] = {key: replace(order, given_release=order.release or None) for key, order in orders.items()}
    for page in read("routes", dict[str, _OldRoute]):
        for name, old in page.items():
            fields["routes"][name], logbook = _route(old, orders, now, now + horizon)
            if logbook:
                fields["logbooks"][name] = logbook
    return {name: stored.pack(page) for name, page in stored.pages(fields).items()}


def _route(old: _OldRoute, orders: Mapping[int, Order], now: float, until: float) -> tuple[Route, Logbook | None]:
    stops = [
        Stop(
            each.type,
            each.ref,
            each.arrival,
            each.start,
            each.finish,
            each.departure,
            each.cargo,
            "void" if each.void else "served",
        )
        for each in old.stops
    ]
    logbook, index = None, old.reported - 1
    if index >= 0 and not (stop := stops[index]).is_void:
        call = Call(stop.type if stop.type in VISITS or stop.type == "break" else None, stop.ref, None, stop.finish)
        if stop.finish <= now or now == -math.inf:
            logbook, stops[index] = Logbook((call,)), replace(stop, departure=stop.finish, evidence=Evidence.DEPARTURE)
            if index + 1 < len(stops) and stop.departure > stop.finish:
                stops[index + 1] = replace(stops[index + 1], set_off=stop.departure)
        elif index:
            logbook, stops[index] = (
                Logbook(estimate=replace(call, arrival=now)),
                replace(stop, evidence=Evidence.ESTIMATE),
            )
        else:
            logbook = Logbook(ready=stop.finish)
    committed = _committed(old, until)
    done = sum(stop.finish <= now for stop in stops[:committed])
    return Route(old.vehicle, tuple(stops), old.distance, old.cost, committed, done), logbook


def _committed(old: _OldRoute, until: float) -> int:
    stops, count = old.stops, max(old.fixed, 1)
    while count < len(stops) and stops[count - 1].departure < until:
        count += 1
    while (
        count < len(stops)
        and stops[count - 1].type == "break"
        and exceeds(stops[count - 1].arrival, stops[count - 2].departure)
    ):
        count += 1
    return 0 if count == 1 and not old.fixed else count
