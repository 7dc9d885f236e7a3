"""The kernels' shortcuts against slow, obvious versions."""

from itertools import product

import numpy as np
import pytest

from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.run import prepare
from antroute.algorithms.haco.searcher import Searcher
from antroute.kernels.haco.instance import CUSTOMER, NONE
from antroute.kernels.haco.routes import TRIAL
from antroute.kernels.haco.variants import VARIANTS, variant_for
from tests.algorithms.haco.tasks import mixed, plain


def settled(task, ants=200, run_ants=None):
    instance = prepare(task, searching=True).instance
    searcher = Searcher(instance, 1, {})
    searcher._run_ants = run_ants or searcher._run_ants
    searcher.adopt(Routing.listing(instance, []))
    searcher.insert(searcher.left_out())
    searcher.heat(1.0)
    searcher.run_ants(ants)
    return searcher


def cost_afresh(searcher, vehicle, nodes):
    return np.inf if searcher.departure(vehicle, nodes) is None else searcher.routes.cost[TRIAL]


@pytest.mark.parametrize("seed", range(40))
def test_costs_and_counts_kept_step_by_step_equal_those_worked_out_afresh(seed):
    searcher = settled(mixed(seed, 25) if seed % 4 else plain(seed, 60, depots=2, windows=bool(seed % 8)))
    colony, kept, best = searcher.colony, searcher.kept_routing(), searcher.best_routing()
    assert kept.route_cost == pytest.approx([cost_afresh(searcher, *route) for route in kept.routes()])
    assert kept.cost - best.cost == pytest.approx(colony.excess, abs=1e-4)
    assert searcher.left_out().tolist() == kept.left_out.tolist()
    assert tuple(colony.tier_left_out) == kept.shortfall
    assert (searcher.instance.count - colony.spare).tolist() == np.bincount(
        kept.vehicle, minlength=len(colony.spare)
    ).tolist()


@pytest.mark.parametrize("seed", range(60))
def test_an_order_goes_to_the_cheapest_of_all_positions(seed):
    searcher = settled(mixed(seed, 15) if seed % 3 else plain(seed, 20, windows=bool(seed % 2)))
    instance, routes = searcher.instance, searcher.kept_routing().routes()
    for row, position in product(range(len(routes)), range(3)):
        vehicle, nodes = routes[row]
        if len(nodes) < 4 or (stop := nodes[position]) >= instance.stops or instance.kind[stop] != CUSTOMER:
            continue
        others = [*routes[:row], (vehicle, [node for node in nodes if node != stop]), *routes[row + 1 :]]
        searcher.adopt(Routing.listing(instance, others))
        before = searcher.kept_routing()
        if len(before) < len(routes) or instance.depots_limited or instance.tier[stop] == NONE:
            continue
        least = min(
            cost_afresh(searcher, vehicle, [*nodes[:at], stop, *nodes[at:]]) - cost_afresh(searcher, vehicle, nodes)
            for vehicle, nodes in others
            for at in range(len(nodes) + 1)
        )
        searcher.insert(np.array([stop]))
        # A reload or a route of its own may be cheaper still. Summaries only estimate breaks and lateness.
        assert stop not in searcher.left_out()
        assert instance.intricate or searcher.kept_routing().cost - before.cost <= least + 1e-6


@pytest.mark.parametrize("options", [{}, {"windows": True}, {"max_duration": 300}, {"orders": 2600}])
def test_a_specialised_loop_does_what_the_general_one_does(options):
    task, general = plain(1, **{"orders": 80} | options), VARIANTS[-1][1]
    searcher = settled(task, 3000)
    assert variant_for(searcher.instance) is not general
    assert searcher.kept_routing().routes() == settled(task, 3000, general).kept_routing().routes()


def test_a_solution_that_pays_a_toll_is_never_the_best():
    searcher = settled(plain(2, 50, depots=3, depot_capacity=(100,)), ants=0)
    searcher.colony.overflow_price = 0.01
    searcher.run_ants(3000)
    while not searcher.colony.overflow and searcher.colony.ants < 20_000:
        searcher.heat(3.0)
        searcher.run_ants(10)
    assert searcher.colony.overflow > 0
    best = searcher.best_routing()
    searcher.adopt(best)
    assert searcher.kept_routing().routes() == best.routes()
