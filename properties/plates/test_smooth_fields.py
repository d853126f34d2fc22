"""`eq:DDT.commutation` holds for fields that are not polynomials: checked to 40 digits."""

from hypothesis import given
from sympy import Matrix, Rational, cos, exp, sin, symbols

from ddrcheck import PlatesComplex, strategies
from properties.support import low_degrees, share

x, y = symbols("x y")


@share(0.05)
@given(polygon=strategies.polygons(5, ["convex", "untangled"]), k=low_degrees)
def test_div_div_commutes_to_40_digits(polygon, k):
    size = Rational(max(abs(c) for point in polygon.vertices for c in point))
    t11, t12, t22 = exp(x / size) * y, sin((x + 2 * y) / size), cos(y / size) * x
    div_div = t11.diff(x, 2) + 2 * t12.diff(x, y) + t22.diff(y, 2)
    plates = PlatesComplex(polygon, k)
    found = plates.div_div(plates.Sigma.interpolate([t11, t12, t22], digits=50))
    # The cell unknown of V is the projection on P^{k−2}, which uses the cell integrals alone.
    expected = plates.V.interpolate([div_div, 0], digits=50)["cell_vector"][0]
    points = [{x: Rational(a), y: Rational(b)} for a, b in polygon.vertices]
    error, scale = (
        max(abs(Matrix([f.subs(p) for p in points]))) for f in (found - expected, expected)
    )
    assert error < 1e-40 * scale
