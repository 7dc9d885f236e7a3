from collections import Counter

import pytest

from tests.harness import ROOT, RedisServer, Service

SLOW_FOLDERS = [ROOT / "tests" / name for name in ("app", "dashboard", "faults")]
SLOW_FIXTURES = {"service", "town"}
SEEDS = {"seed", "seeds"}  # parameters
QUICK_SEEDS = 3


def pytest_collection_modifyitems(items):
    """Whatever starts a service, a browser or a road engine is `slow` without saying so.

    So are all but the first few cases of a test that is repeated with many seeds.
    """
    cases = Counter()
    for item in items:
        test = item.nodeid.partition("[")[0]
        cases[test] += bool(SEEDS.intersection(item.fixturenames))
        starts_more = SLOW_FIXTURES.intersection(item.fixturenames) or any(map(item.path.is_relative_to, SLOW_FOLDERS))
        if starts_more or cases[test] > QUICK_SEEDS:
            item.add_marker("slow")


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A real `antroute serve` at `.url`, shared by all tests: leave it running, and expect others' jobs in it."""
    with Service(tmp_path_factory.mktemp("service")) as running:
        yield running.wait_until_ready()


@pytest.fixture(scope="session")
def http(service):
    """An httpx client of that service."""
    return service.http


@pytest.fixture(scope="session")
def redis_server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running


@pytest.fixture
def redis(redis_server):
    """A client of an empty Redis that no worker is using."""
    redis_server.client.config_set("maxmemory", 0)
    redis_server.client.flushall()
    return redis_server.client
