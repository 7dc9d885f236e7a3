"""Random disturbed days that mix every feature. A seed gives the same day on every run."""

import random
from dataclasses import fields

from antroute.model.checking.features import SUPPORTED
from antroute.simulation import read_day
from antroute.simulation.disturb import live_through
from antroute.simulation.planner import InProcess, Session
from antroute.simulation.world import Disturbance
from tests.planning.drawing import FORMS
from tests.planning.rule_drawing import RuleDraw

# What a drawn problem must go without, for an algorithm that lacks the feature.
SWITCHES = {
    "depot_choice": ("opening_cost", "depot capacity"),
    "time_windows": ("time_windows",),
    "multiple_time_windows": ("several windows",),
    "soft_time_windows": ("lateness_cost",),
    "pickups": ("pickup",),
    "shipments": ("shipments",),
    "priorities": ("priority",),
    "optional_orders": ("skip_cost",),
    "breaks": ("breaks",),
    "reloads": ("max_trips",),
    "duration_costs": ("cost_per_duration",),
    "end_at_any_depot": ("end",),
}
FOR_FUTURES = 16000  # with fewer iterations, `anticipate` only times the known orders


class DayDraw(RuleDraw):
    def __init__(self, seed, rules=()):
        super().__init__(seed, FORMS[seed % len(FORMS)], rules)
        self.on_earth = not self.matrix and self.uses("lat/lon", 0.4)
        published = not self.rules and self.uses("published", 0.15)
        self.algorithm = self.random.choice(list(SUPPORTED)[1:]) if published else "haco"
        supported = SUPPORTED[self.algorithm]
        self.features |= {name: False for feature in SWITCHES if feature not in supported for name in SWITCHES[feature]}
        self.depots = self.depots if "multiple_depots" in supported else self.depots[:1]
        for name in ("delivery", "max_trips"):  # goods and reloads are where a live plan can go wrong
            self.uses(name, 0.8)

    def location(self):
        spot = super().location()
        return {"lat": 52.5 + spot["y"] / 1e5, "lon": 13.4 + spot["x"] / 6e4} if self.on_earth else spot

    def travel(self):
        return {"type": "haversine", "speed_kmh": 5.2} if self.on_earth else super().travel()

    def roads(self):
        return {"speed_kmh": self.random.choice((3, 9))} if self.on_earth else super().roads()

    def past_day(self):
        day = []
        for now in range(self.random.randint(10, 90), 500, 120):
            self.now = now
            day.append({"now": self.time(self.now)} | self.orders(2))
        self.now = 0
        return day

    def day(self):
        draw, large = self.random, self.uses("large", 0.06)
        problem = self.problem(draw.randint(26, 45) if large else draw.randint(2, 9), entries=5 if large else 3)
        problem["live"]["tracking"] = "reports"
        problem["options"] = {"algorithm": self.algorithm, "max_iterations": 30 if self.algorithm == "haco" else 1}
        if self.rules and self.uses("anticipate", 0.25):
            problem["live"] |= {"dispatch": "anticipate", "history": [self.past_day() for _ in range(2)]}
        changes = []
        if self.uses("no vehicles at first", 0.05) and not self.features.get("anticipate"):
            orders = {name: problem.pop(name) for name in ("customers", "shipments")}
            changes.append({"now": self.time(0), "add_vehicles": problem["vehicles"]} | orders)
            problem["vehicles"] = []
        for _ in range(draw.randint(0, 10 if large else 5)):
            self.now += draw.choice((0, 10, 40, 90))
            joining = {"add_vehicles": [self.vehicle()]} if self.maybe("add_vehicles", 0.15) else {}
            joining |= {"traffic": self.traffic()} if self.has("traffic", 0.2) else {}
            changes.append({"now": self.time(self.now)} | joining | self.orders(draw.choice((1, 1, 2))))
        return read_day({"problem": problem, "changes": changes})


class UnrulyDay:
    """Each kind of trouble is absent, as by default, or three times as likely. `rules` are as for `RuleDraw`."""

    def __init__(self, seed, planner=None, rules=()):
        self.seed, self.draw, draw = seed, DayDraw(seed, rules), random.Random(seed)
        self.day = self.draw.day()
        troubles = [each for each in fields(Disturbance) if each.name != "weather" or self.draw.rules]
        chances = {each.name: each.default * draw.choice((0, 1, 1, 3, 3)) for each in troubles}
        self.disturbance = Disturbance(**{"weather": 0} | chances)
        iterations = draw.choice((0, 10)) if self.draw.algorithm == "haco" else draw.choice((0, 1))
        if self.draw.features.get("anticipate") and not self.draw.features["large"]:
            iterations = draw.choice((10, 10, FOR_FUTURES))
        self.session = Session(self.day.problem, planner or InProcess(), {"max_iterations": iterations})

    def play(self):
        return live_through(self.day, self.session, self.seed, self.disturbance)
