"""The discrete spaces and their elements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import sympy

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.api import fields
from ddrcheck.api.coordinates import Coordinates
from ddrcheck.api.fields import Expression
from ddrcheck.api.smooth import interpolate_smooth
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.formulas.expressions import X, Y
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import checked_integer, checked_precision


class DiscreteSpace:
    """A space of unknowns. Two are equal if they are the same space of equal complexes."""

    def __init__(self, local: LocalComplex, name: str) -> None:
        self._local, self._name = local, name

    @property
    def dimension(self) -> int:
        return self._space.dimension

    @property
    def labels(self) -> tuple[str, ...]:
        """The component and the basis function of each unknown, in order."""
        return self._coordinates.labels

    def interpolate(self, field: object, digits: int = 50) -> Element:
        """The interpolate of a scalar, vector or symmetric tensor field in x and y.

        It is exact for a polynomial. Any other field is integrated to `digits` digits.
        """
        parts = fields.components(field, self._local.complex.space[self._name].entries)
        digits = checked_precision(digits)
        if all(part.is_polynomial(X, Y) for part in parts):
            columns, weights = fields.polynomial_field(self._space.cell, parts)
            return Element(self, self._local.interpolate(self._name, columns), weights)
        return Element(
            self, interpolate_smooth(self._space, self._local.k, parts, digits), [1], digits
        )

    def element(self, coefficients: Iterable[object]) -> Element:
        """The element with these coefficients on the basis that `labels` lists."""
        given = [fields.expression(coefficient) for coefficient in coefficients]
        if len(given) != self.dimension:
            raise InputError(f"expected {self.dimension} coefficients, found {len(given)}")
        columns, weights = fields.separated(list(map(sympy.Mul, given, self._lengths())))
        return Element(self, self._coordinates.stored(columns), weights)

    def __repr__(self) -> str:
        return f"<{self._space.name} of dimension {self.dimension}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DiscreteSpace) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[object, ...]:
        return DiscreteSpace, (self._local, self._name)

    @property
    def _identity(self) -> tuple[object, ...]:
        local = self._local
        return local.complex, local.polygon, local.k, local.as_printed, self._name

    @property
    def _space(self) -> LocalSpace:
        return self._local.spaces[self._name]

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Coordinates(self._space, by_moments=True)

    def _lengths(self) -> list[Expression]:
        return [sympy.sqrt(fields.rational(s)) for s in self._coordinates.stored_squares]

    def _member(self, element: object) -> Element:
        if not isinstance(element, Element):
            raise InputError(
                f"expected an element of {self._space.name}; interpolate a field first"
            )
        if element.space != self:
            theirs = element.space._space.name
            found = "another complex" if theirs == self._space.name else theirs
            raise InputError(f"expected an element of {self._space.name}, found one of {found}")
        return element


class Element:
    """An element of a discrete space. Index it by component: `tau["edge_shear", 0]`.

    `digits` is None if it is exact. Inside, it is rational columns combined by SymPy weights.
    """

    def __init__(
        self,
        space: DiscreteSpace,
        blocks: Mapping[Block, Matrix],
        weights: Sequence[Expression],
        digits: int | None = None,
    ) -> None:
        self.space, self.digits = space, digits
        self._blocks, self._weights = blocks, weights

    def __getitem__(self, key: str | tuple[str, int]) -> Expression:
        """A component: on the cell, on one edge or vertex, or as a list over all of them."""
        name = key if isinstance(key, str) else key[0]
        sizes = self.space._space.sizes
        values = [block for block in sizes if block.component == name]
        if not values:
            names = ", ".join(dict.fromkeys(block.component for block in sizes))
            raise InputError(f"no component {quoted(name)}; there are {names}")
        if not isinstance(key, str):
            return self._value(values[checked_integer(name, key[1], -len(values), len(values) - 1)])
        return self._value(values[0]) if values[0].entity == "cell" else [*map(self._value, values)]

    @property
    def coefficients(self) -> Expression:
        """A SymPy column, in the order of `space.labels`."""
        stored = fields.combined(self.space._coordinates.coefficients(self._blocks), self._weights)
        column = sympy.Matrix([a / b for a, b in zip(stored, self.space._lengths(), strict=True)])
        return column.evalf(self.digits) if self.digits else column.expand()

    def __add__(self, other: Element) -> Element:
        theirs = self.space._member(other)._blocks
        blocks = {key: Matrix.side_by_side([m, theirs[key]]) for key, m in self._blocks.items()}
        weights = [*self._weights, *other._weights]
        return Element(self.space, blocks, weights, fewest_digits(self, other))

    def __mul__(self, factor: object) -> Element:
        scalar = fields.expression(factor)
        if scalar.has(X, Y):
            raise InputError("an element can be multiplied by a constant only")
        return Element(self.space, self._blocks, [w * scalar for w in self._weights], self.digits)

    __rmul__ = __mul__

    def __truediv__(self, divisor: object) -> Element:
        reciprocal: object = 1 / fields.expression(divisor)
        return self * reciprocal

    def __radd__(self, other: object) -> Element:
        # `sum` starts from 0.
        return self if other == 0 else self + self.space._member(other)

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Element) -> Element:
        return self + -self.space._member(other)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element) or other.space != self.space:
            return NotImplemented
        return (self - other).is_zero

    @property
    def is_zero(self) -> bool:
        """Whether every unknown is exactly zero."""
        stored = fields.combined(Matrix.stack(list(self._blocks.values())), self._weights)
        return all(sympy.expand(value) == 0 or value.equals(0) is True for value in stored)

    def __repr__(self) -> str:
        blocks = [block for block, size in self.space._space.sizes.items() if size]
        return "\n".join(f"{block} = {self._value(block)}" for block in blocks)

    def _value(self, block: Block) -> Expression:
        return self.space._coordinates.value(self._blocks, block, self._weights, self.digits)


def fewest_digits(*elements: Element) -> int | None:
    """The precision of something computed from these elements."""
    return min((element.digits for element in elements if element.digits), default=None)
