"""What an unknown or an operator stands for, and all that follows from it.

A quantity such as v · t is tried on polynomials, along one edge in both directions. That shows its
entries, its order, whether |E| must be stored with it, and whether it changes sign with the edge.
"""

import inspect
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from flint import fmpq

from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.define.fields import CELL, Entries, Field, Role, described, shaped
from ddrcheck.define.places import Edge
from ddrcheck.discrete.spaces import Shape
from ddrcheck.runtime.mistakes import Line, Mistake, blamed

Pointwise: TypeAlias = Callable[[Field], Field]
OnEdge: TypeAlias = Pointwise | Callable[[Field, Edge], Field]

_TRIED_DEGREE = 6
_ENDS = (fmpq(2), fmpq(3)), (fmpq(7), fmpq(14))


class Quantity:
    """A function of a field with so many entries, on the cell or `on_edge`."""

    def __init__(self, function: OnEdge, entries: int, on_edge: bool, line: Line) -> None:
        self._line = line
        with blamed(line):
            if not callable(function):
                raise Mistake(f"expected a function of a field, found {described(function)}")
            parameters = inspect.signature(function).parameters.values()
            self._takes_edge = on_edge and sum(p.default is p.empty for p in parameters) > 1
            self._function: Callable[..., Field] = function
            tried = partial(self._value, monomial_basis(_TRIED_DEGREE, entries).fields)
            value = tried(ExactEdge(0, (0, 1), *_ENDS, 1) if on_edge else None)
            self.entries, self.times_length = len(value), bool(value._power % 2)
            self.order = _TRIED_DEGREE - max(part.degree for part in value._parts)
            self.is_odd = on_edge and _is_odd(
                value, tried(ExactEdge(0, (1, 0), _ENDS[1], _ENDS[0], -1))
            )

    def pointwise(self, parts: Entries) -> Entries:
        return self._value(parts, None)._parts

    def along(self, edge: ExactEdge, parts: Entries) -> Entries:
        """What is stored: the quantity, times |E| where that makes it rational."""
        return self._value(parts, edge)._scaled(-self.times_length)

    def on_edges(self, degree: int) -> Shape:
        h_power = 1 + 2 * self.order
        return Shape(self.entries, degree, self.along, h_power, self.times_length, self.is_odd)

    def at_vertices(self) -> Shape:
        return Shape(self.entries, 0, self.pointwise, 2 + 2 * self.order)

    def _value(self, parts: Entries, edge: ExactEdge | None) -> Field:
        field = Field(parts, Role("the unknowns"))
        with blamed(self._line):
            edges = [Edge(edge)] if edge and self._takes_edge else []
            value = shaped(self._function(field, *edges))
            if value._role is not field._role or (not edge and value._site != CELL):
                raise Mistake("a quantity must be made from the field that it is given")
            return value._on(edge)


def _is_odd(forward: Field, backward: Field) -> bool:
    pairs = [
        (interval.value(a, 0), interval.value(b, 1))
        for a, b in zip(forward._parts, backward._scaled(forward._power), strict=True)
    ]
    for sign in (1, -1):
        if all((a - b * sign).is_zero() for a, b in pairs):
            return sign < 0
    raise Mistake("when its edge is reversed, a quantity must keep its value or change its sign")
