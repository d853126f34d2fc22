"""Quadratic forms as sums of rational squares, weighted by square roots of rationals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Generic

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, join
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import unflatten
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts, frobenius_weights
from ddrcheck.discrete.spaces import Block, LocalSpace


@dataclass(frozen=True)
class Square(Generic[L]):
    """The term √weight_squared · valuesᵀ mass values."""

    place: Block
    weight_squared: fmpq
    mass: Matrix
    values: L


def field_squares(place: Block, cell: ExactCell, field: Parts[L]) -> list[Square[L]]:
    """∫_T |field|², entry by entry."""
    return [
        Square(place, fmpq(count**2), cell.gram(p.degree, p.degree), p.coefficients)
        for p, count in zip(field, frobenius_weights(len(field)), strict=True)
    ]


def edge_squares(place: Block, weight_squared: fmpq, field: Parts[L]) -> list[Square[L]]:
    """weight ∫₀¹ |field|² ds, entry by entry."""
    return [
        Square(place, weight_squared * count**2, interval.mass(p.degree, p.degree), p.coefficients)
        for p, count in zip(field, frobenius_weights(len(field)), strict=True)
    ]


def vertex_square(place: Block, weight_squared: fmpq, value: Sequence[L]) -> Square[L]:
    """weight |value|²."""
    return Square(place, weight_squared, _frobenius(len(value)), join(value))


def component_squares(space: LocalSpace, blocks: Mapping[Block, L]) -> list[Square[L]]:
    """The squared component norm: the L² norm of each unknown, with its shape's power of h_T."""
    unknowns = {component: space.moments(blocks, component) for component in space.bases}
    squares = [Square(Block(c), fmpq(1), u.gram, u.coordinates) for c, u in unknowns.items()]
    for block in space.sizes:
        if shape := space.shapes.get(block.component):
            weight_squared = space.cell.diameter_squared**shape.h_power
            parts = unflatten(blocks[block], shape.degree, shape.entries, 1)
            if block.entity == "vertex":
                squares.append(
                    vertex_square(block, weight_squared, [p.coefficients for p in parts])
                )
                continue
            measure = (
                space.cell.edges[block.number].length_squared / space.stored_square(block) ** 2
            )
            squares += edge_squares(block, weight_squared * measure, parts)
    return squares


@cache
def _frobenius(entries: int) -> Matrix:
    weights = enumerate(frobenius_weights(entries))
    return Matrix.sparse(entries, entries, ((i, i, weight) for i, weight in weights))
