"""The state of one search.

There are three sets of routes: the `routes` that an ant works on, the colony's `kept` solution, and the `best` one.
Only the routes that were touched are ever copied between them.
"""

from antroute.kernels.bundle import Bundle, Flags, FloatGrid, Floats, IntGrid, Ints, LongGrid, Longs
from antroute.kernels.haco.instance import NONE, Instance
from antroute.kernels.haco.routes import Routes
from antroute.kernels.haco.summaries import refresh
from antroute.kernels.jit import inline, part

ROWS, POSITIONS = 1, 2
PARTNERS = 4


class Colony(Bundle):
    # Set between slices
    temperature: float
    squeezing: bool  # trying to fit left-out orders in, whatever the cost
    fleet_limit: int  # most vehicles in use
    places: Ints  # the stops that it works on
    place_count: int
    depot_chosen: Flags  # [depot] an ant takes its opening cost as paid
    depot_capacity: LongGrid  # [depot, dimension]
    overflow_price: float  # see `penalties`
    blinking: bool  # an ant overlooks a few positions
    trails: bool
    interchange_rate: float  # share of ants that start with that move
    crossing_share: float  # of those, the ants that judge many exchanges of tails first
    fleet_rate: float
    generosity: float  # an ant takes skip costs as this many times what they are
    recall_rate: float  # share of ants that try left-out orders

    # The working solution
    route_of: Ints  # [node] NONE while lifted or left out
    spare: Ints  # [vehicle] how many have no route
    used: int  # vehicles
    depot_routes: Ints  # [depot]
    depot_amount: LongGrid  # [depot, dimension]
    cramped: int  # ROWS or POSITIONS when the arrays must grow that way, else 0

    # The kept solution
    was_open: Flags  # [depot]
    left_out: Ints  # orders, in no order
    left_out_count: int
    left_out_at: Ints  # [stop] its index in `left_out`, or NONE
    tier_left_out: Ints  # [tier] how many
    required_left_out: int
    absences: Longs  # [stop] for how many squeezing ants it has stayed out
    excess: float  # its cost over the best solution's
    trail: FloatGrid  # [stop, rank of the neighbour]
    strength: Floats  # [stop] of the trails on its edges
    overflow: float  # of its depots
    overflowing_ants: int  # those that found any, since this was last reset
    ants: int

    # What the ants have learned, with windows
    difficulty: Floats  # [stop] the share of recent tries in which its order found no position
    partners: IntGrid  # [stop, PARTNERS] stops beside which it has fitted, though they are no neighbours

    # The best solution
    has_best: bool
    best_tier_left_out: Ints
    best_required_left_out: int
    best_used: int
    stale: Ints  # routes that differ in the kept one
    stale_count: int
    is_stale: Flags  # [route]

    # The ant at work
    touched: Ints  # routes
    touched_count: int
    is_touched: Flags  # [route]
    pending: Ints  # orders to insert
    pending_count: int
    sort_key: Floats  # beside `pending`
    lifted_from: Ints  # [stop] route
    tier_change: Ints  # [tier] workspace
    candidates: Ints  # routes to scan
    seen: Longs  # [route + 1] the `stamp` at which it was last listed
    stamp: int

    # The best insertion found so far for one order
    price: float
    route: int  # NONE while there is none
    vehicle: int  # for a route that is still to be opened in the TRIAL row
    position: int  # the order's first stop goes after it
    second: int  # the other node that goes in, if any: a shipment's delivery, or a reload
    second_position: int  # it goes after this position, counted once the first stop is in


@inline
def touch(colony: Colony, route: int) -> None:
    if not colony.is_touched[route]:
        colony.is_touched[route] = True
        colony.touched[colony.touched_count] = route
        colony.touched_count += 1


@inline
def book(instance: Instance, colony: Colony, routes: Routes, route: int, sign: int) -> None:
    """Enters a route in the counts of vehicles and depots (1), or takes it out before it changes (-1)."""
    vehicle = routes.vehicle[route]
    if vehicle != NONE:
        depot = instance.depot[vehicle]
        colony.spare[vehicle] -= sign
        colony.used += sign
        colony.depot_routes[depot] += sign
        if instance.depots_limited:
            for dimension in range(instance.dimensions):
                colony.depot_amount[depot, dimension] += sign * routes.amount[route, dimension]


@inline
def free_if_empty(instance: Instance, routes: Routes, route: int) -> None:
    if routes.size[route] == 0 and not instance.under_way[routes.vehicle[route]]:
        routes.vehicle[route] = NONE


@part
def free_row(colony: Colony, routes: Routes) -> int:
    for route in range(1, routes.rows):
        if routes.vehicle[route] == NONE:
            return route
    colony.cramped = ROWS
    return NONE


@inline
def claim_stops(instance: Instance, colony: Colony, routes: Routes, route: int) -> None:
    for position in range(1, routes.size[route] + 1):
        colony.route_of[routes.node[route, position]] = route
    if instance.reloads:
        for depot in range(instance.depots):
            colony.route_of[instance.stops + depot] = NONE


@part
def rewrite(instance: Instance, colony: Colony, routes: Routes, route: int, vehicle: int, size: int) -> bool:
    """Takes the nodes now in a row as a route of this vehicle. Returns whether it is feasible."""
    touch(colony, route)
    book(instance, colony, routes, route, -1)
    routes.vehicle[route], routes.size[route] = vehicle, size
    feasible = refresh(instance, routes, route)
    claim_stops(instance, colony, routes, route)
    free_if_empty(instance, routes, route)
    book(instance, colony, routes, route, 1)
    return feasible
