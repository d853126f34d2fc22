"""SIGTERM and SIGHUP, put off until the processes that we started have been ended."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C and these signals wait for the end of the block, as while a child is not yet noted."""
    held: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {
        number: signal.signal(number, lambda number, frame: held.append(number))
        for number in (signal.SIGINT, *SIGNALS)
        if is_main and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Within the block either signal acts as Ctrl-C does. After it, the process dies of it.

    A signal that is ignored, as under nohup, or that has a handler, is left alone.
    """
    received: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        # A second signal must not cut the cleaning short.
        if not received:
            received.append(number)
            raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            with suppress(OSError, ValueError, AttributeError):
                sys.stdout.flush()
            signal.raise_signal(received[0])
            # The first process of a container is not ended by a signal that it does not handle.
            raise SystemExit(128 + received[0])
