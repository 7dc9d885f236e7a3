"""How long a vehicle stays at a node: its set-up, unless it is there already, and its service."""

from antroute.kernels.haco.instance import Instance
from antroute.kernels.jit import inline


@inline
def service_at(instance: Instance, vehicle: int, before: int, node: int) -> float:
    if not instance.service_varies:
        return instance.service[node]
    crew, moves = instance.crew[vehicle], instance.site[before] != instance.site[node]
    return instance.bare_service[crew, node] + instance.setup[crew, node] * int(moves)


@inline
def setup_change(instance: Instance, vehicle: int, before: int, stop: int, after: int) -> float:
    """How much longer a node takes once a stop has come between it and the one before."""
    if not instance.service_varies:
        return 0.0
    site = instance.site[after]
    change = int(instance.site[stop] != site) - int(instance.site[before] != site)
    return instance.setup[instance.crew[vehicle], after] * change
