"""The precision of FLINT and of mpmath, which is global to the process.

It is set here and nowhere else, by one thread at a time; the others wait.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT computes with this many bits within the block."""
    with _lock, ctx.workprec(bits):
        yield


@contextmanager
def mpmath_precision(bits: int) -> Iterator[None]:
    """Both mpmath and FLINT compute with this many bits within the block."""
    import mpmath

    with working_precision(bits), mpmath.workprec(bits):
        yield


def _renew_lock() -> None:
    """A forked child lacks the thread that may hold its parent's lock."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
