"""Each rule of time as a segment, and the one way in which segments join.

After T. Vidal and others, "Timing problems and algorithms: time decisions for sequences of activities", Networks
65(2), 2015.
"""

from typing import NamedTuple

from antroute.kernels.haco.instance import CLOSES, FOREVER, LENGTH, OPENS, Instance
from antroute.kernels.jit import inline


class Segment(NamedTuple):
    """A stretch of a route. Begun at a time up to `latest`, it is over at `max(time + busy, earliest)`."""

    busy: float  # driving, service and breaks
    earliest: float
    latest: float


@inline
def then(first: Segment, second: Segment) -> Segment:
    """One after the other. That is possible if `first.earliest <= second.latest`."""
    return Segment(
        first.busy + second.busy,
        max(first.earliest + second.busy, second.earliest),
        min(first.latest, second.latest - first.busy),
    )


@inline
def least_duration(segment: Segment) -> float:
    return max(segment.busy, segment.earliest - segment.latest)


@inline
def deadline(time: float) -> Segment:
    return Segment(0.0, 0.0, time)


@inline
def visit(instance: Instance, window: int, service: float) -> Segment:
    return Segment(service, instance.window[window, OPENS] + service, instance.window[window, CLOSES])


@inline
def leg(drive: float, release: float) -> Segment:
    """A drive that does not begin before `release`."""
    return Segment(drive, release + drive, FOREVER)


@inline
def with_break(
    instance: Instance, way: Segment, rested_at: float, owed: int, choice: int, drive: float, release: float
) -> tuple[Segment, float]:
    """A leg with the first of the breaks `owed`, in one `choice` of window, and when that is over at the earliest.

    `rested_at` is that time for the leg's last break, or 0. The vehicle drives while it waits for a break's window.
    """
    rest = instance.choices[choice]
    begins, length = max(rested_at, rest[OPENS]), instance.breaks[owed, LENGTH]
    arrival = max(begins + length, release) + drive if begins <= release else max(way.earliest, begins) + length
    latest = min(way.latest, rest[CLOSES] - (way.busy - drive)) if begins <= rest[CLOSES] else -FOREVER
    return Segment(way.busy + length, arrival, latest), begins + length
