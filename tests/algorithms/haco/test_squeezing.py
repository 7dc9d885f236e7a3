"""Fleets with no slack."""

import random

import pytest

import antroute
from tests.planning.plans import customer, problem

OPTIONS = {"max_iterations": 100_000, "time_limit": 300}


def full_days(seed, **fields):
    """Twelve days of 100, each cut into three jobs at one address. Vans have 10 more to drive, and 1 to spare."""
    draw, jobs = random.Random(seed), []
    for _ in range(12):
        first, second = draw.randint(26, 36), draw.randint(26, 36)
        jobs += [first, second, 100 - first - second]
    draw.shuffle(jobs)
    orders = [customer(f"c{n}", 5, service_duration=job, **fields) for n, job in enumerate(jobs)]
    return problem(*orders, van={"count": 12, "max_duration": 111}, options=OPTIONS)


@pytest.mark.parametrize("fields", [{}, {"skip_cost": 1000}], ids=["required", "optional"])
@pytest.mark.parametrize("seed", range(4))
def test_working_days_with_a_minute_to_spare_hold_every_order(seed, fields):
    assert not antroute.solve(full_days(seed, **fields)).unassigned


def test_an_order_that_no_vehicle_can_serve_takes_no_time_from_the_others():
    draw = random.Random(1)
    orders = [customer(f"c{n}", draw.uniform(0, 99), draw.uniform(0, 99), delivery=1) for n in range(60)]
    body = problem(*orders, customer("piano", 1, delivery=11), van={"count": None, "capacity": 10}, options=OPTIONS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("antroute.algorithms.haco.stages.serve_all", lambda *_, **__: pytest.fail("it squeezed"))
        assert [order.id for order in antroute.solve(body).unassigned] == ["piano"]
