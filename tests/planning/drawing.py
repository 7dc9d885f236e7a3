"""Random problems and changes that mix every constraint."""

import random
from datetime import datetime, timedelta, timezone

FORMS = ("number", "epoch", "clock", "rfc3339")
DAY = 1000
PLACES = 14
START = datetime(2061, 3, 4, 23, 55, tzinfo=timezone(timedelta(hours=-3, minutes=-30)))


class Draw:
    """Each problem switches on a random half of the features, so that both few and many meet."""

    def __init__(self, seed, form="number"):
        self.random, self.form, self.serial, self.now = random.Random(seed), form, 0, 0
        self.features, self.rules = {}, set()
        self.matrix, self.named = self.uses("matrix", 0.3), self.uses("named amounts", 0.3)
        self.depots = [f"depot{number}" for number in range(self.random.choice((1, 1, 2, 3)))]
        self.names = []

    def uses(self, feature, share=0.5):
        return self.features.setdefault(feature, self.random.random() < share)

    def maybe(self, feature, share=0.5):
        return self.uses(feature) and self.random.random() < share

    def has(self, rule, share=0.7):
        """For the further rules of a `RuleDraw`."""
        return rule in self.rules and self.random.random() < share

    def time(self, offset):
        if self.form in ("number", "epoch"):
            return offset + (4e9 if self.form == "epoch" else 0)
        if self.form == "clock":
            return f"{23 + (3300 + offset) // 3600}:{(3300 + offset) // 60 % 60:02}:{offset % 60:02}"
        return (START + timedelta(seconds=offset)).isoformat()

    def window(self, first, last, shortest, longest):
        opens = self.random.randint(first, max(first, last))
        return [self.time(opens), self.time(opens + self.random.randint(shortest, longest))]

    def location(self):
        if self.matrix:
            return {"index": self.random.randrange(PLACES)}
        step = 40 if self.uses("shared addresses", 0.15) else 1
        return {"x": self.random.randrange(0, 81, step), "y": self.random.randrange(0, 81, step)}

    def quantity(self, least, most):
        def amount():
            return self.random.randint(least, most) / 10

        return {"kg": amount(), "m3": amount()} if self.named else amount()

    def optional(self, **fields):
        return {name: value for name, value in fields.items() if self.maybe(name)}

    def depot(self, name):
        draw = self.random
        extras = self.optional(
            time_window=self.window(0, 80, 600, DAY),
            opening_cost=draw.randint(0, 100),
            reload_duration=draw.randint(0, 30),
        )
        limit = {"capacity": self.quantity(10, 60)} if self.maybe("depot capacity", 0.4) else {}
        return {"id": name, "location": self.location()} | extras | limit

    def vehicle(self, counts=(1, 1, 2, 3, None)):
        draw, self.serial = self.random, self.serial + 1
        breaks = [
            {
                "id": f"rest{number}",
                "time_window": self.window(first, first + 150, 0, 120),
                "duration": draw.randint(5, 40),
            }
            for number, first in enumerate(draw.choice(((60,), (60, 380), (0, 100, 200))))
        ]
        vehicle = {
            "id": f"van{self.serial}",
            "depot": draw.choice(self.depots),
            "count": draw.choice(counts),
            "capacity": self.quantity(8, 25),
            "shift": self.window(0, 60 if self.names else 0, 500, DAY),
        } | self.optional(
            end=draw.choice(("open", "any_depot")),
            fixed_cost=draw.randint(0, 100),
            cost_per_distance=draw.choice((0.5, 2)),
            cost_per_duration=draw.choice((0.25, 1)),
            max_duration=draw.randint(150, 600),
            max_distance=draw.randint(120, 400),
            max_stops=draw.randint(1, 6),
            speed_factor=draw.choice((0.5, 1.5)),
            skills=draw.sample(("cold", "lift"), draw.randint(1, 2)),
            breaks=breaks,
        )
        if self.names and self.maybe("no limit", 0.4):
            del vehicle[draw.choice(("shift", "capacity"))]
        if self.maybe("max_trips", 0.8):
            vehicle["max_trips"] = draw.choice((2, 3, None))
        if "end" not in vehicle and self.maybe("end_depot"):
            vehicle["end_depot"] = draw.choice(self.depots)
        self.names += [vehicle["id"]] + [f"{vehicle['id']}#2"] * (vehicle["count"] != 1)
        return vehicle

    def visit(self, delay=0):
        visit = {"location": self.location(), "service_duration": self.random.randint(0, 25)}
        if self.maybe("time_windows", 0.7):
            count = self.random.randint(1, 3) if self.uses("several windows") else 1
            visit["time_windows"] = [
                self.window(self.now + delay, self.now + delay + 450, 0, 200) for _ in range(count)
            ]
        return visit

    def order(self):
        draw, self.serial = self.random, self.serial + 1
        order = {"id": f"order{self.serial}"} | self.optional(
            priority=draw.randint(0, 2), skip_cost=draw.randint(0, 200)
        )
        if self.maybe("skills", 0.2):
            order["skills"] = [draw.choice(("cold", "lift"))]
        if self.maybe("allowed_vehicles", 0.25):
            order["allowed_vehicles"] = draw.sample(self.names, min(2, len(self.names)))
        if self.maybe("shipments", 0.3):
            return order | {"quantity": self.quantity(0, 8), "pickup": self.visit(), "delivery": self.visit(100)}
        order |= self.visit() | {
            kind: self.quantity(1, 7) for kind in ("demand", "delivery", "pickup") if self.maybe(kind, 0.7)
        }
        return order | self.optional(
            lateness_cost=draw.choice((0.5, 3)), release_time=self.time(self.now + draw.randint(0, 200))
        )

    def orders(self, count):
        orders = [self.order() for _ in range(count)]
        return {
            "customers": [each for each in orders if "location" in each],
            "shipments": [each for each in orders if "quantity" in each],
        }

    def travel(self):
        if not self.matrix:
            return {"type": "euclidean", "rounding": self.random.choice(("none", "none", "nearest", "down", "up"))}

        def cells():
            return [
                [
                    0 if row == column else None if self.maybe("null", 0.05) else self.random.randint(5, 90)
                    for column in range(PLACES)
                ]
                for row in range(PLACES)
            ]

        return {"type": "matrix", "durations": cells()} | ({"distances": cells()} if self.uses("two matrices") else {})

    def problem(self, orders, entries=3, counts=(1, 1, 2, 3, None), iterations=60):
        return {
            "depots": [self.depot(name) for name in self.depots],
            "vehicles": [self.vehicle(counts) for _ in range(self.random.randint(1, entries))],
            "travel": self.travel(),
            "objective": "vehicles_first" if self.uses("vehicles_first", 0.2) else "cost",
            "live": {"dispatch": self.random.choice(("asap", "hold"))}
            | self.optional(commit_horizon=25, reassignment_cost=0),
            "options": {"max_iterations": iterations},
        } | self.orders(orders)
