"""What a route pays for uneven work, while the search is `balancing`.

Squares are least when work is even. The price never falls as a route gets longer, so no detour is made to even it out.
"""

from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.jit import part


@part
def work_of(instance: Instance, routes: Routes, route: int) -> float:
    if routes.vehicle[route] == NONE:
        return 0.0
    ahead = routes.duration[route] if instance.by_duration else float(routes.size[route] - routes.reloads[route])
    return instance.past_work[routes.vehicle[route]] + ahead


@part
def unfairness(instance: Instance, routes: Routes, route: int) -> float:
    beyond = max(work_of(instance, routes, route) - instance.free_work, 0.0)
    return instance.work_price * beyond * beyond - instance.idle_price
