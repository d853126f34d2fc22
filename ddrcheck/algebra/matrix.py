"""Dense rational matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import chain
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

Scalar: TypeAlias = int | fmpz | fmpq

_ONE = fmpz(1)


def rational(number: Fraction) -> fmpq:
    """A coordinate as FLINT's type."""
    return fmpq(number.numerator, number.denominator)


def common_denominator(matrices: Iterable[Matrix]) -> fmpz:
    """The least multiple of all their denominators."""
    return reduce(fmpz.lcm, (matrix.denominator for matrix in matrices), _ONE)


class Matrix:
    """An immutable matrix of integers over one positive denominator.

    It is not kept in lowest terms: a gcd for every entry would cost more than the arithmetic.
    """

    def __init__(self, numerator: fmpz_mat, denominator: fmpz = _ONE) -> None:
        self.numerator = numerator
        self.denominator = denominator

    @staticmethod
    def of(rows: int, columns: int, entries: Iterable[Scalar]) -> Matrix:
        """From its entries, row by row."""
        return Matrix(*fmpq_mat(rows, columns, list(entries)).numer_denom())

    @staticmethod
    def sparse(rows: int, columns: int, entries: Iterable[tuple[int, int, int]] = ()) -> Matrix:
        """Zero but for the integer entries (row, column, value)."""
        numerator = fmpz_mat(rows, columns)
        for row, column, value in entries:
            numerator[row, column] = value
        return Matrix(numerator)

    @staticmethod
    def identity(rows: int, columns: int | None = None) -> Matrix:
        """Ones on the diagonal. If it is not square, it pads or truncates what it multiplies."""
        columns = rows if columns is None else columns
        return Matrix.sparse(rows, columns, ((i, i, 1) for i in range(min(rows, columns))))

    @staticmethod
    def stack(matrices: Sequence[Matrix]) -> Matrix:
        """One above the other."""
        if len({matrix.columns for matrix in matrices}) != 1:
            raise ValueError("stacked matrices must have the same number of columns")
        denominator = common_denominator(matrices)
        entries = chain.from_iterable(matrix.over(denominator).entries() for matrix in matrices)
        rows = sum(matrix.rows for matrix in matrices)
        return Matrix(fmpz_mat(rows, matrices[0].columns, list(entries)), denominator)

    @staticmethod
    def side_by_side(matrices: Sequence[Matrix]) -> Matrix:
        """One after the other."""
        return Matrix.stack([matrix.transpose() for matrix in matrices]).transpose()

    @property
    def rows(self) -> int:
        return self.numerator.nrows()

    @property
    def columns(self) -> int:
        return self.numerator.ncols()

    def over(self, denominator: fmpz) -> fmpz_mat:
        """The numerator that goes with a multiple of the denominator."""
        if denominator == self.denominator:
            return self.numerator
        return self.numerator * (denominator // self.denominator)

    def reduced(self) -> fmpq_mat:
        """The same matrix with each entry in lowest terms."""
        return fmpq_mat(self.numerator) / self.denominator

    def column(self, index: int) -> list[fmpq]:
        return [fmpq(self.numerator[row, index], self.denominator) for row in range(self.rows)]

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def transpose(self) -> Matrix:
        return Matrix(self.numerator.transpose(), self.denominator)

    def __add__(self, other: Matrix) -> Matrix:
        if self.denominator == other.denominator:
            return Matrix(self.numerator + other.numerator, self.denominator)
        denominator = self.denominator.lcm(other.denominator)
        return Matrix(self.over(denominator) + other.over(denominator), denominator)

    def __sub__(self, other: Matrix) -> Matrix:
        denominator = self.denominator.lcm(other.denominator)
        return Matrix(self.over(denominator) - other.over(denominator), denominator)

    def __neg__(self) -> Matrix:
        return Matrix(-self.numerator, self.denominator)

    def __mul__(self, factor: Scalar) -> Matrix:
        if not isinstance(factor, fmpq):
            return self if factor == 1 else Matrix(self.numerator * factor, self.denominator)
        return Matrix(self.numerator * factor.p, self.denominator * factor.q)

    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        return Matrix(self.numerator * other.numerator, self.denominator * other.denominator)

    def premultiplied(self, left: Matrix) -> Matrix:
        return left @ self

    def solved(self, system: Matrix) -> Matrix:
        """system⁻¹ @ self. Lifting stops as soon as it has the answer, so short ones come fast."""
        if self.is_zero():
            return self
        solution = fmpq_mat(system.numerator).solve(self.reduced() * system.denominator, "dixon")
        return Matrix(*solution.numer_denom())

    def __reduce__(self) -> tuple[Any, ...]:
        entries = list(map(int, self.numerator.entries()))
        return _unpickled, (self.rows, self.columns, entries, int(self.denominator))

    @cached_property
    def inverse(self) -> Matrix:
        return Matrix(*self.reduced().inv().numer_denom())

    def kernel(self) -> Matrix:
        """A basis of the null space, as columns."""
        basis, nullity = self.numerator.nullspace()
        return Matrix(basis) @ Matrix.identity(self.columns, nullity)

    @cached_property
    def is_positive_definite(self) -> bool:
        """Real eigenvalues are all positive when the characteristic polynomial alternates."""
        coefficients = reversed(self.numerator.charpoly().coeffs())
        alternates = all(c * (-1) ** power > 0 for power, c in enumerate(coefficients))
        return alternates and self.numerator == self.numerator.transpose()


def _unpickled(rows: int, columns: int, entries: list[int], denominator: int) -> Matrix:
    return Matrix(fmpz_mat(rows, columns, entries), fmpz(denominator))
