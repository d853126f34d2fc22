"""Threads over batches. NumPy releases the interpreter's lock, and small matrices suit one core."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from ddrcheck.runtime.workers import cores

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Beyond this many, threads only queue for the lock.
_MAX_THREADS = 4
_libraries = cache(ThreadpoolController)


def one_blas_thread() -> AbstractContextManager[object]:
    """BLAS's threads slow small matrices down, and would make results depend on their number."""
    limit: AbstractContextManager[object] = _libraries().limit(limits=1, user_api="blas")
    return limit


def parallel_map(function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """The results in order. They do not depend on the number of threads."""

    def quietly(item: _Item) -> _Result:
        # The setting belongs to the thread. Callers look for overflow in the results.
        with np.errstate(all="ignore"):
            return function(item)

    threads = min(len(items), cores(), _MAX_THREADS)
    with one_blas_thread():
        if threads <= 1:
            return [quietly(item) for item in items]
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(quietly, items))
