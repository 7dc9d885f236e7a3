"""Between the tours of a task and the routes of a searcher."""

from collections import Counter
from collections.abc import Sequence

from antroute.algorithms.haco.encoding import Encoding
from antroute.algorithms.haco.routing import Route, Routing, tidied
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.task import Solution, Step, Task, Tour
from antroute.kernels.haco.instance import DROP, FOREVER, NONE, PICKUP, Instance
from antroute.kernels.haco.routes import TRIAL


def starting_routes(task: Task, encoding: Encoding, searcher: Searcher) -> Routing:
    """As much of the task's tours as is feasible, and a route for each vehicle under way."""
    instance = encoding.instance
    unplaced = {step: stop for stop, step in enumerate(encoding.steps)}
    routes: list[Route] = []
    used: Counter[int] = Counter()
    for tour in task.tours:
        if used[tour.vehicle] < instance.count[tour.vehicle]:
            hubs = instance.hubs[tour.vehicle].tolist()
            steps = [step for step in tour.steps if step.order >= 0 or instance.max_reloads[tour.vehicle]]
            nodes = [hubs[step.visit] if step.order < 0 else unplaced.pop(step, NONE) for step in steps]
            nodes = tidied(instance, tour.vehicle, _whole_orders(instance, nodes))
            if searcher.departure(tour.vehicle, nodes) is None:
                nodes = _feasible_part(searcher, tour.vehicle, nodes)
            if nodes:
                routes.append((tour.vehicle, nodes))
                used[tour.vehicle] += 1
    routes += [(index, []) for index, vehicle in enumerate(task.vehicles) if vehicle.under_way and not used[index]]
    return Routing.listing(instance, routes)


def _whole_orders(instance: Instance, nodes: Sequence[int]) -> list[int]:
    """Without repeated stops, and without shipments that lack a half or have them the wrong way round."""
    position = {node: index for index, node in enumerate(nodes) if node != NONE}
    if instance.shipments:
        for node in [node for node in position if node < instance.stops]:
            if instance.kind[node] in (PICKUP, DROP):
                pickup = node - int(instance.kind[node] == DROP)
                if position.get(pickup, len(nodes)) >= position.get(pickup + 1, NONE):
                    position.pop(pickup, None)
                    position.pop(pickup + 1, None)
    return [node for node in nodes if node in position]


def _feasible_part(searcher: Searcher, vehicle: int, nodes: Sequence[int]) -> list[int]:
    """Takes the orders back one at a time, the important ones first, each in its former place if it still fits."""
    instance = searcher.instance
    orders = [node for node in nodes if node < instance.stops and instance.kind[node] != DROP]
    orders.sort(key=lambda order: instance.tier[order] % (instance.tiers + 1))  # optional ones last
    taken, part = set(instance.hubs[vehicle].tolist()), []
    for order in orders:
        stops = {order, int(instance.last_stop[order])}
        trial = tidied(instance, vehicle, [node for node in nodes if node in taken or node in stops])
        if searcher.departure(vehicle, trial) is not None:
            taken, part = taken | stops, trial
    return part


def solution_of(encoding: Encoding, searcher: Searcher, routes: Sequence[Route], iterations: int) -> Solution:
    return Solution([_tour(encoding, searcher, vehicle, nodes) for vehicle, nodes in routes if nodes], iterations)


def _tour(encoding: Encoding, searcher: Searcher, vehicle: int, nodes: Sequence[int]) -> Tour:
    instance, hubs = encoding.instance, encoding.instance.hubs[vehicle].tolist()
    steps = [encoding.steps[node] if node < len(encoding.steps) else Step(-1, hubs.index(node)) for node in nodes]
    departure = searcher.departure(vehicle, nodes)
    pickups = {
        steps[index].order: float(searcher.routes.held[index + 1])
        for index, node in enumerate(nodes if instance.rides else ())
        if instance.max_ride[node + 1] < FOREVER
    }
    return Tour(vehicle, steps, departure, pickups)


def turned(searcher: Searcher, routes: Sequence[Route], given: Sequence[Route]) -> list[Route]:
    """Where a route costs the same in both directions, takes the one that ends sooner, or else serves sooner.

    Routes that are as they were given stay so.
    """
    instance, unchanged = searcher.instance, {tuple(nodes) for _, nodes in given}
    if instance.shipments or instance.reloads:
        return list(routes)
    return [
        (
            vehicle,
            nodes if instance.under_way[vehicle] or tuple(nodes) in unchanged else _sooner(searcher, vehicle, nodes),
        )
        for vehicle, nodes in routes
    ]


def _sooner(searcher: Searcher, vehicle: int, nodes: list[int]) -> list[int]:
    outcomes, trial, last = [], searcher.routes, len(nodes)
    for way in nodes, nodes[::-1]:
        if searcher.departure(vehicle, way) is None:
            return nodes
        end = trial.depart[TRIAL, last] + trial.drive[TRIAL, last] if searcher.instance.windows else 0.0
        work = round(trial.duration[TRIAL], 6) * searcher.instance.by_duration
        outcomes.append((trial.cost[TRIAL], (work, round(end, 6), trial.leg[TRIAL, :last].cumsum().sum())))
    (cost, times), (other_cost, other_times) = outcomes
    return nodes[::-1] if other_cost <= cost * (1 + 1e-12) and other_times < times else nodes
