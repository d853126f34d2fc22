"""Families of polynomials in one or two variables, by their coefficients on monomials."""

from __future__ import annotations

from functools import cache
from itertools import product
from typing import Generic, TypeAlias

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.matrices.matrix import Matrix, Scalar


@cache
def exponents(degree: int, variables: int = 2) -> tuple[tuple[int, ...], ...]:
    """The monomials up to a degree: 1, x, y, x², xy, … Those of a lower degree come first."""
    powers = product(range(degree, -1, -1), repeat=variables)
    return tuple(sorted((power for power in powers if sum(power) <= degree), key=sum))


class Polynomial(Generic[L]):
    """One row of coefficients for each monomial, one column for each member of the family.

    On a cell the variables are x − x_T; on an edge the one variable is s in [0, 1].
    `degree` is an upper bound, and −1 stands for the space {0}.
    """

    __slots__ = ("__weakref__", "_derivatives", "coefficients", "degree", "variables")

    def __init__(self, coefficients: L, degree: int, variables: int = 2) -> None:
        self.coefficients, self.degree, self.variables = coefficients, degree, variables
        # Every edge of every cell asks for the same derivatives of the same test functions.
        self._derivatives: dict[int, Polynomial[L]] = {}

    def raised(self, degree: int) -> L:
        """The coefficients on the monomials of a degree that is at least as high."""
        if degree == self.degree:
            return self.coefficients
        return self.coefficients.premultiplied(_inclusion(self.degree, degree, self.variables))

    def mapped(self, matrix: Matrix, degree: int) -> Polynomial[L]:
        """The image under a linear map into the polynomials of the given degree."""
        return Polynomial(self.coefficients.premultiplied(matrix), degree, self.variables)

    def derivative(self, axis: int = 0) -> Polynomial[L]:
        if axis not in self._derivatives:
            shift = _shift(self.degree, self.variables, axis, -1)
            self._derivatives[axis] = self.mapped(shift, max(self.degree - 1, -1))
        return self._derivatives[axis]

    def times_variable(self, axis: int) -> Polynomial[L]:
        return self.mapped(_shift(self.degree, self.variables, axis, +1), self.degree + 1)

    def __add__(self, other: Polynomial[L]) -> Polynomial[L]:
        degree = max(self.degree, other.degree)
        return Polynomial(self.raised(degree) + other.raised(degree), degree, self.variables)

    def __sub__(self, other: Polynomial[L]) -> Polynomial[L]:
        degree = max(self.degree, other.degree)
        return Polynomial(self.raised(degree) - other.raised(degree), degree, self.variables)

    def __neg__(self) -> Polynomial[L]:
        return Polynomial(-self.coefficients, self.degree, self.variables)

    def __mul__(self, factor: Scalar) -> Polynomial[L]:
        return Polynomial(self.coefficients * factor, self.degree, self.variables)


# The components of a scalar (q,), a vector (v1, v2) or a symmetric tensor (τ11, τ12, τ22).
Parts: TypeAlias = tuple[Polynomial[L], ...]


def frobenius_weights(components: int) -> tuple[int, ...]:
    """How often each component counts in the inner product: τ12 stands for τ21 as well."""
    return (1, 2, 1) if components == 3 else (1,) * components


@cache
def _inclusion(lower: int, higher: int, variables: int) -> Matrix:
    if lower > higher:
        raise ValueError(f"a polynomial of degree {lower} does not fit in degree {higher}")
    return Matrix.identity(len(exponents(higher, variables)), len(exponents(lower, variables)))


@cache
def _shift(degree: int, variables: int, axis: int, step: int) -> Matrix:
    """Differentiation (step −1) or multiplication by a variable (step +1)."""
    sources = exponents(degree, variables)
    rows = {power: row for row, power in enumerate(exponents(degree + step, variables))}
    entries = []
    for column, power in enumerate(sources):
        shifted = tuple(n + step * (i == axis) for i, n in enumerate(power))
        if shifted in rows:
            entries.append((rows[shifted], column, power[axis] if step < 0 else 1))
    return Matrix.sparse(len(rows), len(sources), entries)
