"""A driver who follows the plan, more or less."""

import math
from collections.abc import Callable

from antroute.model import Location, Stop, seconds
from antroute.simulation.books import work_at
from antroute.simulation.handling import can_serve, finish_service, load, unload, waiting_time
from antroute.simulation.radio import Radio
from antroute.simulation.sheet import Sheet
from antroute.simulation.world import DEPOT, Call, Van, kind_of
from antroute.travel import Traffic


class Driver:
    def __init__(self, van: Van, radio: Radio) -> None:
        self.van, self.radio, self.office, self.world = van, radio, radio.office, radio.world
        self._turn = 0  # counts his intentions: a new one ends the last
        self._busy_until = -math.inf
        self._leg: tuple[Location, Location, float, float] | None = None  # from, to, since, until
        self._due: dict[tuple[str, str], float] = {}  # when to be at each stop, as the plan had it when it knew all
        self._passed_over: set[str] = set()
        self._in_vain: set[tuple[str, str]] = set()  # stops that he found served by another
        self._rested: set[str] = set()
        self._brought: list[str] = []  # the goods that he came to this depot with
        self._has_called_in = False  # to say that he is still at this depot
        self._delay = self._haste = 0.0
        self._draw_whims()

    def wake(self) -> None:
        """He looks at his route again, unless he is driving or at a door."""
        at_door = self.van.here and self.van.here.kind != DEPOT and not self.van.here.outcome
        if self._leg is None and not at_door:
            self._intend(max(self.world.now, self._busy_until), self._think)

    def halt(self) -> None:
        """The van stops where it is."""
        if self._leg:
            self._move()
            self._leg, self._turn = None, self._turn + 1

    def _intend(self, time: float, action: Callable[[], object]) -> None:
        turn = self._turn = self._turn + 1
        self.world.at(time, lambda: turn == self._turn and action())

    def _sheet(self) -> Sheet:
        sheet = Sheet(self.office.route(self.van.name), self.van)
        if self.van.is_known:
            self._due = {(kind_of(stop), stop.id): seconds(stop.arrival) for stop in reversed(sheet.ahead)}
        return sheet

    def _think(self) -> None:
        world, van, sheet = self.world, self.van, self._sheet()
        if not sheet.fits and self.radio.phone([van]):
            return
        trip = [] if world.is_broken(van.name) else sheet.trip
        possible = [stop for stop in trip if can_serve(world, van, stop, sheet) and self._is_wanted(stop)]
        if trip and trip[0] not in possible and self.radio.phone(world.vans.values()):
            return
        if not possible:
            return self._stand(leaves=not world.is_broken(van.name))
        if (due := self._time_to_leave(sheet, possible[0]) - self._haste) > world.now:
            self._intend(due, self._think)
            return self._stand(leaves=world.chance(0.3))
        goes_nowhere = van.depot == possible[0].id and kind_of(possible[0]) == DEPOT
        if self._delay or (goes_nowhere and not self._has_called_in):
            return self._linger(calls_in=goes_nowhere or (world.chance(0.5) and not self.radio.is_silent(van)))
        self._set_off(sheet, self._choose(possible))

    def _is_wanted(self, stop: Stop) -> bool:
        return (stop.type, stop.id) not in self._in_vain

    def _time_to_leave(self, sheet: Sheet, stop: Stop) -> float:
        if self.van.depot and sheet.depot and self.van.is_known:
            return seconds(sheet.depot.departure)
        rests = sum(seconds(rest.departure) - seconds(rest.start) for rest in self._rests(sheet, stop))
        return self._traffic.departure(self._due.get((kind_of(stop), stop.id), -math.inf), self._drive(stop)) - rests

    def _rests(self, sheet: Sheet, stop: Stop) -> list[Stop]:
        return [rest for rest in sheet.breaks_before(stop) if rest.id not in self._rested]

    def _drive(self, stop: Stop) -> float:
        vehicle = self.world.books.vehicle(self.van.name)
        drive = self.world.streets.drive(self.van.location, stop.location or self.van.location, vehicle)
        return drive if drive < math.inf else self.world.pace / vehicle.speed_factor

    @property
    def _traffic(self) -> Traffic:
        return self.world.books.traffic_of(self.world.books.vehicle(self.van.name))

    def _stand(self, leaves: bool) -> None:
        """He has to wait. If he `leaves`, he says that he has left the door, and waits round the corner."""
        if call := self.van.here:
            if leaves and call.kind != DEPOT:
                call.departure = self.world.now
            self.radio.report(self.van, call)

    def _linger(self, calls_in: bool) -> None:
        self._busy_until, self._delay = self.world.now + (self._delay or 2 * self.world.tick), 0.0
        self.wake()
        if calls_in and (call := self.van.here):
            self._has_called_in = True
            guess = self.world.now + self.world.tick + (self._busy_until - self.world.now) * self._luck()
            self.office.send({"progress": [self.radio.estimate(self.van, call, guess)]})

    def _choose(self, possible: list[Stop]) -> Stop:
        world = self.world
        if world.chance(world.chances.skip) and kind_of(possible[0]) != DEPOT:
            self._passed_over.add(possible[0].id)
        doors = [stop for stop in possible if kind_of(stop) != DEPOT]
        liked = [stop for stop in doors if stop.id not in self._passed_over]
        if world.chance(world.chances.swap):
            liked = [
                stop
                for stop in liked[1:4]
                if waiting_time(world.books.visit(stop.type, stop.id), world.now) < 2 * world.pace
            ] or liked
            world.random.shuffle(liked)
        home = [] if self.van.depot else possible[len(doors) :]
        return (liked or home or possible)[0]

    def _set_off(self, sheet: Sheet, stop: Stop) -> None:
        world, van, call = self.world, self.van, self.van.here
        if van.depot:
            load(world, van, sheet, self._brought)
        rests = self._rests(sheet, stop) if stop is sheet.trip[0] else []
        self._rested.update(rest.id for rest in rests)
        length = self._traffic.arrival(world.now, self._drive(stop) * self._luck()) - world.now
        length += sum(seconds(rest.departure) - seconds(rest.start) for rest in rests)
        self._leg = (van.location, stop.location or van.location, world.now, world.now + max(length, world.tick))
        if world.chance(world.chances.position) and length > 4 * world.tick:
            self._intend(world.now + length * world.random.uniform(0.25, 0.75), lambda: self._report_position(stop))
        else:
            self._intend(self._leg[3], lambda: self._arrive(stop))
        if call:
            call.departure = world.now
            self.radio.report(van, call)
            if call.kind == DEPOT:  # a change at the very time of a departure would count as before it
                world.now += world.tick
        self._draw_whims()

    def _move(self) -> None:
        if self._leg:
            origin, to, since, until = self._leg
            self.van.location = self.world.streets.between(
                origin, to, min(1, (self.world.now - since) / (until - since))
            )

    def _report_position(self, stop: Stop) -> None:
        self._move()
        self.radio.position(self.van)
        if self._leg and self._is_on_route(stop):
            self._intend(self._leg[3], lambda: self._arrive(stop))
        else:
            self._leg = None
            self.wake()

    def _is_on_route(self, stop: Stop) -> bool:
        return any((kind_of(each), each.id) == (kind_of(stop), stop.id) for each in self._sheet().ahead)

    def _arrive(self, stop: Stop) -> None:
        world, van = self.world, self.van
        van.location, self._leg = stop.location or van.location, None
        if kind_of(stop) == DEPOT:
            van.calls.append(Call(DEPOT, stop.id, world.now))
            van.parked_at = van.location
            self._brought, self._has_called_in = unload(world, van), False
            self._passed_over.clear()
            self._busy_until = world.now + world.books.depots[stop.id].reload_duration * self._luck()
        elif not self._knock(stop):
            self.wake()
            return self.radio.position(van)
        self.wake()
        if world.chance(0.4):
            self.radio.report(van, van.calls[-1])

    def _knock(self, stop: Stop) -> bool:
        """Begins the service, if there is anything for him to do here."""
        world, van, visit = self.world, self.van, self.world.books.visit(stop.type, stop.id)
        if not (self._is_on_route(stop) or world.chance(world.chances.heedless)):
            return False
        if others := [call for call in world.attempts[stop.id] if call.kind == stop.type and call.outcome != "failed"]:
            self._in_vain.update((stop.type, stop.id) for call in others if call.outcome)
            self._busy_until = world.now + world.a_while(0.3)
            self.radio.phone(world.vans.values())
            return False
        if visit.location != stop.location or not can_serve(world, van, stop):
            return False
        start = world.now + waiting_time(visit, world.now)
        closes = max((seconds(closes) for _, closes in visit.time_windows), default=math.inf)
        van.calls.append(call := Call(stop.type, stop.id, world.now, lateness=max(0.0, start - closes), start=start))
        world.attempts[stop.id].append(call)
        world.handlers[stop.id].add(van.name)
        work, van.parked_at = work_at(visit, world.books.vehicle(van.name), van.parked_at), visit.location
        self._intend(start + work * self._luck(), lambda: self._finish(call))
        return True

    def _finish(self, call: Call) -> None:
        finish_service(self.world, self.van, call)
        self.wake()

    def _luck(self) -> float:
        return self.world.random.lognormvariate(0, self.world.chances.traffic)

    def _draw_whims(self) -> None:
        """For his next departure."""
        world = self.world
        self._delay = world.a_while(0.7) if world.chance(world.chances.delay) else 0.0
        self._haste = world.a_while(0.7) if world.chance(world.chances.haste) else 0.0
