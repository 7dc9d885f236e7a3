"""The API's side of the store: calls off the event loop, and waiting for a record to change."""

import asyncio
import contextvars
import math
import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from redis import Redis, RedisError

from antroute.store.connection import connect, pool_of
from antroute.store.notices import Notices
from antroute.store.replicas import Replicas

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_THREADS = 40
_LOOK_AGAIN_SECONDS = 15.0  # with no notice, in case one was lost
_RETRY_SECONDS = 0.5
_DRAIN_SECONDS = 1  # that waits go on after SIGTERM: time for a change with the default limit to be answered


class Backend:
    """One for the process."""

    def __init__(self, redis_url: str, replicas: int = 0) -> None:
        self.client = connect(redis_url)
        self.notices = Notices(redis_url, pool_of(self.client))
        self.reply_to = None if replicas else self.notices.channel  # a replica may still lack what is sent there
        self._replicas = Replicas(self.client, replicas)
        self._threads = ThreadPoolExecutor(_THREADS, "store")
        self._about_to_begin: dict[Hashable, asyncio.Task[Any]] = {}
        self._leave_by = math.inf

    async def call(
        self,
        function: Callable[Concatenate[Redis, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Every use of the store comes through here, to threads that no other work can take up."""
        use = partial(self._replicas.confirm, partial(function, self.client, *args, **kwargs))
        return await asyncio.get_running_loop().run_in_executor(self._threads, contextvars.copy_context().run, use)

    async def call_together(self, function: Callable[..., Result], *args: Hashable) -> Result:
        """One call for all who ask the same at one moment, as a plan's followers do. It begins after they all have."""
        key = (function, *args)

        async def shared() -> Result:
            del self._about_to_begin[key]
            return await self.call(function, *args)

        if key not in self._about_to_begin:
            self._about_to_begin[key] = task = asyncio.create_task(shared())
            task.add_done_callback(lambda _: task.cancelled() or task.exception())  # its callers may all have left
        return await asyncio.shield(self._about_to_begin[key])

    def drain(self) -> None:
        """Ends every wait and event stream shortly."""
        self._leave_by = time.monotonic() + _DRAIN_SECONDS
        self.notices.wake_all()

    async def follow(
        self, read: Callable[[], Awaitable[Result]], *topics: str, seconds: float = math.inf
    ) -> AsyncGenerator[Result, None]:
        """What `read` gives now, and whenever it may have changed. An outage only makes a gap."""
        deadline = time.monotonic() + seconds
        with self.notices.about(*topics) as notice:
            while True:
                notice.clear()
                try:
                    found, pause = await read(), _LOOK_AGAIN_SECONDS
                except RedisError:
                    pause = _RETRY_SECONDS
                else:
                    yield found
                if (left := min(deadline, self._leave_by) - time.monotonic()) <= 0:
                    return
                with suppress(TimeoutError):
                    async with asyncio.timeout(min(left, pause)):
                        await notice.wait()


@dataclass(frozen=True)
class TenantStore:
    """The store as one tenant sees it. Routes reach records through this alone, so none can see another's."""

    name: str
    backend: Backend

    async def call(
        self,
        function: Callable[Concatenate[Redis, str, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        return await self.backend.call(function, self.name, *args, **kwargs)

    async def call_together(self, function: Callable[..., Result], *args: Hashable) -> Result:
        return await self.backend.call_together(function, self.name, *args)
