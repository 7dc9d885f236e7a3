"""A plan's depots, vehicles and orders as a problem has them: the reverse of `conversion`."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from antroute.model import UNNAMED
from antroute.planning.timebase import Time, Timebase
from antroute.records import Break, Depot, Load, Order, Vehicle, Visit, Window

Json = dict[str, Any]


@dataclass(frozen=True)
class Describer:
    """A field that has no value is left out, unless null means something there."""

    timebase: Timebase
    depots: Sequence[Depot]

    def depot(self, depot: Depot) -> Json:
        return _given(
            id=depot.id,
            location=depot.location,
            time_window=self._window(depot.window),
            opening_cost=depot.opening_cost,
            capacity=_quantity(depot.capacity),
            reload_duration=depot.reload_duration,
            metadata=_metadata(depot.metadata),
        )

    def vehicle(self, vehicle: Vehicle) -> Json:
        end = vehicle.end
        return _given(
            id=vehicle.id,
            depot=self.depots[vehicle.depot].id,
            capacity=_quantity(vehicle.capacity),
            shift=self._window(vehicle.shift),
            end=end if isinstance(end, str) else "depot",
            end_depot=None if isinstance(end, str) or end == vehicle.depot else self.depots[end].id,
            fixed_cost=vehicle.fixed_cost,
            cost_per_distance=vehicle.cost_per_distance,
            cost_per_duration=vehicle.cost_per_duration,
            max_duration=_limit(vehicle.max_duration),
            max_distance=_limit(vehicle.max_distance),
            max_stops=vehicle.max_stops,
            speed_factor=vehicle.speed_factor,
            skills=sorted(vehicle.skills),
            breaks=list(map(self._break, vehicle.breaks)),
            profile=vehicle.profile,
            max_overtime=vehicle.max_overtime or None,
            overtime_cost=vehicle.overtime_cost or None,
            reload_depots=[self.depots[index].id for index in vehicle.reload_depots] or None,
            metadata=_metadata(vehicle.metadata),
        ) | {"count": vehicle.count, "max_trips": vehicle.max_trips}

    def _break(self, rest: Break) -> Json:
        when = (
            {"time_windows": list(map(self._window, rest.windows))}
            if rest.windows
            else {"time_window": self._window(rest.window)}
        )
        return {"id": rest.id, **when, "duration": rest.duration}

    def order(self, order: Order) -> Json:
        first, *second = map(self._visit, order.visits)
        if second:
            own = _given(
                quantity=_quantity(order.goods),
                pickup=first,
                delivery=second[0],
                max_ride_time=_limit(order.max_ride_time),
            )
        else:
            own = first | _given(
                demand=_quantity(order.demand),
                delivery=_quantity(order.goods),
                pickup=_quantity(order.pickup),
                lateness_cost=order.visits[0].lateness_cost,
                release_time=None if order.given_release is None else self.timebase.show(order.given_release),
                rank=order.rank or None,
            )
        terms = _given(
            skills=sorted(order.skills),
            allowed_vehicles=order.allowed_vehicles and list(order.allowed_vehicles),
            priority=order.priority or None,
            skip_cost=order.skip_cost,
            metadata=_metadata(order.metadata),
        )
        return {"id": order.id} | own | terms

    def _visit(self, visit: Visit) -> Json:
        windows = list(map(self._window, visit.windows))
        return _given(
            location=visit.location,
            service_duration=visit.service,
            time_windows=windows,
            setup_duration=visit.setup or None,
            service_duration_by_vehicle=visit.service_by_vehicle or None,
            setup_duration_by_vehicle=visit.setup_by_vehicle or None,
        )

    def _window(self, window: Window) -> list[Time] | None:
        return list(map(self.timebase.show, window)) if window[1] < math.inf else None


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def _limit(value: float) -> float | None:
    return value if value < math.inf else None


def _metadata(text: str | None) -> Json | None:
    return None if text is None else json.loads(text)


def _quantity(load: Load | None) -> float | dict[str, float] | None:
    if not load:
        return None
    return float(load[UNNAMED]) if UNNAMED in load else {name: float(amount) for name, amount in load.items()}
