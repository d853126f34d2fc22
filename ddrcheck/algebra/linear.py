"""Values that depend linearly on some inputs, one column for each input.

An operator written with these few operations is linear by construction. Given dense columns it
maps a family of fields; given the identity, block by block, it returns its own sparse matrix.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from operator import add
from typing import Generic, Protocol, Self, TypeVar

from ddrcheck.algebra.matrix import Matrix, Scalar


class Summable(Protocol):
    """An element of a vector space."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __mul__(self, factor: Scalar, /) -> Self: ...


class Linear(Summable, Protocol):
    """Rows of values, with one column for each input."""

    @property
    def rows(self) -> int: ...
    def is_zero(self) -> bool: ...
    def premultiplied(self, left: Matrix, /) -> Self: ...
    def solved(self, system: Matrix, /) -> Self: ...


S = TypeVar("S", bound=Summable)
L = TypeVar("L", bound=Linear)
Key = TypeVar("Key", bound=Hashable)


def total(terms: Iterable[S]) -> S:
    """The sum of one term or more."""
    return reduce(add, terms)


def split(values: L, parts: int) -> tuple[L, ...]:
    """The components of values whose rows run through the components fastest."""
    if parts == 1:
        return (values,)
    return tuple(values.premultiplied(rows) for rows, _ in _selections(values.rows // parts, parts))


def join(components: Sequence[L]) -> L:
    """The inverse of `split`."""
    if len(components) == 1:
        return components[0]
    selections = _selections(components[0].rows, len(components))
    return total(c.premultiplied(rows) for c, (_, rows) in zip(components, selections, strict=True))


@cache
def _selections(size: int, parts: int) -> list[tuple[Matrix, Matrix]]:
    selections = [
        Matrix.sparse(size, size * parts, ((i, i * parts + part, 1) for i in range(size)))
        for part in range(parts)
    ]
    return [(selection, selection.transpose()) for selection in selections]


@dataclass(frozen=True)
class Products(Generic[L]):
    """A sum of products leftᵀ @ right, kept apart until its `value` is needed.

    Integrals over edges are products of thin factors. Stacked, many cost little more than one.
    """

    terms: tuple[tuple[Matrix, L], ...]

    def __add__(self, other: Products[L]) -> Products[L]:
        return Products(self.terms + other.terms)

    def __sub__(self, other: Products[L]) -> Products[L]:
        return self + -other

    def __neg__(self) -> Products[L]:
        return self * -1

    def __mul__(self, factor: Scalar) -> Products[L]:
        return Products(tuple((left, right * factor) for left, right in self.terms))

    def value(self) -> L:
        terms = [term for term in self.terms if not term[1].is_zero()] or self.terms[:1]
        return total(right.premultiplied(left.transpose()) for left, right in _stacked(terms))


# Stacking pays when the result has this many entries. It stops at this depth, so that the common
# denominator does not grow with the number of edges.
_LARGE_RESULT, _DEPTH = 1500, 160


def _stacked(terms: Sequence[tuple[Matrix, L]]) -> Iterable[tuple[Matrix, L]]:
    lefts: list[Matrix] = []
    rights: list[Matrix] = []
    for left, right in terms:
        thin = 4 * left.rows < left.columns
        if isinstance(right, Matrix) and thin and left.columns * right.columns > _LARGE_RESULT:
            lefts.append(left)
            rights.append(right)
        else:
            yield left, right
    while lefts:
        count = 1
        while count < len(lefts) and sum(left.rows for left in lefts[:count]) < _DEPTH:
            count += 1
        yield Matrix.stack(lefts[:count]), Matrix.stack(rights[:count])  # type: ignore[misc]
        del lefts[:count], rights[:count]


class BlockRow(Generic[Key]):
    """Rows of a sparse matrix whose columns come in named blocks. Zero blocks are left out."""

    def __init__(self, rows: int, blocks: Mapping[Key, Matrix]) -> None:
        self.rows = rows
        self.blocks = {key: block for key, block in blocks.items() if not block.is_zero()}

    def is_zero(self) -> bool:
        return not self.blocks

    def __add__(self, other: BlockRow[Key]) -> BlockRow[Key]:
        if self.rows != other.rows:
            raise ValueError("added rows must have the same height")
        if not self.blocks or not other.blocks:
            return self if self.blocks else other
        result: BlockRow[Key] = BlockRow(self.rows, {})
        result.blocks = blocks = self.blocks | other.blocks
        for key in other.blocks:
            if key in self.blocks:
                blocks[key] += self.blocks[key]
                if blocks[key].is_zero():
                    del blocks[key]
        return result

    def __sub__(self, other: BlockRow[Key]) -> BlockRow[Key]:
        return self + -other

    def __neg__(self) -> BlockRow[Key]:
        return BlockRow(self.rows, {key: -block for key, block in self.blocks.items()})

    def __mul__(self, factor: Scalar) -> BlockRow[Key]:
        if factor == 1:
            return self
        return BlockRow(self.rows, {key: block * factor for key, block in self.blocks.items()})

    def premultiplied(self, left: Matrix) -> BlockRow[Key]:
        if left.columns != self.rows:
            raise ValueError("the factors do not fit")
        return BlockRow(left.rows, {key: left @ block for key, block in self.blocks.items()})

    def solved(self, system: Matrix) -> BlockRow[Key]:
        return self.premultiplied(system.inverse) if self.blocks else self

    def applied(self, inputs: Mapping[Key, L]) -> L:
        """The product with a matrix whose rows come in the same blocks."""
        if not self.blocks:
            some = next(iter(inputs.values()))
            return some.premultiplied(Matrix.sparse(self.rows, some.rows))
        terms = ((block.transpose(), inputs[key]) for key, block in self.blocks.items())
        return Products(tuple(terms)).value()

    def dense(self, sizes: Mapping[Key, int]) -> Matrix:
        """With the zero blocks filled in, in the order of `sizes`."""
        return Matrix.side_by_side(
            [self.blocks.get(key) or Matrix.sparse(self.rows, size) for key, size in sizes.items()]
        )


def block_identity(sizes: Mapping[Key, int]) -> dict[Key, BlockRow[Key]]:
    """The identity matrix, block by block."""
    return {key: BlockRow(size, {key: Matrix.identity(size)}) for key, size in sizes.items()}


def cut(columns: Matrix, sizes: Mapping[Key, int]) -> dict[Key, Matrix]:
    """Consecutive rows as named blocks."""
    blocks, start = {}, 0
    for key, size in sizes.items():
        rows = Matrix.sparse(size, columns.rows, ((i, start + i, 1) for i in range(size)))
        blocks[key], start = rows @ columns, start + size
    return blocks


def concatenate(parts: Sequence[L]) -> L:
    """The rows of each part in turn."""
    rows, start, placed = sum(part.rows for part in parts), 0, []
    for part in parts:
        positions = ((start + i, i, 1) for i in range(part.rows))
        placed.append(part.premultiplied(Matrix.sparse(rows, part.rows, positions)))
        start += part.rows
    return total(placed)
