"""What every process that `antroute serve` or `antroute worker` starts does first."""

import ctypes
import gc
import os
import signal
import sys
import threading
import time

from antroute_worker.logs import LogSettings, configure_logging

_ORPHAN_GRACE_SECONDS = 10
_YOUNG_OBJECTS = 10_000  # more than a small change has alive at once, so that it meets no collection


def begin(name: str) -> None:
    """Call this before the slow imports, and `settle` after them."""
    gc.disable()  # what is made during a start lives for good, so collecting would only slow the start
    configure_logging(name, LogSettings())
    threading.Thread(target=_follow_parent, name="lifeline", daemon=True).start()


def settle() -> None:
    gc.collect()
    gc.freeze()  # or every full collection walks all of the libraries' objects, which takes longer than a change
    gc.set_threshold(_YOUNG_OBJECTS)
    gc.enable()


def release_memory() -> None:
    """Gives back to the system what large work has freed, which glibc would otherwise keep for good."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def _follow_parent() -> None:
    """Standard input is a pipe from the parent, which closes however the parent dies."""
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_ORPHAN_GRACE_SECONDS)
    os._exit(1)
