"""What a field can be multiplied by: numbers, lengths, unit vectors and the coordinates.

No square root is ever taken. A factor keeps its powers of |E| and h_T beside a rational, and the
unit vectors are d / |E| and m / |E|, for the rational d and m of an edge.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Integral
from typing import TypeAlias

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.runtime.errors import quoted
from ddrcheck.runtime.mistakes import Mistake

Number: TypeAlias = int | float | Fraction
ONE = fmpq(1)


@dataclass(frozen=True, eq=False)
class Factor:
    """value · |E|^length_power · h_T^diameter_power, times the coordinates in `axes`."""

    value: fmpq = ONE
    edge: ExactEdge | None = None
    length_power: int = 0
    cell: ExactCell | None = None
    diameter_power: int = 0
    axes: tuple[int, ...] = ()

    def __mul__(self, other: Factor | Number) -> Factor:
        if not isinstance(other, Factor | int | float | Fraction):
            return NotImplemented
        other = as_factor(other)
        return Factor(
            self.value * other.value,
            common_edge(self.edge, other.edge),
            self.length_power + other.length_power,
            self.cell or other.cell,
            self.diameter_power + other.diameter_power,
            self.axes + other.axes,
        )

    __rmul__ = __mul__

    def __pow__(self, power: int) -> Factor:
        if not isinstance(power, int) or (power < 0 and self.axes):
            raise Mistake("a power must be a whole number, and one of x or y cannot be negative")
        return replace(
            self,
            value=self.value**power,
            length_power=self.length_power * power,
            diameter_power=self.diameter_power * power,
            axes=self.axes * power,
        )

    def __truediv__(self, other: Factor | Number) -> Factor:
        return self * as_factor(other) ** -1

    def __rtruediv__(self, other: Number) -> Factor:
        return self**-1 * other

    def __neg__(self) -> Factor:
        return self * -1

    def __add__(self, other: object) -> Factor:
        raise Mistake("lengths and coordinates cannot be added: multiply the field by each in turn")

    __radd__ = __sub__ = __rsub__ = __add__

    def __eq__(self, other: object) -> bool:
        raise Mistake("a definition cannot branch on the geometry")

    def __bool__(self) -> bool:
        return self != 0

    __hash__ = object.__hash__

    def is_like(self, other: Factor) -> bool:
        """Whether both are rational multiples of one power of one edge's length."""
        is_alike = self.edge is other.edge and self.length_power == other.length_power
        return bool(self.edge) and is_alike and not self.axes + other.axes

    def rational_part(self) -> fmpq:
        """All but the power of |E| and the coordinates."""
        if self.diameter_power % 2:
            raise Mistake("an odd power of h_T is irrational, and may only weigh a square")
        if not self.cell or not self.diameter_power:
            return self.value
        return self.value * self.cell.diameter_squared ** (self.diameter_power // 2)


@dataclass(frozen=True)
class Direction:
    """A unit vector of an edge."""

    first: Factor
    second: Factor

    def __iter__(self) -> Iterator[Factor]:
        return iter((self.first, self.second))

    def __neg__(self) -> Direction:
        return self * -1

    def __mul__(self, factor: Factor | Number) -> Direction:
        if not isinstance(factor, Factor | int | float | Fraction):
            return NotImplemented
        return Direction(self.first * factor, self.second * factor)

    __rmul__ = __mul__


x, y = Factor(axes=(0,)), Factor(axes=(1,))


def as_factor(number: object) -> Factor:
    if isinstance(number, Factor):
        return number
    if isinstance(number, Integral):
        return Factor(fmpq(int(number)))
    if isinstance(number, float) and Fraction(number).denominator > 2**20:
        raise Mistake(f"{number} is rounded: divide by a whole number, or use a Fraction")
    if not isinstance(number, float | Fraction):
        raise Mistake(f"cannot multiply by {quoted(number)}")
    return Factor(rational(Fraction(number)))


def common_edge(first: ExactEdge | None, second: ExactEdge | None) -> ExactEdge | None:
    if first and second and first is not second:
        raise Mistake("the two terms are on different edges")
    return first or second


def length_to(edge: ExactEdge | None, power: int) -> fmpq:
    """|E|^power, which must be rational."""
    if not power:
        return ONE
    if power % 2:
        raise Mistake(
            "the terms differ by an odd power of |E|, which is irrational:"
            " a unit vector, a derivative along the edge or a length is missing or too many"
        )
    assert edge
    return (edge.length_squared if power > 0 else edge.per_length_squared) ** (abs(power) // 2)
