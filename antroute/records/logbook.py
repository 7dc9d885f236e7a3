"""The facts about one vehicle's day: what was reported, and what it was told to load."""

import math

from antroute.records.values import Location, Outcome, Record, StopType


class Call(Record, frozen=True):
    """The reports of one call at a stop. A later report may fill in a time, but never alters one."""

    type: StopType | None  # None at a depot, unless the report said
    ref: int
    arrival: float | None = None
    departure: float | None = None
    outcome: Outcome = "served"
    guessed: bool = False  # the report did not say which half of a shipment it meant
    provisional: bool = False  # only the outcome was reported, so `departure` is when that was, until one is
    joined: bool = False  # its two times came in two reports, which at a depot may yet prove to be about two calls
    second_arrival: float | None = None  # if so, a later one that came with the departure

    @property
    def first(self) -> float:
        return self.arrival if self.arrival is not None else self.last

    @property
    def last(self) -> float:
        time = self.departure if self.departure is not None else self.arrival
        assert time is not None
        return time

    @property
    def at_depot(self) -> bool:
        return self.type in (None, "start", "reload", "end")


class Position(Record, frozen=True):
    time: float
    location: Location
    legs: dict[int, tuple[float, float]]  # distance and driving time to each place that it may be heading for


class Logbook(Record, frozen=True):
    calls: tuple[Call, ...] = ()  # in order of time
    estimate: Call | None = None  # it is there from `arrival`, and expects to leave at `departure`
    position: Position | None = None  # only the latest
    ready: float = -math.inf  # it sets off nowhere before this
    # Each time that a version put an order on a trip's list (True) or took it off: the clock, the trip and the order.
    # Going back through these gives what the driver had been told at any moment.
    manifest_edits: tuple[tuple[float, int, int, bool], ...] = ()
    transfers: tuple[tuple[float, int, bool], ...] = ()  # when an order's goods were handed to it (True), or from it
