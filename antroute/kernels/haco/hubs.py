"""Where a vehicle may reload. A move that writes `any_depot` into a route leaves that choice to `refresh`."""

from antroute.kernels.haco.instance import NO_WAY, Instance
from antroute.kernels.haco.travel import leg_from
from antroute.kernels.jit import inline, part


@inline
def hub_for(instance: Instance, vehicle: int, before: int, wanted: int, after: int) -> int:
    """The `wanted` one if the vehicle may reload there, else the one that is least out of its way."""
    return _choose(instance, vehicle, before, wanted, after) if instance.hub_choice else instance.hubs[vehicle, 0]


@part
def _choose(instance: Instance, vehicle: int, before: int, wanted: int, after: int) -> int:
    best, least = instance.hubs[vehicle, 0], NO_WAY
    for index in range(instance.hub_count[vehicle]):
        hub = instance.hubs[vehicle, index]
        if hub == wanted:
            return hub
        way = leg_from(instance, vehicle, before, hub) + leg_from(instance, vehicle, hub, after)
        if way < least:
            best, least = hub, way
    return best


@inline
def may_reload_first(instance: Instance, vehicle: int, hub: int) -> bool:
    """Whether a reload before any stop can be of use: the vehicle cannot load, or goods may lie only at that hub."""
    return not instance.loading[vehicle] or (instance.sourced and hub != instance.first_source[vehicle])
