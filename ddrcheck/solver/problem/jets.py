"""The values and derivatives of a SymPy expression at many points.

SymPy differentiates each function that occurs, and the chain and product rules are applied to
arrays of Taylor coefficients. The cost is linear in the length of the formula, whereas written-out
fourth derivatives of a nested one take minutes; and no code is generated.
"""

from collections.abc import Callable
from functools import cache, reduce
from math import factorial, prod

import numpy as np
import sympy

from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.solver.element.arrays import Floats

_Values = Floats | float
# (i, j): the coefficient of dxⁱ dyʲ. Those that vanish identically are left out.
Jet = dict[tuple[int, int], _Values]

_VALUE = (0, 0)
_SMOOTH: dict[type, Callable[..., _Values]] = {
    getattr(sympy, name): getattr(np, name)
    for name in (
        *("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log"),
        *("asin", "acos", "atan", "asinh", "acosh", "atanh"),
    )
}
_ROUGH: dict[type, Callable[..., _Values]] = {
    sympy.Abs: np.abs,
    sympy.sign: np.sign,
    sympy.Min: lambda *values: reduce(np.minimum, values),
    sympy.Max: lambda *values: reduce(np.maximum, values),
}


def partial_derivatives(expression: sympy.Expr, points: Floats, order: int) -> Floats:
    """∂ₓ^{order−j} ∂ᵧʲ for j = 0, …, order, at points (…, 2). It may hold NaN."""
    with np.errstate(all="ignore"):
        jet = _Expansion(points[..., 0], points[..., 1], order).of(expression)
        table = np.empty((order + 1, *points.shape[:-1]))
        for j in range(order + 1):
            table[j] = factorial(order - j) * factorial(j) * jet.get((order - j, j), 0.0)
    return table


@cache
def _derivative(function: type, order: int) -> sympy.Expr:
    """Of function(x)."""
    variable = sympy.Symbol("x")
    return _derivative(function, order - 1).diff(variable) if order else function(variable)


class _Expansion:
    def __init__(self, x: _Values, y: _Values, order: int) -> None:
        self.order = order
        self.known: dict[sympy.Expr, Jet] = {}
        self.variables: dict[str, Jet] = {"x": {_VALUE: x}, "y": {_VALUE: y}}
        if order:
            self.variables["x"][1, 0] = self.variables["y"][0, 1] = 1.0

    def of(self, expression: sympy.Expr) -> Jet:
        """A function's derivatives use it, or a partner, again and again; so those are kept."""
        if self.order or expression.func not in _SMOOTH:
            return self.expanded(expression)
        if expression not in self.known:
            self.known[expression] = self.expanded(expression)
        return self.known[expression]

    def expanded(self, expression: sympy.Expr) -> Jet:
        if expression.is_Symbol and expression.name in self.variables:
            return self.variables[expression.name]
        if expression.is_Number or expression.is_NumberSymbol:
            return {_VALUE: np.float64(float(expression))}
        if expression.is_Add or expression.is_Mul:
            return reduce(
                _sum if expression.is_Add else self.product, map(self.of, expression.args)
            )
        function = expression.func
        if function in _SMOOTH:
            return self.applied(function, self.of(expression.args[0]))
        if expression.is_Pow:
            return self.power(*map(self.of, expression.args))
        if function is sympy.atan2:
            return self.angle(*map(self.of, expression.args))
        if function not in _ROUGH:
            name = expression if expression.is_Atom else function
            raise InputError(f"{quoted(str(name))} is not x, y, a real number or a known function")
        arguments = [self.of(argument) for argument in expression.args]
        if any(len(argument) > 1 for argument in arguments):
            raise InputError(f"{function.__name__.lower()} is not differentiable")
        return {_VALUE: _ROUGH[function](*(argument[_VALUE] for argument in arguments))}

    def product(self, first: Jet, second: Jet) -> Jet:
        result: Jet = {}
        for (i, j), a in first.items():
            for (m, n), b in second.items():
                if i + j + m + n <= self.order:
                    key = i + m, j + n
                    result[key] = result[key] + a * b if key in result else a * b
        return result

    def composed(
        self, derivative: Callable[[int], _Values], inner: Jet, degree: float = np.inf
    ) -> Jet:
        """f(inner) = Σ f⁽ⁿ⁾(value) / n! · (inner − value)ⁿ, which ends early for a polynomial."""
        step = {key: coefficient for key, coefficient in inner.items() if key != _VALUE}
        result, power, n = {_VALUE: derivative(0)}, step, 1
        while power and n <= degree:
            result = _sum(result, self.product({_VALUE: derivative(n) / factorial(n)}, power))
            power, n = self.product(power, step), n + 1
        return result

    def applied(self, function: type, inner: Jet) -> Jet:
        value = inner[_VALUE]
        if len(inner) == 1:
            return {_VALUE: _SMOOTH[function](value)}
        at_value = _Expansion(value, np.nan, 0)
        return self.composed(lambda n: at_value.of(_derivative(function, n))[_VALUE], inner)

    def power(self, base: Jet, exponent: Jet) -> Jet:
        if len(exponent) > 1:
            return self.applied(sympy.exp, self.product(exponent, self.applied(sympy.log, base)))
        p, value = exponent[_VALUE], base[_VALUE]
        whole = np.ndim(p) == 0 and p >= 0 and p % 1 == 0
        return self.composed(
            lambda n: prod((p - i for i in range(n)), start=1.0) * value ** (p - n),
            base,
            float(p) if whole else np.inf,
        )

    def angle(self, rise: Jet, run: Jet) -> Jet:
        """atan2, as its value plus the small angle from there."""
        a, b = rise[_VALUE], run[_VALUE]
        sine = _sum(self.product(rise, {_VALUE: b}), self.product(run, {_VALUE: -a}))
        cosine = _sum(self.product(rise, {_VALUE: a}), self.product(run, {_VALUE: b}))
        tangent = self.product(sine, self.power(cosine, {_VALUE: np.float64(-1)}))
        return self.applied(sympy.atan, tangent) | {_VALUE: np.arctan2(a, b)}


def _sum(first: Jet, second: Jet) -> Jet:
    return first | {key: first[key] + b if key in first else b for key, b in second.items()}
