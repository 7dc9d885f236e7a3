"""Random changes of every kind, to a day that a `promises.Day` follows."""

from tests.planning.checker import owners
from tests.planning.rule_drawing import PROFILES
from tests.planning.terms import VISITS, secs


class Changes:
    """A calm day has only reports that could be true. A rough one has any, and many changes that will be refused."""

    def __init__(self, draw, day, rough):
        self.draw, self.day, self.rough, self.random = draw, day, rough, draw.random

    def next(self):
        draw, maybe = self.draw, self.draw.maybe
        draw.now += self.random.choice((0, 5, 10, 40, 90))
        change = {"now": draw.time(draw.now), "options": {"max_iterations": self.random.choice((0, 30))}}
        if maybe("only positions", 0.25) and self.routes:
            return change | {"progress": [self.position(route) for route in self.routes]}
        change |= draw.orders(self.random.choice((0, 0, 1, 2)))
        names = self.random.sample(sorted(self.day.orders), min(4, len(self.day.orders)))
        for kind, name in zip((self.cancel, self.update, self.move, self.pin), names, strict=False):
            if maybe(kind.__name__, 0.3):
                kind(change, self.day.orders[name])
        for kind in (self.break_or_restore, self.update_vehicle, self.update_depot):
            if maybe(kind.__name__, 0.12):
                kind(change)
        if maybe("add_vehicles", 0.1):
            change["add_vehicles"] = [draw.vehicle()]
        if draw.has("traffic", 0.2):
            change["traffic"] = self.random.choice(([], draw.traffic(), draw.traffic()))
        if draw.uses("progress", 0.85):
            change["progress"] = [
                each for route in self.routes if self.random.random() < 0.5 for each in self.reports(route)
            ]
        return change

    @property
    def routes(self):
        return self.day.plan["routes"]

    def vehicle(self):
        entry = self.random.choice(list(self.day.fleet.values()))
        count = entry.get("count", 1)
        return entry["id"] if count == 1 else f"{entry['id']}#{self.random.randint(1, min(count or 3, 3))}"

    def fields(self, order):
        draw = self.draw
        visit = self.random.choice(
            (
                {"location": draw.location()},
                {"time_windows": [draw.window(draw.now, draw.now + 200, 50, 300)]},
                {"service_duration": 30},
            )
        )
        half = self.random.choice(("pickup", "delivery"))
        choices = [{"metadata": {"note": draw.now}}, {"priority": 1}, {"skills": ["cold"]}]
        if "location" in order and draw.has("rank", 0.3):
            return {"rank": self.random.randint(-1, 2)}
        if "location" not in order and draw.has("max_ride_time", 0.3):
            return {"max_ride_time": self.random.randint(20, 120)}
        if "location" in order:
            return self.random.choice(
                [*choices, visit, visit, {self.random.choice((half, "demand")): draw.quantity(1, 7)}]
            )
        return self.random.choice([*choices, {half: order[half] | visit}, {"quantity": draw.quantity(0, 8)}])

    def cancel(self, change, order):
        change["cancel"] = [order["id"]]
        if self.random.random() < 0.5:
            change["customers" if "location" in order else "shipments"].append(order | self.fields(order))

    def update(self, change, order):
        change["update_orders"] = [{"id": order["id"]} | self.fields(order)]
        if self.draw.maybe("goods_at", 0.5) and order.get("delivery"):
            change["update_orders"][0]["goods_at"] = self.random.choice(
                (self.vehicle(), self.random.choice(self.draw.depots))
            )

    def move(self, change, order):
        move = {"order": order["id"], "vehicle": self.vehicle()}
        stops = [stop for route in self.routes if route["vehicle"] == move["vehicle"] for stop in route["stops"]]
        ahead = [stop["id"] for stop in stops if stop["status"] != "done" and stop["type"] != "break"]
        change["move"] = [move | ({"after": self.random.choice(ahead)} if ahead and self.random.random() < 0.7 else {})]

    def pin(self, change, order):
        if order["id"] in owners(self.day.plan):
            change[self.random.choice(("pin", "unpin"))] = [order["id"]]

    def break_or_restore(self, change):
        if self.day.broken and self.random.random() < 0.7:
            change["restore_vehicles"] = [self.random.choice(sorted(self.day.broken))]
        else:
            change["remove_vehicles"] = [self.vehicle()]

    def update_vehicle(self, change):
        draw = self.draw
        rest = {"id": "rest0", "time_window": draw.window(draw.now, draw.now + 100, 0, 100), "duration": 10}
        fields = (
            {"shift": draw.window(-40, 60, 300, 1400)},
            {"capacity": draw.quantity(5, 25)},
            {"max_trips": 3},
            {"breaks": [rest]},
        )
        if draw.has("max_overtime", 0.4):
            fields = [{"max_overtime": self.random.randint(0, 100)}] * 4
        if draw.has("reload_depots", 0.4):
            fields = [{"reload_depots": [self.random.choice(draw.depots)]}] * 4
        if draw.has("profiles", 0.3):
            fields = [{"profile": self.random.choice(PROFILES)}] * 4
        change["update_vehicles"] = [
            {"id": self.vehicle()} | self.random.choice((*fields, {"speed_factor": 2}, {"end": "open"}))
        ]

    def update_depot(self, change):
        hours = self.random.choice((None, self.draw.window(0, 80, 300, 1200)))
        change["update_depots"] = [{"id": self.random.choice(self.draw.depots), "time_window": hours}]

    def position(self, route):
        return {
            "vehicle": route["vehicle"],
            "location": self.draw.location(),
            "time": self.draw.time(self.draw.now - self.random.choice((0, 0, 3))),
        }

    def reports(self, route):
        draw, random = self.draw, self.random
        if draw.maybe("positions", 0.25):
            return [self.position(route)]
        now = secs(draw.time(draw.now))
        due = [
            stop
            for stop in route["stops"]
            if not stop["confirmed"] or ("outcome" not in stop and stop["type"] in VISITS)
        ]
        due = [stop for stop in due if stop["status"] in ("done", "committed") and secs(stop["arrival"]) <= now + 20]
        stop = random.choice(route["stops"]) if self.rough else random.choice(due[-2:] or [None])
        if stop is None:
            return []
        if self.rough and random.random() < 0.15 and self.day.orders:
            report = {
                "vehicle": random.choice((route["vehicle"], self.vehicle())),
                "stop": random.choice(sorted(self.day.orders)),
            }
        else:
            report = {"vehicle": route["vehicle"], "stop": stop["id"]} | (
                {"type": stop["type"]} if random.random() < 0.6 else {}
            )
        time = draw.now - (random.randint(0, 60) if self.rough else 0)
        kind = random.choice(("departure", "departure", "departure", "arrival", "both", "estimate"))
        report |= {"arrival": draw.time(time - 2 * (kind == "both"))} if kind in ("arrival", "both") else {}
        report |= {"departure": draw.time(draw.now + 30 if kind == "estimate" else time)} if kind != "arrival" else {}
        if stop["type"] in VISITS and kind == "departure" and draw.maybe("failures", 0.4):
            report["outcome"] = "failed"
        return [report]
