"""The `compact` policy: waiting goes where the fewest shipments are on board. The day is as short as it can be."""

from itertools import accumulate

from antroute.records import Vehicle, exceeds
from antroute.schedule.legs import Origin
from antroute.schedule.runs import Run, drive, latest_times

_BOARDING = {"pickup": 1, "delivery": -1}


def with_short_rides(vehicle: Vehicle, origin: Origin, run: Run) -> Run:
    """The run with pickups put off. It costs no more, ends no later, and breaks no limit.

    Each stop is as early as it can be, so waiting can only move to an earlier leg. The emptiest legs take it first.
    """
    if run.overrun > 0 or not any(leg.type == "pickup" for leg in run.legs):
        return run
    riding = list(accumulate((_BOARDING.get(leg.type, 0) for leg in run.legs[:-1]), initial=0))  # on each leg
    for level in sorted(set(riding))[:-1]:
        kept = {index - 1: run.calls[index - 1].start for index in range(1, len(riding)) if riding[index] <= level}
        latest = latest_times(run, run.finish, kept)
        legs = [
            leg._replace(not_before=start) if count == level and leg.type == "pickup" else leg
            for leg, count, (_, start) in zip(run.legs, riding, latest, strict=True)
        ]
        later = drive(vehicle, origin, legs[:-1], legs[-1:], run.departure)
        if later.overrun == 0 and not exceeds(later.cost, run.cost) and not exceeds(later.finish, run.finish):
            run = later
    return run
