"""Telling polygons apart: by kind for summaries, and exactly up to translation."""

from collections.abc import Sequence

from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, on_grid, turn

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
