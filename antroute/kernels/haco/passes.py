"""Timing a route where a later stop bears on an earlier one, which no segment can say: labels pass along it again.

Labels whose ride is too long are dropped, and if that leaves no way, the pickup is put off as in `rides`. In traffic a
label's `earliest` is exact, but the rest of it takes each drive to last as long whenever it begins. The time of leaving
that it promises is therefore tried in a further pass.
"""

from antroute.kernels.haco.extension import Labels, extend_prefixes, set_off
from antroute.kernels.haco.instance import FOREVER, NO_WAY, NONE, Instance
from antroute.kernels.haco.label_cache import step_at
from antroute.kernels.haco.labels import LABEL, Label, read, write
from antroute.kernels.haco.rides import hold_pickups, most_rounds, pickup_before
from antroute.kernels.haco.routes import TRIAL, Routes
from antroute.kernels.haco.segments import Segment
from antroute.kernels.haco.timing import Timing, finish, later_departure, no_timing
from antroute.kernels.haco.traffic import period_at
from antroute.kernels.haco.windows import unhurried_departure
from antroute.kernels.jit import inline, part

MOST_DEPARTURES = 8  # that are tried for one route
WORTH_A_PASS = 1e-3  # the share of a route's duration by which it may leave later


@part
def time_by_passes(instance: Instance, routes: Routes, route: int) -> Timing:
    """For a route whose windows are summarised. Sets `routes.departure` and `routes.held` too."""
    vehicle, best = routes.vehicle[route], no_timing()
    leave = on_time = routes.departure = instance.shift_start[vehicle]
    chooses, too_late = instance.durations and not instance.under_way[vehicle], NO_WAY
    if instance.traffic and chooses:
        leave = unhurried_departure(instance, routes, route)[0]
    guessing = leave > on_time
    for _ in range(MOST_DEPARTURES):
        timing, later = _try_leaving(instance, routes, route, leave, chooses)
        if timing.cost < best.cost:
            best, routes.departure = timing, max(timing.departure, leave)
            for position in range(1, routes.size[route] + 1 if instance.rides else 0):
                routes.held[position] = routes.trial_held[position]
        if not chooses or (best.cost < NO_WAY and not instance.traffic):
            break
        too_late = leave if later >= NO_WAY else too_late
        if guessing and (timing.cost >= NO_WAY or timing.lateness + timing.overtime > 0 or instance.several_windows):
            leave, guessing = on_time, False  # the summaries know no breaks, and no gaps between windows
            continue
        if later < NO_WAY:
            on_time, later = leave, min(later, routes.leave_by[route] - instance.tolerance)
        leave, guessing = later if later < too_late else (on_time + too_late) / 2, False
        if leave >= FOREVER / 2 or leave - on_time <= (WORTH_A_PASS * best.duration if best.cost < NO_WAY else 0.0):
            break
    return best


@inline
def _try_leaving(instance: Instance, routes: Routes, route: int, leave: float, chooses: bool) -> tuple[Timing, float]:
    """Also returns a later departure that may be better: FOREVER if none is in sight, NO_WAY if this is too late."""
    vehicle, (timing, prefixes) = routes.vehicle[route], _keep_rides(instance, routes, route, leave)
    later = timing.departure if timing.cost < NO_WAY else NO_WAY
    if instance.traffic and chooses and timing.cost < NO_WAY:
        _leave_at(prefixes, leave)
        timing = _finish(instance, routes, route, prefixes)
    if timing.cost >= NO_WAY and timing.retry < NO_WAY and (later >= NO_WAY or later <= leave):
        later = later_departure(instance, vehicle, leave, timing.retry)
        if instance.traffic and timing.retry >= FOREVER:  # only other speeds can shorten it
            later = min(later, instance.period_start[period_at(instance, vehicle, leave) + 1])
    return timing, later


@inline
def _keep_rides(instance: Instance, routes: Routes, route: int, leave: float) -> tuple[Timing, Labels]:
    """The best timing from this departure on, and the last stop's labels. They lie in the TRIAL row."""
    vehicle, size, nodes = routes.vehicle[route], routes.size[route], routes.node[route]
    row, first, held = routes.prefixes[TRIAL], routes.first_prefix[TRIAL], routes.trial_held
    routes.prefixes_known[TRIAL], first[1] = 0, set_off(instance, vehicle, leave, row)
    if instance.rides:
        hold_pickups(instance, routes, route, held)
    timing, prefixes, start = no_timing(), Labels(row, 0, first[1]), 1
    for _ in range(most_rounds(routes, route) if instance.rides else 1):
        prefixes, culprit, put_off = Labels(row, first[start - 1], first[start]), NONE, 0.0
        for position in range(start, size + 1):
            step = step_at(instance, routes, route, position, held[position])
            beyond = extend_prefixes(instance, vehicle, prefixes, step, row, first[position])
            if instance.rides and instance.max_ride[step.node] < FOREVER:
                pickup = pickup_before(routes, route, position)
                left = _earliest(Labels(row, first[pickup], first[pickup + 1]))
                done_by = left + instance.max_ride[step.node] + step.service
                beyond, excess = _drop_later(Labels(row, first[position], beyond), done_by)
                if excess < NO_WAY:
                    boarding = step_at(instance, routes, route, pickup, 0.0).service
                    culprit, put_off = pickup, left - boarding + excess + instance.tolerance / 2
            prefixes, first[position + 1] = Labels(row, first[position], beyond), beyond
            if beyond == first[position]:
                break
        timing = _finish(instance, routes, route, prefixes) if prefixes.first < prefixes.beyond else no_timing()
        if timing.cost < NO_WAY or culprit == NONE or put_off > instance.due[nodes[culprit]]:
            break
        start, held[culprit] = culprit, put_off
    return timing, prefixes


@inline
def _finish(instance: Instance, routes: Routes, route: int, prefixes: Labels) -> Timing:
    return finish(instance, routes, route, prefixes, routes.node[route, routes.size[route]], 0.0, 0)


@inline
def _earliest(labels: Labels) -> float:
    least = NO_WAY
    for at in range(labels.first, labels.beyond, LABEL):
        least = min(least, read(labels.row, at).segment.earliest)
    return least


@inline
def _drop_later(labels: Labels, done_by: float) -> tuple[int, float]:
    """Returns where the others end, and by how much the best that was dropped is too late, or else NO_WAY."""
    beyond, excess = labels.first, NO_WAY
    for at in range(labels.first, labels.beyond, LABEL):
        label = read(labels.row, at)
        if label.segment.earliest <= done_by:
            beyond = write(labels.row, beyond, label)
        else:
            excess = min(excess, label.segment.earliest - done_by)
    return beyond, excess


@inline
def _leave_at(labels: Labels, leave: float) -> None:
    """Keeps of each label what is exact: how it fares from this very departure."""
    for at in range(labels.first, labels.beyond, LABEL):
        segment, lateness, owed = read(labels.row, at)
        write(labels.row, at, Label(Segment(segment.earliest - leave, segment.earliest, leave), lateness, owed))
