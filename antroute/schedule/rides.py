"""Limited rides beside breaks. Putting a pickup off is only sure to find a way once the leg of each break is known."""

import math
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise, product

from antroute.records import exceeds
from antroute.schedule.calls import Breaks
from antroute.schedule.legs import Leg
from antroute.schedule.runs import has_hopeless_ride

MOST_PLACEMENTS = 200


def with_breaks_placed(legs: list[Leg], breaks: Breaks, departure: float) -> Iterator[list[Leg]]:
    """The legs, once for each way of laying the breaks on them that the windows may allow."""
    if not breaks or all(leg.ride == math.inf for leg in legs) or has_hopeless_ride(legs):
        return
    free, latest = [departure], []  # when each leg can begin at the earliest, and its stop at the latest
    for leg in legs:
        start, late = leg.begin(leg.traffic.arrival(max(free[-1], leg.release), leg.drive))
        if late and leg.lateness_cost is None:
            return
        free.append(start + leg.service)
        latest.append(leg.windows[-1][1] if leg.windows and leg.lateness_cost is None else math.inf)
    latest = list(accumulate([math.inf, *reversed(latest)], min))[::-1]
    choices = [
        [
            index
            for index, (begins, due) in enumerate(zip(free, latest, strict=True))
            if not exceeds(begins, rest.window[1]) and not exceeds(max(begins, rest.window[0]) + rest.duration, due)
        ]
        or [len(legs)]
        for _, rest in breaks
    ]
    ways = islice(product(*choices), MOST_PLACEMENTS**2)
    for places in islice((way for way in ways if all(one <= other for one, other in pairwise(way))), MOST_PLACEMENTS):
        yield [leg._replace(taken=sum(place <= index for place in places)) for index, leg in enumerate(legs)]
