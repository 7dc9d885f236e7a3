"""The orders that may still come: a few futures, drawn from past days or else from today's orders so far."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from msgspec.structs import replace

from antroute.planning.anticipation import from_history, from_today
from antroute.planning.anticipation.arrivals import Drawn
from antroute.planning.draft import Draft
from antroute.planning.outlook import Outlook
from antroute.records import Order
from antroute.travel import TravelMap

LIKELY = 0.7  # the share of futures in which more orders have come by `Forecast.until`
ON_THE_ROAD = 1 / 3  # the share of such orders from which it pays to wait at a stop


@dataclass(frozen=True)
class Forecast:
    since: float  # as in an Outlook
    until: float  # a stop that is set off for from then on can most likely be planned again, with more orders known
    expected: int  # orders by then, on average
    futures: Sequence[Sequence[Order]]  # none is released before `until`
    travel_map: TravelMap  # with their places

    @property
    def on_the_road(self) -> float:
        """The share of the orders that a vehicle can take on without calling at a depot."""
        return fmean(not order.from_depot for future in self.futures for order in future)

    def outlook(self, pressing: frozenset[int] | None) -> Outlook:
        return Outlook(self.since, self.until, self.expected, self.on_the_road >= ON_THE_ROAD, pressing)


def forecast_of(draft: Draft, futures: int, orders: int, chance: random.Random) -> Forecast | None:
    """Each future looks ahead until it has about that many orders. None if no more are likely."""
    source = from_history if draft.history else from_today
    drawn: Drawn = source.draw(draft, futures, orders, chance)
    firsts = sorted(future[0].placed for future in drawn.futures if future)
    if 2 * len(firsts) < len(drawn.futures) or not firsts:
        return None
    soon, notice = max(firsts[int(LIKELY * len(firsts))], draft.head.clock), draft.head.settings.commit_horizon
    since, until = firsts[0] + notice, soon + notice
    expected = fmean(sum(order.placed <= soon for order in future) for future in drawn.futures)
    released = [
        [replace(order, release=max(order.release, order.placed, until)) for order in future]
        for future in drawn.futures
    ]
    return Forecast(since, until, max(1, round(expected)), released, drawn.travel_map)
