"""Identities for arbitrary smooth fields, through `plates/calculus.py` and `plates/traces.py`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq

from ddrcheck.algebra.edge import Edge
from ddrcheck.algebra.linear import total
from ddrcheck.algebra.polynomial import frobenius_weights
from ddrcheck.claims.verdict import Failure, Verdict
from ddrcheck.plates.calculus import (
    HALF,
    X,
    Y,
    curl_of_gradient,
    div,
    div_div,
    dot,
    grad,
    hess,
    rot,
    sym_curl,
    times,
)
from ddrcheck.plates.traces import normal_normal, shear, twist

_VARIABLES = sympy.symbols("x y")
_DIRECTION = sympy.symbols("d1 d2", real=True)


@dataclass(frozen=True)
class _Smooth:
    """A function of x and y. Once restricted to the edge, its one derivative is ∂ₛ = d · grad."""

    value: Any
    on_edge: bool = False

    def derivative(self, axis: int = 0) -> _Smooth:
        if self.on_edge:
            pairs = zip(_DIRECTION, _VARIABLES, strict=True)
            return _Smooth(sum(d * self.value.diff(variable) for d, variable in pairs), True)
        return _Smooth(self.value.diff(_VARIABLES[axis]))

    def __add__(self, other: _Smooth) -> _Smooth:
        return _Smooth(self.value + other.value, self.on_edge)

    def __sub__(self, other: _Smooth) -> _Smooth:
        return self + -other

    def __neg__(self) -> _Smooth:
        return self * -1

    def __mul__(self, factor: Any) -> _Smooth:
        if isinstance(factor, fmpq):
            factor = sympy.Rational(int(factor.p), int(factor.q))
        return _Smooth(
            self.value * (factor.value if isinstance(factor, _Smooth) else factor), self.on_edge
        )


class _AnyDirection(Edge):
    def restrict(self, field: Any) -> Any:
        return tuple(_Smooth(part.value, on_edge=True) for part in field)


def _arbitrary(*names: str) -> Any:
    return tuple(_Smooth(sympy.Function(name)(*_VARIABLES)) for name in names)


def _inner(first: Sequence[Any], second: Sequence[Any]) -> Any:
    terms = zip(first, second, frobenius_weights(len(first)), strict=True)
    return total(a * b * weight for a, b, weight in terms)


def _divergence(vector: Sequence[Any]) -> Any:
    return vector[0].derivative(X) + vector[1].derivative(Y)


def smooth_identities(as_printed: bool) -> list[Verdict]:
    """Edge identities are written per unit of s, with d = |E| t and m = |E| n."""
    v, tau, (q,) = _arbitrary("v1", "v2"), _arbitrary("t11", "t12", "t22"), _arbitrary("q")
    edge = _AnyDirection(0, (0, 1), (fmpq(0), fmpq(0)), _DIRECTION, 1)

    def along(function: Any) -> Any:
        return edge.restrict([function])[0].derivative()

    curl, slope = sym_curl(v), dot(grad([q]), edge.m)
    factor = edge.per_length_squared if as_printed else -edge.per_length_squared
    moment, force = along(dot(v, edge.m)) * factor, along(along(dot(v, edge.d))) * factor
    circulation = -_inner(v, tau[1:]), _inner(v, tau[:2])
    flux = [
        _inner(row, grad([q])) - w * q for row, w in zip((tau[:2], tau[1:]), div(tau), strict=True)
    ]

    def boundary_term(tensor: Any, moment: Any, force: Any) -> Any:
        return along(twist(edge, tensor) * q) + moment * slope - force * q

    # name: (the statement, what must vanish)
    identities: dict[str, tuple[str, Iterable[Any]]] = {
        "sym_curl_of_gradient": (
            "sym curl v = ℂ grad v",
            [a - b for a, b in zip(curl, curl_of_gradient(grad(v)), strict=True)],
        ),
        "div_div_sym_curl": ("div div sym curl v = 0", div_div(curl)),
        "rot_hess": ("rot hess q = 0", rot(hess([q]))),
        "normal_normal_trace": (
            f"(sym curl v) n·n = {'+' if as_printed else '−'}∂ₜv·n",
            [normal_normal(edge, curl) - moment],
        ),
        "shear_trace": (
            f"the shear of sym curl v is {'+' if as_printed else '−'}∂ₜ²v·t",
            [shear(edge, curl) - force],
        ),
        "sym_curl_by_parts": (
            "sym curl v : τ + v · rot τ = div F, with F·n = v · τt",
            [
                _inner(curl, tau) + _inner(v, rot(tau)) - _divergence(circulation),
                dot(circulation, edge.m) - _inner(v, times(tau, edge.d)),
            ],
        ),
        "div_div_by_parts": (
            "τ : hess q − q div div τ = div F, with F·n = ∂ₜ(q τn·t) + τn·n ∂ₙq − q shear τ",
            [
                _inner(tau, hess([q])) - div_div(tau)[0] * q - _divergence(flux),
                dot(flux, edge.m) - boundary_term(tau, normal_normal(edge, tau), shear(edge, tau)),
            ],
        ),
        "edge_identity": (
            "the edge terms of sym curl v against q sum to ∂ₜ(v · grad q − ½ q div v)",
            [
                _inner(v, times(hess([q]), edge.d))
                - boundary_term(curl, moment, force)
                - along(_inner(v, grad([q])) - q * _divergence(v) * HALF)
            ],
        ),
    }
    return [_verdict(name, *identity) for name, identity in identities.items()]


def _verdict(name: str, statement: str, differences: Iterable[Any]) -> Verdict:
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
