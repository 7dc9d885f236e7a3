"""Driving at speeds that change over the day. A `drive` is how long it takes at the fastest of them.

Leaving later never arrives earlier, so the earliest and the latest times along a route still tell what is on time
(S. Ichoua, M. Gendreau and J.-Y. Potvin, "Vehicle dispatching with time-dependent travel times", EJOR 144(2), 2003).
"""

from antroute.kernels.haco.instance import Instance
from antroute.kernels.jit import inline, part


@inline
def arriving(instance: Instance, vehicle: int, start: float, drive: float) -> float:
    return _forwards(instance, vehicle, start, drive) if instance.traffic else start + drive


@inline
def setting_off(instance: Instance, vehicle: int, arrival: float, drive: float) -> float:
    return _backwards(instance, vehicle, arrival, drive) if instance.traffic else arrival - drive


@inline
def period_at(instance: Instance, vehicle: int, time: float) -> int:
    period = instance.first_period[vehicle]
    span = instance.last_period[vehicle] - period + 1
    while span > 1:
        half = span >> 1
        period += half * int(instance.period_start[period + half] <= time)
        span -= half
    return period


@part
def _forwards(instance: Instance, vehicle: int, start: float, drive: float) -> float:
    clock, left = start, drive
    for period in range(period_at(instance, vehicle, start), instance.last_period[vehicle] + 1):
        speed, end = instance.speed[period], instance.period_start[period + 1]
        if (end - clock) * speed >= left:
            return clock + left / speed
        clock, left = end, left - (end - clock) * speed
    return clock


@part
def _backwards(instance: Instance, vehicle: int, arrival: float, drive: float) -> float:
    clock, left = arrival, drive
    for period in range(period_at(instance, vehicle, arrival), instance.first_period[vehicle] - 1, -1):
        speed, start = instance.speed[period], instance.period_start[period]
        if (clock - start) * speed >= left:
            return clock - left / speed
        clock, left = start, left - (clock - start) * speed
    return clock


@part
def left_of(instance: Instance, vehicle: int, drive: float, start: float, until: float) -> float:
    """What remains at one time of a drive that began at another."""
    clock, left = start, drive
    for period in range(period_at(instance, vehicle, start), instance.last_period[vehicle] + 1):
        if clock >= until:
            break
        end = min(instance.period_start[period + 1], until)
        clock, left = end, left - (end - clock) * instance.speed[period]
    return max(left, 0.0)
