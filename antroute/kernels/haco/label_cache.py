"""The labels that a route keeps for each of its positions.

They are worked out when they are asked for, and hold while the nodes that they cover stay the same. Suffixes are
numbered from the route's end, so none has to move. A change thus costs only the steps between it and the one before.
"""

from antroute.kernels.haco.extension import Labels, Step, arrive, extend_prefixes, extend_suffixes, set_off, step_to
from antroute.kernels.haco.instance import Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.jit import inline, part


@inline
def forget_changes(instance: Instance, routes: Routes, route: int) -> None:
    if not routes.labels_hold[route]:
        _compare(instance, routes, route)


@part
def _compare(instance: Instance, routes: Routes, route: int) -> None:
    """Keeps the labels of as much of the route's head and tail as is what it was."""
    nodes, old, size, old_size = (
        routes.node[route],
        routes.labelled_node[route],
        routes.size[route],
        routes.labelled_size[route],
    )
    common = min(size, old_size) + 2 if routes.labelled_vehicle[route] == routes.vehicle[route] else 0
    head, tail, prefixes, suffixes = (
        0,
        0,
        min(routes.prefixes_known[route], common),
        min(routes.suffixes_known[route], common),
    )
    while head < prefixes and nodes[head] == old[head]:
        if instance.releases and routes.trip_release[route, head] != routes.labelled_release[route, head]:
            break
        head += 1
    while tail < suffixes and nodes[size + 1 - tail] == old[old_size + 1 - tail]:
        tail += 1
    for position in range(head, size + 2):
        old[position] = nodes[position]
        if instance.releases:
            routes.labelled_release[route, position] = routes.trip_release[route, position]
    routes.prefixes_known[route], routes.suffixes_known[route] = head, tail
    routes.labelled_vehicle[route], routes.labelled_size[route] = routes.vehicle[route], size
    routes.labels_hold[route] = True


@inline
def prefixes_at(instance: Instance, routes: Routes, route: int, position: int) -> Labels:
    if position >= routes.prefixes_known[route]:
        _learn_prefixes(instance, routes, route, position)
    return Labels(
        routes.prefixes[route], routes.first_prefix[route, position], routes.first_prefix[route, position + 1]
    )


@inline
def suffixes_at(instance: Instance, routes: Routes, route: int, position: int) -> Labels:
    index = routes.size[route] + 1 - position
    if index >= routes.suffixes_known[route]:
        _learn_suffixes(instance, routes, route, index)
    return Labels(routes.suffixes[route], routes.first_suffix[route, index], routes.first_suffix[route, index + 1])


@part
def _learn_prefixes(instance: Instance, routes: Routes, route: int, last: int) -> None:
    vehicle, row, first = routes.vehicle[route], routes.prefixes[route], routes.first_prefix[route]
    if routes.prefixes_known[route] == 0:
        first[1] = set_off(instance, vehicle, instance.shift_start[vehicle], row)
    for position in range(max(routes.prefixes_known[route], 1), last + 1):
        before, step = (
            Labels(row, first[position - 1], first[position]),
            step_at(instance, routes, route, position, 0.0),
        )
        first[position + 1] = extend_prefixes(instance, vehicle, before, step, row, first[position])
    routes.prefixes_known[route] = last + 1


@part
def _learn_suffixes(instance: Instance, routes: Routes, route: int, last: int) -> None:
    vehicle, row, first = routes.vehicle[route], routes.suffixes[route], routes.first_suffix[route]
    if routes.suffixes_known[route] == 0:
        first[1] = arrive(instance, vehicle, row)
    for index in range(max(routes.suffixes_known[route], 1), last + 1):
        after, step = (
            Labels(row, first[index - 1], first[index]),
            step_at(instance, routes, route, routes.size[route] + 2 - index, 0.0),
        )
        first[index + 1] = extend_suffixes(instance, vehicle, after, step, row, first[index])
    routes.suffixes_known[route] = last + 1


@inline
def step_at(instance: Instance, routes: Routes, route: int, position: int, held: float) -> Step:
    """To this position."""
    before, node = routes.node[route, position - 1], routes.node[route, position]
    release = routes.trip_release[route, position - 1] if instance.releases and before >= instance.stops else 0.0
    drive, last = routes.drive[route, position - 1], position > routes.size[route]
    return step_to(instance, routes.vehicle[route], before, node, drive, release, held, last)
