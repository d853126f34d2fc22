"""The terms of weak equations, and those of stabilisations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from ddrcheck.algebra.matrices.linear import Linear, Products
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.define.factors import Factor, Number, as_factor, common_edge, length_to
from ddrcheck.define.fields import Equation, Field, Role, check_roles, described, is_zero
from ddrcheck.discrete.squares import Square
from ddrcheck.runtime.mistakes import Mistake


class Integral:
    """A sum of integrals of fields against test functions: one number for each test function.

    Inside, its value is `_terms`, times |E| if it keeps an `_edge`.
    """

    # In ∫_T P · w, with P the sought function itself: w. The other side is then P's moments.
    _moments_against: Field | None = None

    def __init__(
        self,
        terms: Callable[[], Products[Linear]],
        role: Role,
        tests: Role,
        edge: ExactEdge | None = None,
    ) -> None:
        self._compute, self._role, self._tests, self._edge = terms, role, tests, edge

    @cached_property
    def _terms(self) -> Products[Linear]:
        return self._compute()

    def __add__(self, other: Integral | int) -> Integral:
        if is_zero(other):
            return self
        other = self._fitting(other)
        check_roles(self._role, other._role)
        self._check_lengths(other)
        return self._with(self._terms + other._terms, self._edge)

    __radd__ = __add__

    def __sub__(self, other: Integral | int) -> Integral:
        return self + (other * -1)

    def __rsub__(self, other: int) -> Integral:
        return -self + other

    def __neg__(self) -> Integral:
        return self * -1

    def __mul__(self, factor: Factor | Number) -> Integral:
        if isinstance(factor, Integral | Field) or (given := as_factor(factor)).axes:
            raise Mistake("an integral times a field, x, y or an integral is not linear")
        power = given.length_power + bool(self._edge)
        edge = common_edge(self._edge, given.edge)
        value = given.rational_part() * length_to(edge, power - power % 2)
        return self._with(self._terms * value, edge if power % 2 else None)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Factor | Number) -> Integral:
        return self * as_factor(divisor) ** -1

    def __eq__(self, other: object) -> Equation:  # type: ignore[override]
        if is_zero(other):
            return Equation(self, self * 0, is_homogeneous=True)
        self._check_lengths(fitting := self._fitting(other))
        return Equation(self, fitting)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return "<an integral>"

    def _with(self, terms: Products[Linear], edge: ExactEdge | None) -> Integral:
        return Integral(lambda: terms, self._role, self._tests, edge)

    def _fitting(self, other: object) -> Integral:
        if not isinstance(other, Integral):
            raise Mistake(f"an integral does not fit {described(other)}")
        if other._tests is not self._tests:
            raise Mistake("the terms have different test functions")
        return other

    def _check_lengths(self, other: Integral) -> None:
        if self._edge is not other._edge:
            length_to(self._edge or other._edge, 1)


class Squares:
    """A weighted sum of squared norms, which is what a stabilisation is."""

    def __init__(self, terms: Sequence[Square[Linear]]) -> None:
        self._terms = terms

    def __add__(self, other: Squares | int) -> Squares:
        if is_zero(other):
            return self
        if not isinstance(other, Squares):
            raise Mistake(f"a sum of squares does not fit {described(other)}")
        return Squares([*self._terms, *other._terms])

    __radd__ = __add__

    def __mul__(self, weight: Factor | Number) -> Squares:
        if isinstance(weight, Squares | Field | Integral) or (given := as_factor(weight)).axes:
            raise Mistake("a square is weighed by numbers, E.length, T.diameter and T.area only")
        # A weight is kept squared, to be rational, and with its sign.
        squared = given**2
        factor = squared.rational_part() * length_to(squared.edge, squared.length_power)
        factor = -factor if given.value <= 0 else factor
        return Squares([replace(s, weight_squared=s.weight_squared * factor) for s in self._terms])

    __rmul__ = __mul__

    def __truediv__(self, divisor: Factor | Number) -> Squares:
        return self * as_factor(divisor) ** -1

    def __neg__(self) -> Squares:
        return self * -1

    def __sub__(self, other: Squares | int) -> Squares:
        return self + other * -1

    def __repr__(self) -> str:
        return "<a sum of squares>"
