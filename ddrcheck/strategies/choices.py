"""A polygon with every choice that the complex depends on, and the degree."""

from collections.abc import Iterable
from fractions import Fraction

from hypothesis import strategies as st

from ddrcheck.geometry.centers import short_interior_point
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, sides
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import MAX_DEGREE, checked_integer
from ddrcheck.strategies.families import FAMILIES, LOOPS, Vertices


def degrees(least: int = 3, greatest: int = 6) -> st.SearchStrategy[int]:
    """The degree k. Some complexes start at 0."""
    least = checked_integer("degree k", least, 0, MAX_DEGREE)
    return st.integers(least, checked_integer("degree k", greatest, least, MAX_DEGREE))


def polygons(
    max_vertices: int = 10, families: Iterable[str] = FAMILIES
) -> st.SearchStrategy[Polygon]:
    """Simple polygons, either way round, with any edge directions and any x_T.

    Each is named after its family. A family that needs more vertices than allowed is left out.
    """
    most = checked_integer("max_vertices", max_vertices, 3, 100)
    names = [families] if isinstance(families, str) else list(families)
    for name in names:
        if name not in LOOPS:
            raise InputError(f"no family {quoted(name)}; there are {', '.join(FAMILIES)}")
    if not (possible := [name for name in names if LOOPS[name][0] <= most]):
        raise InputError(f"none of these families has a polygon with {most} vertices or fewer")
    return st.sampled_from(possible).flatmap(lambda name: _decorated(name, LOOPS[name][1](most)))


@st.composite
def directed_sides(draw: st.DrawFn, count: int) -> list[tuple[int, int]]:
    """The sides of a loop, each in either direction."""
    return [(j, i) if draw(st.booleans()) else (i, j) for i, j in sides(range(count))]


@st.composite
def _decorated(draw: st.DrawFn, name: str, loops: st.SearchStrategy[Vertices]) -> Polygon:
    loop = list(draw(loops))
    if draw(st.booleans()):
        loop.reverse()
    polygon = Polygon(loop, edges=draw(directed_sides(len(loop))), name=name)
    return polygon.replace(center=draw(_centers(polygon)))


@st.composite
def _centers(draw: st.DrawFn, polygon: Polygon) -> Point | None:
    """The centroid, a point inside, or a point that may be outside or on the boundary."""
    choice = draw(st.sampled_from(["centroid", "inside", "anywhere"]))
    if choice == "anywhere":
        a, b, c = polygon.vertices[:3]
        u, v = (Fraction(draw(st.integers(-4, 4)), 2) for _ in range(2))
        x, y = (a[i] + u * (b[i] - a[i]) + v * (c[i] - a[i]) for i in (0, 1))
        return x, y
    # The centroid of long coordinates is several times longer, and costs more than it shows.
    if choice == "centroid" and max(c.denominator for c in polygon.centroid) < 2**32:
        return None
    return short_interior_point(polygon)
