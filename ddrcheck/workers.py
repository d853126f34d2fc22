"""Independent tasks on all cores or on a Dask cluster, with results in order and flat memory."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from ddrcheck.errors import InputError, quoted

_Result = TypeVar("_Result")
# Tasks that wait for each worker: enough to hide one slow task among fast ones.
_QUEUE = 16


class Mapper(Protocol):
    def __call__(
        self, function: Callable[..., _Result], tasks: Iterable[tuple[Any, ...]], /
    ) -> Iterator[_Result]: ...


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers(jobs: int, scheduler: str | None = None) -> Iterator[Mapper]:
    """Yield a lazy `starmap`. Leaving the block stops whatever still runs."""
    if scheduler is not None:
        with _cluster(scheduler) as mapper:
            yield mapper
    elif jobs <= 1:
        yield lambda function, tasks: (function(*task) for task in tasks)
    else:
        with _processes(jobs) as mapper:
            yield mapper


@contextmanager
def _processes(jobs: int) -> Iterator[Mapper]:
    others = set(multiprocessing.active_children())
    # Ctrl-C reaches the whole process group, and only the parent should answer it.
    pool = ProcessPoolExecutor(jobs, None, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        # Fork now, before a progress bar starts its thread.
        pool.submit(int).result()
        yield _windowed(pool, jobs)
    except BrokenExecutor:
        raise InputError("a worker process died; if memory ran out, try --jobs 1") from None
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Mapper]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs the extra: pip install 'ddrcheck[dask]'") from None
    place = f"--scheduler {quoted(address, 80)}"
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"{place}: cannot connect: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(f"{place}: the cluster has no workers")
        try:
            yield _windowed(client.get_executor(pure=False), threads)
        except (KilledWorker, ImportError, OSError, RuntimeError) as error:
            raise InputError(f"{place}: the cluster failed: {error}") from None


def _windowed(executor: Executor, size: int) -> Mapper:
    def mapper(
        function: Callable[..., _Result], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[_Result]:
        pending: deque[Future[_Result]] = deque()
        for task in tasks:
            pending.append(executor.submit(function, *task))
            if len(pending) >= _QUEUE * size:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    return mapper
