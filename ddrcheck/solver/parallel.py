"""Threads over batches. NumPy releases the interpreter's lock, and small matrices suit one core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Beyond this many, threads only queue for the lock.
_MAX_THREADS = 4
_libraries = cache(ThreadpoolController)


def parallel_map(function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """The results in order. They do not depend on the number of threads."""
    threads = min(len(items), os.cpu_count() or 1, _MAX_THREADS)
    with _libraries().limit(limits=1, user_api="blas"):
        if threads <= 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(function, items))
