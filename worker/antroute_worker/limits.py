"""The operator's limits on a problem, on a change, and on what changes make of a plan."""

import math
from collections.abc import Iterable, Iterator

from antroute.model import Arrival, Change, Fault, InputError, MatrixTravel, Problem, Visit, fault
from antroute.model.checking import walk
from antroute.model.errors import Path
from antroute.model.travel import MATRICES
from antroute.planning import PlanState
from antroute.travel.profiles import matrices_by_table, outline_of
from antroute_worker.settings import WorkerSettings

Measure = tuple[Path, str, float, str]  # where, what is counted, how many, and the setting that limits it

_LOADS = "capacity", "demand", "delivery", "pickup", "quantity"


def exceeded(settings: WorkerSettings, name: str) -> str:
    return f"the limit is {getattr(settings, name):,.15g} (ANTROUTE_{name.upper()})"


def problem_faults(problem: Problem, settings: WorkerSettings) -> list[Fault]:
    options = problem.options
    measures: list[Measure] = [
        *_sizes(problem),
        (("options", "time_limit"), "seconds", options.time_limit or 0, "max_time_limit"),
        (("options", "threads"), "threads", options.threads, "max_threads"),
    ]
    if isinstance(travel := problem.travel, MatrixTravel):
        measures.append(_matrix_size(("travel",), "rows", travel.size, len(matrices_by_table(outline_of(problem)))))
    return _faults(measures, settings) + history_faults(("live", "history"), stops_of(problem.live.history), settings)


def history_faults(path: Path, stops: int, settings: WorkerSettings) -> list[Fault]:
    return _faults([(path, "stops in the past days", stops, "max_stops")], settings)


def stops_of(history: Iterable[Iterable[Arrival]]) -> int:
    return sum(_stops(arrival) for day in history for arrival in day)


def change_faults(change: Change, settings: WorkerSettings) -> list[Fault]:
    """What can be told without the plan."""
    measures: list[Measure] = [
        *_sizes(change),
        (("options", "time_limit"), "seconds", change.options.time_limit, "max_change_time_limit"),
        (("slots",), "slots", len(change.slots), "max_slots"),
    ]
    return _faults(measures, settings)


def check_growth(state: PlanState, change: Change, settings: WorkerSettings) -> None:
    """Only growth is refused, so a plan from before a limit was lowered can still be driven to its end."""
    cancelled, extension = set(change.cancel), change.matrix_extension
    measures: list[Measure] = []
    if len(state.depots) + 2 * len(state.orders) + _stops(change) > settings.max_stops:  # or no need to count
        orders = [order for order in state.orders.values() if order.is_current]
        if (added := _stops(change) - sum(len(order.visits) for order in orders if order.id in cancelled)) > 0:
            stops = len(state.depots) + sum(len(order.visits) for order in orders) + added
            measures.append((_orders_field(change), "stops in the plan", stops, "max_stops"))
    if change.add_vehicles:
        entries = len(state.fleet) + len(change.add_vehicles)
        measures.append((("add_vehicles",), "vehicle entries in the plan", entries, "max_vehicles"))
    if names := _quantity_names(change) - set(state.head.load_names):
        measures.append(((), "names of amounts in the plan", len(state.head.load_names) + len(names), "max_amounts"))
    if extension:
        given = (getattr(each, name) for each in (extension, *extension.profiles.values()) for name in MATRICES)
        rows = len(state.travel_map.table.distances) + max((len(new.rows.cells) for new in given if new), default=0)
        measures.append(
            _matrix_size(("matrix_extension",), "rows in the plan's matrix", rows, len(state.travel_map.tables))
        )
    if faults := _faults(measures, settings):
        raise InputError(faults)


def _matrix_size(path: Path, noun: str, rows: int, tables: int) -> Measure:
    """The limit is on memory, so several tables count as the one that has as many cells."""
    if tables > 1:
        noun += f" (as many cells as {tables} profiles' tables of {rows:,} have)"
        rows = math.ceil(rows * math.sqrt(tables))
    return path, noun, rows, "max_matrix_size"


def _sizes(body: Problem | Change) -> Iterator[Measure]:
    fleet = "vehicles" if isinstance(body, Problem) else "add_vehicles"
    yield _orders_field(body), "stops", _stops(body), "max_stops"
    yield (fleet,), "vehicle entries", len(getattr(body, fleet)), "max_vehicles"
    yield (), "names of amounts", len(_quantity_names(body)), "max_amounts"


def _stops(body: Problem | Change | Arrival) -> int:
    return len(body.customers) + 2 * len(body.shipments) + (len(body.depots) if isinstance(body, Problem) else 0)


def _orders_field(body: Problem | Change) -> Path:
    return ("shipments" if 2 * len(body.shipments) > len(body.customers) else "customers",)


def _quantity_names(body: Problem | Change) -> set[str]:
    quantities = [
        *(depot.capacity for _, depot in walk.depots(body)),
        *(vehicle.capacity for _, vehicle in walk.vehicles(body)),
        *(load for customer in body.customers for load in (customer.demand, customer.delivery, customer.pickup)),
        *(shipment.quantity for shipment in body.shipments),
    ]
    if isinstance(body, Change):
        updates = (update.given() for update in (*body.update_vehicles, *body.update_depots, *body.update_orders))
        loads = (given.get(name) for given in updates for name in _LOADS)
        quantities += [load for load in loads if isinstance(load, dict) and load.keys().isdisjoint(Visit.model_fields)]
    return {name for quantity in quantities if isinstance(quantity, dict) for name in quantity}


def _faults(measures: Iterable[Measure], settings: WorkerSettings) -> list[Fault]:
    return [
        fault(path, f"{count:,.15g} {noun} are too many; {exceeded(settings, name)}")
        for path, noun, count, name in measures
        if count > getattr(settings, name)
    ]
