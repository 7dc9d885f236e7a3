"""How the speed on the roads changes over the day."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from antroute.model import TrafficPeriod, seconds


@dataclass(frozen=True, slots=True)
class Traffic:
    """A step function of time. A drive uses up its free-flow duration at the speed of each period that it crosses.

    Leaving later therefore never arrives earlier (Ichoua, Gendreau and Potvin, EJOR 144(2), 2003).
    """

    times: tuple[float, ...] = ()  # rising, from the plan's start: where the speed changes
    factors: tuple[float, ...] = (1.0,)  # the speed before the first of them, between each two, and after the last

    @classmethod
    def of(cls, periods: Iterable[TrafficPeriod], origin: float) -> "Traffic":
        """`origin` is the plan's start on the caller's clock."""
        steps: dict[float, float] = {}
        for period in periods:
            opens, closes = (seconds(time) - origin for time in period.time_window)
            if opens < closes:
                steps[opens] = period.speed_factor
                steps.setdefault(closes, 1.0)
        return cls._stepping(steps)

    @classmethod
    def _stepping(cls, steps: Mapping[float, float]) -> "Traffic":
        """From the factor that holds from each time on."""
        times, factors = [], [1.0]
        for time, factor in sorted(steps.items()):
            if factor != factors[-1]:
                times.append(time)
                factors.append(factor)
        return cls(tuple(times), tuple(factors))

    def until(self, now: float, then: "Traffic") -> "Traffic":
        """This traffic before `now`, and the other from then on."""
        past = {time: factor for time, factor in zip(self.times, self.factors[1:], strict=True) if time < now}
        coming = {time: factor for time, factor in zip(then.times, then.factors[1:], strict=True) if time > now}
        return self._stepping(past | {now: then.factors[bisect_right(then.times, now)]} | coming)

    def later(self, by: float) -> "Traffic":
        return Traffic(tuple(time + by for time in self.times), self.factors)

    def periods(self) -> list[tuple[float, float, float]]:
        """The start, end and factor of each that is not free flow."""
        return [each for each in zip(self.times, self.times[1:], self.factors[1:], strict=False) if each[2] != 1]

    def __bool__(self) -> bool:
        return bool(self.times)

    def arrival(self, start: float, drive: float) -> float:
        """When a drive of that free-flow duration ends."""
        times, factors = self.times, self.factors
        period = bisect_right(times, start)
        while period < len(times) and (possible := (times[period] - start) * factors[period]) < drive:
            start, drive, period = times[period], drive - possible, period + 1
        return start + drive / factors[period]

    def departure(self, arrival: float, drive: float) -> float:
        """When a drive of that free-flow duration must begin."""
        times, factors = self.times, self.factors
        period = bisect_left(times, arrival)
        while period > 0 and (possible := (arrival - times[period - 1]) * factors[period]) < drive:
            arrival, drive, period = times[period - 1], drive - possible, period - 1
        return arrival - drive / factors[period]

    def driven(self, start: float, end: float) -> float:
        """How much free-flow duration is used up between two times."""
        if not self.times or end <= start or end == math.inf:
            return end - start
        first, last = bisect_right(self.times, start), bisect_left(self.times, end)
        marks = (start, *self.times[first:last], end)
        return sum((marks[at + 1] - marks[at]) * self.factors[first + at] for at in range(len(marks) - 1))


FREE_FLOW = Traffic()
