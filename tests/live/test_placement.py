"""Placing one order without a search, held against the search itself, on random days with every constraint."""

import pytest

from antroute.live import placement, replanning
from antroute.model import InputError
from tests.live.promises import Day
from tests.live.random_changes import Changes
from tests.planning.drawing import FORMS, Draw
from tests.planning.plans import Live, customer, problem

INSERTING = {"time_limit": 0}
LEFT_TO_THE_SEARCH = "opening_cost", "depot capacity", "skip_cost"


def play(seed, monkeypatch):
    """Returns how many changes were made without a search."""
    draw, outcomes = Draw(seed, FORMS[seed % len(FORMS)]), []
    draw.features |= dict.fromkeys(LEFT_TO_THE_SEARCH, False)
    body = draw.problem(10, counts=(2, 3, None))
    body["live"]["tracking"] = draw.random.choice(("clock", "clock", "reports"))
    live = Live(body)
    source = Changes(draw, day := Day(body, live.plan), rough=False)

    def noted(*arguments):
        outcomes.append(placement.placed(*arguments))
        return outcomes[-1]

    for step in range(12):
        names = list(draw.names)
        if step % 4 == 3:
            change = source.next()
        else:
            draw.now += draw.random.choice((0, 5, 20, 60))
            gone = {each["id"] for each in live.plan["unassigned"]}
            gone.update(draw.random.sample(sorted(day.orders), min(step % 2, len(day.orders))))
            change = {"now": draw.time(draw.now), "cancel": sorted(gone), "options": INSERTING} | draw.orders(1)
        try:
            monkeypatch.setattr(replanning, "placed", lambda *arguments: None)
            searched = live.change(**change, dry_run=True)["plan"]
        except InputError:
            draw.names = names
            continue
        monkeypatch.setattr(replanning, "placed", noted)
        day.check_change(change, answer := live.change(**change))
        assert answer["plan"]["unassigned"] == searched["unassigned"] or not answer["plan"]["unassigned"]
        fewer = body["objective"] == "vehicles_first" and answer["plan"]["vehicles_used"] < searched["vehicles_used"]
        if answer["plan"]["unassigned"] == searched["unassigned"] and not fewer:
            assert answer["plan"]["cost"] <= searched["cost"] + 1e-3, (seed, step)
    return sum(outcome is not None for outcome in outcomes)


@pytest.mark.slow
def test_it_keeps_every_promise_and_is_never_dearer_than_the_search(monkeypatch):
    assert sum(play(seed, monkeypatch) for seed in range(20)) > 30


@pytest.mark.parametrize(
    ("van", "vehicle"),
    [({"count": 2, "capacity": 3}, "van#1"), ({"count": 2, "capacity": 2}, "van#2")],
    ids=["on the way", "on a spare van"],
)
def test_a_plain_order_needs_no_search(monkeypatch, van, vehicle):
    live = Live(problem(customer("a", 10, demand=1), customer("b", 20, demand=1), van=van))
    monkeypatch.delattr(replanning, "best_tours")
    answer = live.change(customers=[customer("new", 15, 1, demand=1)], options=INSERTING)
    assert [each["vehicle"] for each in answer["assigned"]] == [vehicle]
