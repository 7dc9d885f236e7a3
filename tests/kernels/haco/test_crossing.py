"""Chosen exchanges of tails, and the neighbours that they are chosen among."""

from dataclasses import replace

import numpy as np
import pytest

from antroute.algorithms.haco.routing import Routing
from antroute.algorithms.haco.run import prepare
from antroute.algorithms.haco.searcher import Searcher
from antroute.kernels.haco.crossing import cross_routes
from antroute.kernels.haco.instance import NO_WAY
from tests.algorithms.haco.tasks import mixed, plain
from tests.kernels.haco.test_ant import settled


def in_two_trades(task):
    orders = [replace(order, vehicles=frozenset({number % 2})) for number, order in enumerate(task.orders)]
    return replace(task, orders=orders)


@pytest.mark.parametrize("windows", [False, True])
def test_stops_that_can_share_no_vehicle_are_not_neighbours(windows):
    instance = prepare(in_two_trades(plain(1, 200, depots=2, windows=windows)), searching=True).instance
    assert (instance.group[instance.neighbours] == instance.group[:, None]).all()


@pytest.mark.parametrize("seed", range(3))
def test_a_chosen_exchange_keeps_every_stop_on_time_and_with_a_vehicle_that_may_serve_it(seed):
    searcher = settled(in_two_trades(plain(seed, 40, depots=2, windows=True, capacity=(999,))), ants=0)
    instance, before, exchanges = searcher.instance, searcher.kept_routing(), 0
    for place in range(instance.stops):
        searcher.adopt(before)
        cross_routes(instance, searcher.colony, searcher.routes, searcher.chance, place)
        after = Routing.of(instance, searcher.routes)
        assert sorted(after.visits[1]) == list(range(instance.stops)) and (after.route_cost < NO_WAY).all()
        exchanges += after.routes() != before.routes()
        searcher.colony.touched_count = searcher.colony.is_touched[:] = 0
    assert exchanges >= 5


@pytest.mark.parametrize("seed", range(30))
def test_no_order_is_lifted_twice_where_every_ant_both_moves_stretches_and_changes_the_fleet(seed):
    instance = prepare(mixed(seed, 5), searching=True).instance
    searcher = Searcher(instance, seed, {})
    colony = searcher.colony
    colony.fleet_rate, colony.interchange_rate = 1.0, float(colony.interchange_rate > 0)
    colony.pending, colony.sort_key = np.full(2 * instance.stops, -1), np.zeros(2 * instance.stops)
    searcher.adopt(Routing.listing(instance, []))
    searcher.insert(searcher.left_out())
    searcher.heat(1.0)
    for _ in range(200):
        colony.pending[:] = -1
        searcher.run_ants(1)
        lifted = colony.pending[colony.pending >= 0].tolist()
        assert len(set(lifted)) == len(lifted)
