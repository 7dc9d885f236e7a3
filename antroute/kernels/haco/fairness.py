"""What a route pays for uneven work, while the search is `balancing`.

Squares are least when work is even. The price never falls as the same stops take longer, so no detour pays.
"""

from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.jit import inline, part


@part
def work_of(instance: Instance, routes: Routes, route: int) -> float:
    if routes.vehicle[route] == NONE:
        return 0.0
    ahead = routes.duration[route] if instance.by_duration else float(routes.size[route] - routes.reloads[route])
    return instance.past_work[routes.vehicle[route]] + ahead


@part
def unfairness(instance: Instance, routes: Routes, route: int) -> float:
    """Over that of an idle vehicle."""
    beyond = max(work_of(instance, routes, route) - instance.free_work, 0.0)
    lacking = max(instance.least_work - _evident_work(instance, routes, route), 0.0) if instance.least_work else 0.0
    return instance.work_price * (beyond**2 + lacking**2 - instance.least_work**2)


@inline
def _evident_work(instance: Instance, routes: Routes, route: int) -> float:
    """A guess at its duration from its stops alone, which no detour can raise."""
    vehicle, work = routes.vehicle[route], (routes.size[route] - routes.reloads[route]) * instance.stop_work
    for position in range(1, routes.size[route] + 1 if work < instance.least_work else 0):
        work = max(work, instance.round_trip[routes.node[route, position]])
    return work + (instance.shift_start[vehicle] - instance.leave_by[vehicle] if instance.under_way[vehicle] else 0.0)
