"""The operators do not depend on how a polygon is described, and move with it.

The fields have a degree too high to be reproduced, so the discrete operators themselves are seen.
"""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Rational, symbols

from ddrcheck import DeRhamComplex
from properties.support import degrees_of, mapped, share, signed_squares, small_polygons

x, y = symbols("x y")
numbers = st.builds(Fraction, st.integers(1, 5), st.integers(1, 3))


@share(0.2)
@given(
    polygon=small_polygons, k=degrees_of("de_rham", 4), scale=numbers, slope=numbers, shift=numbers
)
def test_a_similarity_with_edges_reversed(polygon, k, scale, slope, shift):
    cos, sin = (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2)
    image = mapped(
        polygon,
        lambda p: (scale * (cos * p[0] - sin * p[1]) + shift, scale * (sin * p[0] + cos * p[1])),
    ).replace(edges=[(j, i) if n != 1 else (i, j) for n, (i, j) in enumerate(polygon.edges)])
    scale, rotation = Rational(scale), Matrix([[cos, -sin], [sin, cos]])
    back = dict(zip((x, y), rotation.T * Matrix([x - shift, y]) / scale, strict=True))

    def carried(field):
        return (rotation * field if field.is_Matrix else field).xreplace(back).expand()

    here, there = DeRhamComplex(polygon, k), DeRhamComplex(image, k)
    q, v = x ** (k + 1) * y - y ** (k + 3), Matrix([x ** (k + 1) * y, x * y**k - x ** (k + 2)])
    qs = here.Grad.interpolate(q), there.Grad.interpolate(carried(q))
    vs = here.Rot.interpolate(v), there.Rot.interpolate(carried(v))
    for name, (ours, theirs), order in (
        ("scalar_potential", qs, 0),
        ("full_gradient", qs, 1),
        ("vector_potential", vs, 0),
        ("rot", vs, 1),
    ):
        assert getattr(there, name)(theirs) == carried(getattr(here, name)(ours) / scale**order), (
            name
        )
    for kind, (ours, theirs) in (("scalar", qs), ("vector", vs)):
        for name in (f"{kind}_product", f"{kind}_component_product"):
            expected = (scale**2 * getattr(here, name)(ours, ours)).expand()
            assert signed_squares(getattr(there, name)(theirs, theirs)) == signed_squares(
                expected
            ), name
