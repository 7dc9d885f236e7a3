"""Random live days under `anticipate`, judged by the checker that knows nothing of the product."""

import pytest

from antroute.model import InputError
from antroute.planning.anticipation import policy, stages
from tests.live.promises import Day
from tests.live.random_changes import Changes
from tests.planning.checker import Checker
from tests.planning.drawing import FORMS, Draw
from tests.planning.plans import Live
from tests.planning.rule_drawing import RuleDraw

SEARCH = {"max_iterations": 400}


@pytest.fixture(autouse=True)
def few_iterations_go_far(monkeypatch):
    monkeypatch.setattr(stages, "ITERATIONS_A_SECOND", 100)
    monkeypatch.setattr(policy, "MOST_FUTURES", 4)
    monkeypatch.setattr(policy, "FEWEST_EXPECTED", 6)


def with_history(draw, orders, days):
    problem, names, history = draw.problem(orders), list(draw.names), []
    for _ in range(days):
        history.append([])
        for now in range(draw.random.randint(10, 90), 600, 90):
            draw.now = now
            history[-1].append({"now": draw.time(draw.now)} | draw.orders(3))
    draw.now, draw.names = 0, names
    problem["live"] |= {"dispatch": "anticipate", "history": history}
    return problem | {"options": SEARCH}


def play(draw, seed, orders, changes):
    problem = with_history(draw, orders, days=seed % 3)
    problem["live"]["tracking"] = "reports" if seed % 5 == 4 else "clock"
    live = Live(problem)
    day, accepted = Day(problem, live.plan), 0
    source = Changes(draw, day, rough=False)
    for number in range(changes):
        names, change = list(draw.names), source.next()
        if number % 2:  # orders alone, for which no planned one may be dropped
            draw.names = names
            change = {"now": change["now"]} | draw.orders(3)
        try:
            answer = live.change(**change | {"options": {"time_limit": 0} if number % 4 == 2 else SEARCH})
        except InputError:
            draw.names = names
            continue
        day.check_change(change, answer)
        accepted += 1
    return accepted


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 30))])
def test_every_version_is_valid_and_keeps_the_promises(seed):
    assert play(Draw(seed, FORMS[seed % len(FORMS)]), seed, orders=8, changes=8) > 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 106))
def test_so_does_every_version_of_a_larger_day(seed):
    assert play(Draw(seed, FORMS[seed % len(FORMS)]), seed, orders=40, changes=6) > 0


@pytest.mark.parametrize("seed", range(12))
def test_the_further_rules_hold_too(seed):
    problem = with_history(RuleDraw(seed, FORMS[seed % len(FORMS)]), 30 if seed % 4 == 0 else 10, days=2)
    Checker(problem, Live(problem).plan)
