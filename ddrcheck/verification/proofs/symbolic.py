"""Matrices of polynomials in many variables, which can stand for exact ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq, fmpq_mat, fmpq_mpoly

from ddrcheck.algebra.matrices.matrix import Matrix

Entry: TypeAlias = fmpq | fmpq_mpoly


@dataclass(frozen=True, eq=False)
class Symbolic:
    """It has what the operators ask of a matrix."""

    table: Sequence[Sequence[Entry]]
    columns: int

    @staticmethod
    def of(matrix: Matrix | Symbolic) -> Symbolic:
        if isinstance(matrix, Symbolic):
            return matrix
        return Symbolic(matrix.reduced().tolist(), matrix.columns)

    @staticmethod
    def column(entries: Sequence[Entry]) -> Symbolic:
        return Symbolic([[entry] for entry in entries], 1)

    @property
    def rows(self) -> int:
        return len(self.table)

    def is_zero(self) -> bool:
        return not any(map(any, self.table))

    def mapped(self, function: Callable[[Entry], Entry]) -> Symbolic:
        return Symbolic([list(map(function, row)) for row in self.table], self.columns)

    def rationals(self) -> fmpq_mat:
        """Of a matrix whose entries are all constant."""
        entries = (entry for row in self.table for entry in row)
        numbers = [e.leading_coefficient() if isinstance(e, fmpq_mpoly) else e for e in entries]
        return fmpq_mat(self.rows, self.columns, numbers)

    def transpose(self) -> Symbolic:
        return Symbolic([[row[j] for row in self.table] for j in range(self.columns)], self.rows)

    def __add__(self, other: Matrix | Symbolic) -> Symbolic:
        pairs = zip(self.table, Symbolic.of(other).table, strict=True)
        table = [[a + b if b else a for a, b in zip(*pair, strict=True)] for pair in pairs]
        return Symbolic(table, self.columns)

    def __sub__(self, other: Symbolic) -> Symbolic:
        return self + -other

    def __neg__(self) -> Symbolic:
        return self * -1

    def __mul__(self, factor: Entry | int) -> Symbolic:
        return self.mapped(lambda entry: factor * entry if entry else entry)

    def __matmul__(self, other: Matrix | Symbolic) -> Symbolic:
        right = Symbolic.of(other)
        if self.columns != right.rows:
            raise ValueError("the factors do not fit")
        filled = [[(j, b) for j, b in enumerate(row) if b] for row in right.table]
        table = []
        for row in self.table:
            sums: list[Entry] = [fmpq(0)] * right.columns
            for a, entries in zip(row, filled, strict=True):
                for j, b in entries if a else ():
                    sums[j] = sums[j] + a * b if sums[j] else a * b
            table.append(sums)
        return Symbolic(table, right.columns)

    def __rmatmul__(self, left: Matrix) -> Symbolic:
        return Symbolic.of(left) @ self

    def premultiplied(self, left: Matrix | Symbolic) -> Symbolic:
        return Symbolic.of(left) @ self

    def determinant(self) -> Entry:
        """By Bareiss's elimination, in which every division is exact."""
        previous: Entry = fmpq(1)
        table = [list(row) for row in self.table]
        for i in range(self.rows):
            if (pivot := next((n for n in range(i, self.rows) if table[n][i]), None)) is None:
                return fmpq(0)
            if pivot != i:
                table[i], table[pivot] = [-entry for entry in table[pivot]], table[i]
            top = table[i]
            for row in table[i + 1 :]:
                row[:] = [
                    (a * top[i] - b * row[i]) / previous for a, b in zip(row, top, strict=True)
                ]
            previous = top[i]
        return previous
