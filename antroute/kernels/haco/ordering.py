"""The order in which an ant puts its stops back."""

from antroute.kernels.chance import Chance, below, uniform
from antroute.kernels.haco.colony import Colony
from antroute.kernels.haco.instance import ABOARD, FOREVER, NONE, Instance
from antroute.kernels.jit import inline, part

RANDOM, LARGEST, FARTHEST, NEAREST, NARROWEST, EARLIEST, LATEST, HARDEST = range(8)
_UNTIMED = (RANDOM,) * 4 + (LARGEST,) * 4 + (FARTHEST,) * 2 + (NEAREST,)
_ORDERINGS = _UNTIMED + (NARROWEST, EARLIEST, LATEST) * 2
HARDEST_RATE = 0.85  # with windows; the other ants draw one of the orderings above
FIRST_DIFFICULTY, LEAST_DIFFICULTY, LEARNING_RATE = 0.3, 0.001, 0.03


@inline
def note_try(colony: Colony, order: int, failed: bool) -> None:
    """An order that often finds no position goes first, while there is room. A hopeless ant then also ends sooner."""
    colony.difficulty[order] += LEARNING_RATE * (LEAST_DIFFICULTY + int(failed) - colony.difficulty[order])


@part
def sort_pending(instance: Instance, colony: Colony, chance: Chance) -> None:
    ordering = HARDEST
    if not instance.windows or uniform(chance) >= HARDEST_RATE:
        ordering = _ORDERINGS[below(chance, len(_ORDERINGS) if instance.windows else len(_UNTIMED))]
    by_tier = colony.required_left_out > 0 and instance.tiers > 1 and uniform(chance) < 0.75
    by_skip_cost = colony.left_out_count > colony.required_left_out and uniform(chance) < 0.35
    pending, keys = colony.pending, colony.sort_key
    for index in range(colony.pending_count):
        order = pending[index]
        if ordering == HARDEST:
            key = -colony.difficulty[order] * (1 + 2 * uniform(chance))
        elif ordering == RANDOM:
            key = uniform(chance)
        elif ordering == LARGEST:
            key = -instance.bulk[order] * (1 + uniform(chance) / 1024)
        elif ordering == FARTHEST:
            key = -instance.depot_distance[order]
        elif ordering == NEAREST:
            key = instance.depot_distance[order]
        elif ordering == NARROWEST:
            key = instance.late_from[order] - instance.ready[order]
        elif ordering == EARLIEST:
            key = instance.ready[order]
        else:
            key = -instance.late_from[order]
        if by_skip_cost:
            key = -(instance.skip_cost[order] if instance.tier[order] == NONE else FOREVER) * (1 + uniform(chance))
        if by_tier:
            key = uniform(chance) + (instance.tiers if instance.tier[order] == NONE else instance.tier[order])
        if instance.loads_vary and instance.kind[order] == ABOARD and uniform(chance) < 0.75:
            key = -FOREVER * (2 + uniform(chance))  # unloading makes room for the others
        while index > 0 and keys[index - 1] > key:
            pending[index], keys[index] = pending[index - 1], keys[index - 1]
            index -= 1
        pending[index], keys[index] = order, key
