"""News of work in progress, from whichever process on this machine does it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[float], None]
listeners: list[Listener] = []


def announce(share: float) -> None:
    """Tell whoever listens that this share of a case is done."""
    for listener in listeners:
        listener(share)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    listeners.append(listener)
    try:
        yield
    finally:
        listeners.remove(listener)
