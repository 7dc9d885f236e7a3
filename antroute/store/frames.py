"""zstd frames. Each thread keeps its contexts, since making one takes longer than packing a route with it."""

import threading

import zstandard


class _Contexts(threading.local):
    def __init__(self) -> None:
        self.compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
        self.decompressor = zstandard.ZstdDecompressor()


_own = _Contexts()


def compress(data: bytes) -> bytes:
    return _own.compressor.compress(data)


def decompress(frame: bytes) -> bytes:
    return _own.decompressor.decompress(frame)
