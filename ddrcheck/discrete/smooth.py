"""SymPy expressions as fields, so that a complex's own calculus and traces apply to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.formulas.expressions import X, Y

_Factor: TypeAlias = "int | fmpq | sympy.Expr"


def _number(factor: _Factor) -> sympy.Expr:
    return sympy.Rational(int(factor.p), int(factor.q)) if isinstance(factor, fmpq) else factor


@dataclass(frozen=True)
class Smooth:
    """A function of x and y. Once restricted to an edge, its one derivative is ∂ₛ = d · grad."""

    value: sympy.Expr
    along: Sequence[_Factor] | None = None

    def derivative(self, axis: int = 0) -> Smooth:
        if self.along is None:
            return Smooth(self.value.diff((X, Y)[axis]))
        d1, d2 = map(_number, self.along)
        return replace(self, value=d1 * self.value.diff(X) + d2 * self.value.diff(Y))

    def __add__(self, other: Smooth) -> Smooth:
        return replace(self, value=self.value + other.value)

    def __sub__(self, other: Smooth) -> Smooth:
        return self + -other

    def __neg__(self) -> Smooth:
        return self * -1

    def __mul__(self, factor: Smooth | _Factor) -> Smooth:
        scale = factor.value if isinstance(factor, Smooth) else _number(factor)
        return replace(self, value=self.value * scale)


class SmoothEdge(ExactEdge):
    """An edge with the direction d, which may be a pair of symbols."""

    def __init__(self, d: tuple[sympy.Expr, sympy.Expr]) -> None:
        super().__init__(0, (0, 1), (fmpq(0), fmpq(0)), d, 1)

    def restrict(self, field: Any) -> Any:
        return tuple(Smooth(part.value, self.d) for part in field)
