"""The ants' loop, compiled once for each common kind of problem and once for all the rest."""

from collections.abc import Callable

from antroute.kernels.haco.ant import run_ants
from antroute.kernels.haco.instance import Instance
from antroute.kernels.jit import specialised

_USUAL: dict[str, int] = {
    **dict.fromkeys(("service_varies", "overtime", "break_choice", "traffic", "rides", "summarised"), False),
    **dict.fromkeys(("profiles", "hub_choice", "sourced", "ranked", "balancing"), False),
}
_PLAIN = {
    **_USUAL,
    **dict.fromkeys(("intricate", "releases", "soft", "end_choice"), False),
    **dict.fromkeys(("loads_vary", "shipments", "reloads"), False),
    "dimensions": 1,
}
_UNTIMED = {**_PLAIN, "timed": False, "windows": False, "durations": False, "restricted": False}
_KINDS: dict[str, dict[str, int]] = {
    "untimed": {**_UNTIMED, "dense": True},
    "untimed_large": {**_UNTIMED, "dense": False},
    "windows": {**_PLAIN, "timed": True, "windows": True, "durations": False, "restricted": False, "dense": True},
    "plain": {**_PLAIN, "dense": True},
    "usual": _USUAL,
    "any": {},
}
VARIANTS = [(fields, specialised(run_ants, f"_{name}", fields)) for name, fields in _KINDS.items()]


def variant_for(instance: Instance) -> Callable[..., None]:
    return next(run for fields, run in VARIANTS if all(getattr(instance, name) == fields[name] for name in fields))
