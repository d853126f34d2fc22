"""Values that depend linearly on some inputs, one column for each input.

An operator written with these few operations is linear by construction. Given dense columns it
maps a family of fields; given the identity, block by block, it returns its own sparse matrix.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from typing import Generic, Protocol, Self, TypeVar

from ddrcheck.algebra.matrices import tiles
from ddrcheck.algebra.matrices.matrix import Matrix, Scalar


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
    """The sum of one term or more. Neighbours go first, so that denominators grow late."""
    sums: list[tuple[int, S]] = []
    for term in terms:
        count = 1
        while sums and sums[-1][0] == count:
            count, term = 2 * count, sums.pop()[1] + term
        sums.append((count, term))
    return reduce(lambda later, earlier: earlier + later, (term for _, term in reversed(sums)))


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
    strides = tuple(range(part, size * parts, parts) for part in range(parts))
    return [(rows, rows.transpose()) for rows in tiles.selections(strides)]


@dataclass(frozen=True)
class Products(Generic[L]):
    """A sum of products leftᵀ @ right, kept apart until its `value` is needed.

    Until then a factor costs nothing, and a term that is zero is never multiplied out.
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

    def summed(self) -> Products[L]:
        """The same as one term, for a sum that is needed more than once."""
        value = self.value()
        return Products(((Matrix.identity(value.rows), value),))

    def value(self) -> L:
        terms = [term for term in self.terms if not term[1].is_zero()] or self.terms[:1]
        return total(right.premultiplied(left.transpose()) for left, right in terms)


def cut(columns: Matrix, sizes: Mapping[Key, int]) -> dict[Key, Matrix]:
    """Consecutive rows as named blocks."""
    if len(sizes) == 1:
        return dict.fromkeys(sizes, columns)
    slices = _slices(tuple(sizes.values()))
    return {key: rows @ columns for key, (rows, _) in zip(sizes, slices, strict=True)}


def concatenate(parts: Sequence[L]) -> L:
    """The rows of each part in turn."""
    if len(parts) == 1:
        return parts[0]
    slices = _slices(tuple(part.rows for part in parts))
    return total(part.premultiplied(rows) for part, (_, rows) in zip(parts, slices, strict=True))


@lru_cache(256)
def _slices(sizes: tuple[int, ...]) -> list[tuple[Matrix, Matrix]]:
    return [(rows, rows.transpose()) for rows in tiles.selections(tiles.runs(sizes))]
