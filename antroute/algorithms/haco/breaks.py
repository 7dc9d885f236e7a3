"""The tables of an instance's breaks."""

from collections.abc import Sequence

import numpy as np

from antroute.algorithms.task import TaskVehicle
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.records import Break, Window

MOST_PICKS = 2**62  # beyond that, a list's first break keeps only as many windows as can be counted

Owed = tuple[int, ...]  # indices into a vehicle's breaks


def encode_breaks(instance: Instance, vehicles: Sequence[TaskVehicle]) -> None:
    """A row for each list of breaks that a vehicle may still owe."""
    lists: list[list[Break]] = []
    following, leave_from, first = [], [], [0]
    for vehicle, ready, leave_by in zip(
        vehicles, instance.shift_start.tolist(), instance.leave_by.tolist(), strict=True
    ):
        starts = _starts(vehicle, ready, leave_by)
        own = list(dict.fromkeys(owed[taken:] for owed in starts for taken in range(len(owed) + 1)))
        row_of = {owed: first[-1] + index for index, owed in enumerate(own)}
        lists += [[vehicle.breaks[index] for index in owed] for owed in own]
        leave_from += [starts.get(owed, NO_WAY) for owed in own]
        following += [row_of[owed[1:]] if owed else NONE for owed in own]
        first.append(len(lists))
    tolerance = instance.tolerance
    instance.breaks = np.column_stack([[_row(breaks, tolerance) for breaks in lists], leave_from])
    instance.after_break, instance.first_break = np.array(following), np.array(first)

    choices, picks = zip(*map(_choices, lists), strict=True)
    instance.choices = np.array([(opens, min(closes + tolerance, FOREVER)) for own in choices for opens, closes in own])
    instance.first_choice, instance.picks = np.cumsum([0, *map(len, choices)]), np.array(picks)
    instance.put_off_until = np.array([_start_by(breaks, 0) + tolerance for breaks in lists])
    instance.break_choice = max(picks) > 1


def _starts(vehicle: TaskVehicle, ready: float, leave_by: float) -> dict[Owed, float]:
    """What it may owe as it sets off, and from when: leaving as a break's window closes does away with the break."""
    closings = [rest.window[1] for rest in vehicle.breaks]

    def owed(left: float) -> Owed:
        return tuple(index for index, closes in enumerate(closings) if left < closes)

    if vehicle.under_way:
        return {owed(vehicle.under_way.left_at): ready}
    return {owed(time): time for time in (ready, *sorted(time for time in closings if ready < time <= leave_by))}


def _row(breaks: Sequence[Break], tolerance: float) -> tuple[float, ...]:
    if not breaks:
        return NO_WAY, NO_WAY, 0.0, NO_WAY, NO_WAY
    (opens, closes), owed_after = breaks[0].window, min(rest.window[0] for rest in breaks)
    start_by = _start_by(breaks, -1) + tolerance
    return opens, min(closes + tolerance, FOREVER), breaks[0].duration, start_by, owed_after + tolerance


def _start_by(breaks: Sequence[Break], choice: int) -> float:
    """When the first must start, for each further one to begin in that `choice` of its windows."""
    start_by = FOREVER
    for index, rest in reversed(list(enumerate(breaks))):
        start_by = min(start_by - rest.duration, rest.choices[choice if index else -1][1])
    return start_by


def _choices(breaks: Sequence[Break]) -> tuple[Sequence[Window], int]:
    """The first one's windows, and in how many ways one can be picked for each."""
    windows: Sequence[Window] = ((NO_WAY, NO_WAY),)
    picks = 1
    for rest in reversed(breaks):
        windows = rest.choices[: MOST_PICKS // picks]
        picks *= len(windows)
    return windows, picks
