"""The operators do not depend on how a polygon is described, and move with it.

A similarity x ↦ λRx + b carries v to R v and τ to R τ Rᵀ. The fields have a degree too high to be
reproduced, so that what is compared is the discrete operator itself.
"""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Rational, eye, symbols

from ddrcheck import PlatesComplex, Polygon
from properties.support import low_degrees, mapped, scaled, share, signed_squares, small_polygons

x, y = symbols("x y")
small_numbers = st.builds(Fraction, st.integers(1, 5), st.integers(1, 3))


def assert_same_operators(polygon, image, k, scale=1, rotation=None, shift=(0, 0)):
    __tracebackhide__ = True
    scale, rotation, shift = Rational(scale), rotation or eye(2), Matrix(shift)
    back = dict(zip((x, y), rotation.T * (Matrix([x, y]) - shift) / scale, strict=True))
    v = Matrix([x**k * y, x * y**k - x ** (k + 1)])
    tau = Matrix([[x ** (k - 1) * y, y**k - x], [y**k - x, x**k + y**2]])

    def carried(field):
        field = field.xreplace(back)
        if not field.is_Matrix:
            return field.expand()
        return (rotation * field * rotation.T if field.is_square else rotation * field).expand()

    here, there = PlatesComplex(polygon, k), PlatesComplex(image, k)
    vs = here.V.interpolate(v), there.V.interpolate(carried(v))
    taus = here.Sigma.interpolate(tau), there.Sigma.interpolate(carried(tau))
    curls = here.sym_curl(vs[0]), there.sym_curl(vs[1])
    for name, (ours, theirs), order in (
        ("vector_potential", vs, 0),
        ("full_sym_curl", vs, 1),
        ("tensor_potential", curls, 1),
        ("tensor_potential", taus, 0),
        ("div_div", taus, 2),
    ):
        expected = carried(getattr(here, name)(ours) / scale**order)
        assert getattr(there, name)(theirs) == expected, f"{name} on {polygon} and {image}"
    for name in ("l2_product", "component_product"):
        ours, theirs = getattr(here, name)(taus[0], taus[0]), getattr(there, name)(taus[1], taus[1])
        assert signed_squares(theirs) == signed_squares((scale**2 * ours).expand()), name
    assert there.ranks == here.ranks


@share(0.08)
@given(polygon=small_polygons, k=low_degrees)
def test_reversing_edges(polygon, k):
    edges = [(j, i) if number != 1 else (i, j) for number, (i, j) in enumerate(polygon.edges)]
    assert_same_operators(polygon, polygon.replace(edges=edges), k)


@share(0.08)
@given(
    polygon=small_polygons, k=low_degrees, start=st.integers(1, 2), step=st.sampled_from([1, -1])
)
def test_renumbering(polygon, k, start, step):
    count = len(polygon.vertices)
    order = [(start + step * i) % count for i in range(count)]
    edges = [(order.index(i), order.index(j)) for i, j in reversed(polygon.edges)]
    image = Polygon([polygon.vertices[i] for i in order], edges=edges, center=polygon.center)
    assert_same_operators(polygon, image, k)


@share(0.08)
@given(polygon=small_polygons, k=low_degrees, dx=small_numbers, dy=small_numbers)
def test_translating(polygon, k, dx, dy):
    image = mapped(polygon, lambda point: (point[0] + dx, point[1] - dy))
    assert_same_operators(polygon, image, k, shift=(dx, -dy))


@share(0.08)
@given(polygon=small_polygons, k=low_degrees, scale=small_numbers.map(lambda n: n + 1))
def test_scaling(polygon, k, scale):
    image = scaled(polygon, scale)
    assert_same_operators(polygon, image, k, scale=scale)


@share(0.08)
@given(polygon=small_polygons, k=low_degrees, slope=small_numbers.map(lambda n: n + 1))
def test_rotating(polygon, k, slope):
    cos, sin = (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2)
    image = mapped(polygon, lambda p: (cos * p[0] - sin * p[1], sin * p[0] + cos * p[1]))
    assert_same_operators(polygon, image, k, rotation=Matrix([[cos, -sin], [sin, cos]]))
