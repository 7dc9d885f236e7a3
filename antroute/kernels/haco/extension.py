"""Extends labels by one leg and the stop at its end: a prefix's forwards, a suffix's backwards.

A prefix runs from the vehicle's departure to the end of service at a position, and a suffix from there to the route's
end. A suffix is never late: what lateness costs depends on when it begins. So does a drive in traffic, where
only prefixes are used.
"""

from typing import NamedTuple

from numpy.typing import NDArray

from antroute.kernels.haco.break_windows import choice_of, first_pick, next_pick
from antroute.kernels.haco.instance import (
    CLOSES,
    LEAVE_FROM,
    LENGTH,
    NO_WAY,
    NONE,
    OPENS,
    OWED_AFTER,
    START_BY,
    Instance,
)
from antroute.kernels.haco.labels import LABEL, Label, add, read, write
from antroute.kernels.haco.segments import Segment, deadline, leg, then, visit, with_break
from antroute.kernels.haco.service import service_at
from antroute.kernels.haco.traffic import arriving, left_of
from antroute.kernels.jit import inline, part


class Labels(NamedTuple):
    row: NDArray
    first: int
    beyond: int


class Step(NamedTuple):
    """A leg and its stop."""

    node: int
    drive: float
    release: float  # the drive does not begin earlier
    held: float  # nor does service, for the sake of a ride
    service: float
    last: bool  # to the route's end


@inline
def step_to(
    instance: Instance, vehicle: int, before: int, node: int, drive: float, trip_release: float, held: float, last: bool
) -> Step:
    release = max(trip_release, instance.release[node]) if instance.releases else 0.0
    return Step(node, drive, release, held, 0.0 if last else service_at(instance, vehicle, before, node), last)


@part
def set_off(instance: Instance, vehicle: int, leave: float, row: NDArray) -> int:
    """Writes the prefixes of no stops, leaving no earlier than `leave`. Returns where they end in the row."""
    beyond, leave_by = 0, instance.leave_by[vehicle]
    for owed in range(instance.first_break[vehicle], instance.first_break[vehicle + 1]):
        time = max(leave, instance.breaks[owed, LEAVE_FROM])
        if instance.under_way[vehicle]:
            if time < NO_WAY:
                beyond = write(row, beyond, Label(Segment(time - leave_by, time, leave_by), 0.0, owed))
        elif time <= leave_by:
            beyond = write(row, beyond, Label(Segment(0.0, time, leave_by if instance.durations else time), 0.0, owed))
    return beyond


@inline
def arrive(instance: Instance, vehicle: int, row: NDArray) -> int:
    """Writes the suffixes of no stops. Returns where they end in the row."""
    beyond = 0
    for owed in range(instance.first_break[vehicle], instance.first_break[vehicle + 1]):
        end_by = min(instance.shift_end[vehicle], instance.breaks[owed, OWED_AFTER])
        beyond = write(row, beyond, Label(deadline(end_by), 0.0, owed))
    return beyond


@part
def extend_prefixes(instance: Instance, vehicle: int, prefixes: Labels, step: Step, row: NDArray, first: int) -> int:
    """Writes them into the row from `first` on, and returns where they end."""
    beyond = first
    for at in range(prefixes.first, prefixes.beyond, LABEL):
        before = read(prefixes.row, at)
        pick = first_pick(instance, before.owed, before.segment.earliest)
        while True:
            beyond, owed = _extend_prefix(instance, vehicle, before, step, pick, Labels(row, first, beyond))
            pick = next_pick(instance, before.owed, owed, pick)
            if pick == NONE:
                break
    return beyond


@inline
def _extend_prefix(
    instance: Instance, vehicle: int, prefix: Label, step: Step, pick: int, labels: Labels
) -> tuple[int, int]:
    """For one pick of the breaks' windows. Returns where the labels end, and what is owed after the most breaks."""
    (before, lateness, owed), (row, first, beyond), node = prefix, labels, step.node
    last_window, clock, drive, left = instance.first_window[node + 1] - 1, before.earliest, step.drive, step.drive
    if instance.traffic:
        drive = arriving(instance, vehicle, max(clock, step.release), left) - max(clock, step.release)
    way, rested_at = leg(drive, step.release), 0.0
    while before.earliest <= way.latest:  # once for each number of breaks on the leg
        arrived, rest = then(before, way), instance.breaks[owed]
        if instance.traffic and owed != prefix.owed:  # the breaks have moved the drive to other speeds
            arrival = arriving(instance, vehicle, max(clock, step.release), left)
            arrived = Segment(arrived.busy + min(arrival - arrived.earliest, 0.0), arrival, arrived.latest)
        if instance.rides:
            arrived = Segment(arrived.busy, max(arrived.earliest, step.held), arrived.latest)
        if arrived.earliest > instance.due[node]:
            break
        window, late = instance.first_window[node], 0.0
        while window < last_window and arrived.earliest > instance.window[window, CLOSES]:
            window += 1
        while True:  # once for each window that some time of leaving meets
            stay = visit(instance, window, step.service)
            if instance.soft and arrived.earliest > stay.latest:
                late = instance.lateness_cost[node] * (arrived.earliest - stay.latest)
                stay = Segment(step.service, stay.earliest, arrived.earliest)
            served = then(arrived, stay)
            if served.earliest <= max(rest[START_BY], rest[OWED_AFTER]):
                beyond = add(instance, vehicle, row, first, beyond, Label(served, lateness + late, owed), True)
            if window == last_window or arrived.latest + arrived.busy <= stay.latest:
                break
            window += 1

        # A break is put off to the next leg, unless it fills a wait here, might then be too late, or bears on more.
        choice, done_by = choice_of(instance, owed, pick), max(served.earliest, served.latest + served.busy)
        opens, closes = instance.choices[choice, OPENS], instance.choices[choice, CLOSES]
        waits = arrived.earliest < instance.window[window, OPENS] or before.earliest < step.release
        pressing = step.last or done_by > min(closes, instance.put_off_until[owed])
        if (rest[OPENS] if step.last else opens) >= done_by or not (
            waits or pressing or instance.traffic or instance.rides
        ):
            break
        if instance.traffic:
            left = left_of(instance, vehicle, left, max(clock, step.release), opens)
            clock = max(clock, opens) + rest[LENGTH]
        way, rested_at = with_break(instance, way, rested_at, owed, choice, drive, step.release)
        owed = instance.after_break[owed]
    return beyond, owed


@part
def extend_suffixes(instance: Instance, vehicle: int, suffixes: Labels, step: Step, row: NDArray, first: int) -> int:
    """Writes them into the row from `first` on, and returns where they end."""
    beyond = first
    for owed in range(instance.first_break[vehicle], instance.first_break[vehicle + 1]):
        pick = 0
        while True:
            beyond, left = _extend_suffixes(instance, vehicle, suffixes, step, owed, pick, Labels(row, first, beyond))
            pick = next_pick(instance, owed, left, pick)
            if pick == NONE:
                break
    return beyond


@inline
def _extend_suffixes(
    instance: Instance, vehicle: int, suffixes: Labels, step: Step, owed: int, pick: int, labels: Labels
) -> tuple[int, int]:
    """For one list of breaks, and one pick of their windows. Returns what `_extend_prefix` does."""
    (row, first, beyond), node = labels, step.node
    last_opening = instance.window[instance.first_window[node + 1] - 1, OPENS]
    way, rested_at, left = leg(step.drive, step.release), 0.0, owed
    while way.earliest <= instance.late_from[node]:  # once for each number of breaks on the leg
        for at in range(suffixes.first, suffixes.beyond, LABEL):
            after = read(suffixes.row, at)
            if after.owed != left:
                continue
            for window in range(instance.first_window[node], instance.first_window[node + 1]):
                stay = visit(instance, window, step.service)
                served = then(way, stay)
                whole = then(served, after.segment)
                on_time = way.earliest <= stay.latest and served.earliest <= after.segment.latest
                if on_time and whole.latest >= instance.shift_start[vehicle]:
                    beyond = add(instance, vehicle, row, first, beyond, Label(whole, 0.0, owed), False)
        # A break is put off to the next leg if the stop is done before it may begin.
        choice = choice_of(instance, left, pick)
        opens = instance.breaks[left, OPENS] if step.last else instance.choices[choice, OPENS]
        if opens >= max(way.earliest, way.latest + way.busy, last_opening) + step.service:
            break
        way, rested_at = with_break(instance, way, rested_at, left, choice, step.drive, step.release)
        left = instance.after_break[left]
    return beyond, left
