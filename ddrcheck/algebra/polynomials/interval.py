"""Polynomials in s on [0, 1]: integrals, values and projections."""

from functools import cache

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, Products
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.polynomial import Polynomial


@cache
def mass(row_degree: int, column_degree: int) -> Matrix:
    """∫₀¹ sⁱ sʲ ds."""
    rows, columns = range(row_degree + 1), range(column_degree + 1)
    return Matrix.of(len(rows), len(columns), (fmpq(1, i + j + 1) for i in rows for j in columns))


def integral(function: Polynomial[L], tests: Polynomial[Matrix]) -> Products[L]:
    """∫₀¹ function · test ds, with one row for each test."""
    moments = function.coefficients.premultiplied(mass(tests.degree, function.degree))
    return Products(((tests.coefficients, moments),))


def value(function: Polynomial[L], end: int) -> L:
    """The value at s = 0 or s = 1."""
    return function.coefficients.premultiplied(_powers(function.degree, end))


def projection(function: Polynomial[L], degree: int) -> Polynomial[L]:
    """The L²-orthogonal projection on P^degree."""
    return function.mapped(_projector(degree, function.degree), degree)


@cache
def _powers(degree: int, end: int) -> Matrix:
    return Matrix.of(1, degree + 1, (end**power for power in range(degree + 1)))


@cache
def _projector(degree: int, source_degree: int) -> Matrix:
    return mass(degree, source_degree).solved(mass(degree, degree))
