"""For `hold` and `anticipate`: keeping a vehicle back, so that later orders can still shape its route."""

import math
from collections.abc import Sequence

from antroute.planning.outlook import Outlook
from antroute.planning.state import Head
from antroute.records import VISITS, Vehicle, World, exceeds
from antroute.schedule.legs import NOWHERE, Origin
from antroute.schedule.runs import Run, drive, latest_departures

# What a held vehicle keeps in hand, as shares of its working day. A route that is held right up to its windows has no
# room for a new order before them, which costs more than the holding gains. Before the day's end, less does better.
BEFORE_WINDOWS = 0.08
BEFORE_END = 0.03


def held(world: World, vehicle: Vehicle, origin: Origin, run: Run, head: Head | None = None) -> Run:
    """The run with each drive put off as far as is safe, or as the outlook says. It costs no more, and is sound."""
    closes, outlook = _closing(vehicle, run), head and head.outlook
    if run.overrun > 0 or (math.isinf(closes) and not outlook):
        return run  # with no end to the day, it would wait for ever
    depot = world.depots[vehicle.depot]
    day = closes - max(vehicle.shift[0], depot.window[0])
    unending = run._replace(legs=[*run.legs[:-1], run.legs[-1]._replace(windows=())])
    by_windows = latest_departures(unending, closes + day)
    ready = [run.departure, *(call.finish for call in run.calls[:-1])]

    def set_offs(deadline: float, share: float) -> Sequence[float]:
        times, latest = ready, latest_departures(run, deadline)
        if closes < math.inf:
            pairs = zip(by_windows, latest, strict=True)
            safe = (min(window - BEFORE_WINDOWS * day, ending - BEFORE_END * day) for window, ending in pairs)
            times = [soonest + share * max(0.0, time - soonest) for soonest, time in zip(ready, safe, strict=True)]
            if outlook and outlook.pressing is None:  # no future has shown that the time before a window can be spared
                pairs = zip(by_windows, latest, strict=True)
                latest = [min(window - BEFORE_WINDOWS * day, ending) for window, ending in pairs]
        return _foreseen(outlook, origin, run, times, latest) if outlook else times

    for share in (1.0, 0.5, 0.25):  # waiting may make a break fall due, and then less of it is safe
        departure = run.departure
        if origin.left_at is None:
            departure = max(departure, min(set_offs(closes, share)[0], depot.window[1]))
        left_at = departure if origin.left_at is None else origin.left_at
        legs = run.legs
        if not vehicle.cost_per_duration:  # otherwise only waiting at the depot is free
            times = set_offs(min(closes, left_at + vehicle.max_duration), share)
            legs = [
                leg._replace(release=max(leg.release, time)) if time > soonest and leg.ref != NOWHERE else leg
                for leg, soonest, time in zip(legs, ready, times, strict=True)
            ]
        later = drive(vehicle, origin, legs[:-1], legs[-1:], departure)
        if later.overrun == 0 and not exceeds(later.cost, run.cost):
            return later
    return run


def latest_set_offs(world: World, vehicle: Vehicle, origin: Origin, run: Run) -> list[float]:
    """For each leg, the last time to set off at no more cost, with nothing kept in hand."""
    deadline = max(_closing(vehicle, run), run.finish)
    if origin.left_at is not None:
        deadline = run.finish if vehicle.cost_per_duration else min(deadline, origin.left_at + vehicle.max_duration)
    latest = latest_departures(run, deadline)
    if origin.left_at is None:
        latest[0] = min(latest[0], world.depots[vehicle.depot].window[1])
    return latest


def _closing(vehicle: Vehicle, run: Run) -> float:
    end = run.legs[-1]
    return min(vehicle.shift[1], end.windows[-1][1] if end.windows else math.inf)


def _foreseen(
    outlook: Outlook, origin: Origin, run: Run, safe: Sequence[float], latest: Sequence[float]
) -> list[float]:
    """A drive waits only if it can wait for expected orders, and they could join its route."""
    pressing = outlook.pressing or ()
    first = 1 + max((at for at, leg in enumerate(run.legs) if leg.type in VISITS and leg.ref in pressing), default=-1)
    times = []
    for index, (time, last) in enumerate(zip(safe, latest, strict=True)):
        at_depot = run.legs[index - 1].type == "reload" if index else origin.loading
        time = max(time, outlook.until) if outlook.until <= last + 1e-7 < math.inf else time
        waits = index >= first and (at_depot or outlook.on_the_road) and time >= outlook.since
        times.append(time if waits else -math.inf)
    return times
