"""When to leave the depot in traffic. Duration is piecewise linear in that time, so it is least at a corner."""

import math
from collections.abc import Iterator, Sequence

from antroute.records import Vehicle
from antroute.schedule.runs import Run, latest_departures
from antroute.travel import Traffic

MOST_CORNERS = 64  # tried of one route's inner stops; beyond that they lie close together


def turning_points(
    runs: Sequence[Run], traffic: Traffic, vehicle: Vehicle, latest: float, thorough: bool
) -> list[float]:
    """The departures up to `latest` at which a run sets off or ends as the speed changes, or only just fits.

    If `thorough`, also those at which any of its drives begins or ends then.
    """
    runs = [run for run in runs if run.finish < math.inf]
    earliest = min((run.departure for run in runs), default=math.inf)
    times, inner = set(traffic.times), set[float]()
    for run in runs:
        horizon = min(vehicle.deadline, max(run.finish, traffic.times[-1]) + run.finish - run.departure)
        ends = [time for time in (*traffic.times, vehicle.shift[1]) if run.finish < time < horizon]
        times.update(latest_departures(run, time)[0] for time in (*ends, horizon))
        if thorough:
            inner.update(time for time in _meeting(run, traffic) if earliest < time < latest)
    corners = sorted(inner)[:: len(inner) // MOST_CORNERS + 1]
    return sorted(time for time in times.union(corners) if earliest < time < latest)


def _meeting(run: Run, traffic: Traffic) -> Iterator[float]:
    """The departures with which a stop begins or ends as the speed changes, if the run does not wait."""
    rests = [
        sum(rest.duration for _, rest in run.breaks[call.taken - len(call.rests) : call.taken]) for call in run.calls
    ]
    stride = len(run.legs) * len(traffic.times) // (4 * MOST_CORNERS) + 1
    for last in range(0, len(run.legs), stride):
        leg = run.legs[last]
        for change in (time for time in traffic.times if time > run.calls[last].start):
            for time in (change, change - leg.service) if leg.service else (change,):
                for index in range(last, -1, -1):
                    time = traffic.departure(time, run.legs[index].drive) - rests[index]
                    time -= run.legs[index - 1].service if index else 0.0
                yield time
