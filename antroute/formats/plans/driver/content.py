"""What a driver's sheet says, in plain words and with units."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from antroute.formats.contacts import contact_of
from antroute.formats.names import DRIVERS, words
from antroute.formats.plans.terms import Terms
from antroute.formats.source import Json
from antroute.model import InputError, Location, Plan, Route, Stop, fault, seconds
from antroute.model.clock import form_of
from antroute.model.errors import quoted, suggestion

NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination={:.6f}%2C{:.6f}"  # opens the phone's map, if it has it
ORDERS = ("customer", "pickup", "delivery")
TASKS = {"start": "Leave the depot", "reload": "Back to the depot", "end": "End of the route", "break": "Break"}
DAY = 86400
EARLIEST_EPOCH = 1e8  # larger numbers count from 1970
WEIGHTS = ("weight", "gewicht", "poids", "peso")  # as the name of an amount, these say no unit


@dataclass(frozen=True)
class Line:
    """One stop. All is text, and "" where there is nothing to say."""

    number: str  # of an order's stop
    time: str
    name: str
    order: str  # its id, if that is not the name
    address: str
    phone: str
    window: str
    load: str
    notes: str
    status: str
    coordinates: str
    link: str


@dataclass(frozen=True)
class Sheet:
    vehicle: str
    driver: str
    summary: str
    lines: list[Line]


@dataclass(frozen=True)
class Sheets:
    sheets: list[Sheet]
    footnote: str
    unassigned: list[tuple[str, str, str]]  # each one's id, name and reason


def sheets_of(plan: Plan, problem: Mapping[str, Any], vehicle: str | None) -> Sheets:
    """For every vehicle that has a route, or for one."""
    routes = [route for route in plan.routes if vehicle in (None, route.vehicle)]
    if vehicle is not None and not routes:
        hint = suggestion(vehicle, (route.vehicle for route in plan.routes))
        raise InputError([fault(("vehicle",), f"{quoted(vehicle)} has no route in this plan{hint}")])
    terms = Terms(problem)
    clock = _Clock(plan)
    notes = [f"Plan {plan.id[:8]}, version {plan.version}.", clock.note]
    if clock.on_globe and problem.get("travel") in (None, "haversine") and not plan.road_profile:
        notes.append("Times and distances are estimated from straight lines.")
    unassigned = [(each.id, contact_of(each.metadata, "customer")["name"], each.detail) for each in plan.unassigned]
    sheets = [_sheet(route, terms, clock) for route in routes]
    return Sheets(sheets, " ".join(filter(None, notes)), unassigned if vehicle is None else [])


class _Clock:
    """Times to the minute. On a plane, numbers are the user's own."""

    def __init__(self, plan: Plan) -> None:
        stops = [stop for route in plan.routes for stop in route.stops]
        self.on_globe = any(stop.location and stop.location.lat is not None for stop in stops)
        first = min((stop.departure for stop in stops), key=seconds, default=0.0)
        self.is_number = form_of(first) == "number" and not self.on_globe
        self.midnight, self.date, self.note = 0.0, "", ""
        if isinstance(first, str) and form_of(first) == "rfc3339":
            self._start_on(datetime.fromisoformat(first))
        elif not isinstance(first, str) and self.on_globe:
            if EARLIEST_EPOCH < first < 1e11:
                self._start_on(datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=first))
                self.note = "Times are in UTC."
            elif first == 0:
                self.note = "Times count from the start of the plan."

    def _start_on(self, moment: datetime) -> None:
        self.midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
        self.date = f"{moment:%A}, {moment.day} {moment:%B %Y}"

    def time(self, time: float | str, ends_a_window: bool = False) -> str:
        if self.is_number:
            return _number(seconds(time))
        day, minutes = divmod(int((seconds(time) - self.midnight) // 60), DAY // 60)
        if ends_a_window and (day, minutes) == (1, 0):
            return "24:00"
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f" ({day:+} d)" if day else "")

    def duration(self, length: float) -> str:
        hours, minutes = divmod(max(round(length / 60), int(length > 0)), 60)
        return _number(length) if self.is_number else f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def _sheet(route: Route, terms: Terms, clock: _Clock) -> Sheet:
    stops = [stop for stop in route.stops if stop.status != "cancelled"]
    lines, count = [], 0
    for stop in stops:
        count += stop.type in ORDERS
        lines.append(_line(stop, str(count) if stop.type in ORDERS else "", route, terms, clock))
    distance = f"{route.distance / 1000:,.1f} km" if clock.on_globe else f"distance {_number(route.distance)}"
    facts = [clock.date, f"{count} stop{'s' * (count != 1)}", distance, clock.duration(route.duration)]
    facts.append(f"{clock.duration(route.overtime)} of overtime" if route.overtime else "")
    facts.append("out of service" if route.out_of_service else "")
    drivers = [str(text) for key, text in (route.metadata or {}).items() if "".join(words(key)) in DRIVERS]
    driver = next(iter(drivers), "") or contact_of(route.metadata, "customer")["name"]
    return Sheet(route.vehicle, driver, " · ".join(filter(None, facts)), lines)


def _line(stop: Stop, number: str, route: Route, terms: Terms, clock: _Clock) -> Line:
    contact, order = contact_of(stop.metadata, stop.type if number else "customer"), terms.order(stop)
    name = (contact["name"] or stop.id) if number else TASKS[stop.type]
    if stop.type == "reload" and stop.id != route.depot:
        name = "Load or unload at another depot"
    own = stop.id if number else contact["name"] or stop.id
    windows = (
        f"{clock.time(opens)}\u2013{clock.time(closes, True)}" for opens, closes in order.get("time_windows", ())
    )
    notes = contact["notes"]
    if stop.type == "break":
        rests = terms.vehicle(route).get("breaks", ())
        notes = "".join(clock.duration(rest["duration"]) for rest in rests if rest["id"] == stop.id)
    if stop.setup:
        notes = ". ".join(filter(None, (f"{clock.duration(stop.setup)} to park or sign in", notes)))
    if stop.lateness:
        notes = ". ".join(filter(None, (f"Planned {clock.duration(stop.lateness)} late", notes)))
    link, coordinates = _where(stop.location)
    return Line(
        number=number,
        time=clock.time(stop.departure if stop.type == "start" else stop.start),
        name=name,
        order="" if own.casefold() in (name.casefold(), "depot", "break") else own,
        address=contact["address"],
        phone=contact["phone"],
        window=" or ".join(windows),
        load=_load(stop, order, str((route.metadata or {}).get("load_unit", ""))),
        notes=notes,
        status="Failed" if stop.outcome == "failed" else "Done" if stop.status == "done" and number else "",
        coordinates=coordinates,
        link="" if stop.type == "start" else link,
    )


def _where(location: Location | None) -> tuple[str, str]:
    if location is not None and location.lat is not None and location.lon is not None:
        return NAVIGATION.format(location.lat, location.lon), f"{location.lat:.5f}, {location.lon:.5f}"
    return "", f"{location.x:g}, {location.y:g}" if location is not None and location.x is not None else ""


def _load(stop: Stop, order: Json, unit: str) -> str:
    if stop.type in ("pickup", "delivery"):
        return f"{'Pick up' if stop.type == 'pickup' else 'Deliver'} {_amounts(order.get('quantity'), unit)}".strip()
    found: Json = {"Deliver": order.get("delivery"), "Collect": order.get("pickup"), "Quantity": order.get("demand")}
    if stop.type in ("start", "reload"):
        found = {"Leave with": stop.load}
    return "; ".join(f"{task} {text}" for task, load in found.items() if (text := _amounts(load, unit)))


def _amounts(load: float | dict[str, float] | None, unit: str) -> str:
    named = load if isinstance(load, dict) else {unit: load or 0}
    units = ((amount, unit if name in WEIGHTS else name) for name, amount in named.items() if amount)
    return ", ".join(f"{_number(amount)} {'m³' if name == 'm3' else name}".strip() for amount, name in units)


def _number(value: float) -> str:
    return f"{value:.3f}".rstrip("0").rstrip(".")
