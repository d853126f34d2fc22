"""Dense rational matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import chain
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

Scalar: TypeAlias = int | fmpz | fmpq

_ONE, _RATIONALS = fmpq(1), (fmpq, int, fmpz)
# The entries of a short solution have numerators and denominators below _SHORT.
_PRIME, _SHORT = 2**61 - 1, 2**24


def rational(number: Fraction) -> fmpq:
    """A coordinate as FLINT's type."""
    return fmpq(number.numerator, number.denominator)


def common_denominator(matrices: Iterable[Matrix]) -> fmpz:
    """The least multiple of all their denominators."""
    return reduce(fmpz.lcm, (matrix.denominator for matrix in matrices), fmpz(1))


class Matrix:
    """An immutable matrix: integers, times one rational factor that is not zero.

    So scaling is free. It is not kept in lowest terms: a gcd for every entry would cost more than
    the arithmetic.
    """

    # Whether the integers are known to be the identity, which a product can skip.
    is_scalar = False
    _transposed: Matrix | None = None

    def __init__(self, integers: fmpz_mat, factor: fmpq = _ONE) -> None:
        self.integers, self.factor = integers, factor
        self.rows, self.columns = integers.nrows(), integers.ncols()

    @staticmethod
    def of(rows: int, columns: int, entries: Iterable[Scalar]) -> Matrix:
        """From its entries, row by row."""
        return Matrix.from_rationals(fmpq_mat(rows, columns, list(entries)))

    @staticmethod
    def from_rationals(entries: fmpq_mat) -> Matrix:
        integers, denominator = entries.numer_denom()
        return Matrix(integers, _ONE / denominator)

    @staticmethod
    def sparse(rows: int, columns: int, entries: Iterable[tuple[int, int, int]] = ()) -> Matrix:
        """Zero but for the integer entries (row, column, value)."""
        integers = fmpz_mat(rows, columns)
        for row, column, value in entries:
            integers[row, column] = value
        return Matrix(integers)

    @staticmethod
    def with_entries(rows: int, columns: int, entries: Mapping[tuple[int, int], fmpq]) -> Matrix:
        """Zero but for these rationals."""
        content = reduce(fmpq.gcd, entries.values(), fmpq(0)) or _ONE
        integers = ((*place, int(value / content)) for place, value in entries.items())
        return Matrix.sparse(rows, columns, integers).recognised() * content

    @staticmethod
    def identity(rows: int, columns: int | None = None) -> Matrix:
        """Ones on the diagonal. If it is not square, it pads or truncates what it multiplies."""
        columns = rows if columns is None else columns
        ones = Matrix.sparse(rows, columns, ((i, i, 1) for i in range(min(rows, columns))))
        ones.is_scalar = rows == columns
        return ones

    @staticmethod
    def stack(matrices: Sequence[Matrix]) -> Matrix:
        """One above the other."""
        if len({matrix.columns for matrix in matrices}) != 1:
            raise ValueError("stacked matrices must have the same number of columns")
        denominator = common_denominator(matrices)
        entries = chain.from_iterable(matrix.over(denominator).entries() for matrix in matrices)
        rows = sum(matrix.rows for matrix in matrices)
        return Matrix(fmpz_mat(rows, matrices[0].columns, list(entries)), _ONE / denominator)

    @staticmethod
    def side_by_side(matrices: Sequence[Matrix]) -> Matrix:
        """One after the other."""
        return Matrix.stack([matrix.transpose() for matrix in matrices]).transpose()

    @property
    def denominator(self) -> fmpz:
        return self.factor.q

    @property
    def numerator(self) -> fmpz_mat:
        return _times(self.integers, self.factor.p)

    def over(self, denominator: fmpz) -> fmpz_mat:
        """The numerator that goes with a multiple of the denominator."""
        return _times(self.integers, (self.factor * denominator).p)

    def reduced(self) -> fmpq_mat:
        """The same matrix with each entry in lowest terms."""
        return fmpq_mat(self.integers) * self.factor

    def column(self, index: int) -> list[fmpq]:
        return [self.factor * self.integers[row, index] for row in range(self.rows)]

    def nonzeros(self) -> Iterator[tuple[int, int, fmpq]]:
        """Each (row, column, value)."""
        if self.is_scalar:
            yield from ((i, i, self.factor) for i in range(self.rows))
            return
        for n, entry in enumerate(self.integers.entries()):
            if entry:
                yield *divmod(n, self.columns), self.factor * entry

    def residues(self, prime: int) -> nmod_mat:
        """Modulo a prime. It raises ZeroDivisionError if that divides the denominator."""
        if not (denominator := int(self.factor.q % prime)):
            raise ZeroDivisionError
        scale = int(self.factor.p % prime) * pow(denominator, -1, prime) % prime
        return nmod_mat(self.integers, prime) * scale

    def is_zero(self) -> bool:
        return self.integers.is_zero()

    def recognised(self) -> Matrix:
        """The same matrix, marked if it is a multiple of the identity."""
        if self.rows == self.columns > 0 and self.integers[0, 0] and self.integers.is_scalar():
            return Matrix.identity(self.rows) * (self.factor * self.integers[0, 0])
        return self

    def transpose(self) -> Matrix:
        if self.is_scalar:
            return self
        if self._transposed is None:
            self._transposed = Matrix(self.integers.transpose(), self.factor)
        return self._transposed

    def __add__(self, other: Matrix) -> Matrix:
        if self.factor == other.factor:
            return Matrix(self.integers + other.integers, self.factor)
        return self._plus(other, other.factor)

    def __sub__(self, other: Matrix) -> Matrix:
        if self.factor == other.factor:
            return Matrix(self.integers - other.integers, self.factor)
        return self._plus(other, -other.factor)

    def __neg__(self) -> Matrix:
        return self * -1

    def __mul__(self, factor: Any) -> Matrix:
        if not isinstance(factor, _RATIONALS):
            batch: Matrix = factor.times(self)
            return batch
        if not factor:
            return Matrix(fmpz_mat(self.rows, self.columns))
        if factor == 1:
            return self
        scaled = Matrix(self.integers, self.factor * factor)
        scaled.is_scalar = self.is_scalar
        return scaled

    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.columns != other.rows:
            raise ValueError("the factors do not fit")
        if self.is_scalar:
            return other * self.factor
        if other.is_scalar:
            return self * other.factor
        return Matrix(self.integers * other.integers, self.factor * other.factor)

    def premultiplied(self, left: Matrix) -> Matrix:
        return left @ self

    def solved(self, system: Matrix) -> Matrix:
        """system⁻¹ @ self."""
        if system.is_scalar:
            return self * (1 / system.factor)
        return self if self.is_zero() else system.solution(self)

    def solution(self, right: Matrix) -> Matrix:
        """self⁻¹ @ right. A short answer is guessed modulo a prime, and then checked."""
        if (guess := right._short_solution(self)) and (self @ guess - right).is_zero():
            return guess
        solution = fmpq_mat(self.integers).solve(fmpq_mat(right.integers), "dixon")
        return Matrix.from_rationals(solution) * (right.factor / self.factor)

    def __reduce__(self) -> tuple[object, ...]:
        entries = list(map(int, self.numerator.entries()))
        return _unpickled, (self.rows, self.columns, entries, int(self.denominator))

    @cached_property
    def inverse(self) -> Matrix:
        return Matrix.from_rationals(self.reduced().inv())

    def kernel(self) -> Matrix:
        """A basis of the null space, as columns."""
        basis, nullity = self.integers.nullspace()
        return Matrix(basis) @ Matrix.identity(self.columns, nullity)

    @cached_property
    def is_positive_definite(self) -> bool:
        """Real eigenvalues are all positive when the characteristic polynomial alternates."""
        numerator = self.numerator
        coefficients = reversed(numerator.charpoly().coeffs())
        alternates = all(c * (-1) ** power > 0 for power, c in enumerate(coefficients))
        return alternates and numerator == numerator.transpose()

    @cached_property
    def _modular_inverse(self) -> nmod_mat:
        return self.residues(_PRIME).inv()

    def _short_solution(self, system: Matrix) -> Matrix | None:
        try:
            residues = map(int, (system._modular_inverse * self.residues(_PRIME)).entries())
        except ZeroDivisionError:
            return None
        lifted = {}
        for place, residue in enumerate(residues):
            if residue:
                if (fraction := _short_fraction(residue)) is None:
                    return None
                lifted[divmod(place, self.columns)] = fraction
        return Matrix.with_entries(self.rows, self.columns, lifted)

    def _plus(self, other: Matrix, factor: fmpq) -> Matrix:
        """With `factor` in the place of the other's own."""
        if (self.rows, self.columns) != (other.rows, other.columns):
            raise ValueError("the terms do not fit")
        if other.integers.is_zero():
            return self
        if self.integers.is_zero():
            return Matrix(other.integers, factor)
        ratio = factor / self.factor
        p, q = ratio.p, ratio.q
        ours = _times(self.integers, q)
        integers = ours - other.integers if p == -1 else ours + _times(other.integers, p)
        return Matrix(integers, self.factor / q)


def _short_fraction(residue: int) -> fmpq | None:
    """Rational reconstruction, by Euclid's algorithm cut short."""
    (before, numerator), (earlier, denominator) = (_PRIME, residue), (0, 1)
    while numerator >= _SHORT:
        quotient = before // numerator
        before, numerator = numerator, before - quotient * numerator
        earlier, denominator = denominator, earlier - quotient * denominator
    return fmpq(numerator, denominator) if abs(denominator) < _SHORT else None


def _times(integers: fmpz_mat, factor: fmpz) -> fmpz_mat:
    return integers if factor == 1 else integers * factor


def _unpickled(rows: int, columns: int, entries: list[int], denominator: int) -> Matrix:
    return Matrix(fmpz_mat(rows, columns, entries), fmpq(1, denominator))
