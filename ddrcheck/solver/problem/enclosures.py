"""Bounds of a formula on boxes, by interval arithmetic. They show a peak that no sample has hit.

Rounding is not directed: the bounds only guide a quadrature.
"""

from functools import reduce

import numpy as np
import sympy

from ddrcheck.solver.element.arrays import Floats, Mask

Bounds = tuple[Floats, Floats]

# Each is monotone between the ends of its domain.
_MONOTONE = {
    **{getattr(sympy, name): (getattr(np, name), -np.inf, np.inf) for name in
       ("exp", "sinh", "tanh", "atan", "asinh", "sign")},
    **{getattr(sympy, name): (getattr(np, name), -1, 1) for name in ("asin", "acos", "atanh")},
    sympy.log: (np.log, 0, np.inf),
    sympy.acosh: (np.acosh, 1, np.inf),
}  # fmt: skip


def enclosure(expression: sympy.Expr, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """A lower and an upper bound on each box, given by its corners (box, 2). Either may be ±∞."""
    with np.errstate(all="ignore"):
        box = {"x": (low[:, 0], high[:, 0]), "y": (low[:, 1], high[:, 1])}
        least, greatest = _bounds(expression, box)
    return least + np.zeros(len(low)), greatest + np.zeros(len(low))


def _bounds(expression: sympy.Expr, box: dict[str, Bounds]) -> Bounds:
    if expression.is_Symbol:
        return box[expression.name]
    if not expression.args:
        return (np.array(float(expression)),) * 2
    low, high = _applied(expression.func, [_bounds(each, box) for each in expression.args])
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)


def _applied(function: type, arguments: list[Bounds]) -> Bounds:
    (low, high), lows, highs = arguments[0], *zip(*arguments, strict=True)
    if function in _MONOTONE:
        evaluate, start, end = _MONOTONE[function]
        return _hull(evaluate(np.clip(low, start, end)), evaluate(np.clip(high, start, end)))
    match function:
        case sympy.Add:
            return reduce(np.add, lows), reduce(np.add, highs)
        case sympy.Mul:
            return reduce(_product, arguments)
        case sympy.Pow:
            return _power(*arguments)
        case sympy.Min | sympy.Max:
            choose = np.minimum if function is sympy.Min else np.maximum
            return reduce(choose, lows), reduce(choose, highs)
        case sympy.Abs:
            return _magnitude(low, high)
        case sympy.cosh:
            return _hull(*map(np.cosh, _magnitude(low, high)))
        case sympy.sin | sympy.cos:
            shift = np.pi / 2 * (function is sympy.sin)
            return _cosine(low - shift, high - shift)
        case sympy.tan:
            return _unless(_reaches(low, high, np.pi / 2, np.pi), np.tan(low), np.tan(high))
        case sympy.atan2:
            on_cut = (low <= 0) & (high >= 0) & (lows[1] <= 0)
            least, greatest = _hull(*(np.atan2(y, x) for y in (low, high) for x in arguments[1]))
            return np.where(on_cut, -np.pi, least), np.where(on_cut, np.pi, greatest)
    return np.array(-np.inf), np.array(np.inf)


def _hull(*values: Floats) -> Bounds:
    return reduce(np.fmin, values), reduce(np.fmax, values)


def _unless(unbounded: Mask, low: Floats, high: Floats) -> Bounds:
    return np.where(unbounded, -np.inf, low), np.where(unbounded, np.inf, high)


def _product(first: Bounds, second: Bounds) -> Bounds:
    return _hull(*(np.where((a == 0) | (b == 0), 0, a * b) for a in first for b in second))


def _magnitude(low: Floats, high: Floats) -> Bounds:
    return np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    p = exponent[0]
    if np.ndim(p) or p % 1:
        return _hull(*(np.maximum(a, 0) ** b for a in base for b in exponent))
    if p % 2 == 0:
        return _hull(*(a**p for a in _magnitude(*base)))
    return _unless((p < 0) & (base[0] <= 0) & (base[1] >= 0), *_hull(*(a**p for a in base)))


def _cosine(low: Floats, high: Floats) -> Bounds:
    least, greatest = _hull(np.cos(low), np.cos(high))
    trough, crest = (_reaches(low, high, phase, 2 * np.pi) for phase in (np.pi, 0))
    return np.where(trough, -1, least), np.where(crest, 1, greatest)


def _reaches(low: Floats, high: Floats, phase: float, period: float) -> Mask:
    """Whether phase + n period lies in the interval for some whole n."""
    return np.asarray(np.ceil((low - phase) / period) <= np.floor((high - phase) / period))
