"""A cheap choice of x_T. The claims hold for any, and the centroid has a long denominator."""

from fractions import Fraction
from itertools import count, pairwise

from ddrcheck.geometry.polygon import Polygon, exact_point
from ddrcheck.geometry.predicates import Point
from ddrcheck.runtime.errors import located


def with_short_center(polygon: Polygon) -> Polygon:
    """The polygon with its own x_T, or else with a point inside it that has few digits."""
    return polygon if polygon.center else polygon.replace(center=short_interior_point(polygon))


def writable_center(polygon: Polygon) -> Point:
    """Its x_T, for an output that must state it. A centroid can be too long to be read back."""
    with located("the centroid (give a center instead)"):
        return exact_point(polygon.center or polygon.centroid)


def short_interior_point(polygon: Polygon) -> Point:
    """A dyadic point inside the polygon, off its boundary and its holes."""
    heights = sorted({y for _, y in polygon.points})
    y = _short_between(*max(pairwise(heights), key=lambda p: p[1] - p[0]))
    # No vertex is at height y, so the line enters and leaves the polygon in turn.
    ends = [(polygon.points[i], polygon.points[j]) for i, j in polygon.boundary]
    crossings = sorted(
        a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
        for a, b in ends
        if (a[1] < y) != (b[1] < y)
    )
    widest = max(zip(crossings[::2], crossings[1::2], strict=True), key=lambda p: p[1] - p[0])
    return _short_between(*widest), y


def _short_between(low: Fraction, high: Fraction) -> Fraction:
    middle = (low + high) / 2
    candidates = (Fraction(round(middle * 2**bits), 2**bits) for bits in count())
    return next(candidate for candidate in candidates if low < candidate < high)
