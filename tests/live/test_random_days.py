"""Random days with every kind of change, under both kinds of tracking."""

import pytest

from antroute.model import InputError
from tests.live.promises import Day
from tests.live.random_changes import Changes
from tests.planning.drawing import FORMS
from tests.planning.plans import Live
from tests.planning.rule_drawing import RuleDraw


def play(seed, orders=8, changes=16, rules=()):
    """Every third day is rough. Returns how many changes were accepted."""
    draw = RuleDraw(seed, FORMS[seed % len(FORMS)], rules)
    problem = draw.problem(orders)
    problem["live"]["tracking"] = draw.random.choice(("clock", "reports"))
    live = Live(problem)
    day, accepted = Day(problem, live.plan), 0
    source = Changes(draw, day, rough=seed % 3 == 0)
    for _ in range(changes):
        names, change = list(draw.names), source.next()
        try:
            answer = live.change(**change)
        except InputError as refusal:
            assert all(fault.pointer.count("/") >= 2 and fault.id for fault in refusal.errors), refusal
            draw.names = names
            continue
        day.check_change(change, answer)
        accepted += 1
        if draw.maybe("repeats", 0.3) and (
            reports := [each for each in change.get("progress", []) if "location" not in each]
        ):
            calm = {"options": {"time_limit": 0}}
            again = live.change(progress=reports, dry_run=True, **calm)["plan"]
            assert past_of(again) == past_of(live.change(dry_run=True, **calm)["plan"])
    return accepted


def past_of(plan):
    return {
        route["vehicle"]: past
        for route in plan["routes"]
        if (past := [stop for stop in route["stops"] if "outcome" in stop])
    }


@pytest.mark.parametrize("seed", [*range(30), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(30, 200))])
def test_every_version_is_valid_and_keeps_the_promises(seed):
    assert play(seed) > 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1012))
def test_so_does_every_version_of_a_larger_day(seed):
    assert play(seed, orders=45) > 0


@pytest.mark.parametrize("seed", range(2000, 2016))
def test_so_does_every_version_of_a_day_with_further_rules(seed):
    assert play(seed, rules=None) > 0


@pytest.mark.parametrize("seed", range(12))
def test_undo_gives_back_the_version_before_and_the_day_goes_on_alike(seed):
    draw = RuleDraw(seed, FORMS[seed % len(FORMS)], rules=())
    live = Live(problem := draw.problem(8))
    source = Changes(draw, day := Day(problem, live.plan), rough=False)
    for _ in range(6):
        before, names, change = live.plan, list(draw.names), source.next()
        try:
            first = live.change(**change)["plan"]
        except InputError:
            draw.names = names
            continue
        assert live.change(undo=True, expected_version=first["version"])["plan"] == before | {
            "version": first["version"] + 1
        }
        day.plan = live.plan
        day.check_change(change, second := live.change(**change))
        assert second["plan"]["routes"] == first["routes"]


@pytest.mark.parametrize("seed", range(30))
def test_a_quoted_slot_can_be_booked_at_its_price(seed):
    draw = RuleDraw(seed, FORMS[seed % len(FORMS)], rules=())
    problem = draw.problem(orders=6)
    live, inserting = Live(problem), {"time_limit": 0}
    live.change(now=draw.time(60))
    order = {"id": "new", "location": draw.location(), "delivery": draw.quantity(1, 4)}
    slots = [draw.window(60, 500, 0, 200) for _ in range(3)]
    quotes = live.change(dry_run=True, customers=[order], slots=slots, options=inserting)["slots"]
    for slot, quote in zip(slots, quotes, strict=True):
        booked = live.change(dry_run=True, customers=[order | {"time_windows": [slot]}], options=inserting)
        assigned = [(each["vehicle"], each["start"]) for each in booked["assigned"] if each["id"] == "new"]
        assert assigned == [(quote["vehicle"], quote["start"])] * quote["feasible"]
        if len(booked["assigned"]) == quote["feasible"] == 1:
            assert booked["cost_change"] == pytest.approx(quote["cost_change"])
