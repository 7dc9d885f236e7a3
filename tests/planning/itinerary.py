"""The cheapest timetable of one sequence of stops, by trial. It imports nothing of the product.

Whatever it finds is valid, so the product must do at least as well. Times are plain numbers.
"""

import math
from collections import namedtuple

from tests.planning.terms import (
    VISITS,
    Speeds,
    break_windows,
    deadline,
    goods,
    hull,
    leg,
    service_time,
    setup_time,
    site_of,
    span,
)

SLACK = 1e-7
MOST_ROUNDS = 40  # of putting off pickups and the departure
DEPARTURES = range(0, 900, 75)  # delays to try where time costs or is limited

Leg = namedtuple("Leg", "kind record distance drive release windows work lateness_cost")
Day = namedtuple("Day", "departure finish penalty")


def first_start(windows, time):
    """None once the last has closed."""
    starts = [max(time, opens) for opens, closes in windows if time <= closes + SLACK]
    return min(starts, default=None) if windows else time


class Itinerary:
    def __init__(self, problem, vehicle, steps, end):
        """`steps` are the type and the record of each visit and reload; `end` is a depot, or None."""
        self.vehicle, self.speeds = vehicle, Speeds(problem, vehicle)
        self.breaks = sorted(vehicle.get("breaks", []), key=lambda rest: hull(break_windows(rest)))
        home = next(depot for depot in problem["depots"] if depot["id"] == vehicle["depot"])
        self.legs, here, loading = [], home["location"], 0
        for kind, record in [*steps, *([("end", end)] if end else [])]:
            site = site_of(record, kind) if kind in VISITS else record
            if kind in VISITS:
                windows = [span(window) for window in site.get("time_windows", [])]
                work = setup_time(site, vehicle, here) + service_time(site, vehicle)
            else:
                windows, work = [span(site.get("time_window"))], site.get("reload_duration", 0) * (kind == "reload")
            release, way = record.get("release_time", 0), leg(problem, here, site["location"], vehicle)
            self.legs.append(Leg(kind, record, *way, release, windows, work, site.get("lateness_cost")))
            if kind == "customer" and +goods(record):
                self.legs[loading] = self.legs[loading]._replace(release=max(release, self.legs[loading].release))
            here, loading = site["location"], len(self.legs) if kind == "reload" else loading
        if not end:
            self.legs.append(Leg("end", {}, 0, 0, 0, [], 0, None))  # the chance of a break after the last stop
        self.distance = sum(each.distance for each in self.legs)
        hours = [each.get("shift") or each.get("time_window") for each in problem["vehicles"] + problem["depots"]]
        begins = min((window[0] for window in hours if window), default=0)
        opens, self.closes = span(home.get("time_window"))
        self.ready = max(begins, opens, span(vehicle.get("shift"))[0], self.legs[0].release)

    def price(self, duration, overtime=0):
        rate = self.vehicle.get
        cost = rate("fixed_cost", 0) + rate("cost_per_distance", 1) * self.distance
        return cost + rate("cost_per_duration", 0) * duration + rate("overtime_cost", 0) * max(0, overtime)

    def least_cost(self):
        """A lower bound."""
        if math.isinf(self.distance) or self.distance > self.vehicle.get("max_distance", math.inf) + SLACK:
            return math.inf
        return self.price(sum(each.drive / self.speeds.most + each.work for each in self.legs))

    def cost(self):
        """Infinite if no timetable keeps every rule."""
        days = []
        for missed in range(len(self.breaks) + 1) if self.least_cost() < math.inf else ():
            ready = max([self.ready, *(hull(break_windows(rest))[1] for rest in self.breaks[:missed])])
            for rests, unused in self.placements(0, ready, self.breaks[missed:]):
                latest = min([deadline(self.vehicle), *(hull(break_windows(rest))[0] for rest in unused)])
                days += self.days(ready, rests, latest)
        ends = span(self.vehicle.get("shift"))[1]
        costs = (self.price(day.finish - day.departure, day.finish - ends) + day.penalty for day in days)
        return min(costs, default=math.inf)

    def days(self, ready, rests, latest):
        paid = self.vehicle.get("cost_per_duration")
        for delay in DEPARTURES if paid or "max_duration" in self.vehicle else [0]:
            if day := self.earliest(ready + delay, rests, latest):
                yield self.shortened(day, rests, latest) if paid else day
                if not paid:
                    return

    def placements(self, index, time, breaks):
        """The breaks on each leg from `index` on, and those left over, in every way that keeps the windows."""
        if index == len(self.legs):
            yield (), breaks
            return
        for count in range(len(breaks) + 1):
            start = self.start(self.legs[index], time, breaks[:count])
            if start is not None and start <= deadline(self.vehicle) + SLACK:
                for later, unused in self.placements(index + 1, start + self.legs[index].work, breaks[count:]):
                    yield (breaks[:count], *later), unused

    def start(self, way, time, rests, not_before=-math.inf):
        """Of a leg's stop, for a vehicle that is free at `time` and takes those breaks as soon as it may."""
        drive = way.drive
        for rest in rests:
            if (begins := first_start([span(window) for window in break_windows(rest)], time)) is None:
                return None
            drive = max(0, drive - self.speeds.driven(max(time, way.release), begins))
            time = begins + rest["duration"]
        time = max(not_before, self.speeds.arrival(max(time, way.release), drive))
        start = first_start(way.windows, time)
        return time if start is None and way.lateness_cost is not None else start

    def earliest(self, departure, rests, latest):
        """Nothing gets sooner when something is put off, so putting off just what must be finds the earliest day."""
        put_off = {}
        for _ in range(MOST_ROUNDS):
            time, penalty, picked_up, settled = departure, 0, {}, True
            for index, way in enumerate(self.legs):
                if (start := self.start(way, time, rests[index], put_off.get(index, -math.inf))) is None:
                    return None
                time = start + way.work
                if way.lateness_cost and way.windows:
                    penalty += way.lateness_cost * max(0, start - hull(way.windows)[1])
                if way.kind == "pickup":
                    picked_up[way.record["id"]] = index, time
                elif way.kind == "delivery":
                    pickup, since = picked_up[way.record["id"]]
                    if (excess := start - since - way.record.get("max_ride_time", math.inf)) > SLACK:
                        put_off[pickup], settled = since - self.legs[pickup].work + excess, False
            if time > latest + SLACK or departure > self.closes:
                return None
            if (excess := time - departure - self.vehicle.get("max_duration", math.inf)) > SLACK:
                departure += excess
            elif settled:
                return Day(departure, time, penalty)
        return None

    def shortened(self, day, rests, latest):
        """With the last departure that ends no later and is no more late."""
        step = 512
        while step > 1 / 16:
            later = self.earliest(day.departure + step, rests, min(latest, day.finish))
            day, step = later if later and later.penalty <= day.penalty + SLACK else day, step / 2
        return day
