"""Each statement of consistency is sharp, commutation holds at any degree, and holes count."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import DeRhamComplex
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims.identities import commutation, consistency
from properties.support import degrees_of, failures, polygons, share, small_polygons, with_holes

low_degrees = degrees_of("de_rham", 5)


@share(0.3)
@given(polygon=polygons, k=low_degrees, excess=st.integers(3, 6))
def test_the_gradient_commutes_at_any_degree(polygon, k, excess):
    local = LocalComplex(named("de_rham"), polygon, k)
    assert commutation(local, "gradient", k + excess, local.complex.components("Rot", k)) is None


@pytest.mark.parametrize(
    ("operator", "excess"), [("full_gradient", 2), ("scalar_potential", 2), ("vector_potential", 1)]
)
@share(0.2)
@given(polygon=small_polygons, k=low_degrees)
def test_consistency_fails_one_degree_higher(operator, excess, polygon, k):
    assert consistency(LocalComplex(named("de_rham"), polygon, k), operator, k + excess)


@share(0.15)
@given(holes=st.lists(small_polygons, min_size=1, max_size=3), k=low_degrees)
def test_each_hole_adds_one_to_the_cohomology(holes, k):
    de_rham = DeRhamComplex(with_holes(holes), k)
    assert de_rham.cohomology == (1 + len(holes), len(holes), 0)
    assert failures(de_rham) == {"kernel", "exactness"}
