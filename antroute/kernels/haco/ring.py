"""One route as a ring, in which stretches are reversed and the reversals can be taken back.

Its members are numbered by the positions that they first had: 0 is the route's start and `size - 1` its end. The edge
between those two closes the ring, and is never removed. The ring may come to be stored in either direction.
"""

from antroute.kernels.bundle import Bundle, Flags, FloatGrid, IntGrid, Ints
from antroute.kernels.haco.instance import FOREVER, Instance
from antroute.kernels.haco.travel import drive_time, leg_from
from antroute.kernels.jit import inline, part


class Ring(Bundle):
    size: int
    vehicle: int
    symmetric: bool  # a stretch costs the same both ways
    temperature: float
    node: Ints  # [member]
    member_of: Ints  # [node] NONE unless it is a stop of this route
    member: Ints  # [position]
    position: Ints  # [member]

    candidates: IntGrid  # [member, rank] those that a move may join it to
    candidate_count: Ints  # [member]
    candidate_cost: FloatGrid  # [member, 2 * rank] of driving to that one; and in the next column, from it

    reversals: IntGrid  # [index, first position or length] since the ring was last accepted
    reversal_count: int
    most_reversals: int
    chain: Ints  # the ends of the edges that the current move has removed, in pairs
    active: Ints  # members from which a move may gain
    active_count: int
    is_active: Flags  # [member]


@inline
def edge_cost(instance: Instance, ring: Ring, one: int, other: int, onward: bool) -> float:
    """Of driving from one member to the other if `onward`, else the other way."""
    origin, destination = (one, other) if onward else (other, one)
    if origin == ring.size - 1 or destination == 0:
        origin, destination = destination, origin
    if destination - origin == ring.size - 1:
        return -FOREVER
    origin, destination, vehicle = ring.node[origin], ring.node[destination], ring.vehicle
    distance = leg_from(instance, ring.vehicle, origin, destination)
    if distance >= FOREVER:
        return FOREVER
    cost = instance.cost_per_distance[vehicle] * distance
    if instance.cost_per_duration[vehicle]:
        cost += instance.cost_per_duration[vehicle] * drive_time(instance, vehicle, origin, destination, distance)
    return cost


@inline
def beside(ring: Ring, member: int, side: int) -> int:
    """The member at the next position (1) or the one before (-1)."""
    position = ring.position[member] + side
    return ring.member[0 if position == ring.size else ring.size - 1 if position < 0 else position]


@inline
def is_onward(ring: Ring, side: int) -> bool:
    """Whether the vehicle drives towards that side."""
    return beside(ring, ring.size - 1, side) == 0


@inline
def is_between(ring: Ring, first: int, member: int, last: int, side: int) -> bool:
    """Whether going from `first` to `last` towards that side meets the member."""
    to_member = (ring.position[member] - ring.position[first]) * side
    to_last = (ring.position[last] - ring.position[first]) * side
    return to_member + ring.size * int(to_member < 0) <= to_last + ring.size * int(to_last < 0)


@part
def reverse(ring: Ring, outside: int, first: int, last: int) -> None:
    """Reverses the stretch from `first` to `last`, or the rest if that is shorter. `outside` is next to `first`."""
    low, high = ring.position[first], ring.position[last]
    if beside(ring, outside, 1) != first:
        low, high = high, low
    start, length = low, high - low + 1 + ring.size * int(high < low)
    if 2 * length > ring.size:
        start, length = (high + 1) % ring.size, ring.size - length
    ring.reversals[ring.reversal_count, 0], ring.reversals[ring.reversal_count, 1] = start, length
    ring.reversal_count += 1
    _turn(ring, start, length)


@part
def take_back(ring: Ring, kept: int) -> None:
    """Undoes all but that many reversals."""
    while ring.reversal_count > kept:
        ring.reversal_count -= 1
        _turn(ring, ring.reversals[ring.reversal_count, 0], ring.reversals[ring.reversal_count, 1])


@part
def _turn(ring: Ring, low: int, length: int) -> None:
    member, position, size = ring.member, ring.position, ring.size
    high, swaps = (low + length - 1) % size, length // 2
    while swaps:
        run = min(swaps, size - low, high + 1)  # until either end wraps round
        for step in range(run):
            one, other = member[low + step], member[high - step]
            member[low + step], member[high - step] = other, one
            position[other], position[one] = low + step, high - step
        low, high, swaps = (low + run) % size, (high - run + size) % size, swaps - run


@inline
def activate(ring: Ring, member: int) -> None:
    if not ring.is_active[member]:
        ring.is_active[member] = True
        ring.active[ring.active_count] = member
        ring.active_count += 1
