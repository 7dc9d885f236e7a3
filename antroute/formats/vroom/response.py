"""A plan as VROOM's response.

The routes are the plan's, but timed in VROOM's manner: a vehicle leaves its depot as late as it can without ending
later, leaves each stop at once, and waits at the next.
"""

import math
from itertools import accumulate, pairwise

from antroute.formats.source import Json
from antroute.formats.vroom.polyline import polyline
from antroute.formats.vroom.prices import STRAIGHT_SPEED
from antroute.formats.vroom.problem import Translation, order_id
from antroute.formats.vroom.request import VroomJob, VroomShipment, VroomTask, VroomVehicle
from antroute.formats.vroom.tables import Cells
from antroute.model import Plan, Route, Stop, seconds
from antroute.travel.osrm import Osrm

SUMS = ("cost", "setup", "service", "duration", "waiting_time", "priority")
PLACE = ("location", "location_index")
LOADS = ("delivery", "amount", "pickup")
SLACK = 1e-3  # seconds, by which rounding may miss a window


def write(plan: Plan, translation: Translation, osrm: Osrm, loading_seconds: float) -> Json:
    return _Response(translation).of(plan, osrm, loading_seconds)


class _Response:
    def __init__(self, translation: Translation) -> None:
        request = self.request = translation.request
        self.tables, self.warnings = translation.tables.of, list(translation.warnings)
        self.vehicles = translation.vehicles
        self.orders: dict[str, VroomJob | VroomShipment] = {order_id("job", job.id): job for job in request.jobs}
        self.orders |= {order_id("pickup", shipment.pickup.id): shipment for shipment in request.shipments}
        self.dimensions = len(request.vehicles[0].capacity)
        self.has_distances = all("distances" in measures for measures in self.tables.values())

    def of(self, plan: Plan, osrm: Osrm, loading_seconds: float) -> Json:
        routes = [self._route(route) for route in plan.routes]
        unassigned = [
            {"type": kind} | _identity(task)
            for order in plan.unassigned
            for kind, task in self._tasks(order.id).items()
        ]
        if self.request.options.g:
            self._add_geometry(routes, [self.vehicles[route.vehicle].profile for route in plan.routes], osrm)
        times = {"loading": round(1000 * loading_seconds), "solving": round(1000 * plan.solver.seconds), "routing": 0}
        sums = (*SUMS, "distance") if self.has_distances else SUMS
        summary = (
            {"routes": len(routes), "unassigned": len(unassigned)}
            | {name: sum(route[name] for route in routes) for name in sums}
            | {name: self._total([route[name] for route in routes]) for name in LOADS if self.dimensions}
            | {"violations": [], "computing_times": times}
        )
        warnings = self.warnings + [warning.detail for warning in plan.warnings]
        response = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
        return response | ({"warnings": warnings} if warnings else {})

    def _tasks(self, order_id: str) -> dict[str, VroomTask]:
        order = self.orders[order_id]
        return {"job": order} if isinstance(order, VroomJob) else {"pickup": order.pickup, "delivery": order.delivery}

    def _total(self, lists: list[list[int]]) -> list[int]:
        return [sum(amounts[k] for amounts in lists if amounts) for k in range(self.dimensions)]

    def _route(self, route: Route) -> Json:
        vehicle = self.vehicles[route.vehicle]
        steps = self._steps(route, vehicle)
        orders = [self.orders[stop.id] for stop in route.stops if stop.type in ("customer", "pickup")]
        delivery = self._total([each.delivered if isinstance(each, VroomJob) else each.amount for each in orders])
        pickup = self._total([each.pickup if isinstance(each, VroomJob) else each.amount for each in orders])
        sums = {name: sum(step[name] for step in steps) for name in ("setup", "service", "waiting_time")}
        costs, measures, duration = vehicle.costs, self.tables.get(vehicle.profile, {}), steps[-1]["duration"]
        distance = round(self._distances(route.stops, vehicle)[-1])
        if "costs" in measures:
            driving = _along(route.stops, measures["costs"])[-1]
        else:
            driving = costs.per_hour * duration / 3600 + costs.per_km * distance / 1000
        working = costs.per_task_hour * (sums["setup"] + sums["service"]) / 3600  # VROOM counts breaks too
        return (
            {"vehicle": vehicle.id, "cost": math.floor(costs.fixed + driving + working + 0.5)}
            | ({"description": vehicle.description} if vehicle.description else {})
            | ({"delivery": delivery, "amount": delivery, "pickup": pickup} if self.dimensions else {})
            | sums
            | {
                "duration": duration,
                "priority": sum(each.priority * (1 if isinstance(each, VroomJob) else 2) for each in orders),
            }
            | ({"distance": distance} if self.has_distances else {})
            | {"steps": steps, "violations": []}
        )

    def _steps(self, route: Route, vehicle: VroomVehicle) -> list[Json]:
        stops = route.stops
        driven, distances = _driven(stops), self._distances(stops, vehicle)
        steps = [self._step(stop, vehicle) for stop in stops]
        times = _retimed(stops, steps, driven, [self._windows(stop, vehicle) for stop in stops])
        for k, (stop, step, (arrival, start)) in enumerate(zip(stops, steps, times, strict=True)):
            step |= {"arrival": round(arrival), "waiting_time": round(start) - round(arrival)}
            step |= {"duration": round(driven[k]), "violations": []}
            if self.dimensions:
                load = stop.load if isinstance(stop.load, dict) else {"0": stop.load}
                step["load"] = [round(load.get(str(position), 0)) for position in range(self.dimensions)]
            if self.has_distances:
                step["distance"] = round(distances[k])
        # Where a vehicle has no start or no end, VROOM still gives the step, at the first or the last task.
        places = [{name: step[name] for name in PLACE if name in step} for step in steps if "job" in step]
        if not steps[0].keys() & PLACE:
            steps[0] |= places[0]
        if steps[-1]["type"] != "end":
            last, idle = steps[-1], {"setup": 0, "service": 0, "waiting_time": 0}
            done = last["arrival"] + sum(last[name] for name in idle)
            totals = {name: last[name] for name in ("duration", "distance", "load", "violations") if name in last}
            steps.append({"type": "end", "arrival": done} | places[-1] | idle | totals)
        return steps

    def _windows(self, stop: Stop, vehicle: VroomVehicle) -> list[list[float]]:
        if stop.type == "break":
            return next(rest.time_windows for rest in vehicle.breaks if str(rest.id) == stop.id)
        return [] if stop.type in ("start", "end") else self._tasks(stop.id)[_step_type(stop)].time_windows

    def _step(self, stop: Stop, vehicle: VroomVehicle) -> Json:
        if stop.type == "break":
            rest = next(rest for rest in vehicle.breaks if str(rest.id) == stop.id)
            named = rest.model_dump(include={"id", "description"}, exclude_defaults=True)
            return {"type": "break", **named, "setup": 0, "service": round(rest.service)}
        if stop.type in ("start", "end"):
            place = {"location": getattr(vehicle, stop.type), "location_index": getattr(vehicle, f"{stop.type}_index")}
            return {"type": stop.type, "setup": 0, "service": 0} | {k: v for k, v in place.items() if v is not None}
        kind = _step_type(stop)
        task = self._tasks(stop.id)[kind]
        return {
            "type": kind,
            **_identity(task),
            "job": task.id,
            "setup": round(stop.setup),
            "service": round(task.service_for(vehicle.type)),
        }

    def _distances(self, stops: list[Stop], vehicle: VroomVehicle) -> list[float]:
        """So far, at each stop. A break on the road is as far along its leg as the driving time says."""
        driven, measures = _driven(stops), self.tables.get(vehicle.profile, {})
        if "distances" not in measures:
            return [time * STRAIGHT_SPEED * vehicle.speed_factor for time in driven]
        distances = _along(stops, measures["distances"])
        for first, last in pairwise(k for k, stop in enumerate(stops) if stop.type != "break"):
            for k in range(first + 1, last):
                share = (driven[k] - driven[first]) / (driven[last] - driven[first] or 1)
                distances[k] += share * (distances[last] - distances[first])
        return distances

    def _add_geometry(self, routes: list[Json], profiles: list[str], osrm: Osrm) -> None:
        lines = [
            [(step["location"][1], step["location"][0]) for step in route["steps"] if "location" in step]
            for route in routes
        ]
        paths: dict[int, list[tuple[float, float]] | None] = {}
        for profile in osrm.urls.keys() & profiles:
            own = [k for k, each in enumerate(profiles) if each == profile]
            paths.update(zip(own, osrm.paths(profile, [lines[k] for k in own]), strict=True))
        if not all(map(paths.get, range(len(routes)))):
            self.warnings.append("Where no road server gave a way, the geometry joins the stops with straight lines.")
        for k, route in enumerate(routes):
            route["geometry"] = polyline(paths.get(k) or lines[k])


def _driven(stops: list[Stop]) -> list[float]:
    """The driving time so far, at each stop."""
    legs = (seconds(stop.arrival) - seconds(before.departure) for before, stop in pairwise(stops))
    return list(accumulate(legs, initial=0.0))


def _step_type(stop: Stop) -> str:
    return "job" if stop.type == "customer" else stop.type


def _retimed(
    stops: list[Stop], steps: list[Json], driven: list[float], windows: list[list[list[float]]]
) -> list[tuple[float, float]]:
    """Each step's arrival and start, after the latest departure that ends the route no later."""
    planned = [seconds(stops[0].departure), *(seconds(stop.start) for stop in stops[1:])]
    busy = [step["setup"] + step["service"] + b - a for step, (a, b) in zip(steps, pairwise(driven), strict=False)]
    spans = [each or [[-math.inf, math.inf]] for each in windows]
    latest = planned[-1]
    for k in reversed(range(len(busy))):
        bound = latest - busy[k]
        latest = max(planned[k], *(min(closes, bound) if opens <= bound else -math.inf for opens, closes in spans[k]))
    times = [(latest, latest)]
    for k, time in enumerate(busy, start=1):
        arrival = times[-1][1] + time
        starts = (max(arrival, opens) for opens, closes in spans[k] if arrival <= closes + SLACK)
        times.append((arrival, min(starts, default=arrival)))
    return times


def _identity(task: VroomTask) -> Json:
    return task.model_dump(include={"id", "description", "location", "location_index"}, exclude_defaults=True)


def _along(stops: list[Stop], cells: Cells) -> list[float]:
    """The matrix summed up to each stop. The start of a vehicle that has none lies outside it."""
    sums, nowhere = [0.0], len(cells)
    here = nowhere
    for stop in stops:
        there = stop.location.index if stop.location and stop.type != "break" else None
        sums.append(sums[-1] + (0 if there is None or here == nowhere else float(cells[here, there])))
        here = here if there is None else there
    return sums[1:]
