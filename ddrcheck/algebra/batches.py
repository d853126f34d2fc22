"""Many cells at once: each number and each matrix becomes a list, with one for each cell.

At a low degree most of the time goes to deciding what to multiply, which is the same for all cells
with the same list of edges. Every member of a result is what its own cell would give. A batch is
zero, or equal to another, only if every member is; where members differ in a rank, it raises.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any, TypeVar

from ddrcheck.algebra import tiles
from ddrcheck.algebra.matrix import Matrix

_Answer = TypeVar("_Answer")


def agreed(answers: Iterable[_Answer]) -> _Answer:
    """The one answer that all members give."""
    first, *others = answers
    if any(other != first for other in others):
        raise ArithmeticError("the cells of a batch differ")
    return first


def each(value: Any) -> Iterable[Any]:
    """The members of a batch. Anything else is the same for all."""
    return value.members if isinstance(value, Numbers | Batch) else repeat(value)


def _memberwise(operation: Callable[[Any, Any], Any], swapped: bool = False) -> Any:
    def apply(self: Any, other: Any) -> Any:
        sides = (each(other), self.members) if swapped else (self.members, each(other))
        return type(self)(list(map(operation, *sides)))

    return apply


class Numbers:
    """One rational for each cell."""

    def __init__(self, members: Sequence[Any]) -> None:
        self.members = members

    __add__ = __radd__ = _memberwise(operator.add)
    __mul__ = __rmul__ = _memberwise(operator.mul)
    __truediv__, __pow__ = _memberwise(operator.truediv), _memberwise(operator.pow)

    def times(self, matrix: Matrix) -> Matrix:
        return Batch([matrix * member for member in self.members])

    def __neg__(self) -> Numbers:
        return Numbers([-member for member in self.members])

    def __eq__(self, other: object) -> bool:
        return all(map(operator.eq, self.members, each(other)))

    def __le__(self, other: Any) -> bool:
        return bool(agreed(map(operator.le, self.members, each(other))))


class Batch(Matrix):
    """One matrix for each cell, all of one shape. It has no entries of its own."""

    def __init__(self, members: Sequence[Matrix]) -> None:
        self.members, self.rows, self.columns = members, members[0].rows, members[0].columns

    __add__ = __radd__ = _memberwise(operator.add)
    __sub__, __rsub__ = _memberwise(operator.sub), _memberwise(operator.sub, swapped=True)
    __matmul__, __rmatmul__ = (
        _memberwise(operator.matmul),
        _memberwise(operator.matmul, swapped=True),
    )
    __mul__ = _memberwise(operator.mul)
    solved = _memberwise(lambda right, system: right.solved(system))
    solution = _memberwise(lambda system, right: right.solved(system))

    def is_zero(self) -> bool:
        return all(member.is_zero() for member in self.members)

    def transpose(self) -> Matrix:
        return Batch([member.transpose() for member in self.members])


def across(
    function: Callable[[Sequence[Matrix]], _Answer], matrices: Sequence[Matrix]
) -> list[_Answer]:
    """A function of some matrices, for each cell; or once, if none of them is a batch."""
    if not any(isinstance(matrix, Batch) for matrix in matrices):
        return [function(matrices)]
    return list(map(function, zip(*map(each, matrices), strict=False)))


def stack(matrices: Sequence[Matrix]) -> Matrix:
    """One above the other, whether they are plain, tiled or batches."""
    stacked = across(tiles.stack, matrices)
    return Batch(stacked) if stacked[1:] else stacked[0]
