"""What the last search of an `anticipate` plan concluded about the orders still to come."""

from antroute.records import Record


class Outlook(Record, frozen=True):
    """Both times are of setting off: a drive that begins then is not yet committed when those orders come in."""

    since: float  # no more orders are expected in time for a drive that begins earlier
    until: float  # by then, some will most likely have come, and the plan will have been made anew
    expected: int  # how many, on average
    on_the_road: bool  # they are such that a vehicle can take them on without calling at a depot
    pressing: frozenset[int] | None = None  # the orders that should not wait for them; None if no futures voted
