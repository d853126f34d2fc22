"""Linear operators and bilinear forms that can be applied, composed and written as matrices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.api.coordinates import Coordinates
from ddrcheck.api.elements import DiscreteSpace, Element, fewest_digits
from ddrcheck.api.fields import Expression, combined, rational, shaped
from ddrcheck.api.matrices import LabelledMatrix
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import Square
from ddrcheck.runtime.errors import InputError

Blocks: TypeAlias = Mapping[Block, Matrix]


class Operator:
    """A linear map on a discrete space. Call it on an element; `a @ b` applies b first."""

    def __init__(
        self, names: Sequence[str], source: DiscreteSpace, target: DiscreteSpace | None
    ) -> None:
        """`names` are applied last to first. Without a `target` its values are polynomials."""
        self._names, self._source, self._target = names, source, target

    def __call__(self, element: Element) -> Any:
        """An element, a SymPy polynomial on the cell, or a list of them over the edges."""
        image = self._action(self._source._member(element)._blocks)
        if self._target is not None:
            return Element(self._target, image, element._weights, element.digits)
        values = [self._rows.value(image, b, element._weights, element.digits) for b in image]
        return values[0] if self._rows.space.bases else values

    def __matmul__(self, first: Operator) -> Operator:
        if not isinstance(first, Operator):
            return NotImplemented
        if first._target != self._source:
            raise InputError(f"{self._name} does not act on what {first._name} gives")
        return Operator([*self._names, *first._names], first._source, self._target)

    def matrix(self) -> LabelledMatrix:
        """Column j holds the coefficients of the image of basis element j."""
        source, rows = self._source._coordinates, self._rows
        entries = rows.coefficients(self._action(_basis(self._source)))
        squares = [1 / square for square in rows.stored_squares], source.stored_squares
        return LabelledMatrix(rows.labels, source.labels, [(fmpq(1), entries)], squares)

    def __repr__(self) -> str:
        return f"<operator {self._name} on {self._source!r}>"

    @property
    def _name(self) -> str:
        return " @ ".join(self._names)

    @property
    def _rows(self) -> Coordinates:
        return Coordinates(self._source._local.target(self._names[0]), self._target is not None)

    def _action(self, blocks: Blocks) -> Blocks:
        local = self._source._local
        for name in reversed(self._names):
            source = local.complex.operator[name].source
            blocks = local.image(name, local.reconstruct(source, blocks))
        return blocks


class Form:
    """A symmetric bilinear form on a discrete space."""

    def __init__(
        self, space: DiscreteSpace, squares: Callable[[Reconstruction], Sequence[Square[Matrix]]]
    ) -> None:
        self._space, self._form = space, squares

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

    def _squares(self, blocks: Blocks) -> Sequence[Square[Matrix]]:
        return self._form(self._space._local.reconstruct(self._space._name, blocks))


def _basis(space: DiscreteSpace) -> Blocks:
    return space._coordinates.stored(Matrix.identity(space.dimension))
