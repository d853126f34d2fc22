"""Proposition 10: the interpolator is bounded, whatever the size of the cell."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, diff, symbols

from ddrcheck import PlatesComplex
from ddrcheck.complexes import named
from ddrcheck.verification.constants.local import proved_constants, values_data
from properties.support import scaled, share, small_polygons

x, y = symbols("x y")
scales = st.integers(-6, 6).filter(bool).map(lambda power: Fraction(7) ** power)


def constants(polygon):
    return values_data(proved_constants(named("plates"), polygon, 3, 20))


@share(0.05)
@given(
    polygon=small_polygons, scale=scales, powers=st.lists(st.integers(0, 2), min_size=6, max_size=6)
)
def test_the_interpolator_is_bounded_whatever_h(polygon, scale, powers):
    """By exact integrals. The reported bound has tried the weights ⅓, so √3 times it is above."""
    bound = Rational(constants(polygon)["interpolator_bound"])
    cell = scaled(polygon, scale)
    tau = [x**a * y**b for a, b in zip(powers[:3], powers[3:], strict=True)]
    plates, h2 = PlatesComplex(cell, 3), Rational(cell.diameter_squared)
    interpolate = plates.Sigma.interpolate(tau)
    derivatives = [(), (x,), (y,), (x, x), (x, y), (y, x), (y, y)]
    square = sum(
        weight * h2 ** len(axes) * (diff(part, *axes) if axes else part) ** 2
        for part, weight in zip(tau, (1, 2, 1), strict=True)
        for axes in derivatives
    )
    assert 0 < plates.l2_product(interpolate, interpolate) <= 3 * bound**2 * integral(cell, square)


def integral(polygon, function):
    """By Green's formula."""
    primitive, total = function.as_poly(x, y).integrate(x).as_expr(), 0
    for i, j in polygon.boundary:
        (x0, y0), (x1, y1) = (map(Rational, polygon.points[n]) for n in (i, j))
        along = primitive.xreplace({x: x0 + x * (x1 - x0), y: y0 + x * (y1 - y0)})
        total += along.as_poly(x).integrate().eval(1) * (y1 - y0)
    return total
