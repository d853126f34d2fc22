"""What must fail: each statement is sharp, and the printed signs are wrong."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import PlatesComplex
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims.identities import commutation, consistency
from properties.support import (
    degrees,
    failures,
    low_degrees,
    polygons,
    share,
    small_polygons,
    with_holes,
)


@share(0.3)
@given(polygon=polygons, k=low_degrees)
def test_the_printed_signs_keep_the_ranks_but_break_the_complex(polygon, k):
    printed = PlatesComplex(polygon, k, as_printed=True)
    assert failures(printed) == {"sym_curl_commutation", "complex", "exactness", "potential_curl"}
    assert printed.cohomology is None
    assert printed.ranks == PlatesComplex(polygon, k).ranks


@share(0.3)
@given(polygon=polygons, k=degrees, excess=st.integers(1, 3))
def test_above_degree_k_commutation_fails_in_the_complement_only(polygon, k, excess):
    local = LocalComplex(named("plates"), polygon, k)
    components = local.complex.components("Sigma", k)
    differing = {name for name in components if commutation(local, "sym_curl", k + excess, [name])}
    assert differing == {"cell_complement"}


@pytest.mark.parametrize(
    ("operator", "excess"), [("full_sym_curl", 1), ("vector_potential", 1), ("tensor_potential", 0)]
)
@share(0.2)
@given(polygon=small_polygons, k=low_degrees)
def test_consistency_fails_one_degree_higher(operator, excess, polygon, k):
    """Not even the projection of the field is reproduced: there is a defect to show."""
    failure = consistency(LocalComplex(named("plates"), polygon, k), operator, k + excess)
    assert failure.defect not in (None, "0")


@share(0.15)
@given(holes=st.lists(small_polygons, min_size=1, max_size=3), k=low_degrees)
def test_each_hole_adds_three_to_the_cohomology(holes, k):
    plates = PlatesComplex(with_holes(holes), k)
    assert plates.cohomology == (3 + 3 * len(holes), 3 * len(holes), 0)
    assert failures(plates) == {"kernel", "exactness"}
