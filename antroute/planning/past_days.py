"""Earlier plans and days as a problem's `live.history`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from msgspec.structs import replace

from antroute.model import Arrival, MatrixTravel, Problem
from antroute.model.checking import walk
from antroute.model.checking.history import as_change, history_faults
from antroute.model.errors import quoted
from antroute.planning.description import Describer, Json
from antroute.planning.state import PlanState
from antroute.planning.timebase import Time
from antroute.records import Order
from antroute.travel.extension import given_cells
from antroute.travel.table_chunks import Cells

_SAMPLED = 100  # indices between which two matrices are compared
_ALIKE = 0.2  # the median difference between their legs, up to which they are of the same places


@dataclass(frozen=True, eq=False)
class EarlierDay:
    """What came in after a morning's plan, and enough of that day's matrix to tell whether today's is like it."""

    arrivals: list[Json]
    indices: list[int]
    legs: Cells | None  # between those indices

    @classmethod
    def of(cls, arrivals: list[Json], depot: int | None, matrix: Cells | None) -> "EarlierDay":
        if matrix is None or depot is None:
            return cls(arrivals, [], None)
        used = (place.get("index", depot) for place in _locations(arrivals))
        indices = [index for index in dict.fromkeys([depot, *used]) if index < len(matrix)][:_SAMPLED]
        return cls(arrivals, indices, matrix[np.ix_(indices, indices)])

    @classmethod
    def of_plan(cls, state: PlanState, added: Mapping[str, Time]) -> "EarlierDay":
        """Each order as it first came in. Those that were cancelled since are left out.

        `added` tells by id when the orders came that were stored in format 1, whose records do not.
        """
        describer, arrivals = Describer(state.head.timebase, state.depots), defaultdict[float, Json](dict)
        names = set[str]()
        for key, order in _first_versions(state, added):
            name = f"{order.id} ({key})" if order.id in names else order.id  # served, then ordered again
            names.add(name)
            orders = arrivals[order.since].setdefault("shipments" if order.is_shipment else "customers", [])
            orders.append(describer.order(replace(order, id=name, metadata=None)))
        day = [{"now": state.head.timebase.show(time)} | orders for time, orders in sorted(arrivals.items())]
        on_matrix = state.travel_map.travel["type"] == "matrix"
        return cls.of(day, state.depots[0].place, state.travel_map.table.distances if on_matrix else None)

    @property
    def stops(self) -> int:
        return sum(1 for _ in _locations(self.arrivals))


def as_history(problem: Problem, days: Sequence[EarlierDay]) -> tuple[list[list[Arrival]], dict[int, str]]:
    """The days for that problem and, by position, the first thing wrong with each that does not suit it."""
    matrix = given_cells(problem.travel) if isinstance(problem.travel, MatrixTravel) else None
    history = [list(map(Arrival.model_validate, day.arrivals)) for day in days]
    for _, _, location in chain.from_iterable(walk.locations(as_change(day)) for day in history if matrix is None):
        if location.lat is not None or location.x is not None:
            location.index = None  # today's travel goes by the coordinates
    own, misfits = problem.live.history, dict[int, str]()
    live = problem.live.model_copy(update={"history": [*own, *history]})
    for found in history_faults(problem.model_copy(update={"live": live})):
        position, _, *path = found.pointer.split("/")[3:]
        where = "the time of its changes" if path == ["now"] else f"{quoted('/'.join(path[2:]))} of its order"
        misfits.setdefault(
            int(position) - len(own), f"{where}{f' {quoted(found.id)}' if found.id else ''}: {found.message}"
        )
    for number, day in enumerate(days):
        if matrix is not None and number not in misfits and not _is_alike(day, matrix):
            misfits[number] = "its matrix has other legs than today's, so its indices cannot stand for the same places"
    return history, dict(sorted(misfits.items()))


def _first_versions(state: PlanState, added: Mapping[str, Time]) -> Iterator[tuple[int, Order]]:
    """Of the orders that came in once the plan's clock ran."""
    seen = set()
    for key, order in sorted(state.orders.items()):
        if (latest := order.heir or key) not in seen and not state.orders[latest].cancelled:
            if order.placed > -math.inf:
                yield key, order
            elif order.id in added:
                yield key, replace(order, since=state.head.timebase.read(added[order.id]))
        seen.add(latest)


def _locations(arrivals: list[Json]) -> Iterator[Json]:
    for arrival in arrivals:
        yield from (order["location"] for order in arrival.get("customers", ()))
        yield from (
            order[half]["location"] for order in arrival.get("shipments", ()) for half in ("pickup", "delivery")
        )


def _is_alike(day: EarlierDay, matrix: Cells) -> bool:
    if day.legs is None or len(day.indices) < 2:
        return True
    if max(day.indices) >= len(matrix):
        return False
    today = matrix[np.ix_(day.indices, day.indices)]
    longer = np.maximum(today, day.legs)
    known = np.isfinite(longer) & (longer > 0)
    return not known.any() or bool(np.median(abs(today[known] - day.legs[known]) / longer[known]) <= _ALIKE)
