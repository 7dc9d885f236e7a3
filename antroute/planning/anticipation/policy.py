"""One search of an `anticipate` plan: the known orders, then futures, then the known orders again."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import replace

from antroute.algorithms.task import Solution
from antroute.planning.anticipation import from_history
from antroute.planning.anticipation.decision import decided
from antroute.planning.anticipation.forecast import Forecast, forecast_of
from antroute.planning.anticipation.stages import Stages
from antroute.planning.anticipation.votes import Ballot, is_spent_by_leaving
from antroute.planning.draft import Draft
from antroute.planning.searching import Allowance, best_tours, served_by
from antroute.planning.subproblem import Subproblem, Tours
from antroute.planning.vehicle_groups import idle
from antroute.records import LOADINGS, Order
from antroute.schedule.timetable import best_run

KNOWN, SERVING, FUTURES = 0.06, 0.4, 0.78  # the share of the allowance that is spent by the end of each stage
TOO_LATE = 0.92  # after that share, the routes that leave would be sent off unsearched
LOOK_AHEAD = 0.7  # expected orders in a future, for each known one that is not on board
FEWEST_EXPECTED = 25
SECONDS_A_STOP = 3e-4  # the least that is worth spending on a future
FEWEST_FUTURES, MOST_FUTURES = 3, 30
FOR_TIMING = 8  # short futures, where none is solved
DYNAMIC = 0.75  # the share of orders from which a day is shaped by those that come in, and not by its morning


def anticipating_tours(
    subproblem: Subproblem, start: Tours, former: Mapping[int, str], allowance: Allowance, live: bool
) -> tuple[Tours, Solution, Allowance]:
    """As `best_tours`. It notes the outlook in the draft, and which vehicles are to be timed anew by it."""
    draft = subproblem.draft
    if not draft.head.settings.anticipate or allowance.time_limit == 0 or allowance.max_iterations == 0:
        return best_tours(subproblem, start, former, allowance, live)
    stages, chance = Stages(draft, allowance), random.Random(f"{allowance.seed}/{draft.head.clock}")
    free = [draft.orders[key] for key in subproblem.keys if key not in subproblem.aboard]
    steering = _is_dynamic(draft, [draft.orders[key] for key in subproblem.keys])
    sending = any(order.from_depot for order in free) and any(
        is_spent_by_leaving(group.standing) for group in subproblem.groups
    )
    expected = max(FEWEST_EXPECTED, round(LOOK_AHEAD * len(free)))
    stops = (len(free) + expected) * (2 if any(order.is_shipment for order in free) else 1)
    futures = int(min(stages.seconds * (FUTURES - KNOWN) / (SECONDS_A_STOP * stops), MOST_FUTURES))
    voting = bool(futures) and (steering or sending)
    size = (max(futures, FEWEST_FUTURES), expected) if voting else (FOR_TIMING, FEWEST_EXPECTED // 2)
    forecast, pressing = forecast_of(draft, *size, chance), None
    if forecast is None or not voting:
        tours, solution, _ = best_tours(subproblem, start, former, stages.allowance, live)
    else:
        tours, solution, spent = _of_known_orders(subproblem, start, former, stages, live)
        if found := _with_futures(subproblem, tours, former, forecast, stages, spent, steering):
            tours, pressing = found
        solution = replace(solution, iterations=stages.iterations)
    if (outlook := forecast.outlook(pressing) if forecast else None) != draft.head.outlook:
        draft.update(outlook=outlook)
        draft.stale.update(name for name in draft.routes.keys() - draft.stale if _holds(subproblem, name, tours))
    return tours, solution, stages.allowance


def _is_dynamic(draft: Draft, owed: Sequence[Order]) -> bool:
    """Whether futures should steer the vehicles that go on working.

    Where much of the work was known in the morning, that spoils its well-searched routes by more than it gains.
    """
    morning = sum(order.placed <= 0 for order in owed)
    return bool(owed) and morning <= (1 - DYNAMIC) * (len(owed) + from_history.still_to_come(draft))


def _of_known_orders(
    subproblem: Subproblem, start: Tours, former: Mapping[int, str], stages: Stages, live: bool
) -> tuple[Tours, Solution, float]:
    """Settles which orders are served, before any expected one is thought of. That takes longer if some are not."""
    orders, left_out = subproblem.draft.orders, subproblem.draft.left_out
    for share in (KNOWN, SERVING):
        start, solution, _ = best_tours(subproblem, start, former, stages.allowance_until(share), live)
        stages.iterations += solution.iterations
        missing = set(subproblem.keys) - served_by(start)
        if all(orders[key].skip_cost is not None or key in left_out for key in missing):
            break
    if stages.allowance.watch:
        stages.show(subproblem.task(start, None).tours, len(missing))
    return start, solution, share


def _with_futures(
    whole: Subproblem,
    usual: Tours,
    former: Mapping[int, str],
    forecast: Forecast,
    stages: Stages,
    spent: float,
    steering: bool,
) -> tuple[Tours, frozenset[int]] | None:
    """With the orders that should not wait. None without time, or if they do not serve all that the `usual` ones do."""
    if stages.is_past(FUTURES):
        return None
    subproblem, futures = _with_expected_orders(whole, usual, forecast)
    served, indices = served_by(usual), {key: index for index, key in enumerate(subproblem.keys)}
    kept = {name: tour for name, tour in usual.items() if name in subproblem.kept}
    task = subproblem.task({name: usual[name] for name in usual if name not in kept}, whole.draft.head.clock)
    known = {index: replace(task.orders[index], promised=True) for key, index in indices.items() if key in served}
    expected = [{indices[key]: task.orders[indices[key]] for key in keys if key in indices} for keys in futures]
    ballot = Ballot(subproblem, task, known, forecast.until, steering)
    if not known or not (votes := ballot.held(expected, stages, spent, FUTURES)) or stages.is_past(TOO_LATE):
        return None
    found, pressing = decided(ballot, votes, stages, FUTURES)
    tours = subproblem.tours(Solution(found), former)
    if not served <= served_by(tours | kept) or not all(_holds(whole, name, tours) for name in tours):
        return None
    return tours | kept, frozenset(subproblem.keys[index] for index in pressing)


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


def _holds(subproblem: Subproblem, name: str, tours: Tours) -> bool:
    """Whether a vehicle's open stops can be timed anew. Some routes only hold as they were timed."""
    standing = subproblem.standings.get(name) or idle(subproblem.draft, name)
    steps, departure = tours.get(name, ((), None))
    if standing.finished or name in subproblem.kept:
        return False
    return best_run(subproblem.draft.world, standing.vehicle, standing.origin, steps, departure).overrun == 0
