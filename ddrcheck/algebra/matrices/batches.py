"""Many cells at once: each number and each matrix becomes a list, with one for each cell.

At a low degree much of the time goes to deciding what to multiply, which is the same for all cells
with the same list of edges. Every member of a result is what its own cell would give. A batch is
zero, or equal to another, only if every member is; where members differ in a rank, it raises.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from operator import add, attrgetter, eq, le, mul, neg, pow, sub, truediv
from typing import Any, TypeAlias, TypeVar

from flint import fmpq, fmpz, fmpz_mat

from ddrcheck.algebra.matrices import tiles
from ddrcheck.algebra.matrices.matrix import Matrix, Scalar

_Answer = TypeVar("_Answer")
Scalars: TypeAlias = "Scalar | Numbers"
_NUMERATOR, _DENOMINATOR = attrgetter("p"), attrgetter("q")


def agreed(answers: Iterable[_Answer]) -> _Answer:
    """The one answer that all members give."""
    first, *others = answers
    if any(other != first for other in others):
        raise ArithmeticError("the cells of a batch differ")
    return first


def each_of(value: object) -> Iterable[Any]:
    """The members of a batch. Anything else is the same for all."""
    return value.members if isinstance(value, Numbers | Batch) else repeat(value)


def _memberwise(operation: Callable[..., fmpq]) -> Callable[[Numbers, Scalars], Numbers]:
    return lambda self, other: Numbers(list(map(operation, self.members, each_of(other))))


class Numbers:
    """One rational for each cell."""

    def __init__(self, members: Sequence[fmpq]) -> None:
        self.members = members

    __add__ = __radd__ = _memberwise(add)
    __mul__ = __rmul__ = _memberwise(mul)
    __truediv__, __pow__ = _memberwise(truediv), _memberwise(pow)

    def __neg__(self) -> Numbers:
        return Numbers(list(map(neg, self.members)))

    def __eq__(self, other: object) -> bool:
        return all(map(eq, self.members, each_of(other)))

    def __le__(self, other: Scalars) -> bool:
        return bool(agreed(map(le, self.members, each_of(other))))

    def times(self, matrix: Matrix) -> Matrix:
        return (
            Batch([matrix.integers] * len(self.members), [matrix.factor] * len(self.members)) * self
        )


class Batch(Matrix):
    """One matrix for each cell, all of one shape: the lists of their integers and factors."""

    def __init__(self, tables: Sequence[fmpz_mat], factors: Sequence[fmpq]) -> None:
        self.tables, self.factors = tables, factors
        self.rows, self.columns = tables[0].nrows(), tables[0].ncols()

    @staticmethod
    def gathered(members: Sequence[Matrix]) -> Batch:
        return Batch([m.integers for m in members], [m.factor for m in members])

    @property
    def members(self) -> list[Matrix]:
        return list(map(Matrix, self.tables, self.factors))

    def is_zero(self) -> bool:
        return all(map(fmpz_mat.is_zero, self.tables))

    def transpose(self) -> Matrix:
        if self._transposed is None:
            self._transposed = Batch(list(map(fmpz_mat.transpose, self.tables)), self.factors)
        return self._transposed

    def __add__(self, other: Matrix) -> Matrix:
        return self._combined(add, other)

    __radd__ = __add__

    def __sub__(self, other: Matrix) -> Matrix:
        return self._combined(sub, other)

    def __rsub__(self, other: Matrix) -> Matrix:
        return -self + other

    def __mul__(self, factor: Scalars) -> Matrix:
        if all(factors := list(map(mul, self.factors, each_of(factor)))):
            return Batch(self.tables, factors)
        return Batch.gathered(list(map(mul, self.members, each_of(factor))))

    def __matmul__(self, other: Matrix) -> Matrix:
        if other.is_scalar and other.rows == self.columns:
            return self * other.factor
        tables, factors = _lists(other)
        return Batch(list(map(mul, self.tables, tables)), list(map(mul, self.factors, factors)))

    def __rmatmul__(self, other: Matrix) -> Matrix:
        if other.is_scalar and other.columns == self.rows:
            return self * other.factor
        tables, factors = _lists(other)
        return Batch(list(map(mul, tables, self.tables)), list(map(mul, factors, self.factors)))

    def solved(self, system: Matrix) -> Matrix:
        return Batch.gathered(list(map(Matrix.solved, self.members, each_of(system))))

    def solution(self, right: Matrix) -> Matrix:
        return Batch.gathered([right.solved(system) for system in self.members])

    def _combined(self, operation: Callable[..., fmpz_mat], other: Matrix) -> Matrix:
        tables, factors = _lists(other)
        ratios = list(map(truediv, factors, self.factors))
        p, q = list(map(_NUMERATOR, ratios)), list(map(_DENOMINATOR, ratios))
        if p.count(-1) == len(p):
            operation, p = sub if operation is add else add, [1] * len(p)
        sums = map(operation, _scaled(self.tables, q), _scaled(tables, p))
        return Batch(list(sums), list(map(truediv, self.factors, q)))


def _lists(matrix: Matrix) -> tuple[Iterable[fmpz_mat], Iterable[fmpq]]:
    if isinstance(matrix, Batch):
        return matrix.tables, matrix.factors
    return repeat(matrix.integers), repeat(matrix.factor)


def _scaled(tables: Iterable[fmpz_mat], factors: Sequence[fmpz | int]) -> Iterable[fmpz_mat]:
    return tables if factors.count(1) == len(factors) else map(mul, tables, factors)


def member(value: Any, number: int) -> Any:
    """One cell's number or matrix, be it from a batch or the same for all."""
    if isinstance(value, Batch):
        return Matrix(value.tables[number], value.factors[number])
    return value.members[number] if isinstance(value, Numbers) else value


def apart(matrix: Matrix, count: int) -> list[Matrix]:
    """The matrix of each of so many cells."""
    return matrix.members if isinstance(matrix, Batch) else [matrix] * count


def across(
    function: Callable[[Sequence[Matrix]], _Answer], matrices: Sequence[Matrix]
) -> list[_Answer]:
    """A function of some matrices, for each cell; or once, if none of them is a batch."""
    if not any(isinstance(matrix, Batch) for matrix in matrices):
        return [function(matrices)]
    return list(map(function, zip(*map(each_of, matrices), strict=False)))


def stack(matrices: Sequence[Matrix]) -> Matrix:
    """One above the other, whether they are plain, tiled or batches."""
    stacked = across(tiles.stack, matrices)
    return Batch.gathered(stacked) if stacked[1:] else stacked[0]
