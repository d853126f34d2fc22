"""Gaps between cells that are too thin to be meant.

A hanging node that is rounded off its neighbour's edge leaves a valid mesh with a very thin hole.
The thresholds here only refuse a mesh, or mend it on request: no verdict depends on them.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ddrcheck.geometry.mesh.vertices import MeshPoints
from ddrcheck.geometry.predicates import GridPoint, on_grid

# Width over length. Up to the first, a gap is a slit; up to the second, it is one if rounding the
# last decimal place of its vertices explains it.
THIN_SLIT = Fraction(1, 1000)
WIDEST_SLIT = Fraction(1, 50)


class Slit(NamedTuple):
    """`vertex` lies along the other edge, or beside its end `twin`. Cells overlap if not open."""

    vertex: int
    twin: int | None
    is_open: bool
    width: float


def slit_between(points: MeshPoints, edge: tuple[int, int], other: tuple[int, int]) -> Slit | None:
    """The slit, if two boundary edges face each other closely over some length."""
    vertices = (*edge, *other)
    grid, scale = on_grid([points.exact(vertex) for vertex in vertices])
    (x, y), (dx, dy) = grid[0], (grid[1][0] - grid[0][0], grid[1][1] - grid[0][1])
    # Distances along the edge and to its right, all times its length.
    along = [(p[0] - x) * dx + (p[1] - y) * dy for p in grid]
    across = [(p[0] - x) * dy - (p[1] - y) * dx for p in grid]
    first, last = max(0, along[3]), min(along[1], along[2])
    if first >= last:
        return None
    slope = Fraction(across[2] - across[3], along[2] - along[3])
    gaps = [across[3] + slope * (position - along[3]) for position in (first, last)]
    width, length = max(map(abs, gaps)), last - first
    if width > WIDEST_SLIT * length:
        return None
    if width > THIN_SLIT * length:
        rounding = _last_place(points, vertices) * scale
        if width**2 > 2 * rounding**2 * along[1]:
            return None
    is_open, gap = max(gaps) > 0, math.sqrt(width**2 / (along[1] * scale**2))
    near = 2 * max(width, length / Fraction(10**6))
    for here, there, inner in ((0, 3, along[3] > 0), (1, 2, along[2] < along[1])):
        if abs(along[here] - along[there]) > near:
            return Slit(vertices[there if inner else here], None, is_open, gap)
    here, there = (0, 3) if vertices[0] != vertices[3] else (1, 2)
    return Slit(vertices[here], vertices[there], is_open, gap)


def is_between(point: GridPoint, start: GridPoint, end: GridPoint) -> bool:
    """Whether a point lies beside a segment, and is no twin of either end."""
    (dx, dy), (x, y) = ((p[0] - start[0], p[1] - start[1]) for p in (end, point))
    along, across, whole = x * dx + y * dy, abs(x * dy - y * dx), dx**2 + dy**2
    return min(along, whole - along) > max(2 * across, whole // 500_000)


def _last_place(points: MeshPoints, vertices: tuple[int, ...]) -> Fraction:
    """The unit of the last decimal that the points use; whole numbers are taken as exact."""
    values = points.doubles[list(vertices)].ravel().tolist()
    exponent = min(int(Decimal(repr(value)).normalize().as_tuple().exponent) for value in values)
    return Fraction(10) ** exponent if exponent < 0 else Fraction(0)
