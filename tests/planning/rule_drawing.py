"""Random problems with profiles, traffic, set-up times and the other further rules, on top of the basic ones."""

from tests.planning.drawing import DAY, Draw

# Each rule, and the features without which it would seldom bind.
RULES = {
    "profiles": {},
    "traffic": {},
    "setup_duration": {"shared addresses": True},
    "service_duration_by_vehicle": {},
    "max_ride_time": {"shipments": True, "time_windows": True},
    "max_overtime": {},
    "reload_depots": {"max_trips": True, "delivery": True},
    "rank": {},
    "break windows": {"breaks": True},
    "balance": {},
    "compact": {},
}
PROFILES = ("bike", "truck")


class RuleDraw(Draw):
    """`rules` are those to use; None is a random half. With none at all, it draws just what `Draw` does."""

    def __init__(self, seed, form="number", rules=None):
        super().__init__(seed, form)
        self.rules = {rule for rule in RULES if self.random.random() < 0.5} if rules is None else set(rules)
        for rule in sorted(self.rules):
            self.features |= RULES[rule] if rules or self.random.random() < 0.7 else {}
        if "reload_depots" in self.rules and len(self.depots) == 1:
            self.depots.append("depot1")

    def entries(self):
        return [name for name in self.names if "#" not in name]

    def windows(self, first, count, gaps, lengths):
        """In order of time, and apart unless a gap is 0."""
        windows = []
        for _ in range(count):
            opens = first + self.random.choice(gaps)
            first = opens + self.random.randint(*lengths)
            windows.append([self.time(opens), self.time(first)])
        return windows

    def traffic(self):
        windows = self.windows(self.now, self.random.randint(1, 3), (0, 0, 25, 110), (20, 250))
        return [{"time_window": each, "speed_factor": self.random.choice((0.3, 0.5, 0.7, 1.5))} for each in windows]

    def roads(self):
        """A profile's own fields."""
        travel = super().travel()
        own = {name: travel[name] for name in ("durations", "distances") if name in travel}
        return own or {"speed": self.random.choice((0.5, 0.8, 2))}

    def with_rules(self, travel):
        if "profiles" in self.rules:
            travel["profiles"] = {
                name: self.roads() | ({"traffic": self.traffic()} if self.has("traffic", 0.4) else {})
                for name in PROFILES
            }
        return travel | ({"traffic": self.traffic()} if self.has("traffic", 0.9) else {})

    def vehicle(self, counts=(1, 1, 2, 3, None)):
        draw, vehicle = self.random, super().vehicle(counts)
        if self.has("profiles"):
            vehicle["profile"] = draw.choice(PROFILES)
        if "shift" in vehicle and self.has("max_overtime", 0.8):
            vehicle["shift"][1] = self.time(draw.randint(80, DAY // 3))
            vehicle |= {"max_overtime": draw.randint(10, 300), "overtime_cost": draw.choice((0, 0.5, 3))}
        if self.has("reload_depots", 0.9):
            vehicle["reload_depots"] = draw.sample(self.depots, draw.randint(1, len(self.depots)))
            vehicle |= {"capacity": self.quantity(6, 10)} if "capacity" in vehicle else {}
        for number, rest in enumerate(vehicle.get("breaks", ())):
            if self.has("break windows"):
                del rest["time_window"]
                rest["time_windows"] = self.windows(number * 200, draw.randint(1, 3), (15, 40, 90), (0, 40))
        return vehicle

    def visit(self, delay=0):
        draw, visit = self.random, super().visit(delay)
        if self.has("setup_duration"):
            visit["setup_duration"] = draw.randint(5, 60)
        if self.has("service_duration_by_vehicle"):
            visit["service_duration_by_vehicle"] = {draw.choice(self.entries()): draw.randint(0, 90)}
            if self.has("setup_duration", 0.3):
                visit["setup_duration_by_vehicle"] = {draw.choice(self.entries()): draw.randint(0, 60)}
        return visit

    def order(self):
        order = super().order()
        if "location" in order and self.has("rank"):
            order["rank"] = self.random.randint(-1, 2)
        if "location" not in order and self.has("max_ride_time", 0.9):
            order["max_ride_time"] = self.random.randint(30, 160)
        return order

    def problem(self, *arguments, **named):
        problem = super().problem(*arguments, **named)
        problem["travel"] = self.with_rules(problem["travel"])
        if "balance" in self.rules:
            problem["balance"] = {"by": self.random.choice(("stops", "duration"))}
            problem["balance"]["strength"] = self.random.choice((0.3, 1))
        if "compact" in self.rules:
            problem["live"]["dispatch"] = "compact"
        return problem
