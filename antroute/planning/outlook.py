"""What the last search of an `anticipate` plan concluded about the orders still to come."""

from antroute.records import Record


class Outlook(Record, frozen=True):
    until: float  # by then, more orders will most likely have come, and the plan will have been made anew
    expected: int  # how many, on average
    pressing: frozenset[int] = frozenset()  # the orders that should not wait for that
    on_the_road: bool = True  # they are such that a vehicle can take them on without calling at a depot
