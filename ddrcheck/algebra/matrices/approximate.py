"""Dense matrices in high-precision floating point, at FLINT's working precision.

The operators run on these as they do on exact matrices. No exact verdict uses them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.runtime.precision import working_precision


class Approximate:
    """Only midpoints are kept: FLINT would lower its precision to match growing radii."""

    def __init__(self, entries: Any) -> None:
        self.entries: Any = entries.mid()

    @staticmethod
    def of(matrix: Matrix) -> Approximate:
        return Approximate(arb_mat(matrix.integers) * arb(matrix.factor).mid())

    @staticmethod
    def listed(rows: int, columns: int, entries: Iterable[Any]) -> Approximate:
        return Approximate(arb_mat(rows, columns, list(entries)))

    @staticmethod
    def stack(parts: Sequence[Approximate]) -> Approximate:
        entries = chain.from_iterable(part.entries.entries() for part in parts)
        return Approximate.listed(sum(part.rows for part in parts), parts[0].columns, entries)

    @property
    def rows(self) -> int:
        return int(self.entries.nrows())

    @property
    def columns(self) -> int:
        return int(self.entries.ncols())

    def is_zero(self) -> bool:
        return self.rows == 0

    def take(self, rows: Sequence[int]) -> Approximate:
        """These rows, in this order."""
        columns = range(self.columns)
        entries = (self.entries[i, j] for i in rows for j in columns)
        return Approximate.listed(len(rows), self.columns, entries)

    def transpose(self) -> Approximate:
        return Approximate(self.entries.transpose())

    def trace(self) -> Any:
        return self.entries.trace().mid()

    def __add__(self, other: Approximate) -> Approximate:
        return Approximate(self.entries + other.entries)

    def __sub__(self, other: Approximate) -> Approximate:
        return Approximate(self.entries - other.entries)

    def __neg__(self) -> Approximate:
        return Approximate(-self.entries)

    def __mul__(self, factor: Any) -> Approximate:
        return self if factor == 1 else Approximate(self.entries * arb(factor).mid())

    def __matmul__(self, other: Approximate) -> Approximate:
        return Approximate(self.entries * other.entries)

    def premultiplied(self, left: Matrix) -> Approximate:
        return self * left.factor if left.is_scalar else Approximate.of(left) @ self

    def solved(self, system: Matrix | Approximate) -> Approximate:
        """system⁻¹ @ self. An exactly singular system raises ZeroDivisionError."""
        if not self.rows or not self.columns:
            return self
        if isinstance(system, Matrix) and system.is_scalar:
            return self * (1 / system.factor)
        matrix = Approximate.of(system) if isinstance(system, Matrix) else system
        return Approximate(matrix.entries.solve(self.entries, algorithm="approx"))

    def inverse(self) -> Approximate:
        return Approximate.of(Matrix.identity(self.rows)).solved(self)

    def cholesky(self) -> Approximate:
        """The upper triangular R with RᵀR = self."""
        table: list[list[Any]] = self.entries.tolist()
        size, zero = self.rows, arb(0)
        for i, row in enumerate(table):
            pivot = row[i].sqrt().mid()
            row[:] = [zero] * i + [(entry / pivot).mid() for entry in row[i:]]
            for j in range(i + 1, size):
                if not (factor := row[j]).is_zero():
                    pairs = zip(table[j][j:], row[j:], strict=True)
                    table[j][j:] = [(entry - factor * above).mid() for entry, above in pairs]
        return Approximate.listed(size, size, chain.from_iterable(table))

    def largest_eigenvalue(self, bits: int) -> Any:
        """Of a positive semi-definite matrix, to this many bits.

        Its powers, squared again and again, tend to the projector on the top eigenspace, however
        close the next eigenvalue is. A gap shows in their traces only squared, hence 2 × bits.
        """
        with working_precision(2 * bits + 64):
            power, purity = self * (1 / self.trace()), arb(0)
            for _ in range(bits + 32):
                square = power @ power
                previous, purity = purity, square.trace()
                power = square * (1 / purity)
                if abs(purity - previous).mid() < arb(2) ** (-2 * bits - 24):
                    break
            return (self @ power).trace()

    def to_numpy(self) -> NDArray[np.float64]:
        doubles = np.fromiter(map(float, self.entries.entries()), float)
        return doubles.reshape(self.rows, self.columns)
