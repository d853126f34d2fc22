"""Matrices to about 100 bits, as pairs of doubles. On large ones they are quicker than FLINT."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.approximate import Approximate

_Doubles = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class DoubleDouble:
    """`high` has the nearest doubles, and `low` what they leave."""

    high: _Doubles
    low: _Doubles

    @staticmethod
    def of(matrix: Approximate) -> DoubleDouble:
        high = matrix.to_numpy()
        return DoubleDouble(high, (matrix - Approximate.from_numpy(high)).to_numpy())

    def transpose(self) -> DoubleDouble:
        return DoubleDouble(self.high.T, self.low.T)

    def __add__(self, other: DoubleDouble) -> DoubleDouble:
        high, error = _two_sum(self.high, other.high)
        return DoubleDouble(*_two_sum(high, error + self.low + other.low))

    def __mul__(self, other: DoubleDouble) -> DoubleDouble:
        """Entry by entry. A row, a column or one number is repeated to fit."""
        high, error = two_product(self.high, other.high)
        return DoubleDouble(*_two_sum(high, error + self.high * other.low + self.low * other.high))

    def inner(self, other: DoubleDouble) -> DoubleDouble:
        """selfᵀ @ other, to about 95 bits of the lengths of the two columns.

        This is Ozaki's scheme: slices of so few bits that doubles multiply them exactly.
        """
        bits = (52 - len(self.high).bit_length()) // 2
        (a, b, c), (x, y, z) = self._slices(bits), other._slices(bits)
        high, error = _two_sum(a.T @ x, a.T @ y + b.T @ x)
        # b and y stay apart from the rest: their product is exact, in whatever order BLAS sums.
        rest = (a + b).T @ z + c.T @ other.high + b.T @ y
        return DoubleDouble(*_two_sum(high, error + rest))

    def _slices(self, bits: int) -> tuple[_Doubles, _Doubles, _Doubles]:
        """The first bits of each column, the next, and all the rest."""
        grid = np.frexp(np.abs(self.high).max(axis=0, initial=0))[1] - bits
        first = np.ldexp(np.rint(np.ldexp(self.high, -grid)), grid)
        second = np.ldexp(np.rint(np.ldexp(self.high - first, bits - grid)), grid - bits)
        return first, second, self.high - first - second + self.low


def two_product(a: _Doubles, b: _Doubles) -> tuple[_Doubles, _Doubles]:
    """Dekker's: a b rounded, and exactly what the rounding lost."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    return product, a2 * b2 - (((product - a1 * b1) - a2 * b1) - a1 * b2)


def _two_sum(a: _Doubles, b: _Doubles) -> tuple[_Doubles, _Doubles]:
    """Knuth's: the same for a + b."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(values: _Doubles) -> tuple[_Doubles, _Doubles]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high
