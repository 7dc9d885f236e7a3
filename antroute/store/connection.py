"""Connecting to Redis, and running the scripts."""

import hashlib
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from redis import Redis, SSLConnection
from redis.exceptions import NoScriptError
from redis.sentinel import Sentinel, SentinelConnectionPool

from antroute.store.address import Address
from antroute.store.pool import OPTIONS, Pool, SentinelPool

SCRIPTS = Path(__file__).parent / "scripts"

_WHERE = ("host", "port", "path", "db", "username", "password")
_SENTINEL_OPTIONS: dict[str, Any] = {"protocol": 2, "socket_timeout": 1, "socket_connect_timeout": 1}

Value = bytes | str | int | float


def connect(url: str, any_role: bool = False) -> Redis:
    """Nothing is sent twice by the client: only the caller knows whether a lost reply makes that safe.

    A replica is refused, since what it answers may be out of date, unless `any_role` will do.
    """
    address = Address.of(url)
    options: dict[str, Any] = OPTIONS | address.options() | {"any_role": any_role}
    if not address.sentinels:
        return Redis(connection_pool=Pool(**options))
    tls = options.pop("connection_class", None) is SSLConnection
    asking = {name: it for name, it in options.items() if name.startswith("ssl_")} | {"ssl": tls}
    sentinels = Sentinel(address.sentinels, sentinel_kwargs=asking | _SENTINEL_OPTIONS | address.sentinel_login)
    return Redis(connection_pool=SentinelPool(sentinels, address.name, tls, **options))


def connect_like(client: Redis) -> Redis:
    """Our kind of client, for the server of one that `rq` made."""
    pool = client.connection_pool
    if isinstance(pool, Pool):
        return client
    given = {name: it for name, it in pool.connection_kwargs.items() if name in _WHERE or name.startswith("ssl_")}
    if isinstance(pool, SentinelConnectionPool):
        tls = issubclass(pool.connection_class, SSLConnection)
        return Redis(connection_pool=SentinelPool(pool.sentinel_manager, pool.service_name, tls, **OPTIONS, **given))
    return Redis(connection_pool=Pool(pool.connection_class, **OPTIONS, **given))


def pool_of(client: Redis) -> Pool:
    assert isinstance(client.connection_pool, Pool)
    return client.connection_pool


def in_brief(error: Exception) -> str:
    """For a log. redis-py puts a command's arguments, or all the options of each Sentinel, before the cause."""
    return re.sub(r"<redis\.client\.Redis.*?> - ", "", str(error))[-200:]


def run(client: Redis, script: str, **arguments: Value | Mapping[str, Value] | None) -> Any:
    """Runs `scripts/<script>.lua`, which finds its arguments in `arg`, and a mapping's entries through `entries`."""
    flat: list[Value] = []
    for name, value in arguments.items():
        if isinstance(value, (str, bytes, int, float)):
            flat += (name, value)
        elif value is not None:
            for entry, content in value.items():
                flat += (f"{name}:{entry}", content)
    source, digest = _load(script)
    pool = client.connection_pool
    connection = pool.get_connection()  # the client's own wrapping of a command takes as long as a small script

    def ask(*command: Value) -> Any:
        connection.send_command(*command)
        return connection.read_response()

    try:
        return ask("EVALSHA", digest, 0, *flat)
    except NoScriptError:
        return ask("EVALSHA", ask("SCRIPT LOAD", source), 0, *flat)
    finally:
        pool.release(connection)


@cache
def _load(script: str) -> tuple[bytes, str]:
    """Its source, and the digest by which Redis knows that."""
    flags, body = (SCRIPTS / f"{script}.lua").read_bytes().split(b"\n", 1)
    source = b"\n".join([flags, (SCRIPTS / "common.lua").read_bytes(), body])
    return source, hashlib.sha1(source, usedforsecurity=False).hexdigest()
