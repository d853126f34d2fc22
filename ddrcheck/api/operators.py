"""Linear operators and bilinear forms that can be applied, composed and written as matrices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from ddrcheck.algebra.matrix import Matrix
from ddrcheck.api.coordinates import Coordinates
from ddrcheck.api.elements import DiscreteSpace, Element, fewest_digits
from ddrcheck.api.fields import Expression, combined, rational, shaped
from ddrcheck.api.matrices import LabelledMatrix
from ddrcheck.errors import InputError
from ddrcheck.plates.products import Square
from ddrcheck.plates.spaces import Block

Blocks: TypeAlias = Mapping[Block, Matrix]


class Operator:
    """A linear map on V or Σ. Call it on an element; `a @ b` applies b first."""

    def __init__(
        self,
        name: str,
        source: DiscreteSpace,
        target: DiscreteSpace | Coordinates,
        action: Callable[[Blocks], Blocks],
    ) -> None:
        self._name, self._source, self._target, self._action = name, source, target, action

    def __call__(self, element: Element) -> Any:
        """An element of Σ, a SymPy polynomial on the cell, or a list of them over the edges."""
        image, target = self._action(self._source._member(element)._blocks), self._target
        if isinstance(target, DiscreteSpace):
            return Element(target, image, element._weights, element.digits)
        values = [target.value(image, b, element._weights, element.digits) for b in image]
        return values[0] if target.space.bases else values

    def __matmul__(self, first: Operator) -> Operator:
        if not isinstance(first, Operator):
            return NotImplemented
        if first._target is not self._source:
            raise InputError(f"{self._name} does not act on what {first._name} gives")
        name = f"{self._name} @ {first._name}"
        return Operator(name, first._source, self._target, lambda v: self._action(first._action(v)))

    def matrix(self) -> LabelledMatrix:
        """Column j holds the coefficients of the image of basis element j."""
        source, target = self._source._coordinates, self._target
        rows = target._coordinates if isinstance(target, DiscreteSpace) else target
        entries = rows.coefficients(self._action(_basis(self._source)))
        squares = [1 / square for square in rows.stored_squares], source.stored_squares
        return LabelledMatrix(rows.labels, source.labels, [(fmpq(1), entries)], squares)

    def __repr__(self) -> str:
        return f"<operator {self._name} on {self._source!r}>"


class Form:
    """A symmetric bilinear form on Σ."""

    def __init__(
        self, space: DiscreteSpace, squares: Callable[[Blocks], Sequence[Square[Matrix]]]
    ) -> None:
        self._space, self._squares = space, squares

    def __call__(self, a: Element, b: Element) -> Expression:
        """Its value, with exact square roots."""
        left, right = (self._squares(self._space._member(e)._blocks) for e in (a, b))
        terms = []
        for ours, theirs in zip(left, right, strict=True):
            products = combined(ours.values.transpose() @ ours.mass @ theirs.values, b._weights)
            root = sympy.sqrt(rational(ours.weight_squared))
            terms += [root * w * product for w, product in zip(a._weights, products, strict=True)]
        return shaped([sympy.expand(sympy.Add(*terms))], fewest_digits(a, b))

    def matrix(self) -> LabelledMatrix:
        """Its values on each pair of basis elements."""
        terms = [
            (square.weight_squared, square.values.transpose() @ square.mass @ square.values)
            for square in self._squares(_basis(self._space))
        ]
        labels, squares = self._space.labels, self._space._coordinates.stored_squares
        return LabelledMatrix(labels, labels, terms, (squares, squares))

    def __repr__(self) -> str:
        return f"<bilinear form on {self._space!r}>"


def _basis(space: DiscreteSpace) -> Blocks:
    return space._coordinates.stored(Matrix.identity(space.dimension))
