"""Counts through the ways of picking a window for each of the breaks that are owed.

A pick is a number with one digit for each break, the first break's the most significant.
"""

from antroute.kernels.haco.instance import CLOSES, NONE, Instance
from antroute.kernels.jit import inline


@inline
def first_pick(instance: Instance, owed: int, time: float) -> int:
    """Passes over the first break's windows that have closed."""
    if not instance.break_choice or instance.picks[owed] == 1:
        return 0
    pick, choice, stride = 0, instance.first_choice[owed], instance.picks[instance.after_break[owed]]
    while pick + stride < instance.picks[owed] and instance.choices[choice, CLOSES] < time:
        pick, choice = pick + stride, choice + 1
    return pick


@inline
def next_pick(instance: Instance, owed: int, left: int, pick: int) -> int:
    """The next that differs in a break which was taken, and so is not `left`. NONE after the last."""
    if not instance.break_choice or left == owed:
        return NONE
    pick += instance.picks[left] - pick % instance.picks[left]
    return pick if pick < instance.picks[owed] else NONE


@inline
def choice_of(instance: Instance, owed: int, pick: int) -> int:
    """The row of the window that is picked for the first break of a list."""
    if not instance.break_choice:
        return owed
    if pick == 0 or instance.picks[owed] == 1:
        return instance.first_choice[owed]
    return instance.first_choice[owed] + pick % instance.picks[owed] // instance.picks[instance.after_break[owed]]
