"""Values of any size. Redis serves one command at a time, so a large value travels in chunks that others can pass."""

from redis import Redis

from antroute.store import keys
from antroute.store.connection import run
from antroute.store.frames import compress, decompress

CHUNK = 512 * 1024
_UNCLAIMED_SECONDS = 900  # chunks whose writer died before a record named them


class BlobGone(Exception):
    """The value was replaced or deleted while it was being read."""


def pack(client: Redis, tenant: str, data: bytes) -> bytes:
    """What to store for `data`: a zstd frame, or `@` and the key of its chunks, which last once a script `put`s it."""
    frame = compress(data)
    if len(frame) <= CHUNK:
        return frame
    blob = keys.new_blob(tenant)
    for start in range(0, len(frame), CHUNK):
        run(client, "add_chunk", blob=blob, chunk=frame[start : start + CHUNK], seconds=_UNCLAIMED_SECONDS)
    return b"@" + blob.encode()


def discard(client: Redis, stored: bytes) -> None:
    if stored.startswith(b"@"):
        client.unlink(stored[1:])


def unpack(client: Redis, stored: bytes) -> bytes:
    if not stored.startswith(b"@"):
        return decompress(stored)
    blob = stored[1:].decode()
    chunks = [client.lindex(blob, index) for index in range(client.llen(blob))]
    if not chunks or None in chunks:
        raise BlobGone(blob)
    return decompress(b"".join(chunks))  # type: ignore[arg-type]
