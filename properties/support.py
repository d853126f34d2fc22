"""The ranges that the active profile draws from, and how a failure is shown."""

from hypothesis import settings
from hypothesis import strategies as st

import ddrcheck
from ddrcheck import strategies
from ddrcheck.complexes import named

THOROUGH = settings.get_current_profile_name().startswith("thorough")
GREATEST_DEGREE, MOST_VERTICES = (10, 20) if THOROUGH else (6, 10)

polygons = strategies.polygons(MOST_VERTICES)
degrees = strategies.degrees(3, GREATEST_DEGREE)

# For statements that go through SymPy or eigenvalues, which cost far more than the claims.
small_polygons = strategies.polygons(6, ["convex", "star_shaped", "untangled", "hanging_nodes"])
low_degrees = strategies.degrees(3, 5 if THOROUGH else 4)


def share(fraction):
    """Settings that draw a part of the profile's number of examples."""
    return settings(max_examples=max(3, round(fraction * settings().max_examples)))


def degree_range(complex, greatest=GREATEST_DEGREE):
    """As many degrees of any complex as plates has from 3 to `greatest`."""
    return range(complex.least_degree, complex.greatest_degree + 1)[: greatest - 2]


def degrees_of(name, greatest=GREATEST_DEGREE):
    return st.sampled_from(degree_range(named(name), greatest))


def failures(complex):
    return {verdict.name for verdict in complex.check_all() if not verdict}


def scaled(polygon, scale):
    return mapped(polygon, lambda point: (scale * point[0], scale * point[1]))


def mapped(polygon, function):
    center = polygon.center and function(polygon.center)
    return polygon.replace(vertices=map(function, polygon.vertices), center=center)


def with_holes(holes):
    """A rectangle with these polygons cut out of it, side by side."""
    loops, right = [], 0
    for hole in holes:
        left, bottom = (min(point[axis] for point in hole.vertices) for axis in (0, 1))
        loops.append([(x - left + right + 1, y - bottom + 1) for x, y in hole.vertices])
        right = max(x for x, _ in loops[-1])
    top = max(y for loop in loops for _, y in loop) + 1
    outer = [(0, 0), (right + 1, 0), (right + 1, top), (0, top)]
    return ddrcheck.Polygon(outer, holes=loops, center=(1, 0))


def signed_squares(number):
    """SymPy leaves large square factors under a root, so terms are matched by their squares."""
    return {term * abs(term) for term in number.as_ordered_terms()}
