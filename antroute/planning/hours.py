"""Warnings of times that no shift can meet, such as "01:00" where a night shift needs "25:00"."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice

from antroute.model import Change
from antroute.planning.draft import Draft
from antroute.planning.state import Notice
from antroute.planning.timebase import Timebase
from antroute.records import Depot, Order, Vehicle, Window, entry_of
from antroute.travel import Traffic

CODE = "outside_shifts"
DAY = 86400.0
MOST_WARNINGS = 100


def warn_of_hours(draft: Draft, change: Change | None = None, new: Sequence[int] = ()) -> None:
    """Brings a draft's warnings up to date: those of a problem, or after a change that made the orders `new`."""
    others = tuple(each for each in draft.head.warnings if each[0] != CODE)
    hours = _Hours(draft)
    if change is not None:
        for detail in hours.of_change(change):
            draft.notice(CODE, None, detail)
        stale = len(others) < len(draft.head.warnings) and (new or change.cancel)
        fleet = change.add_vehicles or change.update_vehicles or change.update_depots or change.traffic is not None
        if not (stale or fleet or any(hours.of_orders(draft.orders[key] for key in new))):
            return
    orders = (order for order in draft.orders.values() if order.is_current)
    found = chain(hours.of_depots(), hours.of_breaks(), hours.of_traffic(), hours.of_orders(orders))
    warnings: list[Notice] = [(CODE, *each) for each in islice(found, MOST_WARNINGS)]
    if more := sum(1 for _ in found):
        warnings.append((CODE, None, f"{more:,} more times lie outside every shift"))
    draft.update(warnings=(*others, *warnings))


def working_hours(depots: Sequence[Depot], vehicle: Vehicle) -> Window:
    """From the first time that a vehicle can leave to the last that it can end. The first is later if it cannot."""
    closes = min(vehicle.deadline, max((depots[end].window[1] for end in _ends(depots, vehicle)), default=math.inf))
    return max(vehicle.shift[0], depots[vehicle.depot].window[0]), closes


def missed_depot(depots: Sequence[Depot], vehicle: Vehicle) -> Depot | None:
    """A depot that a vehicle must start or end at, and that is closed for all of its shift."""
    for choice in ([vehicle.depot], _ends(depots, vehicle)):
        if choice and not any(_meets(depots[index].window, [_shift(vehicle)]) for index in choice):
            return depots[choice[0]]
    return None


def span(timebase: Timebase, window: Window) -> str:
    """For a message."""
    opens, closes = (_spelled(timebase, time) for time in window)
    return f"from {opens} on" if window[1] == math.inf else f"{opens} to {closes}"


Findings = Iterator[tuple[str | None, str]]  # a record's id, and what is wrong


class _Hours:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.timebase = draft, draft.head.timebase
        self.fleet = draft.fleet | draft.singles
        self._shifts_for = cache(self._shifts)

    def of_depots(self) -> Findings:
        """The depot's hours are at fault if they meet no shift, and otherwise each shift that misses them."""
        depots = self.draft.depots
        users: dict[int, dict[str, Window]] = {}
        for name, vehicle in self.fleet.items():
            for index in {vehicle.depot, *vehicle.reload_depots, *_ends(depots, vehicle)}:
                users.setdefault(index, {})[name] = _shift(vehicle)
        for index, shifts in sorted(users.items()):
            depot, who = depots[index], next(iter(shifts)) if len(shifts) == 1 else None
            if not _meets(depot.window, shifts.values()):
                yield depot.id, self._words(f"the hours of depot {depot.id}", depot.window, [*shifts.values()], who)
                continue
            for name in shifts:
                if missed_depot(depots, vehicle := self.fleet[name]) is depot:
                    own, theirs = span(self.timebase, vehicle.shift), span(self.timebase, depot.window)
                    hint = self._hint(vehicle.shift, [depot.window])
                    yield name, f"the shift of {name}, {own}, misses the hours of depot {depot.id}, {theirs}{hint}"

    def of_breaks(self) -> Findings:
        for name, vehicle in self.fleet.items():
            for rest in vehicle.breaks:
                shift = [self._working(vehicle)]
                for window in (each for each in rest.choices if not _meets(each, shift, touching=False)):
                    yield name, self._words(f"the window of the break {rest.id!r}", window, shift, name)

    def of_traffic(self) -> Findings:
        world = self.draft.world
        drivers: dict[Traffic, list[Window]] = {}
        for vehicle in self.fleet.values():
            drivers.setdefault(world.traffic_of(vehicle), []).append(self._working(vehicle))
        for traffic, shifts in drivers.items():
            for period in (each[:2] for each in traffic.periods()):
                over = self.draft.head.now is not None and period[1] <= self.draft.head.now
                if not over and not _meets(period, shifts, touching=False):
                    yield None, self._words("the traffic period", period, shifts)

    def of_orders(self, orders: Iterable[Order]) -> Findings:
        for order in orders:
            if order.given_release is None and not any(visit.windows for visit in order.visits):
                continue
            shifts = self._shifts_for(order.skills, order.allowed_vehicles)
            for visit, half in zip(order.visits, ("pickup ", "delivery "), strict=False):
                for window in visit.windows:
                    name = f"the {half if order.is_shipment else ''}window of {order.id}"
                    if detail := self._unmet(name, window, shifts, order.since):
                        yield order.id, detail
            if (time := order.given_release) is not None and not _meets((time, time), shifts):
                for moved, _ in self._moved((time, time), shifts) if self.timebase.form == "clock" else ():
                    spelled, meant = _spelled(self.timebase, time), _spelled(self.timebase, moved)
                    yield order.id, f'the release_time of {order.id}, {spelled}, lies in no shift; "{meant}" would'

    def of_change(self, change: Change) -> Iterator[str]:
        """The times in a change that the plan does not keep."""
        shifts, now = self._shifts(frozenset(), None), self.draft.head.clock
        for window in map(self.timebase.window, change.slots):
            yield from filter(None, [self._unmet("the slot", window, shifts, now)])
        for window in (self.timebase.window(period.time_window) for period in change.traffic or ()):
            if self.draft.head.now is not None and window[1] <= now:
                yield from filter(None, [self._unmet("the traffic period", window, shifts, now)])

    def _unmet(self, name: str, window: Window, shifts: Sequence[Window], since: float) -> str | None:
        """A window that was over when it was given is merely late, unless the next day's would fit."""
        if shifts and not _meets(window, shifts):
            return self._words(name, window, shifts)
        left = [(max(since, opens), closes) for opens, closes in shifts if since < closes < math.inf]
        if window[1] < since and (hint := self._hint(window, left)):
            return f"{name}, {span(self.timebase, window)}, was over by {_spelled(self.timebase, since)}{hint}"
        return None

    def _shifts(self, skills: frozenset[str], allowed: tuple[str, ...] | None) -> list[Window]:
        entries = None if allowed is None else set(map(entry_of, allowed))
        able = (each for each in self.fleet.values() if skills <= each.skills)
        return sorted({self._working(each) for each in able if entries is None or each.id in entries})

    def _working(self, vehicle: Vehicle) -> Window:
        """Depot hours that miss a shift altogether have a warning of their own, and cause no others."""
        depots = self.draft.depots
        return _shift(vehicle) if missed_depot(depots, vehicle) else working_hours(depots, vehicle)

    def _words(self, name: str, window: Window, shifts: Sequence[Window], who: str | None = None) -> str:
        first, last = min(opens for opens, _ in shifts), max(closes for _, closes in shifts)
        between = first < window[0] and window[1] < last
        works = f"{who} works" if who else "the vehicles concerned work"
        hours = "it falls between two" if between else f"{works} {span(self.timebase, (first, last))}"
        return f"no shift meets {name}, {span(self.timebase, window)}: {hours}{self._hint(window, shifts)}"

    def _hint(self, window: Window, shifts: Sequence[Window]) -> str:
        for moved in self._moved(window, shifts):
            quote = "" if self.timebase.form == "number" else '"'
            spelling = ", ".join(quote + _spelled(self.timebase, time) + quote for time in moved)
            return f"; for the {'next day' if moved > window else 'day before'}, write [{spelling}]"
        return ""

    def _moved(self, window: Window, shifts: Sequence[Window]) -> Iterator[Window]:
        """The same hours of the next day or the day before, if a shift meets them and they can be written."""
        if self.timebase.form == "number":  # the unit is unknown, so only a shift that ends says anything
            shifts = [each for each in shifts if each[1] < math.inf]
        for moved in ((window[0] + by, window[1] + by) for by in (DAY, -DAY)):
            if moved[0] + self.timebase.origin >= 0 and _meets(moved, shifts):
                yield moved
                return


def _ends(depots: Sequence[Depot], vehicle: Vehicle) -> Sequence[int]:
    return () if vehicle.end == "open" else range(len(depots)) if vehicle.end == "any_depot" else [vehicle.end]


def _shift(vehicle: Vehicle) -> Window:
    return vehicle.shift[0], vehicle.deadline


def _meets(window: Window, shifts: Iterable[Window], touching: bool = True) -> bool:
    if touching:
        return any(window[0] <= closes and opens <= window[1] for opens, closes in shifts)
    return any(window[0] < closes and opens < window[1] for opens, closes in shifts)


def _spelled(timebase: Timebase, time: float) -> str:
    told = timebase.tell(time)
    return told.removesuffix(":00") if timebase.form == "clock" else told
