"""Steers insertion towards even work.

By their true price, lifted stops would go to the emptiest route, wherever it is. So each ant draws a fair share, and
inserts as if only work beyond that had a price. Its result is judged by `fairness`.
"""

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.fairness import work_of
from antroute.kernels.haco.instance import Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.jit import part

FLEET_RATE = 0.15  # share of ants that aim at the fleet's mean work, and not at that of the routes they touch
SHEDDING_RATE = 0.15  # that aim a stop or two below it
FAR_RATE = 0.2  # that try far routes before they exceed the share
GENTLE_RATE = 0.5  # that price it like a detour, whatever its true price


@part
def draw_share(instance: Instance, colony: Colony, routes: Routes, kept: Routes, chance: Chance) -> None:
    share, draw = 0.0, uniform(chance)
    for index in range(colony.touched_count):
        share += work_of(instance, kept, colony.touched[index]) / colony.touched_count
    if draw < FLEET_RATE:
        share = instance.mean_work
    elif draw < FLEET_RATE + SHEDDING_RATE:
        share -= (1 + below(chance, 2)) * instance.stop_work
    routes.fair_share, routes.looks_far = share, uniform(chance) < FAR_RATE
    routes.share_price = instance.work_price
    if uniform(chance) < GENTLE_RATE:
        routes.share_price = min(instance.work_price, 4 * uniform(chance) ** 3 * instance.scale / instance.stop_work**2)


@part
def share_penalty(instance: Instance, routes: Routes, route: int, order: int) -> float:
    """For adding the order to a route."""
    before = work_of(instance, routes, route) - routes.fair_share
    after = before + instance.stop_work * (1 + instance.last_stop[order] - order)
    return routes.share_price * (max(after, 0.0) ** 2 - max(before, 0.0) ** 2)
