"""One search of an `anticipate` plan: the known orders, then futures, then the known orders again."""

import random
from collections.abc import Mapping
from dataclasses import replace

from antroute.algorithms.task import Solution
from antroute.planning.anticipation.decision import decided
from antroute.planning.anticipation.forecast import Forecast, forecast_of
from antroute.planning.anticipation.stages import Stages
from antroute.planning.anticipation.votes import Ballot
from antroute.planning.outlook import Outlook
from antroute.planning.searching import Allowance, best_tours
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.vehicle_groups import idle
from antroute.records import LOADINGS
from antroute.schedule.loads import completed
from antroute.schedule.timetable import best_run

# The share of the allowance that is spent by the end of each stage
KNOWN, SERVING, FUTURES = 0.08, 0.4, 0.75
LOOK_AHEAD = 0.7  # expected orders for each known one that is not on board
FEWEST_EXPECTED = 25
SECONDS_A_STOP = 4e-4  # the least that is worth spending on a future
FEWEST_FUTURES, MOST_FUTURES = 3, 45
ON_THE_ROAD = 1 / 3  # the share of expected orders from which it pays to wait at a stop


def anticipating_tours(
    subproblem: Subproblem, start: Tours, former: Mapping[int, str], allowance: Allowance, live: bool
) -> tuple[Tours, Solution, Allowance]:
    """As `best_tours`. It notes the outlook in the draft, and which vehicles are to be timed anew by it."""
    draft = subproblem.draft
    if not draft.head.settings.anticipate or allowance.time_limit == 0 or allowance.max_iterations == 0:
        return best_tours(subproblem, start, former, allowance, live)
    stages = Stages(draft, allowance)
    free = [draft.orders[key] for key in subproblem.keys if key not in subproblem.aboard]
    expected = max(FEWEST_EXPECTED, round(LOOK_AHEAD * len(free)))
    stops = (len(free) + expected) * (2 if any(order.is_shipment for order in free) else 1)
    futures = int(min(stages.seconds * (FUTURES - KNOWN) / (SECONDS_A_STOP * stops), MOST_FUTURES))
    chance = random.Random(f"{allowance.seed}/{draft.head.version}")
    forecast = forecast_of(
        draft, max(futures, FEWEST_FUTURES), expected if futures >= FEWEST_FUTURES else FEWEST_EXPECTED, chance
    )
    pressing: frozenset[int] = frozenset()
    if forecast is None or futures < FEWEST_FUTURES or not subproblem.keys:
        tours, solution, _ = best_tours(subproblem, start, former, stages.allowance, live)
    else:
        tours, solution, spent = _of_known_orders(subproblem, start, former, stages, live)
        if found := _with_futures(subproblem, tours, former, forecast, stages, spent):
            tours, pressing = found
        solution = replace(solution, iterations=stages.iterations)
    outlook = forecast and Outlook(forecast.until, forecast.expected, pressing, forecast.on_the_road >= ON_THE_ROAD)
    if outlook != draft.head.outlook:
        draft.update(outlook=outlook)
        draft.stale.update(name for name in draft.routes if name not in draft.stale and _holds(subproblem, name, tours))
    return tours, solution, stages.allowance


def _of_known_orders(
    subproblem: Subproblem, start: Tours, former: Mapping[int, str], stages: Stages, live: bool
) -> tuple[Tours, Solution, float]:
    """Settles which orders are served, before any expected one is thought of. That takes longer if some are not."""
    orders, left_out = subproblem.draft.orders, subproblem.draft.left_out
    for share in (KNOWN, SERVING):
        start, solution, _ = best_tours(subproblem, start, former, stages.allowance_until(share), live)
        stages.iterations += solution.iterations
        missing = set(subproblem.keys) - _served(start)
        if all(orders[key].skip_cost is not None or key in left_out for key in missing):
            break
    if stages.shown is not None:  # its routes were only valid during its own report
        tours = subproblem.task(start, None).tours
        stages.shown = replace(stages.shown, best=lambda: Solution(tours))
    return start, solution, share


def _with_futures(
    whole: Subproblem, usual: Tours, former: Mapping[int, str], forecast: Forecast, stages: Stages, spent: float
) -> tuple[Tours, frozenset[int]] | None:
    """None if there was no time, or the routes do not serve all that the `usual` ones do."""
    if stages.is_past(FUTURES):
        return None
    subproblem, futures = _with_expected_orders(whole, usual, forecast)
    served, first = _served(usual), whole.draft.head.next_key
    open_tours = {name: tour for name, tour in usual.items() if name not in subproblem.kept}
    task = subproblem.task(open_tours, max(0.0, whole.draft.head.clock))
    known = {
        index: replace(task.orders[index], promised=True) for index, key in enumerate(subproblem.keys) if key in served
    }
    if not known:
        return None
    indices = {key: index for index, key in enumerate(subproblem.keys) if key >= first}
    expected = [{indices[key]: task.orders[indices[key]] for key in keys if key in indices} for keys in futures]
    ballot = Ballot(subproblem, task, known, forecast.until)
    votes = ballot.held(expected, list(task.tours), stages, (spent, FUTURES))
    if not votes:
        return None
    found, pressing = decided(ballot, votes, list(task.tours), stages, FUTURES)
    tours = subproblem.tours(Solution(found), former)
    if not all(_holds(whole, name, tours) for name in tours):
        return None
    tours |= {name: tour for name, tour in usual.items() if name in subproblem.kept}
    return (tours, frozenset(subproblem.keys[index] for index in pressing)) if served <= _served(tours) else None


def _with_expected_orders(whole: Subproblem, usual: Tours, forecast: Forecast) -> tuple[Subproblem, list[range]]:
    """On a copy of the draft, with the keys of each future. Vehicles that can take on nothing keep their routes."""
    draft, futures = whole.draft, []
    orders, key = dict(draft.orders), draft.head.next_key
    for future in forecast.futures:
        futures.append(range(key, key := key + len(future)))
        orders.update(zip(futures[-1], future, strict=True))
    standings, kept = dict(whole.standings), set(whole.kept)
    if not forecast.on_the_road and all(orders[key].from_depot or key in whole.aboard for key in whole.keys):
        for name, standing in whole.standings.items():
            trips = sum(stop.type in LOADINGS for stop in standing.past)
            if name not in kept and not standing.origin.loading and trips == standing.vehicle.max_trips:
                standings[name] = replace(standing, steps=usual.get(name, ((), None))[0])
                kept.add(name)
    copy = replace(draft, orders=orders, travel_map=forecast.travel_map)
    return Subproblem(copy, whole.planned, standings, kept), futures


def _served(tours: Tours) -> set[int]:
    return {key for steps, _ in tours.values() for key in completed(steps)}


def _holds(subproblem: Subproblem, name: str, tours: Tours) -> bool:
    """Whether a vehicle's open stops can be timed anew. Some routes only hold as they were timed."""
    standing = subproblem.standings.get(name) or idle(subproblem.draft, name)
    steps, departure = tours.get(name, ((), None))
    if standing.finished or name in subproblem.kept:
        return False
    return best_run(subproblem.draft.world, standing.vehicle, standing.origin, steps, departure).overrun == 0
