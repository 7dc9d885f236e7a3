"""Labels: the ways of timing one part of a route that no other way beats.

Ways differ in the window that each stop meets and the leg on which each break falls. Together, their segments are the
part's end as a piecewise-linear function of its start. Labels lie in a row of floats, from `first` to `beyond`.
"""

from typing import NamedTuple

from numpy.typing import NDArray

from antroute.kernels.haco.instance import NO_WAY, Instance
from antroute.kernels.haco.segments import Segment, least_duration
from antroute.kernels.jit import inline, part

LABEL = 5  # floats
_BUSY, _EARLIEST, _LATEST, _LATENESS, _OWED = range(LABEL)


class Label(NamedTuple):
    segment: Segment  # its `latest` adds no lateness
    lateness: float  # what that costs
    owed: int  # the breaks that are left where the part meets the rest of the route: a row of `instance.breaks`


@inline
def read(labels: NDArray, at: int) -> Label:
    segment = Segment(labels[at + _BUSY], labels[at + _EARLIEST], labels[at + _LATEST])
    return Label(segment, labels[at + _LATENESS], int(labels[at + _OWED]))


@inline
def write(labels: NDArray, at: int, label: Label) -> int:
    labels[at + _BUSY], labels[at + _EARLIEST], labels[at + _LATEST] = label.segment
    labels[at + _LATENESS], labels[at + _OWED] = label.lateness, label.owed
    return at + LABEL


@inline
def add(instance: Instance, vehicle: int, labels: NDArray, first: int, beyond: int, new: Label, prefix: bool) -> int:
    """Adds a label unless another beats it, and drops those that it beats. Returns the new `beyond`."""
    at = first
    while at < beyond:
        old = read(labels, at)
        if old.owed == new.owed:
            if _beats(instance, vehicle, old, new, prefix):
                return beyond
            if _overlap(instance, old, new):
                earliest, latest = min(old.segment.earliest, new.segment.earliest), old.segment.latest
                new = Label(
                    Segment(old.segment.busy, earliest, max(latest, new.segment.latest)), old.lateness, old.owed
                )
            if _beats(instance, vehicle, new, old, prefix):
                beyond -= LABEL
                write(labels, at, read(labels, beyond))
                continue
        at += LABEL
    beyond = write(labels, beyond, new)
    return _drop_worst(labels, first, beyond, prefix) if beyond - first > instance.most_labels * LABEL else beyond


@inline
def _beats(instance: Instance, vehicle: int, one: Label, other: Label, prefix: bool) -> bool:
    own, rival, noise = one.segment, other.segment, instance.tolerance / 1024
    if not instance.durations:
        if prefix:
            return own.earliest <= rival.earliest + noise and one.lateness <= other.lateness
        return own.latest >= rival.latest
    longer = max(own.busy - least_duration(rival), rival.latest - own.latest)  # at most, for a whole route
    if longer <= noise:
        return own.earliest <= rival.earliest + noise and one.lateness <= other.lateness
    dearer = instance.cost_per_duration[vehicle] * longer
    return instance.soft and own.earliest <= rival.earliest + noise and one.lateness + dearer < other.lateness


@inline
def _overlap(instance: Instance, one: Label, other: Label) -> bool:
    """Whether one segment says all that both do, as when a break may fall on either of two legs."""
    own, rival = one.segment, other.segment
    if instance.rides and abs(own.earliest - rival.earliest) > instance.tolerance / 1024:
        return False  # the later one may yet make a ride too long
    return (
        abs(own.busy - rival.busy) <= instance.tolerance / 1024
        and max(own.earliest, rival.earliest) <= min(own.latest, rival.latest) + own.busy
        and one.lateness == other.lateness
    )


@part
def _drop_worst(labels: NDArray, first: int, beyond: int, prefix: bool) -> int:
    """Drops the longest label, but never the one that is likeliest to be on time with its breaks."""
    worst, longest = first, -NO_WAY
    for at in range(first, beyond, LABEL):
        label = read(labels, at)
        for other_at in range(first, beyond, LABEL):
            other = read(labels, other_at)
            own, rival = label.segment, other.segment
            safer = rival.earliest <= own.earliest if prefix else rival.latest >= own.latest
            if safer and other_at != at and other.owed == label.owed and least_duration(own) > longest:
                worst, longest = at, least_duration(own)
    write(labels, worst, read(labels, beyond - LABEL))
    return beyond - LABEL
