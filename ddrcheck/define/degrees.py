"""Polynomial degrees that depend on the degree k of the complex."""

from __future__ import annotations

from dataclasses import dataclass

from ddrcheck.runtime.errors import quoted
from ddrcheck.runtime.limits import MAX_DEGREE
from ddrcheck.runtime.mistakes import Mistake

# A definition may go well beyond the highest k, but not so far that it never ends.
_HIGHEST = 3 * MAX_DEGREE


@dataclass(frozen=True)
class Degree:
    """The degree slope · k + offset. Write it as `k - 1`."""

    _slope: int
    _offset: int

    def __add__(self, other: Degree | int) -> Degree:
        other = as_degree(other)
        return Degree(self._slope + other._slope, self._offset + other._offset)

    def __sub__(self, other: Degree | int) -> Degree:
        return self + as_degree(other) * -1

    def __mul__(self, factor: int) -> Degree:
        if not isinstance(factor, int):
            raise Mistake("a degree can be multiplied by a whole number only")
        return Degree(self._slope * factor, self._offset * factor)

    __radd__, __rmul__ = __add__, __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Degree):
            raise Mistake("k stands for every degree at once; T.k is the number")
        return (self._slope, self._offset) == (other._slope, other._offset)

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        return hash((self._slope, self._offset))


k = Degree(1, 0)


def as_degree(degree: object) -> Degree:
    if isinstance(degree, Degree):
        return degree
    if isinstance(degree, bool) or not isinstance(degree, int):
        raise Mistake(f"a degree is a whole number or such as k - 1, not {quoted(degree)}")
    return Degree(0, degree)


def evaluated(degree: Degree | int, k: int) -> int:
    """Its value at one k. Every negative degree stands for the space {0}, and becomes −1."""
    degree = as_degree(degree)
    if (value := degree._slope * k + degree._offset) > _HIGHEST:
        raise Mistake(f"the degree {value} is above the limit of {_HIGHEST}")
    return max(value, -1)
