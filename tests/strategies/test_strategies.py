"""The strategies draw what they promise. Shapely (GEOS) and SciPy are the independent judges."""

from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from ddrcheck import InputError, Polygon
from ddrcheck.geometry.centers import short_interior_point
from ddrcheck.geometry.shapes import kind
from ddrcheck.strategies import FAMILIES, degrees, polygons

SEEDED = settings(derandomize=True, database=None, max_examples=400)


def normalised(polygon, points):
    (x0, y0), size = polygon.vertices[0], Fraction(float(polygon.diameter_squared) ** 0.5)
    return np.array([((x - x0) / size, (y - y0) / size) for x, y in points], float)


def outline(polygon):
    return shapely.Polygon(normalised(polygon, polygon.vertices))


def is_star_shaped(polygon):
    """Whether some point lies on the inner side of every edge."""
    points = normalised(polygon, polygon.vertices)
    a, b = points[np.array(polygon.boundary).T]
    outward = (b - a) @ [[0, -1], [1, 0]]
    return linprog([0, 0], outward, (outward * a).sum(axis=1), bounds=(None, None)).success


def shortest_edge(polygon):
    points = polygon.vertices
    return min(
        sum((a - b) ** 2 for a, b in zip(points[i], points[j], strict=True))
        for i, j in polygon.edges
    )


PROMISES = {
    "convex": lambda p: outline(p).convex_hull.area == pytest.approx(outline(p).area),
    "star_shaped": is_star_shaped,
    "untangled": lambda p: all(c.denominator == 1 for point in p.vertices for c in point),
    "comb": lambda p: not is_star_shaped(p),
    "spiral": lambda p: not is_star_shaped(p),
    "hanging_nodes": lambda p: "hanging nodes" in kind(p),
    "sliver": lambda p: p.area / p.diameter_squared < 0.02,
    "short_edge": lambda p: shortest_edge(p) / p.diameter_squared < 1e-7,
    "tiny": lambda p: p.diameter_squared < 1e-5,
    "huge": lambda p: p.diameter_squared > 1e12,
    "far": lambda p: p.vertices[0][0] ** 2 / p.diameter_squared > 1e7,
    "doubles": lambda p: (
        all(Fraction(float(c)) == c for point in p.vertices for c in point)
        and max(c.denominator for point in p.vertices for c in point) > 2**30
    ),
}


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_each_family_is_simple_and_keeps_its_promise(family, data):
    polygon = data.draw(polygons(20, [family]))
    assert outline(polygon).is_valid and len(polygon.vertices) <= 20
    assert PROMISES[family](polygon)
    assert outline(polygon).contains(
        shapely.Point(*normalised(polygon, [short_interior_point(polygon)]))
    )


def test_everything_is_drawn_by_default():
    seen = set()

    @SEEDED
    @given(polygons(), degrees())
    def collect(polygon, k):
        center = normalised(polygon, [polygon.center or polygon.centroid])
        seen.update([polygon.name, k, f"{len(polygon.vertices)} vertices"])
        seen.add(("clockwise", not outline(polygon).exterior.is_ccw))
        seen.add(("x_T inside", outline(polygon).contains(shapely.Point(*center))))
        seen.add(("centroid", polygon.center is None))
        seen.add(("reversed edges", "edges" in polygon.as_dict()))

    collect()
    choices = ("clockwise", "x_T inside", "centroid", "reversed edges")
    assert seen >= {*FAMILIES, 3, 4, 5, 6, "3 vertices", "10 vertices"}
    assert seen >= {(choice, answer) for choice in choices for answer in (True, False)}


@pytest.mark.parametrize(("family", "is_star"), [("star_shaped", True), ("untangled", False)])
def test_the_families_that_may_be_convex_are_not_always(family, is_star):
    def is_telling(polygon):
        return is_star_shaped(polygon) == is_star and kind(polygon).startswith("non-convex")

    first = settings(SEEDED, phases=[Phase.generate])
    assert find(polygons(families=[family]), is_telling, settings=first).name == family


def test_polygons_shrink_to_the_unit_triangle():
    assert find(polygons(), lambda _: True, settings=SEEDED) == Polygon([(0, 0), (1, 0), (0, 1)])
    smallest = find(polygons(), lambda polygon: "edges" in polygon.as_dict(), settings=SEEDED)
    assert set(smallest.vertices) == {(0, 0), (1, 0), (0, 1)}


@pytest.mark.parametrize("arguments", [(2,), (10, ["round"]), (5, ["comb"])])
def test_impossible_requests_are_refused(arguments):
    with pytest.raises(InputError):
        polygons(*arguments)
