"""Connection pools that follow the primary through a failover.

A primary that is demoted keeps its connections open, and answers reads. So each connection asks for the server's role
as it opens, and one that finds the primary gone takes all idle ones with it.
"""

import copy
import socket
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import redis
from redis import Connection, ConnectionPool, RedisError, ResponseError
from redis.sentinel import Sentinel, SentinelConnectionPool, SentinelManagedConnection, SentinelManagedSSLConnection

# Replies in RESP2 have the same shapes from every server and parser. The timeout outlasts a worker's blocking read.
OPTIONS: dict[str, Any] = {"protocol": 2, "socket_timeout": 10, "socket_connect_timeout": 3}

_ASK_SENTINELS_SECONDS = 0.5
_DEMOTED = ("READONLY", "UNBLOCKED", "MASTERDOWN")  # the codes of errors


class _Watchful(redis.connection.AbstractConnection):
    def __init__(self, on_failure: Callable[[], None], **options: Any) -> None:
        self._on_failure = on_failure
        super().__init__(**options)

    def read_response(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().read_response(*arguments, **options)
        except (redis.ConnectionError, redis.TimeoutError):
            self._on_failure()
            raise
        except ResponseError as error:
            if error.status_code not in _DEMOTED:
                raise
            self.disconnect()
            self._on_failure()
            raise redis.ConnectionError("The server has become a replica") from error

    def hang_up_unless_at(self, address: tuple[str, int]) -> None:
        """Unlike `disconnect`, this is safe while another thread reads, which then gets an error.

        The socket is read first: a connection that is opening gets its address before its socket.
        """
        if (sock := self._sock) and (self.host, self.port) != address:
            with suppress(OSError):
                socket.socket.shutdown(sock, socket.SHUT_RDWR)  # beneath any TLS


@cache
def _watchful(kind: type) -> type:
    return type(kind.__name__, (_Watchful, kind), {})


def _greet_primary(connection: Connection) -> None:
    """HELLO tells the role as ROLE does, and needs no permission."""
    connection.on_connect()
    connection.send_command("HELLO")
    with suppress(ResponseError):  # a proxy may not know the command
        reply = connection.read_response()
        if b"replica" in (reply.values() if isinstance(reply, dict) else reply):
            raise redis.ConnectionError("The server is a replica, not the primary")


class Pool(ConnectionPool):
    """For one address, behind which the primary may change."""

    def __init__(self, connection_class: type = Connection, any_role: bool = False, **options: Any) -> None:
        self.moves = 0  # times that the primary may have gone elsewhere
        self._pinned = threading.local()
        ours = {"on_failure": self._start_afresh, "redis_connect_func": None if any_role else _greet_primary}
        super().__init__(connection_class=_watchful(connection_class), **{"max_connections": 1000, **options, **ours})

    def primary(self) -> tuple[str, int] | None:
        """Where it is, if the URL does not say."""
        return None

    @contextmanager
    def pinned(self) -> Iterator[None]:
        """Within, all that this thread sends goes over one connection, and so to one server."""
        self._pinned.connection = connection = super().get_connection()
        try:
            yield
        finally:
            self._pinned.connection = None
            super().release(connection)

    def get_connection(self, *arguments: Any, **options: Any) -> Any:
        if (connection := getattr(self._pinned, "connection", None)) is None:
            return super().get_connection(*arguments, **options)
        if not connection.is_connected:
            raise redis.ConnectionError("The connection was lost")
        return connection

    def release(self, connection: Any) -> None:
        if connection is not getattr(self._pinned, "connection", None):
            super().release(connection)

    def _start_afresh(self) -> None:
        self.moves += 1
        self.disconnect(inuse_connections=False)


class _SharedSentinels:
    """redis-py reorders its list of Sentinels as it asks them, so that another thread may skip one, or drop it."""

    def __init__(self, sentinels: Sentinel) -> None:
        self._sentinels = sentinels

    def discover_master(self, name: str) -> tuple[str, int]:
        own = copy.copy(self._sentinels)
        own.sentinels = list(own.sentinels)
        found: tuple[str, int] = own.discover_master(name)
        self._sentinels = own  # with the one that answered first in line
        return found


class SentinelPool(Pool, SentinelConnectionPool):
    """It keeps asking, since a primary that has been replaced takes writes for some seconds more, and loses them."""

    def __init__(self, sentinels: Sentinel, name: str, tls: bool, **options: Any) -> None:
        kind = SentinelManagedSSLConnection if tls else SentinelManagedConnection
        self._connections: weakref.WeakSet[Any] = weakref.WeakSet()
        self._known: tuple[str, int] | None = None
        super().__init__(kind, service_name=name, sentinel_manager=_SharedSentinels(sentinels), **options)
        threading.Thread(target=_keep_following, args=[weakref.ref(self)], name="sentinels", daemon=True).start()

    def primary(self) -> tuple[str, int]:
        return self.get_master_address()

    def make_connection(self) -> Any:
        self._connections.add(connection := super().make_connection())
        return connection

    def follow(self) -> None:
        """Calls that wait for a former primary, which may be frozen, end at once.

        It looks every time, since a connection may have been opening while the Sentinels named another.
        """
        found = self.primary()
        with self._lock:
            connections = list(self._connections)
        for connection in connections:
            connection.hang_up_unless_at(found)
        if found != self._known:
            self.moves, self._known = self.moves + 1, found


def _keep_following(reference: "weakref.ref[SentinelPool]") -> None:
    while pool := reference():
        with suppress(RedisError):  # without Sentinels, open connections go on
            pool.follow()
        del pool
        time.sleep(_ASK_SENTINELS_SECONDS)
