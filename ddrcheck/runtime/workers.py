"""Independent tasks on all cores or on a Dask cluster, with results in order and flat memory."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

from ddrcheck.runtime import steps
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.termination import SIGNALS, unwinding_on_termination

_Result = TypeVar("_Result")
_Future = TypeVar("_Future")
# Tasks that wait for each worker: enough to hide one slow task among fast ones.
_QUEUE = 16
# ProcessPoolExecutor refuses more on Windows.
_WINDOWS_LIMIT = 61
# Seconds to wait for a cluster that has lost all its workers to get new ones.
_PATIENCE = 60


class Mapper(Protocol):
    def __call__(
        self, function: Callable[..., _Result], tasks: Iterable[tuple[object, ...]], /
    ) -> Iterator[_Result]: ...


def in_turn(
    function: Callable[..., _Result], tasks: Iterable[tuple[object, ...]], /
) -> Iterator[_Result]:
    """The mapper that stays in this process."""
    return (function(*task) for task in tasks)


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers(jobs: int, scheduler: str | None = None) -> Iterator[Mapper]:
    """Yield a lazy `starmap`. Leaving the block stops whatever still runs."""
    if scheduler is not None:
        with unwinding_on_termination(), _cluster(scheduler) as mapper:
            yield mapper
    elif jobs <= 1:
        yield in_turn
    else:
        with unwinding_on_termination(), _processes(jobs) as mapper:
            yield mapper


@contextmanager
def _processes(jobs: int) -> Iterator[Mapper]:
    others = set(multiprocessing.active_children())
    if sys.platform == "win32":
        jobs = min(jobs, _WINDOWS_LIMIT)
    news, announcer = multiprocessing.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, initializer=_serve_parent, initargs=(announcer,))
    try:
        # Fork now, before a progress bar starts its thread.
        pool.submit(int).result()
        threading.Thread(target=_relay, args=(news,), daemon=True).start()
        yield _windowed(pool.submit, Future.result, jobs)
    except BrokenExecutor:
        raise InputError("a worker process died; if memory ran out, try --jobs 1") from None
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown(cancel_futures=True)
        announcer.close()


def _relay(news: Connection) -> None:
    """A message is far shorter than what a pipe writes at once, so workers need no lock."""
    with news, suppress(EOFError, OSError):
        while True:
            steps.announce(news.recv())


def _serve_parent(announcer: Connection) -> None:
    """Leave signals to the parent, and do not outlive it even if it is killed."""
    steps.listeners[:] = [announcer.send]
    # A terminal signals the whole process group. The pool itself ends workers with SIGTERM.
    for number in (signal.SIGINT, *SIGNALS):
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Mapper]:
    import asyncio

    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the extra: pip install 'ddrcheck[dask]'") from None
    place = f"--scheduler {quoted(address, 80)}"

    def asked(function: Callable[..., _Result], *arguments: object, **options: object) -> _Result:
        """Dask has many exceptions for a lost cluster, and not all derive from Exception."""
        try:
            return function(*arguments, **options)
        except InputError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            cause = str(error).partition("\n")[0][:200] or type(error).__name__
            raise InputError(f"{place}: the cluster failed: {cause}") from None

    def result(future: Any) -> Any:
        deserted = 0
        while deserted < _PATIENCE:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                if future.status == "error":
                    raise
                deserted = 0 if client.nthreads() else deserted + 1
        raise InputError(f"{place}: the cluster has had no workers for {_PATIENCE} s")

    with _logging_disabled():
        try:
            client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise InputError(f"{place}: cannot connect: {error}") from None
        try:
            if not (threads := sum(asked(client.nthreads).values())):
                raise InputError(f"{place}: the cluster has no workers")
            submit = partial(asked, client.submit, pure=False)
            yield _windowed(submit, partial(asked, result), threads)
        finally:
            with suppress(Exception, asyncio.CancelledError):
                client.close(timeout=5)


@contextmanager
def _logging_disabled() -> Iterator[None]:
    """Dask's loggers, each with a level of its own, would print tracebacks beside our message."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)


def _windowed(
    submit: Callable[..., _Future], result: Callable[[_Future], Any], size: int
) -> Mapper:
    def mapper(
        function: Callable[..., _Result], tasks: Iterable[tuple[object, ...]]
    ) -> Iterator[_Result]:
        pending: deque[_Future] = deque()
        for task in tasks:
            pending.append(submit(function, *task))
            if len(pending) >= _QUEUE * size:
                yield result(pending.popleft())
        while pending:
            yield result(pending.popleft())

    return mapper
