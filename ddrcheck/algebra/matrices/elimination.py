"""Sparse Gaussian elimination on blocks, modulo a prime or over ℚ.

It is multifrontal: the rows that touch one block of columns are gathered into a small dense
front, FLINT reduces that, and the rows left over go back as one group. Narrow fronts go first.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any, Generic, NamedTuple

from flint import fmpq_mat, nmod_mat

from ddrcheck.algebra.matrices.batches import across, agreed
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import Key
from ddrcheck.algebra.matrices.matrix import Matrix, common_denominator
from ddrcheck.algebra.matrices.tiles import assembled, runs

# Up to this many columns, one dense front is faster than any bookkeeping.
_DENSE_COLUMNS = 120
# And up to this many, modulo a prime, so is putting the whole matrix together.
_ASSEMBLED_COLUMNS = 600


class _Group(NamedTuple):
    """Dense rows over some blocks of columns, which are numbered."""

    blocks: Sequence[int]
    rows: list[list[Any]]


def sparse_rank(rows: Iterable[BlockRow[Key]], prime: int | None) -> int:
    """The rank over ℚ, or modulo a prime once each row is scaled to integers."""
    resolved = [row.resolved() for row in rows]

    def rank_with(blocks: Sequence[Matrix]) -> int:
        taken = iter(blocks)
        return _rank(
            [BlockRow(r.rows, {key: next(taken) for key in r.blocks}) for r in resolved], prime
        )

    return agreed(across(rank_with, [block for row in resolved for block in row.blocks.values()]))


def _rank(resolved: Sequence[BlockRow[Key]], prime: int | None) -> int:
    widths = {key: block.columns for row in resolved for key, block in row.blocks.items()}
    if prime and sum(widths.values()) <= _ASSEMBLED_COLUMNS:
        with suppress(ZeroDivisionError):
            return _assembled_rank(resolved, widths, prime)
    return _Elimination(resolved, prime).rank()


def _assembled_rank(rows: Sequence[BlockRow[Key]], widths: Mapping[Key, int], prime: int) -> int:
    heights = [row.rows for row in rows]
    columns = dict(zip(widths, runs(widths.values()), strict=True))
    tiles = (
        (part, columns[key], block)
        for part, row in zip(runs(heights), rows, strict=True)
        for key, block in row.blocks.items()
    )
    return assembled(sum(heights), sum(widths.values()), tiles, prime).rank()


class _Elimination(Generic[Key]):
    def __init__(self, rows: Iterable[BlockRow[Key]], prime: int | None) -> None:
        self.prime = prime
        self.widths: dict[int, int] = {}
        self.groups: dict[int, _Group] = {}
        self.touching: dict[int, set[int]] = defaultdict(set)
        self.names = count()
        numbers: dict[Key, int] = {}
        for row in rows:
            denominator = common_denominator(row.blocks.values())
            group = _Group([numbers.setdefault(key, len(numbers)) for key in row.blocks], [])
            group.rows.extend([] for _ in range(row.rows))
            for key, block in row.blocks.items():
                self.widths[numbers[key]] = block.columns
                integers = block.over(denominator)
                table: Any = nmod_mat(integers, prime) if prime else integers
                for entries, more in zip(group.rows, table.tolist(), strict=True):
                    entries.extend(more)
            self._add(group)

    def rank(self) -> int:
        if sum(self.widths.values()) <= _DENSE_COLUMNS:
            return self._eliminate(set(self.groups))
        rank = 0
        queue = [(0, block) for block in self.widths]
        while queue:
            estimate, block = heapq.heappop(queue)
            names = set(self.touching[block])
            width = sum(self.widths[other] for other in self._blocks_of(names))
            if width > estimate:
                heapq.heappush(queue, (width, block))
            else:
                rank += self._eliminate(names)
        return rank

    def _add(self, group: _Group) -> None:
        if group.rows and group.blocks:
            self.groups[name := next(self.names)] = group
            for block in group.blocks:
                self.touching[block].add(name)

    def _blocks_of(self, names: set[int]) -> set[int]:
        return set().union(*(self.groups[name].blocks for name in names))

    def _eliminate(self, names: set[int]) -> int:
        """Reduce these groups, and count the pivots in the columns that no other group has."""
        if not names:
            return 0
        blocks = sorted(self._blocks_of(names))
        for block in blocks:
            self.touching[block] -= names
        private = [block for block in blocks if not self.touching[block]]
        shared = [block for block in blocks if self.touching[block]]
        front = self._front([self.groups.pop(name) for name in names], private + shared)
        reduced, rank = (nmod_mat(front, self.prime) if self.prime else fmpq_mat(front)).rref()
        if not shared:
            return rank
        start = sum(self.widths[block] for block in private)
        rows = reduced.tolist()[:rank]
        pivots = sum(any(entry != 0 for entry in row[:start]) for row in rows[:start])
        self._add(_Group(shared, [row[start:] for row in rows[pivots:]]))
        return pivots

    def _front(self, groups: Iterable[_Group], blocks: Sequence[int]) -> list[list[Any]]:
        starts, width = {}, 0
        for block in blocks:
            starts[block], width = width, width + self.widths[block]
        front = []
        for group in groups:
            columns = [starts[b] + j for b in group.blocks for j in range(self.widths[b])]
            for entries in group.rows:
                row = [0] * width
                for column, entry in zip(columns, entries, strict=True):
                    row[column] = entry
                front.append(row)
        return front
