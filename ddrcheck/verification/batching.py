"""Sharing out cells as batches of like ones, with the results back in the order of the cells."""

import gc
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import islice, tee
from typing import TypeVar

import flint

from ddrcheck.runtime.workers import Mapper

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
# Batches pay only within so many degrees of the least, and up to this size.
BATCHED_DEGREES, _LARGEST_BATCH = 3, 16
# Like cells are looked for among so many. A small mesh must still leave tasks to share out.
_WINDOW, _LEAST_TASKS = 1024, 8


def in_batches(
    mapper: Mapper,
    work: Callable[[list[_Item]], list[_Result]],
    items: Iterable[_Item],
    label: Callable[[_Item], Hashable | None],
) -> Iterator[_Result]:
    """A result for each item. `work` gets items with one label; those with none go alone."""
    remaining = iter(items)
    windows = iter(lambda: list(islice(remaining, _WINDOW)), [])
    plans, again = tee((window, _batches(map(label, window))) for window in windows)
    tasks = ((work, [window[n] for n in batch]) for window, batches in plans for batch in batches)
    computed = mapper(_tidily, tasks)
    for window, batches in again:
        awaited, ready = iter(batches), dict[int, _Result]()
        for number in range(len(window)):
            if number not in ready:
                ready.update(zip(next(awaited), next(computed), strict=True))
            yield ready.pop(number)


def _batches(labels: Iterable[Hashable | None]) -> list[list[int]]:
    """The numbers of the items in each batch, in the order of their first."""
    groups: dict[Hashable, list[int]] = {}
    for number, label in enumerate(labels):
        groups.setdefault(number if label is None else (label,), []).append(number)
    size = max(1, min(sum(map(len, groups.values())) // _LEAST_TASKS, _LARGEST_BATCH))
    batches = []
    for group in groups.values():
        count = -(-len(group) // size)
        batches += [
            group[n * len(group) // count : (n + 1) * len(group) // count] for n in range(count)
        ]
    return sorted(batches)


def _tidily(work: Callable[[list[_Item]], list[_Result]], items: list[_Item]) -> list[_Result]:
    # A complex is freed only as a whole. Collecting before then would find nothing, and would move
    # it to a generation that is seldom looked at.
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        results = work(items)
    finally:
        if was_enabled:
            gc.collect(0)
            gc.enable()
    # FLINT's store of spare integers gets scattered in memory, and slows later work by half.
    flint.ctx.cleanup()
    return results
