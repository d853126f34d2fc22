"""Each statement of consistency is sharp, commutation holds at any degree, and holes count."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import symbols

from ddrcheck import RotRotComplex
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims.identities import commutation, consistency
from properties.support import degrees_of, failures, polygons, share, small_polygons, with_holes

low_degrees = degrees_of("rot_rot", 5)


@share(0.2)
@given(polygon=polygons, k=low_degrees, excess=st.integers(3, 6))
def test_rot_commutes_at_any_degree(polygon, k, excess):
    local = LocalComplex(named("rot_rot"), polygon, k)
    assert commutation(local, "rot", k + excess, local.complex.components("W", k)) is None


@pytest.mark.parametrize("operator", ["rot_trace", "full_curl", "rot_potential"])
@share(0.1)
@given(polygon=small_polygons, k=low_degrees)
def test_consistency_fails_one_degree_higher(operator, polygon, k):
    assert consistency(LocalComplex(named("rot_rot"), polygon, k), operator, k + 2)


@share(0.1)
@given(polygon=small_polygons, k=low_degrees)
def test_the_potential_does_not_see_the_highest_degree_of_the_cell_unknown(polygon, k):
    complex = RotRotComplex(polygon, k)
    matrix = complex.rot_potential.matrix().to_sympy()
    on_cell = [n for n, label in enumerate(complex.W.labels) if label.startswith("cell_value")]
    assert matrix[:, on_cell].to_DM().rank() == k * (k + 1) // 2 < len(on_cell)


@share(0.1)
@given(holes=st.lists(small_polygons, min_size=1, max_size=3), k=low_degrees)
def test_each_hole_adds_one_to_the_cohomology(holes, k):
    complex = RotRotComplex(with_holes(holes), k)
    assert complex.cohomology == (1 + len(holes), len(holes), 0)
    assert failures(complex) == {"kernel", "exactness"}


@share(0.05)
@given(polygon=small_polygons, k=degrees_of("rot_rot", 4))
def test_rot_commutes_on_a_smooth_field_to_30_digits(polygon, k):
    x, y = symbols("x y")
    reach = 4 * max(abs(coordinate) for point in polygon.points for coordinate in point)
    v = [y / (2 + x / reach), 1 / (2 + (x + y) / reach)]
    complex = RotRotComplex(polygon, k)
    found = complex.rot(complex.RotRot.interpolate(v, digits=35))
    expected = complex.W.interpolate(v[1].diff(x) - v[0].diff(y), digits=35)
    assert (found - expected).coefficients.norm() < 1e-30 * expected.coefficients.norm()
