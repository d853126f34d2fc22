"""An edge whose ends are symbols, and matrices of polynomials that can stand for exact ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from ddrcheck.algebra.edge import Edge
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.polynomial import exponents


@dataclass(frozen=True)
class Symbolic:
    """Rows of polynomials in many variables, with what `plates/boundary.py` asks of a matrix."""

    table: Sequence[Sequence[Any]]
    columns: int

    @staticmethod
    def of(matrix: Matrix | Symbolic) -> Symbolic:
        if isinstance(matrix, Symbolic):
            return matrix
        return Symbolic(matrix.reduced().tolist(), matrix.columns)

    @staticmethod
    def column(entries: Sequence[Any]) -> Symbolic:
        return Symbolic([[entry] for entry in entries], 1)

    @property
    def rows(self) -> int:
        return len(self.table)

    def is_zero(self) -> bool:
        return all(entry == 0 for row in self.table for entry in row)

    def transpose(self) -> Symbolic:
        return Symbolic([[row[j] for row in self.table] for j in range(self.columns)], self.rows)

    def __add__(self, other: Symbolic) -> Symbolic:
        pairs = zip(self.table, other.table, strict=True)
        return Symbolic(
            [[a + b for a, b in zip(*pair, strict=True)] for pair in pairs], self.columns
        )

    def __sub__(self, other: Symbolic) -> Symbolic:
        return self + -other

    def __neg__(self) -> Symbolic:
        return self * -1

    def __mul__(self, factor: Any) -> Symbolic:
        return Symbolic([[factor * entry for entry in row] for row in self.table], self.columns)

    def __matmul__(self, other: Matrix | Symbolic) -> Symbolic:
        columns = Symbolic.of(other).transpose().table
        return Symbolic(
            [[_dot(row, column) for column in columns] for row in self.table], len(columns)
        )

    def premultiplied(self, left: Matrix | Symbolic) -> Symbolic:
        return Symbolic.of(left) @ self


def _dot(row: Sequence[Any], column: Sequence[Any]) -> Any:
    return sum((a * b for a, b in zip(row, column, strict=True) if a != 0 and b != 0), fmpq(0))


class SymbolicEdge(Edge):
    """From (a1, a2) to (a1 + d1, a2 + d2), with ω_TE = omega. The symbol r stands for 1 / |E|²."""

    def __init__(self, unknowns: Sequence[str]) -> None:
        names = ("r", "a1", "a2", "d1", "d2", "omega", *unknowns)
        self._ring: Any = fmpq_mpoly_ctx.get(names, "lex")
        self.symbols: dict[str, Any] = dict(zip(names, self._ring.gens(), strict=True))
        _, a1, a2, d1, d2, omega, *_ = self.symbols.values()
        self.ends = (a1, a2), (a1 + d1, a2 + d2)
        super().__init__(0, (0, 1), *self.ends, omega)

    @cached_property
    def per_length_squared(self) -> Any:
        return self.symbols["r"]

    def reduced(self, polynomial: Any) -> Any:
        """Times the power of |E|² that clears r: it is zero exactly when the expression is."""
        rest, r, result = self._ring.constant(0) + polynomial, self.symbols["r"], 0
        while rest != 0:
            lowest = rest.subs({"r": 0})
            result, rest = result * self.length_squared + lowest, (rest - lowest) / r
        return result

    def _trace(self, degree: int) -> Any:
        def restricted(powers: Sequence[int]) -> list[Any]:
            line: list[Any] = [1] + [0] * degree
            for start, step, power in zip(self.start, self.d, powers, strict=True):
                for _ in range(power):
                    line = [start * c + step * b for c, b in zip(line, [0, *line], strict=False)]
            return line

        return Symbolic(
            [restricted(powers) for powers in exponents(degree)], degree + 1
        ).transpose()
