"""Identities for arbitrary smooth fields, through a complex's own calculus and traces."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.discrete.smooth import Smooth, SmoothEdge
from ddrcheck.discrete.verdict import Failure, Verdict
from ddrcheck.formulas.expressions import X, Y


def any_edge() -> SmoothEdge:
    return SmoothEdge(sympy.symbols("d1 d2", real=True))


def arbitrary(*names: str) -> Any:
    return tuple(Smooth(sympy.Function(name)(X, Y)) for name in names)


def inner(first: Sequence[Any], second: Sequence[Any]) -> Any:
    terms = zip(first, second, frobenius_weights(len(first)), strict=True)
    return total(a * b * weight for a, b, weight in terms)


def divergence(vector: Sequence[Any]) -> Any:
    return vector[0].derivative(0) + vector[1].derivative(1)


def vanishing(name: str, statement: str, differences: Iterable[Any]) -> Verdict:
    for difference in differences:
        if (residual := sympy.factor(_as_symbols(difference.value))) != 0:
            return Verdict.of(name, Failure(statement, defect=str(residual)))
    return Verdict.of(name, statement)


def _as_symbols(expression: Any) -> Any:
    """Derivatives of arbitrary functions are independent, so each may be a symbol: v1_xy."""
    names = {f: sympy.Symbol(f.name) for f in expression.atoms(sympy.core.function.AppliedUndef)}
    for term in expression.atoms(sympy.Derivative):
        axes = "".join(sorted(map(str, term.variables)))
        names[term] = sympy.Symbol(f"{term.expr.name}_{axes}")
    return expression.xreplace(names)
