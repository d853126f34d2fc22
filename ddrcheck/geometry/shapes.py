"""Telling polygons apart: by kind for summaries, and exactly up to translation or similarity."""

from collections.abc import Sequence
from fractions import Fraction

from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, on_grid, sides, turn

_NAMES = {3: "triangle", 4: "quadrilateral", 5: "pentagon", 6: "hexagon"}


def kind(polygon: Polygon) -> str:
    """Such as "non-convex hexagon" or "pentagon with hanging nodes"."""
    points, following = on_grid(polygon.points)[0], dict(polygon.boundary)
    turns = {turn(points[i], points[j], points[following[j]]) for i, j in polygon.boundary}
    name = _NAMES.get(len(polygon.vertices), f"{len(polygon.vertices)}-gon")
    if polygon.holes:
        return f"{name} with holes"
    return "non-convex " * (-1 in turns) + name + " with hanging nodes" * (0 in turns)


def shape_key(loop: Sequence[Point]) -> str:
    """Equal for two loops exactly when one is a translate of the other, from any first vertex."""
    first = loop.index(min(loop))
    x0, y0 = loop[first]
    return " ".join(f"{x - x0},{y - y0}" for x, y in [*loop[first + 1 :], *loop[:first]])


def similarity_key(loop: Sequence[Point]) -> tuple[Point, ...]:
    """Equal for two counter-clockwise loops exactly when they are similar, or mirror images.

    It lists the ratios of consecutive sides, as complex numbers.
    """
    grid, keys = on_grid(loop)[0], []
    for points in (grid, [(-x, y) for x, y in reversed(grid)]):
        steps = [(q[0] - p[0], q[1] - p[1]) for p, q in sides(points)]
        ratios = [
            (Fraction(a * c + b * d, a * a + b * b), Fraction(a * d - b * c, a * a + b * b))
            for (a, b), (c, d) in sides(steps)
        ]
        keys += [(*ratios[n:], *ratios[:n]) for n in range(len(ratios))]
    return min(keys)
