"""Routes as rows of arrays, with the summaries that let a position be judged in constant time."""

from collections.abc import Iterator

from numpy.typing import NDArray

from antroute.kernels.bundle import Bundle, Flags, FloatGrid, Floats, IntGrid, Ints, LongGrid, Longs
from antroute.kernels.haco.instance import Instance
from antroute.kernels.haco.labels import LABEL
from antroute.kernels.jit import inline, part

TRIAL = 0  # the row in which a route is tried out; it is no part of a solution
MOST_OFFERS = 128


class Routes(Bundle):
    """Position 0 is a route's start and `size + 1` its end. A row whose vehicle is NONE is free."""

    rows: int
    width: int

    # [route]
    vehicle: Ints
    size: Ints  # stops and reloads
    reloads: Ints
    moved: Ints  # stops that were planned on another vehicle
    loadable_from: Ints  # the first position after which goods from the depot can be delivered
    distance: Floats
    duration: Floats  # with `timed` but no `windows`, or with `durations`
    cost: Floats  # NO_WAY if it breaks a constraint
    room: Longs  # capacity that is left in the first dimension; where loads vary, as a trip starts, or more
    amount: LongGrid  # [route, dimension] the total of its stops

    # [route, position]
    node: IntGrid
    leg: FloatGrid  # distance to the next position
    drive: FloatGrid  # time to the next position, with `timed`
    # With `windows`:
    depart: FloatGrid  # earliest end of service, but for the `trip_release`
    latest: FloatGrid  # latest arrival that keeps the rest on time
    # With `releases`, about the trip that leaves the position:
    trip_release: FloatGrid  # when all its goods are ready
    trip_busy: FloatGrid  # its driving and service so far
    load_by: FloatGrid  # the latest time of leaving the depot that is on time so far
    # With `durations`:
    busy: FloatGrid  # driving and service from the start to the end of service here
    # With `soft`:
    late_after: FloatGrid  # arriving later adds lateness
    # With `rides`:
    ride_slack: FloatGrid  # how much longer the leg to the next position may take, for those on board

    # [route]
    time_cost: Floats  # with `intricate`: see `Timing`
    rides: Ints  # how many are limited
    # With `durations`:
    least_busy: Floats  # driving, service and breaks
    leave_by: Floats  # it cannot leave later
    end_from: Floats  # nor end earlier
    overtime: Floats  # what that costs
    # With `soft`:
    lateness_rate: Floats  # the least of its stops'
    hidden_lateness: Floats  # the cost of the lateness that `depart` does not show

    # [route, position * dimensions + dimension], with `loads_vary`
    load: LongGrid  # on leaving
    peak_before: LongGrid  # the trip's highest load up to leaving here
    peak_after: LongGrid  # and from leaving here on

    # The `label_cache`, which only the routes that an ant works on have
    prefixes: FloatGrid  # [route] labels, position after position
    suffixes: FloatGrid  # likewise, from the end backwards
    first_prefix: LongGrid  # [route, position] where its labels begin
    first_suffix: LongGrid  # [route, size + 1 - position]
    prefixes_known: Ints  # [route] for how many positions
    suffixes_known: Ints
    labels_hold: Flags  # [route] it has not changed since it was compared with the following
    labelled_vehicle: Ints
    labelled_size: Ints
    labelled_node: IntGrid
    labelled_release: FloatGrid

    # Workspace
    spare_labels: FloatGrid  # two rows
    held: Floats  # [position] until when a pickup is put off, in the route that `passes` timed last
    trial_held: Floats
    departure: float  # of the intricate route that was timed last
    fair_share: float  # with `balancing`: see `levelling`
    share_price: float
    looks_far: bool
    offers: int  # how many
    offer_price: Floats  # [offer] at the least
    offer_distance: Floats  # that it adds
    offered: IntGrid  # [offer] route, position, second and second_position, as in a Colony


def shapes(
    instance: Instance, rows: int, width: int, summaries: bool, working: bool
) -> Iterator[tuple[str, tuple[int, ...]]]:
    """The arrays that routes need: the best ones only their nodes, the kept ones `summaries`, an ant's all."""
    labelled, labels = working and instance.intricate, instance.most_labels * LABEL
    for needed, names, shape in (
        (True, "vehicle size cost", (rows,)),
        (True, "node", (rows, width)),
        (summaries, "reloads moved loadable_from distance duration room", (rows,)),
        (summaries, "amount", (rows, instance.dimensions)),
        (summaries, "leg", (rows, width)),
        (summaries and instance.timed, "drive", (rows, width)),
        (summaries and instance.windows, "depart latest", (rows, width)),
        (summaries and instance.releases, "trip_release trip_busy load_by", (rows, width)),
        (summaries and instance.durations, "busy", (rows, width)),
        (summaries and instance.soft, "late_after", (rows, width)),
        (summaries and instance.rides, "ride_slack", (rows, width)),
        (summaries, "time_cost rides least_busy leave_by end_from overtime", (rows,)),
        (summaries, "lateness_rate hidden_lateness labels_hold", (rows,)),
        (summaries and instance.loads_vary, "load peak_before peak_after", (rows, width * instance.dimensions)),
        (labelled, "prefixes suffixes", (rows, width * labels + LABEL)),
        (labelled, "first_prefix first_suffix labelled_node", (rows, width + 1)),
        (labelled, "prefixes_known suffixes_known labelled_vehicle labelled_size", (rows,)),
        (labelled and instance.releases, "labelled_release", (rows, width)),
        (labelled, "held trial_held", (width,)),
        (labelled, "spare_labels", (2, labels + LABEL)),
        (working, "offer_price offer_distance", (MOST_OFFERS,)),
        (working, "offered", (MOST_OFFERS, 4)),
    ):
        if needed:
            yield from ((name, shape) for name in names.split())


@inline
def _copy(source: NDArray, target: NDArray, route: int, count: int) -> None:
    source_row, target_row = source[route], target[route]
    for index in range(count):
        target_row[index] = source_row[index]


@part
def copy_route(instance: Instance, source: Routes, target: Routes, route: int) -> None:
    positions = source.size[route] + 2
    target.vehicle[route] = source.vehicle[route]
    target.size[route] = source.size[route]
    target.reloads[route] = source.reloads[route]
    target.moved[route] = source.moved[route]
    target.distance[route] = source.distance[route]
    target.duration[route] = source.duration[route]
    target.cost[route] = source.cost[route]
    target.room[route] = source.room[route]
    _copy(source.amount, target.amount, route, instance.dimensions)
    _copy(source.node, target.node, route, positions)
    _copy(source.leg, target.leg, route, positions)
    if instance.timed:
        _copy(source.drive, target.drive, route, positions)
    if instance.windows:
        _copy(source.depart, target.depart, route, positions)
        _copy(source.latest, target.latest, route, positions)
    if instance.releases:
        _copy(source.trip_release, target.trip_release, route, positions)
        _copy(source.trip_busy, target.trip_busy, route, positions)
        _copy(source.load_by, target.load_by, route, positions)
    if instance.durations:
        _copy(source.busy, target.busy, route, positions)
        target.leave_by[route], target.end_from[route] = source.leave_by[route], source.end_from[route]
        target.least_busy[route], target.overtime[route] = source.least_busy[route], source.overtime[route]
    if instance.rides:
        _copy(source.ride_slack, target.ride_slack, route, positions)
        target.rides[route] = source.rides[route]
    if instance.soft:
        _copy(source.late_after, target.late_after, route, positions)
        target.lateness_rate[route] = source.lateness_rate[route]
        target.hidden_lateness[route] = source.hidden_lateness[route]
    if instance.intricate:
        target.time_cost[route], target.labels_hold[route] = source.time_cost[route], False
    if instance.loads_vary:
        target.loadable_from[route] = source.loadable_from[route]
        _copy(source.load, target.load, route, positions * instance.dimensions)
        _copy(source.peak_before, target.peak_before, route, positions * instance.dimensions)
        _copy(source.peak_after, target.peak_after, route, positions * instance.dimensions)


@inline
def splice(routes: Routes, route: int, position: int, node: int) -> None:
    nodes = routes.node[route]
    for index in range(routes.size[route] + 1, position, -1):
        nodes[index + 1] = nodes[index]
    nodes[position + 1] = node
    routes.size[route] += 1


@inline
def position_of(routes: Routes, route: int, stop: int) -> int:
    nodes, position = routes.node[route], 0
    while nodes[position] != stop:
        position += 1
    return position
