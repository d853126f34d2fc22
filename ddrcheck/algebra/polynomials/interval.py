"""Polynomials in s on [0, 1]: integrals, projections and Hermite interpolation."""

from collections.abc import Sequence
from functools import cache

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, Products, cut, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import dense_rank
from ddrcheck.algebra.polynomials.polynomial import Polynomial

ENDS = (0, 1)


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


def hermite(projected: Polynomial[L], *derivatives: Sequence[L]) -> Polynomial[L]:
    """The polynomial with this projection and these values, slopes, … at both ends."""
    inside, *at_ends = _hermite_basis(projected.degree, len(derivatives))
    data = [datum for pair in derivatives for datum in pair]
    ends = total(datum.premultiplied(shape) for datum, shape in zip(data, at_ends, strict=True))
    return Polynomial(projected.coefficients.premultiplied(inside) + ends, inside.rows - 1, 1)


def hermite_conditions(projected_degree: int, orders: int) -> list[Matrix]:
    """The conditions of `hermite`, on the polynomials that have as many coefficients."""
    degree = projected_degree + 2 * orders
    monomials = Polynomial(Matrix.identity(degree + 1), degree, 1)
    conditions = [projection(monomials, projected_degree).coefficients]
    for _ in range(orders):
        conditions += [value(monomials, end) for end in ENDS]
        monomials = monomials.derivative()
    return conditions


def is_unisolvent(projected_degree: int, orders: int, degree: int) -> bool:
    """Whether the conditions of `hermite` determine exactly one polynomial of this degree."""
    conditions = Matrix.stack(hermite_conditions(projected_degree, orders))
    return conditions.rows == conditions.columns == dense_rank(conditions) == degree + 1


@cache
def _hermite_basis(projected_degree: int, orders: int) -> list[Matrix]:
    conditions = hermite_conditions(projected_degree, orders)
    inverse = Matrix.stack(conditions).inverse.transpose()
    sizes = {number: condition.rows for number, condition in enumerate(conditions)}
    return [shapes.transpose() for shapes in cut(inverse, sizes).values()]


@cache
def _powers(degree: int, end: int) -> Matrix:
    return Matrix.of(1, degree + 1, (end**power for power in range(degree + 1)))


@cache
def _projector(degree: int, source_degree: int) -> Matrix:
    return mass(degree, source_degree).solved(mass(degree, degree))
