"""Quadratic forms as sums of rational squares, weighted by square roots of rationals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, Generic, TypeVar, cast

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, join
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, frobenius_weights
from ddrcheck.discrete.spaces import Block

_Form = TypeVar("_Form", bound=Callable[[Any], Any])


@dataclass(frozen=True)
class Square(Generic[L]):
    """The term √weight_squared · valuesᵀ mass values."""

    place: Block
    weight_squared: fmpq
    mass: Matrix
    values: L


def field_squares(cell: ExactCell, field: Parts[L]) -> list[Square[L]]:
    """∫_T |field|², entry by entry."""
    return [
        Square(Block("cell"), fmpq(count**2), cell.gram(p.degree, p.degree), p.coefficients)
        for p, count in zip(field, frobenius_weights(len(field)), strict=True)
    ]


def cell_square(component: str, unknown: Moments[L]) -> Square[L]:
    """∫_T |unknown|²."""
    return Square(Block(component), fmpq(1), unknown.gram, unknown.coordinates)


def edge_square(place: Block, weight_squared: fmpq, function: Polynomial[L]) -> Square[L]:
    """weight ∫₀¹ function² ds."""
    mass = interval.mass(function.degree, function.degree)
    return Square(place, weight_squared, mass, function.coefficients)


def vertex_square(place: Block, weight_squared: fmpq, value: Sequence[L]) -> Square[L]:
    """weight |value|²."""
    return Square(place, weight_squared, _frobenius(len(value)), join(value))


def once(form: _Form) -> _Form:
    """Keep a form's squares with the reconstruction that they were taken of."""

    @wraps(form)
    def kept(reconstruction: Any) -> Any:
        known = vars(reconstruction).setdefault("forms", {})
        if form not in known:
            known[form] = form(reconstruction)
        return known[form]

    return cast(_Form, kept)


@cache
def _frobenius(entries: int) -> Matrix:
    weights = enumerate(frobenius_weights(entries))
    return Matrix.sparse(entries, entries, ((i, i, weight) for i, weight in weights))
