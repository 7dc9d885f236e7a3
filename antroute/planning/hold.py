"""The `hold` policy: keeping a vehicle back while that is safe, so that later orders can still shape its route."""

import math

from antroute.planning.state import Head
from antroute.records import Vehicle, World, exceeds
from antroute.schedule.legs import NOWHERE, Origin
from antroute.schedule.runs import Run, drive, latest_departures

# What a held vehicle keeps in hand, as shares of its working day. A route that is held right up to its windows has no
# room for a new order before them, which costs more than the holding gains. Before the day's end, less does better.
BEFORE_WINDOWS = 0.08
BEFORE_END = 0.03


def held(world: World, vehicle: Vehicle, origin: Origin, run: Run, head: Head | None = None) -> Run:
    """The run with each drive put off as far as is safe. It costs no more, and breaks no limit."""
    if run.overrun > 0:
        return run
    end, depot = run.legs[-1], world.depots[vehicle.depot]
    closes = min(vehicle.shift[1], end.windows[-1][1] if end.windows else math.inf)
    if math.isinf(closes):
        return run  # with no end to the day, it would wait for ever
    day = closes - max(vehicle.shift[0], depot.window[0])
    by_windows = latest_departures(run._replace(legs=[*run.legs[:-1], end._replace(windows=())]), closes + day)

    def safe_departures(deadline: float) -> list[float]:
        pairs = zip(by_windows, latest_departures(run, deadline), strict=True)
        return [min(window - BEFORE_WINDOWS * day, ending - BEFORE_END * day) for window, ending in pairs]

    for share in (1.0, 0.5, 0.25):  # waiting may make a break fall due, and then less of it is safe
        departure = run.departure
        if origin.left_at is None:
            departure += share * max(0.0, min(safe_departures(closes)[0], depot.window[1]) - departure)
        left_at = departure if origin.left_at is None else origin.left_at
        legs = run.legs
        if not vehicle.cost_per_duration:  # otherwise only waiting at the depot is free
            limits = safe_departures(min(closes, left_at + vehicle.max_duration))
            ready = [run.departure, *(call.finish for call in run.calls)]
            legs = [
                leg._replace(release=max(leg.release, soonest + share * (latest - soonest)))
                if latest > soonest and leg.ref != NOWHERE
                else leg
                for leg, soonest, latest in zip(legs, ready, limits, strict=False)
            ]
        later = drive(vehicle, origin, legs[:-1], legs[-1:], departure)
        if later.overrun == 0 and not exceeds(later.cost, run.cost):
            return later
    return run
