"""The vector calculus that every complex uses. A field is a tuple of its components."""

from collections.abc import Sequence
from typing import Protocol, Self, TypeVar

from ddrcheck.algebra.matrices.linear import S, Summable
from ddrcheck.algebra.polynomials.edge import Pair

X, Y = 0, 1


class Differentiable(Summable, Protocol):
    def derivative(self, axis: int, /) -> Self: ...


D = TypeVar("D", bound=Differentiable)


def grad(field: Sequence[D]) -> tuple[D, ...]:
    """(∂₁q, ∂₂q) for a scalar, (∂₁v1, ∂₂v1, ∂₁v2, ∂₂v2) for a vector."""
    return tuple(part.derivative(axis) for part in field for axis in (X, Y))


def dot(vector: Sequence[S], direction: Pair) -> S:
    """v · a."""
    v1, v2 = vector
    return v1 * direction[0] + v2 * direction[1]
