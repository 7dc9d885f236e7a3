"""Static problems that mix every constraint, through `antroute.solve`."""

import pytest

from antroute.model import parse_evaluation
from antroute.planning import evaluate
from tests.planning.brute_force import best_rank
from tests.planning.drawing import FORMS, Draw
from tests.planning.random_rules import rank_of, solved


@pytest.mark.parametrize("seed", range(100))
def test_a_plan_is_valid_evaluates_as_feasible_and_is_not_made_worse_as_a_warm_start(seed):
    problem = Draw(seed, FORMS[seed % len(FORMS)]).problem(orders=20)
    plan = solved(problem)

    evaluation = evaluate(parse_evaluation({"problem": problem, "routes": plan["routes"]}))
    assert {violation.code for violation in evaluation.violations} <= {"not_routed"}
    assert evaluation.distance == pytest.approx(plan["distance"])

    again = solved(
        problem | {"initial_routes": plan["routes"], "options": {"max_iterations": seed % 2 * 20, "seed": 2}}
    )
    assert rank_of(problem, again) <= rank_of(problem, plan | {"cost": plan["cost"] + 1e-4})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(80))
def test_a_tiny_problem_is_solved_as_well_as_by_brute_force(seed):
    problem = Draw(seed).problem(orders=3, entries=2, counts=(1, 1, 2), iterations=4000)
    *best, least = best_rank(problem)
    assert rank_of(problem, solved(problem)) <= (*best, least + 1e-3)
