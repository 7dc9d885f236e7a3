"""Checks of the further rules on random problems. `python -m tests.planning.random_rules CHECK FIRST LAST` runs more.

Each takes a seed and the rules to use: some names of `RULES`, or None for a random half.
"""

import math
import sys
import traceback
from collections import Counter

import antroute
from antroute.model import parse_evaluation
from antroute.planning import evaluate
from tests.planning.brute_force import best_rank, cost_of, endings, fits, plans, rank, suits, vehicles_of
from tests.planning.checker import Checker
from tests.planning.drawing import FORMS
from tests.planning.plans import Live
from tests.planning.rule_drawing import RULES, RuleDraw
from tests.planning.terms import VISITS, amounts, hubs, ranks_rise


class LiveChecker(Checker):
    def check_loads(self, route):
        """Goods that have left may stay on board for a later trip, which no job's do. The unruly days judge those."""
        capacity = self.fleet[route["vehicle"].split("#")[0]].get("capacity")
        assert capacity is None or all(amounts(stop["load"]) <= amounts(capacity) for stop in route["stops"])
        return Counter()


def rules_for(seed):
    """Each rule alone, and as often a mixture."""
    return None if seed % 2 else [list(RULES)[seed // 2 % len(RULES)]]


def solved(problem):
    plan = antroute.solve(problem).model_dump(mode="json")
    Checker(problem, plan)
    return plan


def rank_of(problem, plan):
    return rank(problem, {each["id"] for each in plan["unassigned"]}, plan["vehicles_used"], plan["cost"])


def evaluated(problem, routes):
    return evaluate(parse_evaluation({"problem": problem, "routes": routes})).model_dump(mode="json")


def tiny(draw, orders=3):
    problem = draw.problem(orders, entries=2, counts=(1, 1, 2), iterations=3000)
    problem.pop("balance", None)
    return problem


def valid(seed, rules, orders=30):
    """A plan keeps every rule, `/evaluate` agrees, and as a warm start it loses nothing."""
    problem = RuleDraw(seed, FORMS[seed % 5 % len(FORMS)], rules).problem(orders, entries=2 + orders // 20)
    plan = solved(problem)
    evaluation = evaluated(problem, plan["routes"])
    assert [each for each in evaluation["violations"] if each["code"] != "not_routed"] == []
    assert math.isclose(evaluation["distance"], plan["distance"], abs_tol=1e-6)
    again = solved(problem | {"initial_routes": plan["routes"], "options": {"max_iterations": 0}})
    ranks = rank_of(problem, again), rank_of(problem, plan | {"cost": plan["cost"] + 1e-4})
    assert ranks[0] <= ranks[1] or ("balance" in problem and ranks[0][0] <= ranks[1][0]), ranks


def large(seed, rules):
    valid(seed, rules, orders=(100, 300)[seed % 3 == 0])


def optimal(seed, rules):
    """No plan of a tiny problem is better."""
    problem = tiny(RuleDraw(seed, rules=rules))
    found, (*best, least) = rank_of(problem, solved(problem)), best_rank(problem)
    assert found <= (*best, least + 1e-3), (found, (*best, least))


def even(seed, rules):
    """At full strength, no plan that serves as many orders has fewer stops on its busiest vehicle."""
    draw = RuleDraw(seed, rules=rules)
    draw.features |= {"skip_cost": False, "priority": False, "vehicles_first": False, "shipments": False}
    problem = tiny(draw, orders=4) | {"balance": {"by": "stops", "strength": 1}}
    plan = solved(problem)
    busiest = max((sum(stop["type"] in VISITS for stop in route["stops"]) for route in plan["routes"]), default=0)
    best = min((len(left_out), max(map(len, shares.values()), default=0)) for left_out, shares, _ in plans(problem))
    assert (len(plan["unassigned"]), busiest) <= best, ((len(plan["unassigned"]), busiest), best)


def judged(seed, rules):
    """`/evaluate` passes a random route just if it keeps the rules, and finds its cheapest timetable."""
    draw = RuleDraw(seed, rules=rules)
    draw.features |= dict.fromkeys(("depot capacity", "max_stops", "skills", "allowed_vehicles"), False)
    problem, shuffle = tiny(draw, orders=6), draw.random
    for name, vehicle in vehicles_of(problem).items():
        for _ in range(8):
            orders = shuffle.sample(problem["customers"] + problem["shipments"], shuffle.randint(1, 3))
            visits = [order for order in orders for _ in range(2 - ("location" in order))]
            shuffle.shuffle(visits)
            steps = [
                ("customer" if "location" in order else "delivery" if order in visits[:at] else "pickup", order)
                for at, order in enumerate(visits)
            ]
            if len(steps) > 1 and vehicle.get("max_trips", 1) != 1 and shuffle.random() < 0.5:
                steps.insert(shuffle.randrange(1, len(steps)), ("reload", shuffle.choice(problem["depots"])))
            allowed = all(record["id"] in hubs(vehicle) for kind, record in steps if kind == "reload")
            keeps = allowed and ranks_rise(steps) and fits(vehicle, steps)
            least = cost_of(endings(problem, vehicle, steps)) if keeps else math.inf
            stops = [{"type": kind, "id": record["id"]} for kind, record in steps]
            answer = evaluated(problem, [{"vehicle": name, "stops": stops}])
            if violations := [each for each in answer["violations"] if each["code"] != "not_routed"]:
                assert least == math.inf, (name, stops, least, violations)
            else:
                Checker(problem, answer)
                assert answer["routes"][0]["cost"] <= least + 1e-3, (name, stops, least, answer["routes"][0]["cost"])


def explained(seed, rules):
    """A reason that says that no vehicle could serve an order alone is true, and so is one that says that one could."""
    problem = tiny(RuleDraw(seed, rules=rules), orders=12) | {"options": {"max_iterations": 30}}
    if problem["travel"]["type"] == "matrix":  # there, an order may be within reach only by way of others
        return
    orders = {order["id"]: order for order in problem["customers"] + problem["shipments"]}
    for each in solved(problem)["unassigned"]:
        order, could = orders[each["id"]], False
        steps = [(kind, order) for kind in (VISITS[:1] if "location" in order else VISITS[1:])]
        for name, vehicle in vehicles_of(problem).items():
            if suits(name, vehicle, order) and fits(vehicle, steps) and len(steps) <= vehicle.get("max_stops", 2):
                could = could or cost_of(endings(problem, vehicle, steps)) < math.inf
        crowded = each["reason"] in ("fleet_full", "skipped", "depot_capacity", "rank", "reload_depots")
        assert could == (crowded or "has room and time" in each["detail"]), each


def quoted(seed, rules):
    """A slot can be booked at its price, the plan then keeps every rule, and one that cannot be had says why."""
    draw = RuleDraw(seed, FORMS[seed % 5 % len(FORMS)], rules)
    problem, inserting = draw.problem(orders=8), {"options": {"time_limit": 0}, "dry_run": True}
    live, order = Live(problem), draw.order()
    field, slots = "customers" if "location" in order else "shipments", [draw.window(0, 500, 0, 200) for _ in range(3)]
    order = {name: value for name, value in order.items() if name not in ("skip_cost", "lateness_cost")}
    for slot, quote in zip(slots, live.change(slots=slots, **{field: [order]}, **inserting)["slots"], strict=True):
        timed = {"time_windows": [slot]}
        booking = order | (timed if field == "customers" else {"delivery": order["delivery"] | timed})
        booked = live.change(**{field: [booking]}, **inserting)
        Checker(problem | {field: [*problem[field], booking]}, booked["plan"])
        left_out = {each["id"]: each["reason"] for each in booked["unassigned"]}
        assert quote["feasible"] == (order["id"] not in left_out) and quote.get("reason") == left_out.get(order["id"])
        if quote["feasible"] and len(booked["assigned"]) == 1 and not booked["changes"]:
            assert math.isclose(booked["cost_change"], quote["cost_change"], abs_tol=1e-6)


def growing(seed, rules):
    """While orders come in and the clock runs, the whole day keeps every rule and no planned order is dropped."""
    draw = RuleDraw(seed, FORMS[seed % 5 % len(FORMS)], rules)
    problem = draw.problem(orders=(6, 6, 30)[seed % 3])
    live = Live(problem)
    for _ in range(6):
        draw.now += draw.random.choice((0, 10, 40, 90))
        orders, effort = draw.orders(draw.random.randint(0, 2)), {"max_iterations": draw.random.choice((0, 30))}
        answer = live.change(now=draw.time(draw.now), options=effort, **orders)
        problem |= {field: problem[field] + orders[field] for field in orders}
        assert {each["id"] for each in answer["unassigned"]} <= {each["id"] for new in orders.values() for each in new}
        LiveChecker(problem, answer["plan"])


def main(check, first, last, *rules):
    faults = Counter()
    for seed in range(int(first), int(last)):
        try:
            globals()[check](seed, rules or rules_for(seed))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            faults[f"{place.name}:{place.lineno}"] += 1
            print(seed, rules or rules_for(seed), f"{place.name}:{place.lineno}", repr(error)[:400], flush=True)
    print(check, dict(faults) or "no faults")


if __name__ == "__main__":
    main(*sys.argv[1:])
