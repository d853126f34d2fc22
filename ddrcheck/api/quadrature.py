"""Moments of smooth functions in high precision. Every node lies inside the polygon."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, TypeAlias

import mpmath
from flint import arb

from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.precision import working_precision

Real: TypeAlias = Any
# From a point, relative to x_T, to the components there.
Function: TypeAlias = Callable[[Real, Real], Sequence[Real]]
# A moment, and a bound on the integral of its absolute value.
Estimate: TypeAlias = tuple[Real, Real]

_ORDERS = (12, 18, 27, 40, 60, 90, 135, 200)


def real(number: Any) -> Real:
    """A Fraction or an fmpq, at mpmath's working precision."""
    return mpmath.mpf(int(number.numerator)) / int(number.denominator)


def cell_moments(cell: ExactCell, function: Function, degree: int) -> list[Real]:
    """∫_T fᵢ xᵃyᵇ, with the components running fastest."""
    pieces = [
        _converged(lambda order, t=trapezoid: _on_trapezoid(t, function, degree, order))  # type: ignore[misc]
        for trapezoid in _trapezoids(cell)
    ]
    return [mpmath.fsum(moments) for moments in zip(*pieces, strict=True)]


def edge_moments(edge: ExactEdge, function: Function, degree: int) -> list[Real]:
    """∫₀¹ fᵢ sʲ ds, with the components running fastest."""
    x, y, dx, dy = map(real, (*edge.start, *edge.d))

    def estimate(order: int) -> list[Estimate]:
        nodes, weights = _gauss(order, mpmath.mp.prec)
        values = [function(x + s * dx, y + s * dy) for s in nodes]
        return [e for row in _line_moments(nodes, weights, values, degree) for e in row]

    return _converged(estimate)


def _converged(estimate: Callable[[int], list[Estimate]]) -> list[Real]:
    """The estimate of the first order that agrees with the one before."""
    previous = estimate(_ORDERS[0])
    for order in _ORDERS[1:]:
        current = estimate(order)
        # Components that vanish up to round-off are judged by the size of the others.
        floor = max((size for _, size in current), default=0) * 10**6 * mpmath.eps
        if all(
            abs(new - old) <= floor for (new, _), (old, _) in zip(current, previous, strict=True)
        ):
            return [value for value, _ in current]
        previous = current
    raise InputError(
        f"the integrals do not settle with {_ORDERS[-1]} Gauss points a side: "
        "the field must be smooth on the cell, or ask for fewer digits"
    )


def _trapezoids(cell: ExactCell) -> Iterator[tuple[Real, ...]]:
    """The cell cut at the height of each vertex: (y0, y1, left at both, right at both)."""
    sides = [(cell.points[i], cell.points[j]) for i, j in cell.polygon.boundary]
    for low, high in pairwise(sorted({y for _, y in cell.points})):
        crossings = sorted(
            [a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]) for y in (low, high)]
            for a, b in sides
            if min(a[1], b[1]) <= low < max(a[1], b[1])
        )
        for left, right in zip(crossings[::2], crossings[1::2], strict=True):
            yield tuple(map(real, (low, high, *left, *right)))


def _on_trapezoid(
    trapezoid: Sequence[Real], function: Function, degree: int, order: int
) -> list[Estimate]:
    y0, y1, left0, left1, right0, right1 = trapezoid
    nodes, weights = _gauss(order, mpmath.mp.prec)
    heights, lines = [y0 + t * (y1 - y0) for t in nodes], []
    for t, y, weight in zip(nodes, heights, weights, strict=True):
        left = left0 + t * (left1 - left0)
        width = right0 + t * (right1 - right0) - left
        xs = [left + s * width for s in nodes]
        scaled = [w * weight * width * (y1 - y0) for w in weights]
        lines.append(_line_moments(xs, scaled, [function(x, y) for x in xs], degree))
    return [
        (
            mpmath.fsum(line[a][i][0] * y**b for line, y in zip(lines, heights, strict=True)),
            mpmath.fsum(
                line[a][i][1] * abs(y) ** b for line, y in zip(lines, heights, strict=True)
            ),
        )
        for a, b in exponents(degree)
        for i in range(len(lines[0][0]))
    ]


def _line_moments(
    nodes: Sequence[Real], weights: Sequence[Real], values: Sequence[Sequence[Real]], degree: int
) -> list[list[Estimate]]:
    parts = list(zip(*values, strict=True))
    largest = [max(map(abs, part)) for part in parts]
    rows = []
    for _ in range(degree + 1):
        size = mpmath.fsum(weights, absolute=True)
        rows.append(
            [(mpmath.fdot(weights, p), size * m) for p, m in zip(parts, largest, strict=True)]
        )
        weights = [weight * node for weight, node in zip(weights, nodes, strict=True)]
    return rows


@cache
def _gauss(order: int, bits: int) -> tuple[list[Real], list[Real]]:
    with working_precision(bits + 20):
        rule: list[Any] = [arb.legendre_p_root(order, i, weight=True) for i in range(order)]
    return [(mpmath.mpf(x) + 1) / 2 for x, _ in rule], [mpmath.mpf(w) / 2 for _, w in rule]
