"""The caller's times, to and from seconds since the plan's start."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from antroute.model import Change, Clock, Problem, clock_of, seconds
from antroute.model.checking import walk
from antroute.model.clock import Form
from antroute.records import ALWAYS, Window

Time = float | str


@dataclass(frozen=True)
class Timebase:
    form: Form | None = None  # None until the plan meets its first time
    offset: str = "Z"
    origin: float = 0.0

    @classmethod
    def of(cls, problem: Problem) -> "Timebase":
        """A plan starts at its earliest shift or depot opening; else at 0, or at the midnight before its first time."""
        if (clock := clock_of(problem)) is None:
            return cls()
        windows = [*(vehicle.shift for vehicle in problem.vehicles), *(depot.time_window for depot in problem.depots)]
        origin = min((seconds(window[0]) for window in windows if window), default=None)
        if origin is None and clock.form == "rfc3339":
            day = str(clock.time(_first(problem))).partition("T")[0]
            origin = seconds(f"{day}T00:00:00{clock.offset}")
        return cls(clock.form, clock.offset, origin or 0.0)

    def meeting(self, change: Change, wall_clock: float | None) -> "Timebase":
        """A plan without times takes the form of the first that it meets. If they are dates, it starts now."""
        if self.form is not None or (clock := clock_of(change)) is None:
            return self
        if clock.form != "rfc3339":
            return Timebase(clock.form)
        return Timebase(clock.form, clock.offset, seconds(change.now or wall_clock or _first(change)))

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.form or "number", self.offset)

    def read(self, time: Time) -> float:
        return seconds(time) - self.origin

    def show(self, time: float) -> Time:
        return self.clock.time(time + self.origin)

    def tell(self, time: float) -> str:
        """A time, for a message."""
        shown = self.show(time) if math.isfinite(time) else "never"
        return shown if isinstance(shown, str) else f"{round(shown, 3):.15g}"

    def window(self, window: tuple[Time, Time] | None) -> Window:
        if window is None:
            return ALWAYS
        return self.read(window[0]), self.read(window[1])

    def windows(self, windows: Iterable[tuple[Time, Time]]) -> tuple[Window, ...]:
        """Sorted, with those that overlap joined."""
        joined: list[Window] = []
        for opens, closes in sorted(map(self.window, windows)):
            if joined and opens <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(closes, joined[-1][1])
            else:
                joined.append((opens, closes))
        return tuple(joined)


def _first(body: walk.Body) -> float:
    """Traffic counts only where there is no other time, since it may well begin the day before."""
    return min((path[0] in ("travel", "traffic"), seconds(time)) for path, _, time in walk.times(body))[1]
