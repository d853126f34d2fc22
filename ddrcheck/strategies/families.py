"""The families of polygons: integer shapes, and maps that keep them simple but make them hard."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from hypothesis import strategies as st

from ddrcheck.geometry.predicates import ExactPoint
from ddrcheck.strategies.integer_shapes import comb, convex, spiral, star_shaped, untangled

Vertices: TypeAlias = Sequence[tuple[Fraction | int, Fraction | int]]


def rotated(loop: Vertices, slope: Fraction) -> Vertices:
    """Turned about the origin by 2 arctan(slope), whose cosine and sine are rational."""
    cos, sin = (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2)
    return [(cos * x - sin * y, sin * x + cos * y) for x, y in loop]


def _any_shape(most: int) -> st.SearchStrategy[Vertices]:
    return st.one_of(convex(most), star_shaped(most), untangled(most))


def _along(a: ExactPoint, b: ExactPoint, share: Fraction) -> tuple[Fraction, Fraction]:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


@st.composite
def _hanging_nodes(draw: st.DrawFn, most: int) -> Vertices:
    loop: list[ExactPoint] = list(draw(_any_shape(most - 1)))  # type: ignore[arg-type]
    for _ in range(draw(st.integers(1, min(4, most - len(loop))))):
        i = draw(st.integers(0, len(loop) - 1))
        loop.insert(i, _along(loop[i - 1], loop[i], Fraction(1, draw(st.integers(2, 4)))))
    return loop


@st.composite
def _sliver(draw: st.DrawFn, most: int) -> Vertices:
    squeeze = 10 ** draw(st.integers(3, 9))
    flat = [(x, Fraction(y, squeeze)) for x, y in draw(_any_shape(most))]
    return rotated(flat, Fraction(draw(st.integers(0, 3)), 2))


@st.composite
def _short_edge(draw: st.DrawFn, most: int) -> Vertices:
    corner, *others = draw(convex(most - 1))
    share = Fraction(1, 10 ** draw(st.integers(4, 12)))
    return [_along(corner, others[0], share), *others, _along(corner, others[-1], share)]


def _scaled(sign: int) -> Callable[[int], st.SearchStrategy[Vertices]]:
    def scale(loop: Vertices, power: int) -> Vertices:
        factor = Fraction(10) ** (sign * power)
        return [(x * factor, y * factor) for x, y in loop]

    return lambda most: st.builds(scale, _any_shape(most), st.integers(6, 20))


@st.composite
def _far(draw: st.DrawFn, most: int) -> Vertices:
    dx, dy = 10 ** draw(st.integers(7, 20)), -(7 ** draw(st.integers(0, 20)))
    return [(x + dx, y + dy) for x, y in draw(_any_shape(most))]


@st.composite
def _doubles(draw: st.DrawFn, most: int) -> Vertices:
    """Rounding moves a vertex by 1e-13 at most; on these grids it is 1e-4 from any other edge."""
    angle = draw(st.integers(1, 628)) / 100
    cos, sin = math.cos(angle) / 10, math.sin(angle) / 10
    loop = draw(_any_shape(most))
    return [(Fraction(cos * x - sin * y + 0.1), Fraction(sin * x + cos * y)) for x, y in loop]


# name: (the fewest vertices it needs, its loops with at most so many). Shrinking goes to the first.
LOOPS: dict[str, tuple[int, Callable[[int], st.SearchStrategy[Vertices]]]] = {
    "convex": (3, convex),
    "star_shaped": (3, star_shaped),
    "untangled": (3, untangled),
    "comb": (8, comb),
    "spiral": (8, spiral),
    "hanging_nodes": (4, _hanging_nodes),
    "sliver": (3, _sliver),
    "short_edge": (4, _short_edge),
    "tiny": (3, _scaled(-1)),
    "huge": (3, _scaled(+1)),
    "far": (3, _far),
    "doubles": (3, _doubles),
}
FAMILIES = tuple(LOOPS)
