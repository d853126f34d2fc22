"""Derivatives and pointwise algebra. On a tensor, div, rot and dot act row by row."""

from collections.abc import Sequence
from typing import TypeVar

from ddrcheck.define.factors import Direction, Factor, Number
from ddrcheck.define.fields import (
    CELL,
    Field,
    derived,
    described,
    matrix,
    shaped,
    symmetric,
    vector,
)
from ddrcheck.runtime.mistakes import Mistake

_Entry = TypeVar("_Entry")


def identity(field: Field) -> Field:
    """The field itself, which is what a potential stands for."""
    return field


def dx(field: Field) -> Field:
    """∂₁ of each entry of a field on the cell."""
    return _partial(field, 0)


def dy(field: Field) -> Field:
    """∂₂ of each entry of a field on the cell."""
    return _partial(field, 1)


def dt(field: Field) -> Field:
    """∂ₜ, the derivative along t_E of a field on an edge."""
    edge, vertex = shaped(field)._site
    if not edge or vertex is not None:
        raise Mistake("dt takes a field on an edge, such as f[E]")
    return field._with([part.derivative() for part in field._parts], power=-1)


def grad(field: Field) -> Field:
    """(∂₁q, ∂₂q) for a scalar, and the matrix of the ∂_j v_i for a vector."""
    if len(shaped(field, 1, 2)) == 1:
        return vector(dx(field), dy(field))
    v1, v2 = field
    return matrix(dx(v1), dy(v1), dx(v2), dy(v2))


def curl(field: Field) -> Field:
    """(∂₂q, −∂₁q) for a scalar, and the matrix with one such row for each entry of a vector."""
    if len(shaped(field, 1, 2)) == 1:
        return vector(dy(field), -dx(field))
    v1, v2 = field
    return matrix(dy(v1), -dx(v1), dy(v2), -dx(v2))


def hess(field: Field) -> Field:
    """The symmetric tensor of the second derivatives of a scalar."""
    q1, q2 = grad(shaped(field, 1))
    return symmetric(dx(q1), dy(q1), dy(q2))


def div(field: Field) -> Field:
    """∂₁v1 + ∂₂v2."""
    return _by_rows([dx(v1) + dy(v2) for v1, v2 in _rows(field)])


def rot(field: Field) -> Field:
    """∂₁v2 − ∂₂v1."""
    return _by_rows([dx(v2) - dy(v1) for v1, v2 in _rows(field)])


def sym(field: Field) -> Field:
    """The symmetric part of a matrix."""
    if len(shaped(field, 3, 4)) == 3:
        return field
    g11, g12, g21, g22 = field
    return symmetric(g11, (g12 + g21) / 2, g22)


def dot(field: Field, direction: Direction | tuple[Factor | Number, Factor | Number]) -> Field:
    """v · a for a vector and τ a for a tensor, where a is E.t, E.n or a pair such as (x, y)."""
    if not isinstance(direction, Direction | tuple):
        raise Mistake(
            f"dot takes a field and then E.t, E.n or a pair of numbers, not {described(direction)}:"
            " a product of two fields is not linear"
        )
    a1, a2 = direction
    if isinstance(a1, Factor) and isinstance(a2, Factor) and a1.is_like(a2):
        # The usual case, a unit vector, without a field for each step.
        field = shaped(field, 2, 3, 4)._on(a1.edge)
        c1, c2 = a1.rational_part(), a2.rational_part()
        return field._with([p1 * c1 + p2 * c2 for p1, p2 in _paired(field._parts)], a1.length_power)
    return _by_rows([v1 * a1 + v2 * a2 for v1, v2 in _rows(field)])


def _partial(field: Field, axis: int) -> Field:
    if shaped(field)._site != CELL:
        raise Mistake("only a field on the cell has partial derivatives; along an edge, use dt")
    return derived(axis, [field], lambda: field._with([p.derivative(axis) for p in field._parts]))


def _rows(field: Field) -> list[tuple[Field, Field]]:
    return _paired(list(shaped(field, 2, 3, 4)))


def _paired(entries: Sequence[_Entry]) -> list[tuple[_Entry, _Entry]]:
    return [(entries[0], entries[1]), (entries[-2], entries[-1])][: 1 + (len(entries) > 2)]


def _by_rows(values: list[Field]) -> Field:
    return vector(*values) if values[1:] else values[0]
