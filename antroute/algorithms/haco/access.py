"""Tells which stops may share a route. Those that may not are no neighbours, however close they lie."""

import numpy as np
from numpy.typing import NDArray

from antroute.kernels.haco.instance import Instance

BITS = 64


def access_masks(instance: Instance) -> NDArray[np.uint64]:
    """[node] a bit for each vehicle that may call there. In a large fleet vehicles share bits, which errs to "may"."""
    bits = np.uint64(1) << (np.arange(instance.vehicles) % BITS).astype(np.uint64)
    masks = np.full(instance.any_depot, np.bitwise_or.reduce(bits))
    of_groups = np.array([np.bitwise_or.reduce(bits[allowed > 0]) for allowed in instance.allowed], np.uint64)
    masks[: instance.stops] = of_groups[instance.group]
    return masks
