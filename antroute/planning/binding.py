"""Which rule makes a trial fail. Rules are lifted one after another until it works, and the last of them binds."""

import dataclasses
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from msgspec.structs import replace

from antroute.planning.hours import span
from antroute.planning.trials import Trial
from antroute.records import VISITS, Break, Order, Stop, exceeds
from antroute.travel import Network, Traffic

Reason = tuple[str, str]  # a code and its detail


class Lifted(NamedTuple):
    trial: Trial  # without the rule; never harder than with it
    code: str | None  # None leaves the code of the limit that is missed
    cause: str  # follows "because of"


def reason_of(trial: Trial) -> Reason:
    """For a trial that does not work."""
    miss, easier = trial.miss, trial
    for rule in RULES:
        for lifted in rule(easier):
            if (easier := lifted.trial).works:
                if miss is None or lifted.code == "max_ride_time":  # that may show as any limit
                    return lifted.code or "route_limit", f"no vehicle can serve it because of {lifted.cause}"
                return lifted.code or miss.code, f"{miss.detail}, because of {lifted.cause}"
    miss = miss or easier.miss
    return (miss.code, miss.detail) if miss else ("route_limit", "no vehicle can leave its depot in time for it")


def with_orders(orders: Mapping[int, Order], changed: dict[int, Order]) -> Mapping[int, Order]:
    return ChainMap(changed, orders)  # type: ignore[arg-type]  # it is only read


def _in_world(trial: Trial, **fields: Any) -> Trial:
    return dataclasses.replace(trial, world=dataclasses.replace(trial.world, **fields))


def _with_order(trial: Trial, **fields: Any) -> Trial:
    changed = {trial.steps[-1].ref: replace(trial.order, **fields)}
    return _in_world(trial, orders=with_orders(trial.world.orders, changed))


def _with_breaks(trial: Trial, breaks: Sequence[tuple[int, Break]]) -> Trial:
    return dataclasses.replace(trial, origin=dataclasses.replace(trial.origin, breaks=tuple(breaks)))


def _ride_time(trial: Trial) -> Iterator[Lifted]:
    if (limit := trial.order.max_ride_time) < math.inf:
        free = _with_order(trial, max_ride_time=math.inf)
        free = dataclasses.replace(free, origin=dataclasses.replace(free.origin, rides=()))
        run, why = free.run, "its windows or a break keep it on board longer"
        if len(trial.steps) == 1:
            why = f"it is on board, and cannot be delivered before {trial.timebase.tell(run.calls[0].start)}"
        elif math.isfinite(run.finish):
            left = run.calls[-3].finish
            drive = trial.world.traffic_of(trial.vehicle).arrival(left, run.legs[-2].drive) - left
            why = f"the drive alone takes {trial.length(drive)}" if exceeds(drive, limit) else why
        yield Lifted(free, "max_ride_time", f"its max_ride_time of {trial.length(limit)}: {why}")


def _reload_depots(trial: Trial) -> Iterator[Lifted]:
    depots, hubs = trial.world.depots, trial.vehicle.reload_depots
    if hubs and trial.steps[0].type == "reload":
        others = (dataclasses.replace(trial, steps=[Stop("reload", at), *trial.steps[1:]]) for at in range(len(depots)))
        if (free := next((each for each in others if each.works), None)) and free.steps[0].ref not in hubs:
            yield Lifted(free, "reload_depots", f"its reload_depots, which lack {depots[free.steps[0].ref].id}")


def _traffic(trial: Trial) -> Iterator[Lifted]:
    if min((traffic := trial.world.traffic_of(trial.vehicle)).factors) < 1:
        clear = Traffic(traffic.times, tuple(max(1.0, factor) for factor in traffic.factors))
        yield Lifted(_in_world(trial, traffic={None: clear}), "traffic", "the traffic")


def _setup(trial: Trial) -> Iterator[Lifted]:
    if setup := sum(visit.setup_for(trial.vehicle) for visit in trial.order.visits):
        visits = tuple(replace(visit, setup=0.0, setup_by_vehicle={}) for visit in trial.order.visits)
        yield Lifted(
            _with_order(trial, visits=visits), "setup_duration", f"its setup_duration of {trial.length(setup)}"
        )


def _service_by_vehicle(trial: Trial) -> Iterator[Lifted]:
    vehicle, visits = trial.vehicle, trial.order.visits
    quickest = [min([visit.service, *visit.service_by_vehicle.values()]) for visit in visits]
    if (own := sum(visit.service_for(vehicle) for visit in visits)) > sum(quickest):
        pairs = zip(visits, quickest, strict=True)
        quick = tuple(replace(visit, service=service, service_by_vehicle={}) for visit, service in pairs)
        cause = f"the {trial.length(own)} of service that {vehicle.id} needs, by its service_duration_by_vehicle"
        yield Lifted(_with_order(trial, visits=quick), "service_duration_by_vehicle", cause)


@dataclass(frozen=True)
class _BestRoads:
    networks: Sequence[Network]

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        distances, durations = zip(*(each.leg(origin, destination) for each in self.networks), strict=True)
        return min(distances), min(durations)


def _profile(trial: Trial) -> Iterator[Lifted]:
    if (profile := trial.vehicle.profile) is not None:
        roads = _BestRoads([trial.world.network, *trial.world.networks.values()])
        yield Lifted(_in_world(trial, networks={profile: roads}), "profile", f"the roads of the profile {profile!r}")


def _break_words(trial: Trial, rest: Break) -> str:
    visits = [trial.order.visit(step.type) for step in trial.steps if step.type in VISITS]
    service = max(visit.setup_for(trial.vehicle) + visit.service_for(trial.vehicle) for visit in visits)
    times = " or ".join(span(trial.timebase, window) for window in rest.choices)
    words = f"the break {rest.id!r} ({trial.length(rest.duration)}, starting {times})"
    return words + (f", which cannot interrupt its {trial.length(service)} of service" if service else "")


def _break_windows(trial: Trial) -> Iterator[Lifted]:
    """It may be taken between its windows."""
    breaks = list(trial.origin.breaks)
    for position, (index, rest) in enumerate(trial.origin.breaks):
        if rest.windows:
            breaks[position] = index, replace(rest, windows=())
            yield Lifted(_with_breaks(trial, breaks), "break_windows", _break_words(trial, rest))


def _breaks(trial: Trial) -> Iterator[Lifted]:
    for position, (index, _) in enumerate(breaks := trial.origin.breaks):
        yield Lifted(
            _with_breaks(trial, breaks[position + 1 :]), None, _break_words(trial, trial.vehicle.breaks[index])
        )


# Where lifting either of two would do, the earlier is named.
RULES: tuple[Callable[[Trial], Iterator[Lifted]], ...] = (
    _ride_time,
    _reload_depots,
    _traffic,
    _setup,
    _service_by_vehicle,
    _profile,
    _break_windows,
    _breaks,
)
