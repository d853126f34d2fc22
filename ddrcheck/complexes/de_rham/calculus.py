"""The differential operators. Fields are tuples of components: (q,) or (v1, v2)."""

from collections.abc import Sequence

from ddrcheck.algebra.polynomials.polynomial import remembered
from ddrcheck.algebra.polynomials.vectors import D, X, Y


@remembered
def curl(scalar: Sequence[D]) -> tuple[D, ...]:
    """(∂₂r, −∂₁r)."""
    (r,) = scalar
    return r.derivative(Y), -r.derivative(X)


@remembered
def rot(vector: Sequence[D]) -> tuple[D, ...]:
    """∂₁v2 − ∂₂v1."""
    v1, v2 = vector
    return (v2.derivative(X) - v1.derivative(Y),)


@remembered
def div(vector: Sequence[D]) -> tuple[D, ...]:
    """∂₁v1 + ∂₂v2."""
    v1, v2 = vector
    return (v1.derivative(X) + v2.derivative(Y),)
