"""A task as arrays: everything that stays the same during a search.

Nodes are numbered: the stops (one per visit), the depots, the places where vehicles under way stand, and last the two
ends that are no place, "any depot" and "open". A depot's node in the middle of a route is a reload. An order goes by
the number of its first stop; a shipment's delivery is the next one.

Latest times and limits include `tolerance`, so that an exact fit still fits after rounding errors.
"""

from antroute.kernels.bundle import FlagGrid, Flags, FloatGrid, Floats, IntGrid, Ints, LongGrid, Longs
from antroute.kernels.haco.time_rules import TimeRules

FOREVER = 1e25  # no limit; finite, so that a rate of zero times it is zero
NO_WAY = 1e30  # the length of a leg that cannot be driven: it breaks even no limit
NONE = -1
MANY = 2**30  # a count with no limit
NEAR, NEAR_WITH_WINDOWS = 20, 16  # neighbours whose routes are tried first

CUSTOMER, PICKUP, DROP, ABOARD = range(4)  # a stop's kind; DROP is a shipment's second half
PLANE, SPHERE, TABLE = range(3)  # a network's kind
OPENS, CLOSES, LENGTH, START_BY, OWED_AFTER, LEAVE_FROM = range(6)  # columns of `window` and `breaks`


class Instance(TimeRules, constant=True):
    stops: int  # also the first depot's node
    depots: int
    any_depot: int  # the node of that end; the open end follows it, and is the last
    vehicles: int  # entries of interchangeable vehicles
    dimensions: int  # of load
    tiers: int  # levels of importance among required orders
    tolerance: float
    vehicles_first: bool
    reassignment_cost: float

    # Which features occur. Each one that does not is skipped.
    timed: bool  # time limits or costs anything
    windows: bool  # a vehicle may have to wait, or a stop may be too late
    durations: bool  # with windows, and duration is limited or costs: leaving later may pay
    releases: bool  # an order is released after some shift has begun
    soft: bool  # a stop may be late
    end_choice: bool  # the nearest depot may not be the first at which a vehicle can end
    intricate: bool  # `windows` and `bounds` are not the whole truth, so routes are timed by labels
    loads_vary: bool  # a route's total does not tell whether its load fits
    shipments: bool
    reloads: bool
    hub_choice: bool  # some vehicle may reload elsewhere than at its own depot
    sourced: bool  # some goods lie at one depot, and a vehicle might load at another
    ranked: bool  # ranks bear on the order of stops
    profiles: bool  # not all vehicles have the same roads
    balancing: bool  # routes pay for uneven work: see `fairness`
    restricted: bool  # not every vehicle may serve every order
    depots_limited: bool
    mixed_fleet: bool  # the vehicles that have not left differ in size or cost

    # Travel. The tables and matrices of further profiles follow those of the first, as further rows.
    network: int
    place: Ints  # [node] index into the tables
    point: FloatGrid  # [node, axis] x and y, a unit vector, or for a table a rough position
    places: int  # in a table
    distance_table: FloatGrid  # [place, place]
    duration_table: FloatGrid
    stretch: Floats  # [profile] plane: 10 ** decimals, negative to round up, 0 for none; sphere: distance per radian
    rounding_offset: Floats  # [profile] added before rounding down
    metric: bool  # a detour is never shorter or quicker, rounding aside
    proportional: bool  # driving time is distance times the vehicle's pace
    dense: bool  # the three arrays below are filled
    distance_from: FloatGrid  # [origin, destination] node
    distance_to: FloatGrid  # [destination, origin], so that all legs into one stop share a row
    duration_from: FloatGrid
    neighbours: IntGrid  # [stop, rank] stops and places of vehicles under way, best suited first
    neighbour_count: int
    scale: float  # what driving from a stop to one of its neighbours costs: temperatures are multiples of it
    reach: Floats  # [stop] distance to the last of its NEAR neighbours

    # [node]
    service: Floats  # a depot's is its reload duration
    ready: Floats  # earliest start of service
    due: Floats  # latest start of service; FOREVER when lateness is allowed
    late_from: Floats  # the end of the last window
    lateness_cost: Floats
    release: Floats  # no vehicle sets off towards it earlier
    goods_release: Floats  # nor does its trip leave the depot
    rank: Ints  # from 0, or NONE. Where a vehicle stands, the highest of its trip so far
    first_window: Ints  # its windows are the rows from this to the next node's
    window: FloatGrid  # [window, OPENS or CLOSES]

    # [stop]
    kind: Flags
    last_stop: Ints  # of its order
    amount: LongGrid  # [node, dimension] all that it is served: counts against a route's total and its depot
    load_before: LongGrid  # on board from the trip's start to here: demand and delivery
    load_after: LongGrid  # on board from here to the trip's end: demand and pickup
    carried_change: LongGrid  # change in the goods that stay on board through a reload
    need: Longs  # of a route's `room`
    bulk: Floats  # its share of the largest amount, summed over the dimensions
    needs_loading: Flags  # its goods come from the depot
    source: Ints  # the node of the depot where they lie, or NONE for any
    group: Ints  # its row in `allowed`
    allowed: FlagGrid  # [group, vehicle]
    planned_on: Ints  # vehicle, or NONE
    tier: Ints  # 0 is the last to be left out; NONE for an optional order
    skip_cost: Floats
    depot_distance: Floats  # to the nearest depot
    trip_cost: FloatGrid  # [stop, depot] for the cheapest vehicle to drive there and back
    least_alone: Floats  # no route of its own costs less

    # [vehicle]
    count: Ints
    depot: Ints
    profile: Ints  # its roads. Those that differ only in speed are one profile, with another `pace`
    hubs: IntGrid  # [vehicle, index] the nodes of the depots where it may reload
    hub_count: Ints
    start: Ints  # node
    end: Ints  # node
    under_way: Flags
    loading: Flags  # its first trip can take goods from the depot
    first_source: Ints  # the node of that depot, or NONE
    capacity: LongGrid  # [vehicle, dimension]
    trip_load: LongGrid  # on board at the start, until the first trip ends
    carried: LongGrid  # on board at the start, until unloaded at a stop
    past_peak: LongGrid
    shift_start: Floats
    shift_end: Floats
    leave_by: Floats  # latest time of leaving its depot; under way, the time at which it did
    fixed_cost: Floats
    cost_per_distance: Floats
    cost_per_duration: Floats
    max_duration: Floats  # without windows: the driving and service that the shift has room for, too
    max_distance: Floats
    max_stops: Ints
    max_reloads: Ints
    pace: Floats  # driving time per unit of distance, or of the duration table
    first_break: Longs  # what it may owe are the rows from this to the next vehicle's

    # [owed] A list of breaks that are still to be taken, perhaps empty. OPENS, CLOSES and LENGTH are the first one's.
    # It must START_BY a time for all to fit, unless the route ends before they are OWED_AFTER. A vehicle may set off
    # with this list at LEAVE_FROM or later, or never if that is NO_WAY.
    breaks: FloatGrid
    after_break: Longs  # the list without its first, or NONE
    most_labels: int  # that a route keeps for one position

    # With `balancing`. Work is counted in stops, or `by_duration`.
    by_duration: bool
    past_work: Floats  # [vehicle] that its route's summaries do not show
    mean_work: float  # of the fleet
    stop_work: float  # what one more stop usually adds
    free_work: float  # a route pays for the square of its work beyond this
    work_price: float
    least_work: float  # and for that of what it lacks of this
    round_trip: Floats  # [node] roughly the time from the nearest depot to a stop and back

    # [depot]
    opening_cost: Floats
    depot_capacity: LongGrid  # [depot, dimension]
    per_amount: Floats  # [dimension] the reciprocal of a stop's mean amount
