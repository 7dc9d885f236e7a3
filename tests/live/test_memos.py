"""What workers keep from earlier versions of a plan must make no difference to the next."""

import pytest

from antroute.live import apply_change
from antroute.model import InputError, parse_change
from antroute.planning import PlanState, plan_json, plan_of
from tests.live.promises import Day
from tests.live.random_changes import Changes
from tests.planning.drawing import FORMS, Draw
from tests.planning.plans import Live, customer, problem

INSERTING = {"time_limit": 0}


def following(state, change):
    return apply_change(state, parse_change({"plan_id": "plan"} | change), request_id="request")


def routes_by_model(state):
    return {route.vehicle: route.model_dump_json().encode() for route in plan_of(state).routes}


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_two_workers_that_take_turns_answer_as_one_that_remembers_nothing(seed):
    draw = Draw(seed, FORMS[seed % len(FORMS)])
    live = Live(body := draw.problem(10, counts=(2, 3, None)))
    source = Changes(draw, day := Day(body, live.plan), rough=False)
    workers = [PlanState.from_parts(live.state.parts()) for _ in range(2)]
    for step in range(20):
        names, change, parts = list(draw.names), source.next(), live.state.parts()
        if step % 3:
            draw.names = names
            change = {"now": change["now"], "options": INSERTING} | draw.orders(step % 2)
        try:
            expected = live.change(**change)
        except InputError:
            draw.names = names
            continue
        day.check_change(change, expected)
        turn = draw.random.randrange(2)
        workers[turn], result = following(PlanState.from_parts(parts, workers[turn]), change)
        answer = result.model_dump(mode="json")
        answer["plan"]["solver"] = expected["plan"]["solver"]
        assert answer == expected
        assert plan_json(workers[turn])[1] == routes_by_model(live.state)


def test_stops_are_written_as_their_model_writes_them():
    metadata = {"big": 2**63, "status": "planned", "stops": [], "é": [1.0, None, "\0\1"]}
    orders = [
        customer(name, 10 * number, metadata=metadata, setup_duration=number, delivery={"kg": 1})
        for number, name in enumerate(['"stops":[]', "\0", "b", "c"], 1)
    ]
    live = Live(problem(*orders, van={"metadata": metadata}))
    live.change(now=25, cancel=["b"], progress=[{"vehicle": "van", "stop": '"stops":[]', "departure": 11}])
    assert {"done", "cancelled", "planned"} <= {stop["status"] for stop in live.stops()}
    assert plan_json(live.state)[1] == routes_by_model(live.state)


def test_an_order_in_the_place_of_an_undone_one_shows_its_own_id():
    first = Live(problem(customer("a", 5))).state
    remembered, _ = following(first, {"customers": [customer("undone", 9)], "options": INSERTING})
    plan_json(remembered)
    elsewhere, _ = following(PlanState.from_parts(remembered.parts()), {"undo": True, "expected_version": 2})
    elsewhere, _ = following(elsewhere, {"customers": [customer("new", 9)], "options": INSERTING})
    assert b'"new"' in plan_json(PlanState.from_parts(elsewhere.parts(), remembered))[1]["van"]
