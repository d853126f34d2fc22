"""The differential operators of `eq:2d.differential.operators`, and pointwise algebra.

Fields are tuples of components: (q,), (v1, v2), (τ11, τ12, τ22), or (G11, G12, G21, G22) for a
gradient, with G_ij = ∂_j v_i.
"""

from collections.abc import Sequence

from flint import fmpq

from ddrcheck.algebra.matrices.linear import S
from ddrcheck.algebra.polynomials.edge import Pair
from ddrcheck.algebra.polynomials.polynomial import remembered
from ddrcheck.algebra.polynomials.vectors import D, X, Y, dot, grad

HALF = fmpq(1, 2)


@remembered
def hess(scalar: Sequence[D]) -> tuple[D, ...]:
    """(∂₁∂₁q, ∂₁∂₂q, ∂₂∂₂q)."""
    q1, q2 = grad(scalar)
    return q1.derivative(X), q1.derivative(Y), q2.derivative(Y)


@remembered
def sym_curl(vector: Sequence[D]) -> tuple[D, ...]:
    """(∂₂v1, (∂₂v2 − ∂₁v1) / 2, −∂₁v2)."""
    v1, v2 = vector
    return v1.derivative(Y), (v2.derivative(Y) - v1.derivative(X)) * HALF, -v2.derivative(X)


@remembered
def div(tensor: Sequence[D]) -> tuple[D, ...]:
    """(∂₁τ11 + ∂₂τ12, ∂₁τ21 + ∂₂τ22)."""
    t11, t12, t22 = tensor
    return t11.derivative(X) + t12.derivative(Y), t12.derivative(X) + t22.derivative(Y)


@remembered
def div_div(tensor: Sequence[D]) -> tuple[D, ...]:
    """∂₁(div τ)₁ + ∂₂(div τ)₂."""
    w1, w2 = div(tensor)
    return (w1.derivative(X) + w2.derivative(Y),)


@remembered
def rot(tensor: Sequence[D]) -> tuple[D, ...]:
    """(∂₂τ11 − ∂₁τ12, ∂₂τ21 − ∂₁τ22)."""
    t11, t12, t22 = tensor
    return t11.derivative(Y) - t12.derivative(X), t12.derivative(Y) - t22.derivative(X)


def curl_of_gradient(gradient: Sequence[S]) -> tuple[S, ...]:
    """ℂG = (G12, (G22 − G11) / 2, −G21), `eq:def.tensor.C`."""
    g11, g12, g21, g22 = gradient
    return g12, (g22 - g11) * HALF, -g21


def times(matrix: Sequence[S], direction: Pair) -> tuple[S, ...]:
    """τ a, or G a: the two rows of a symmetric tensor share their middle component."""
    return dot(matrix[:2], direction), dot(matrix[-2:], direction)


def contract(tensor: Sequence[S], a: Pair, b: Pair) -> S:
    """τ a · b."""
    t11, t12, t22 = tensor
    return t11 * (a[0] * b[0]) + t12 * (a[0] * b[1] + a[1] * b[0]) + t22 * (a[1] * b[1])
