"""Processes for the work on the cells of a mesh snapshot."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from threadpoolctl import threadpool_limits

from ddrcheck.runtime.workers import Mapper, cores, workers


@contextmanager
def cell_workers(jobs: int) -> Iterator[Mapper]:
    """0 is one for each core. Enter it before reading much, since each starts as a copy."""
    if (count := jobs or cores()) > 1:
        # Each would otherwise import these for itself.
        import_module("scipy.sparse.linalg")
        import_module("ddrcheck.formulas.expressions")
    # On matrices this small, threads only wait for each other.
    with threadpool_limits(1), workers(count) as mapper:
        yield mapper
