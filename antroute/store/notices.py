"""Waking those who wait for a record to change, over one pub/sub connection for the whole process.

A topic is the key of a job or a request (its status changed, or its plan has a new version), a job's key and
`:progress`, or `keys.WEBHOOKS`. A notice carries no data and may be spurious: whoever is woken reads the record again.

On a channel of the process's own, a worker also sends the outcome of a change that was submitted here, if it is small.
"""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from redis import RedisError, ResponseError
from redis.asyncio import Redis

from antroute.store import keys
from antroute.store.address import Address
from antroute.store.pool import OPTIONS, Pool

log = logging.getLogger(__name__)

_PING_SECONDS = 5
_TICK_SECONDS = 0.5


class Notice(asyncio.Event):
    outcome: bytes | None = None  # for `requests.from_outcome`


class Notices:
    def __init__(self, url: str, pool: Pool) -> None:
        """`pool` is that of the process's other connections: where they go, this one follows."""
        self._address, self._pool = Address.of(url), pool
        self._waiting: defaultdict[str, set[Notice]] = defaultdict(set)
        self.channel = keys.new_channel()

    @contextmanager
    def about(self, *topics: str) -> Iterator[Notice]:
        """An event that is set at each notice. Enter this before reading the record, so that none slips between."""
        event = Notice()
        for topic in topics:
            self._waiting[topic].add(event)
        try:
            yield event
        finally:
            for topic in topics:
                self._waiting[topic].discard(event)
                if not self._waiting[topic]:
                    del self._waiting[topic]

    def wake_all(self) -> None:
        for events in self._waiting.values():
            for event in events:
                event.set()

    async def listen(self) -> None:
        """Runs until it is cancelled, through any outage. While it hears nothing, it wakes all at short intervals."""
        complained = False
        while True:
            try:
                await self._listen_while_connected()
            except (RedisError, OSError) as error:
                if isinstance(error, ResponseError) and not complained:
                    log.warning("Redis refuses the channel %s, so answers come late: %s", keys.NOTICES, error)
                    complained = True
                self.wake_all()
                await asyncio.sleep(_TICK_SECONDS)

    async def _listen_while_connected(self) -> None:
        moves, url = self._pool.moves, self._address.url(await asyncio.to_thread(self._pool.primary))
        async with Redis.from_url(url, **OPTIONS) as client, client.pubsub() as channel:
            await channel.subscribe(keys.NOTICES, self.channel)
            heard, pinged = time.monotonic(), False
            while self._pool.moves == moves:
                if (message := await channel.get_message(timeout=_TICK_SECONDS)) is None:
                    if (silence := time.monotonic() - heard) > 2 * _PING_SECONDS:  # a cut cable raises no error
                        return
                    if silence > _PING_SECONDS and not pinged:
                        await channel.ping()
                        pinged = True
                    continue
                heard, pinged = time.monotonic(), False
                if message["type"] == "subscribe":  # notices may have been missed until now
                    self.wake_all()
                elif message["type"] == "message":
                    topic, _, outcome = message["data"].partition(b" ")
                    for event in self._waiting.get(topic.decode(), ()):
                        event.outcome = outcome or event.outcome
                        event.set()
