import pytest
from msgspec import msgpack

from antroute.model import parse_problem
from antroute.planning import PlanState, open_plan
from tests.planning.plans import Live, customer, problem


def test_metadata_and_odd_ids_come_back_unchanged_from_the_stored_form():
    metadata = {"big": 2**63, "nested": [{"é": None}], "whole": 1.0}
    live = Live(problem(customer("=1+1 ☃", 5, metadata=metadata)))
    live.change(now=1)
    assert live.stop("=1+1 ☃")["metadata"] == metadata


def test_one_new_order_rewrites_a_small_share_of_the_parts():
    orders = [customer(f"c{n}", n % 25, n // 25, demand=1) for n in range(600)]
    live = Live(problem(*orders, van={"count": None, "capacity": 21}))
    live.change(now=3, options={"time_limit": 0})
    before = live.state.parts()
    live.change(now=3, customers=[customer("new", 3.5)], options={"time_limit": 0})
    altered = sum(len(part) for name, part in live.state.parts().items() if before.get(name) != part)
    assert altered < sum(map(len, before.values())) / 3


def test_a_cancelled_order_that_no_route_mentions_is_forgotten():
    live = Live(problem(customer("a", 5)))
    live.change(cancel=["a"])
    assert live.state.orders == {}


def test_a_newer_format_is_refused():
    parts = Live(problem()).state.parts()
    with pytest.raises(ValueError, match="newer antroute"):
        PlanState.from_parts(parts | {"head": msgpack.encode((4, {}))})


def test_a_job_resumes_from_the_routes_that_its_watcher_saved():
    orders = [customer(f"c{n}", n * 37 % 50, n * 11 % 50, demand=1) for n in range(40)]
    body, saved = problem(*orders, van={"count": None, "capacity": 9}, options={"time_limit": 3600}), []

    def stop_at_once(status):
        saved.append((status.cost, status.routes()))
        return True

    open_plan(parse_problem(body), "plan", watch=stop_at_once)
    cost, routes = saved[0]
    assert Live(body | {"initial_routes": routes, "options": {"time_limit": 0}}).plan["cost"] == pytest.approx(cost)
