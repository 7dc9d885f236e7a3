"""What the sources of futures have in common."""

from collections.abc import Sequence
from typing import NamedTuple

from antroute.records import Order
from antroute.travel import TravelMap

MOST_AT_ONCE = 4  # times the orders that a future is to have; of a larger batch, it has a sample


class Drawn(NamedTuple):
    futures: Sequence[Sequence[Order]]  # each in the order of `Order.placed`, which is when it comes in
    travel_map: TravelMap


def enough(have: int, batch: int, wanted: int) -> bool:
    """Whether a future is nearer to the wanted number of orders without its next batch."""
    return have > 0 and have + batch / 2 > wanted
