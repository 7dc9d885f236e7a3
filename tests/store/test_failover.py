"""The store's connections, on real primaries, replicas and Sentinels."""

import asyncio
import re
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from redis import ConnectionError, RedisError

from antroute.store import jobs, keys, queues
from antroute.store.address import Address
from antroute.store.connection import connect, in_brief, pool_of
from antroute.store.notices import Notices
from antroute.store.replicas import Replicas, TooFewReplicas
from tests.faults.cable import Cable
from tests.harness import Running, free_port, until
from tests.replicated_redis import NAME, Replicated
from tests.stock_redis import StockRedis

needs_redis = pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server")


def submitted(client):
    with suppress(RedisError):
        return jobs.submit(client, "t", b"problem", {})


@needs_redis
@pytest.mark.slow
def test_behind_one_address_one_failed_call_moves_every_connection_to_the_new_primary(tmp_path):
    with Replicated(tmp_path) as redis, Cable(redis.primary.port) as cable:
        client = connect(cable.url)
        pool = client.connection_pool
        for connection in [pool.get_connection() for _ in range(20)]:
            pool.release(connection)
        job_id, old, new = submitted(client), redis.primary, redis.hand_over()
        for read in (lambda: queues.status(client, "jobs"), lambda: jobs.read(client, "t", job_id)):
            with pytest.raises(RedisError, match="replica"):  # while the address still leads to the old one
                read()
        assert jobs.read(connect(old.url, any_role=True), "t", job_id)
        cable.lead_to(new.port)
        connections = [pool.get_connection() for _ in range(20)]
        for connection in connections:
            connection.send_command("SET", "any", "thing")
            assert connection.read_response() == b"OK"


@needs_redis
@pytest.mark.slow
def test_connections_and_notices_follow_the_sentinels_while_the_old_primary_still_takes_writes(tmp_path):
    async def fail_over():
        notices = Notices(url, pool_of(client))
        listening = asyncio.create_task(notices.listen())
        new = await asyncio.to_thread(redis.ask_sentinels_to_fail_over)
        await asyncio.to_thread(until, lambda: new.client.pubsub_numsub(keys.NOTICES)[0][1])
        listening.cancel()
        return new

    with Replicated(tmp_path, sentinels=1) as redis:
        url = redis.url.replace("://", f"://127.0.0.1:{free_port()},")  # a Sentinel that is down comes first
        client, old = connect(url), redis.primary
        assert submitted(client)
        old.client.execute_command("ACL", "SETUSER", "default", "-replicaof", "-slaveof")  # so it is never demoted
        new = asyncio.run(fail_over())
        assert jobs.read(new.client, "t", submitted(client))
        assert old.is_primary


@needs_redis
@pytest.mark.slow
def test_threads_that_connect_at_once_all_get_past_a_sentinel_that_is_down(tmp_path):
    with Replicated(tmp_path, sentinels=1) as redis, socket.socket() as down, ThreadPoolExecutor(4) as threads:
        down.bind(("127.0.0.1", 0))
        url = redis.url.replace("://", f"://127.0.0.1:{down.getsockname()[1]},")
        for _ in range(100):
            client = connect(url)
            calls = [threads.submit(call) for call in (client.ping, pool_of(client).follow) * 2]
            assert [call.result() for call in calls] == [True, None] * 2


@needs_redis
@pytest.mark.slow
def test_nothing_is_confirmed_that_a_replica_lacks_and_no_more_is_stored_until_it_is_back(tmp_path, monkeypatch):
    monkeypatch.setattr("antroute.store.replicas._PATIENCE_MS", 200)
    with Replicated(tmp_path) as redis:
        (primary, replica), client = redis.nodes, connect(redis.nodes[0].url)
        replicas = Replicas(client, 1)
        replica.running.process.suspend()
        unconfirmed = submitted(connect(primary.url))
        for use in (lambda: jobs.read(client, "t", unconfirmed), lambda: submitted(client)):
            with pytest.raises(TooFewReplicas):
                replicas.confirm(use)
        assert list(jobs.page(client, "t", 10, None)[0]) == [unconfirmed]
        replica.running.process.resume()

        def confirmed():
            with suppress(TooFewReplicas):
                return replicas.confirm(lambda: submitted(client))

        job_id = until(confirmed)
        primary.running.kill()
        assert jobs.read(replica.client, "t", job_id)


@needs_redis
@pytest.mark.slow
def test_a_call_to_a_frozen_primary_ends_when_the_sentinels_name_another(tmp_path):
    with Replicated(tmp_path, sentinels=1) as redis:
        client = connect(f"{redis.url}?socket_timeout=100")
        until(lambda: redis.sentinels[0].client.sentinel_slaves(NAME))
        job_id = Replicas(client, 1).confirm(lambda: submitted(client))
        redis.primary.running.process.suspend()
        with pytest.raises(ConnectionError):  # and not TimeoutError
            client.ping()
        assert jobs.read(client, "t", job_id)


@needs_redis
@pytest.mark.slow
def test_sentinels_are_asked_over_tls_with_a_login_of_their_own(tmp_path):
    with StockRedis(tmp_path) as stock:
        port, primary = free_port(), urlsplit(stock.url)
        (tmp_path / "sentinel.conf").write_text(
            f"""
            bind 127.0.0.1
            port 0
            tls-port {port}
            tls-cert-file "{tmp_path}/certificate.pem"
            tls-ca-cert-file "{tmp_path}/certificate.pem"
            tls-key-file "{tmp_path}/key.pem"
            tls-auth-clients no
            tls-replication yes
            user default off
            user asker on >secret +sentinel|masters
            sentinel monitor {NAME} 127.0.0.1 {primary.port} 1
            sentinel auth-pass {NAME} "{stock.password}"
            """
        )
        with Running(tmp_path, ["redis-server", tmp_path / "sentinel.conf", "--sentinel"]) as sentinel:
            sentinel.wait_for_line("monitor master")
            url = f"rediss+sentinel://:{stock.password}@127.0.0.1:{port}/{NAME}?{primary.query}&sentinel_username=asker"
            assert submitted(connect(f"{url}&sentinel_password=secret"))
            with pytest.raises(ConnectionError) as refusal:
                connect(f"{url}&sentinel_password=wrong").ping()
    assert re.match("No master found .* invalid username-password pair", in_brief(refusal.value))


def test_a_sentinel_url_names_the_sentinels_and_says_how_to_reach_the_primary():
    address = Address.of("rediss+sentinel://me:p%40ss@a,[::1]:5/my%20plans/2?sentinel_password=s&ssl_ca_certs=/ca.pem")
    assert (address.sentinels, address.name) == ([("a", 26379), ("::1", 5)], "my plans")
    assert address.sentinel_login == {"password": "s"}
    assert address.url(("::2", 7)) == "rediss://me:p%40ss@[::2]:7/2?ssl_ca_certs=%2Fca.pem"


@pytest.mark.parametrize("rest", ["a:1", "a:1,/name", "a:99999/name", "a/name/db", "a:port/name"])
def test_a_bad_sentinel_url_is_explained_without_its_password(rest):
    with pytest.raises(ValueError, match="write it as") as refusal:
        Address.of(f"redis+sentinel://:hunter2@{rest}")
    assert "hunter2" not in str(refusal.value)
