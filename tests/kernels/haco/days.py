"""One vehicle's day with a random mix of the rules of time, in whole numbers, for the kernels and for the timetable."""

import math
import random
from decimal import Decimal
from itertools import combinations_with_replacement

import numpy as np
from msgspec.structs import replace

from antroute.algorithms.haco.run import prepare
from antroute.algorithms.haco.searcher import Searcher
from antroute.algorithms.task import RELOAD, Step, Task, TaskDepot, TaskOrder, TaskVehicle, UnderWay
from antroute.kernels.haco.routes import TRIAL
from antroute.records import ALWAYS, Break, Depot, Order, Route, Stop, Vehicle, Visit, World
from antroute.schedule.audit import route_violations
from antroute.schedule.legs import Origin, fresh, legs_of
from antroute.schedule.loads import with_cargo
from antroute.schedule.measures import price
from antroute.schedule.runs import drive
from antroute.schedule.timetable import best_run, timed_stops
from antroute.travel import Table, Traffic
from tests.algorithms.parts import ONE_LOAD

DAY = 200
RULES = "paid limit breaks several soft release reloads shipments hours any_depot under_way"
FURTHER_RULES = "setup crew overtime break_choice traffic rides"


class Day:
    """A sequence is a list of steps. Roads are city blocks, so a detour is never shorter, unless they are `crooked`."""

    def __init__(self, seed, orders=5, without="", crooked=False, most_labels=None, further=""):
        """`further` names those of the FURTHER_RULES that it has."""
        draw = self.draw = random.Random(seed)
        self.rules = {rule for rule in RULES.split() if draw.random() < 0.45} - set(without.split())
        self.rules |= {*further.split()}
        self.rules |= {
            needed for rule, needed in (("rides", "shipments"), ("break_choice", "breaks")) if rule in further
        }
        points = np.array([(draw.randint(0, 9), draw.randint(0, 9)) for _ in range(2 * orders + 3)])
        blocks = np.abs(points[:, None] - points).sum(axis=2).astype(float)
        times = np.array([[draw.randint(1, 15) * bool(cell) for cell in row] for row in blocks], float)
        depots = [self._depot(place) for place in range(2)]
        records = [self._order(number) for number in range(orders)]
        vehicle = self.vehicle = self._vehicle()
        network = Table(blocks, times if crooked else blocks)
        traffic = {None: self._traffic()} if "traffic" in self.rules else {}
        self.world = World(network, depots, {"van": vehicle}, dict(enumerate(records)), traffic=traffic)
        self.origin, past = fresh(self.world, vehicle), None
        if "under_way" in self.rules:
            left = draw.randint(0, 30)
            ready, parked = left + draw.randint(0, 30), not self._has("setup", 0.3)
            self.origin = Origin(2, ready, tuple(enumerate(vehicle.breaks)), left, parked=parked)
            past = UnderWay(2, left, loading=True, breaks=vehicle.breaks, parked=parked, loading_at=0)
        fleet = [TaskVehicle(vehicle, 1, self.origin.ready, past)]
        owed = list(map(TaskOrder, records))
        self.task = Task(network, ONE_LOAD, list(map(TaskDepot, depots)), fleet, owed, traffic=traffic)
        encoding = prepare(self.task, searching=True)
        if most_labels and encoding.instance.intricate:
            encoding.instance.most_labels = most_labels(encoding.instance)
        self.searcher = Searcher(encoding.instance, seed, {})
        self._node = {step: node for node, step in enumerate(encoding.steps)} | {RELOAD: len(encoding.steps)}

    def _has(self, rule, share=1.0):
        return rule in self.rules and self.draw.random() < share

    def _depot(self, place):
        hours = (self.draw.randint(-10, 20), self.draw.randint(60, DAY)) if self._has("hours") else ALWAYS
        return Depot("", place, window=hours, reload_duration=self.draw.randint(0, 8))

    def _traffic(self):
        times = sorted(self.draw.sample(range(DAY), self.draw.randint(1, 5)))
        return Traffic(tuple(times), tuple(self.draw.choice((0.25, 0.5, 1, 1, 2)) for _ in range(len(times) + 1)))

    def _visit(self, place, soft=False):
        count = self.draw.randint(1, 3) if self._has("several") else self.draw.choice((0, 1, 1))
        bounds = sorted(self.draw.sample(range(-30, DAY), 2 * count))
        windows = tuple(zip(bounds[::2], bounds[1::2], strict=True))
        cost = self.draw.choice((0, 0.5, 3)) if soft else None
        visit = Visit(place, {}, self.draw.randint(0, 12), windows, cost)
        if self._has("setup", 0.8):
            visit = replace(visit, place=self.draw.choice((0, 2, 3, 3, 4, place)), setup=self.draw.choice((0, 4, 9, 9)))
        if self._has("crew", 0.5):
            own = {self.draw.choice(("van", "bike")): self.draw.randint(0, 20)}
            visit = replace(visit, **{self.draw.choice(("service_by_vehicle", "setup_by_vehicle")): own})
        return visit

    def _order(self, number):
        place, release = 3 + 2 * number, self.draw.randint(0, 90) * self._has("release", 0.5)
        if self._has("rides", 0.5):
            visits = self._visit(place, self._has("soft", 0.3)), self._visit(place + 1, self._has("soft", 0.3))
            return Order(str(number), visits, release=release, max_ride_time=self.draw.randint(10, 60))
        if self._has("shipments", 0.3):
            return Order(str(number), (self._visit(place), self._visit(place + 1)), release=release)
        goods = {"": Decimal(1)} if self.draw.random() < 0.5 else {}
        return Order(str(number), (self._visit(place, self._has("soft", 0.7)),), goods=goods, release=release)

    def _vehicle(self):
        draw = self.draw
        openings = sorted(draw.randint(-20, 140) for _ in range(draw.randint(1, 3) * self._has("breaks")))
        windows = sorted((opens, opens + draw.choice((0, 10, 30, 80))) for opens in openings)
        vehicle = Vehicle(
            "van",
            0,
            "any_depot" if self._has("any_depot") else draw.choice((0, 1, "open")),
            shift=(draw.randint(0, 20), DAY + 40),
            cost_per_duration=draw.choice((0.25, 2)) * self._has("paid"),
            max_duration=draw.randint(50, 150) if self._has("limit") else math.inf,
            max_trips=3 if self._has("reloads") else 1,
            breaks=tuple(Break("", window, draw.randint(0, 20)) for window in windows),
        )
        if self._has("overtime"):
            shift, most, cost = (vehicle.shift[0], draw.randint(50, 160)), draw.randint(20, 80), draw.choice((0, 1, 4))
            vehicle = replace(vehicle, shift=shift, max_overtime=most, overtime_cost=cost)
        return replace(vehicle, breaks=tuple(map(self._with_choices, vehicle.breaks)))

    def _with_choices(self, rest):
        if not self._has("break_choice", 0.8):
            return rest
        bounds = [rest.window[0] + bound for bound in sorted(self.draw.sample(range(90), 2 * self.draw.randint(2, 3)))]
        return replace(rest, window=(bounds[0], bounds[-1]), windows=tuple(zip(bounds[::2], bounds[1::2], strict=True)))

    def steps_of(self, order):
        return [Step(order, visit) for visit in range(len(self.world.orders[order].visits))]

    def sequence(self, orders):
        """Of these orders, roughly by their windows."""

        def moment(order):
            opens, closes = self.draw.choice(self.world.orders[order].visits[0].windows or [(0, DAY)])
            return self.draw.uniform(opens, closes)

        steps = [step for order in sorted(orders, key=moment) for step in self.steps_of(order)]
        for index in reversed(range(len(steps) - 1)):
            if steps[index].visit and self._has("rides", 0.6):  # it stays on board for a further stop or two
                steps.insert(index + self.draw.randint(1, 2), steps.pop(index))
        if len(steps) > 1 and self._has("reloads", 0.7):
            steps.insert(self.draw.randrange(1, len(steps)), RELOAD)
        return steps

    def nodes(self, steps):
        return [self._node[step] for step in steps]

    def steps(self, nodes):
        step_at = {node: step for step, node in self._node.items()}
        return [step_at[node] for node in nodes]

    def by_kernels(self, steps):
        """The cost, or infinity, and the departure."""
        departure = self.searcher.departure(0, self.nodes(steps))
        return math.inf if departure is None else self.searcher.routes.cost[TRIAL], departure

    def cheapest_with(self, steps, order):
        """The least cost by the kernels over every position of a further order."""
        stop, *drop = self.steps_of(order)
        return min(
            self.by_kernels([*steps[:first], stop, *steps[first:second], *drop, *steps[second:]])[0]
            for first, second in combinations_with_replacement(range(len(steps) + 1), 2)
            if drop or first == second
        )

    def by_timetable(self, steps, departure):
        """The cost that a plan would show, or infinity if it would be refused."""
        run = best_run(self.world, self.vehicle, self.origin, self._stops(steps), departure)
        if run.overrun > 0 or self.origin.left_at is not None:
            return math.inf if run.overrun > 0 else run.cost
        stops = with_cargo(self.world.orders, timed_stops(self.world, self.vehicle, (), run), 0)
        route = Route("van", tuple(stops), *price(self.world, self.vehicle, stops))
        return math.inf if route_violations(self.world, route, str) else route.cost

    def by_brute_force(self, steps):
        """The least cost over every time of leaving."""
        legs, ends = legs_of(self.world, self.vehicle, self.origin, self._stops(steps))
        ready, closes = self.origin.ready, min(self.world.depots[0].window[1], DAY + 40)
        if self.origin.left_at is None and legs[0].release > closes:
            return math.inf
        times = range(int(ready), int(closes) + 1) if self.origin.left_at is None else [ready]
        runs = [drive(self.vehicle, self.origin, legs, ends, time) for time in times]
        return min((run.cost for run in runs if run.overrun == 0), default=math.inf)

    def _stops(self, steps):
        def kind(step):
            return ("pickup", "delivery")[step.visit] if self.world.orders[step.order].is_shipment else "customer"

        return [Stop("reload", 0) if step == RELOAD else Stop(kind(step), step.order) for step in steps]
