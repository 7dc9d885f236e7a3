"""The best plan of a tiny problem, by trying every one. It imports nothing of the product."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, permutations, product

from tests.planning.itinerary import Itinerary
from tests.planning.terms import VISITS, amounts, goods, hubs, ranks_rise


def rank(problem, left_out, vehicles, cost):
    """What the contract minimises, in its order."""
    orders = problem["customers"] + problem["shipments"]
    required = [order.get("priority", 0) for order in orders if order["id"] in left_out and "skip_cost" not in order]
    return (
        [required.count(priority) for priority in (2, 1, 0)],
        vehicles * (problem["objective"] == "vehicles_first"),
        cost,
    )


def best_rank(problem):
    return min(rank(problem, left_out, len(shares), cost) for left_out, shares, cost in plans(problem))


def vehicles_of(problem):
    return {
        vehicle["id"] if vehicle["count"] == 1 else f"{vehicle['id']}#{number + 1}": vehicle
        for vehicle in problem["vehicles"]
        for number in range(vehicle["count"] or 2)
    }


def plans(problem):
    """Each way of sharing out the orders that keeps the rules: the ids left out, each vehicle's orders, the cost."""
    orders, fleet = problem["customers"] + problem["shipments"], vehicles_of(problem)
    entries = {vehicle["id"]: vehicle for vehicle in problem["vehicles"]}

    @cache
    def cheapest(entry, keys):
        return cheapest_route(problem, entries[entry], [orders[key] for key in keys])

    for choice in product(*([None, *(name for name in fleet if suits(name, fleet[name], each))] for each in orders)):
        keys = {name: tuple(key for key, its in enumerate(choice) if its == name) for name in set(choice)}
        skipped = [orders[key] for key in keys.pop(None, ())]
        cost = sum(cheapest(fleet[name]["id"], each) for name, each in keys.items())
        cost += sum(order.get("skip_cost", 0) for order in skipped)
        for depot in problem["depots"]:
            if served := [orders[key] for name in keys if fleet[name]["depot"] == depot["id"] for key in keys[name]]:
                cost += depot.get("opening_cost", 0) if has_room(depot, served) else math.inf
        if cost < math.inf:
            shares = {name: [orders[key] for key in each] for name, each in keys.items()}
            yield {order["id"] for order in skipped}, shares, cost


def suits(name, vehicle, order):
    allowed = {name, vehicle["id"]}.intersection(order.get("allowed_vehicles", [name]))
    return allowed and set(order.get("skills", [])) <= set(vehicle.get("skills", []))


def has_room(depot, orders):
    load = sum((goods(order) + amounts(order.get("demand")) + collected(order) for order in orders), Counter())
    return "capacity" not in depot or all(load[name] <= most for name, most in amounts(depot["capacity"]).items())


def collected(order):
    return amounts(order.get("pickup") if "location" in order else 0)


def cheapest_route(problem, vehicle, orders):
    best, options = math.inf, [endings(problem, vehicle, steps) for steps in sequences(problem, vehicle, orders)]
    for bound, ends in sorted(((min(map(Itinerary.least_cost, ends)), ends) for ends in options), key=lambda it: it[0]):
        if bound < best:
            best = min(best, cost_of(ends))
    return best


def endings(problem, vehicle, steps):
    """The steps with each end that the vehicle may have, nearest first."""
    own = [depot for depot in problem["depots"] if depot["id"] == vehicle.get("end_depot", vehicle["depot"])]
    ends = {"depot": own, "open": [None], "any_depot": problem["depots"]}[vehicle.get("end", "depot")]
    return sorted((Itinerary(problem, vehicle, steps, end) for end in ends), key=lambda each: each.distance)


def cost_of(ends):
    return next((cost for cost in map(Itinerary.cost, ends) if cost < math.inf), math.inf)


def sequences(problem, vehicle, orders):
    """Every order of the stops, with a reload at each depot and wherever one may help, that keeps all but time.

    In a matrix, the way by a depot may be the shorter one. The search does not reload for that alone, so nor does this.
    """
    visits = [(kind, each) for each in orders for kind in (VISITS[:1] if "location" in each else VISITS[1:])]
    depots = [depot for depot in problem["depots"] if depot["id"] in hubs(vehicle)]
    trips = min(len(orders), vehicle.get("max_trips", 1) or math.inf)
    may_idle = problem["travel"]["type"] != "matrix" and any("release_time" in order for order in orders)
    for sequence in permutations(visits) if len(visits) <= vehicle.get("max_stops", math.inf) else ():
        if any(kind == "delivery" and ("pickup", each) in sequence[at:] for at, (kind, each) in enumerate(sequence)):
            continue
        enough = []
        for cuts in (cuts for count in range(trips) for cuts in combinations(range(1, len(visits)), count)):
            if may_idle or not any(fewer <= set(cuts) for fewer in enough):
                for chosen in product(depots, repeat=len(cuts)):
                    steps = list(sequence)
                    for at, depot in zip(reversed(cuts), chosen, strict=True):
                        steps.insert(at, ("reload", depot))
                    if not (ranks_rise(steps) and fits(vehicle, steps)):
                        break
                    enough.append(set(cuts))
                    yield steps


def fits(vehicle, steps):
    if "capacity" not in vehicle:
        return True
    riding, room = Counter(), amounts(vehicle["capacity"])
    cuts = [at for at, (kind, _) in enumerate(steps) if kind == "reload"]
    for first, last in zip([-1, *cuts], [*cuts, len(steps)], strict=True):
        trip = steps[first + 1 : last]
        load = sum((goods(each) + amounts(each.get("demand")) for kind, each in trip if kind == "customer"), Counter())
        if not load + riding <= room:
            return False
        for kind, order in trip:
            if kind == "customer":
                load = load - goods(order) + collected(order)
            else:
                riding = riding + goods(order) if kind == "pickup" else riding - goods(order)
            if not load + riding <= room:
                return False
    return True
