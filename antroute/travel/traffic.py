"""How the speed on the roads changes over the day."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Traffic:
    """A step function of time. A drive uses up its free-flow duration at the speed of each period that it crosses.

    Leaving later therefore never arrives earlier (Ichoua, Gendreau and Potvin, EJOR 144(2), 2003).
    """

    times: tuple[float, ...] = ()  # rising, from the plan's start: where the speed changes
    factors: tuple[float, ...] = (1.0,)  # the speed before the first of them, between each two, and after the last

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
