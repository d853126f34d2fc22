"""Both commutations hold for fields that are not polynomials: checked to 30 digits."""

from hypothesis import given
from sympy import Rational, exp, sin, symbols

from ddrcheck import DeRhamComplex, strategies
from properties.support import degrees_of, share

x, y = symbols("x y")


@share(0.05)
@given(polygon=strategies.polygons(4, ["convex", "untangled"]), k=degrees_of("de_rham", 4))
def test_commutation_to_30_digits(polygon, k):
    size = Rational(max(abs(c) for point in polygon.vertices for c in point))
    q, de_rham = exp(x / size) * y + sin((x + 2 * y) / size), DeRhamComplex(polygon, k)
    found = de_rham.gradient(de_rham.Grad.interpolate(q, digits=40)).coefficients
    expected = de_rham.Rot.interpolate([q.diff(x), q.diff(y)], digits=40).coefficients
    assert max(abs(found - expected)) < 1e-30 * max(abs(expected))
    # One degree up, the cell unknown of Grad is the projection on P^k.
    projected = DeRhamComplex(polygon, k + 1).Grad.interpolate(q.diff(x), digits=40)["cell_value"]
    rot = de_rham.rot(de_rham.Rot.interpolate([0, q], digits=40))
    points = [{x: Rational(a), y: Rational(b)} for a, b in polygon.vertices]
    error, scale = (max(abs(f.subs(p)) for p in points) for f in (rot - projected, projected))
    assert error < 1e-30 * scale
