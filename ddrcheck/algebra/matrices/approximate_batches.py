"""Batches in high precision. They stand apart because the exact commands need no NumPy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import add, mul, neg, sub

from flint import arb, arb_mat

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.batches import Batch, Scalars, each_of
from ddrcheck.algebra.matrices.matrix import Matrix


class ApproximateBatch:
    """One matrix in high precision for each cell. It is `Linear`, with batches for its factors."""

    def __init__(self, tables: Iterable[arb_mat]) -> None:
        self._tables = list(tables)
        self.rows = self._tables[0].nrows()

    @staticmethod
    def gathered(members: Sequence[Approximate]) -> ApproximateBatch:
        return ApproximateBatch(each.entries for each in members)

    def member(self, number: int) -> Approximate:
        return Approximate(self._tables[number])

    def is_zero(self) -> bool:
        return self.rows == 0

    def __add__(self, other: ApproximateBatch) -> ApproximateBatch:
        return ApproximateBatch(map(add, self._tables, other._tables))

    def __sub__(self, other: ApproximateBatch) -> ApproximateBatch:
        return ApproximateBatch(map(sub, self._tables, other._tables))

    def __neg__(self) -> ApproximateBatch:
        return ApproximateBatch(map(neg, self._tables))

    def __mul__(self, factor: Scalars) -> ApproximateBatch:
        if factor == 1:
            return self
        return ApproximateBatch(map(mul, self._tables, map(arb, each_of(factor))))

    def premultiplied(self, left: Matrix) -> ApproximateBatch:
        if left.is_scalar:
            return self * left.factor
        if isinstance(left, Batch):
            lefts = map(mul, map(arb_mat, left.tables), map(arb, left.factors))
            return ApproximateBatch(map(mul, lefts, self._tables))
        entries = Approximate.of(left).entries
        return ApproximateBatch(entries * table for table in self._tables)

    def solved(self, system: Matrix) -> ApproximateBatch:
        members = map(Approximate, self._tables)
        return ApproximateBatch.gathered(list(map(Approximate.solved, members, each_of(system))))
