"""Dense matrices in high-precision floating point, at FLINT's working precision.

The operators run on these as they do on exact matrices. No exact verdict uses them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.matrix import Matrix, Scalar

_Balls = TypeVar("_Balls", arb, arb_mat)
_Real: TypeAlias = arb | Scalar | float


class Approximate:
    """Only midpoints are kept: FLINT would lower its precision to match growing radii."""

    _ALGORITHM: str | None = "approx"

    def __init__(self, entries: arb_mat) -> None:
        self.entries: Any = self.kept(entries)

    @staticmethod
    def kept(balls: _Balls) -> _Balls:
        """What this kind keeps of a number or a matrix."""
        return balls.mid()

    @classmethod
    def of(cls, matrix: Matrix) -> Approximate:
        return cls(arb_mat(matrix.integers) * cls.kept(arb(matrix.factor)))

    @classmethod
    def listed(cls, rows: int, columns: int, entries: Iterable[_Real]) -> Approximate:
        return cls(arb_mat(rows, columns, list(entries)))

    @classmethod
    def from_numpy(cls, doubles: NDArray[np.float64]) -> Approximate:
        return cls.listed(len(doubles), len(doubles.T), doubles.ravel().tolist())

    @classmethod
    def stack(cls, parts: Sequence[Approximate]) -> Approximate:
        entries = chain.from_iterable(part.entries.entries() for part in parts)
        return cls.listed(sum(part.rows for part in parts), parts[0].columns, entries)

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
        return self.listed(len(rows), self.columns, entries)

    def transpose(self) -> Approximate:
        return type(self)(self.entries.transpose())

    def trace(self) -> arb:
        return arb(self.entries.trace()).mid()

    def __add__(self, other: Approximate) -> Approximate:
        return type(self)(self.entries + other.entries)

    def __sub__(self, other: Approximate) -> Approximate:
        return type(self)(self.entries - other.entries)

    def __neg__(self) -> Approximate:
        return type(self)(-self.entries)

    def __mul__(self, factor: _Real) -> Approximate:
        return self if factor == 1 else type(self)(self.entries * self.kept(arb(factor)))

    def __matmul__(self, other: Approximate) -> Approximate:
        return type(self)(self.entries * other.entries)

    def premultiplied(self, left: Matrix) -> Approximate:
        return self * left.factor if left.is_scalar else self.of(left) @ self

    def solved(self, system: Matrix | Approximate) -> Approximate:
        """system⁻¹ @ self. An exactly singular system raises ZeroDivisionError."""
        if not self.rows or not self.columns:
            return self
        if isinstance(system, Matrix) and system.is_scalar:
            return self * (1 / system.factor)
        matrix = self.of(system) if isinstance(system, Matrix) else system
        return type(self)(matrix.entries.solve(self.entries, algorithm=self._ALGORITHM))

    def inverse(self) -> Approximate:
        return self.of(Matrix.identity(self.rows)).solved(self)

    def cholesky(self) -> Approximate:
        """The upper triangular R with RᵀR = self."""
        table: list[list[arb]] = self.entries.tolist()
        size, zero, kept = self.rows, arb(0), self.kept
        for i, row in enumerate(table):
            pivot = kept(row[i].sqrt())
            row[:] = [zero] * i + [kept(entry / pivot) for entry in row[i:]]
            for j in range(i + 1, size):
                if not (factor := row[j]).is_zero():
                    pairs = zip(table[j][j:], row[j:], strict=True)
                    table[j][j:] = [kept(entry - factor * above) for entry, above in pairs]
        return self.listed(size, size, chain.from_iterable(table))

    def to_numpy(self) -> NDArray[np.float64]:
        doubles = np.fromiter(map(float, self.entries.entries()), float)
        return doubles.reshape(self.rows, self.columns)


class Balls(Approximate):
    """Each entry is a ball that holds the true value. Solving may fail for want of precision."""

    _ALGORITHM = None

    @staticmethod
    def kept(balls: _Balls) -> _Balls:
        return balls
