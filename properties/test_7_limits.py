"""What must fail: each statement is sharp, and the printed signs are wrong."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import PlatesComplex, Polygon
from ddrcheck.claims import consistency
from ddrcheck.claims.commutation import commutation_sides
from ddrcheck.plates.local_complex import LocalComplex
from properties.support import degrees, low_degrees, polygons, share, small_polygons


def failures(plates):
    return {verdict.name for verdict in plates.check_all() if not verdict}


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
    sides = commutation_sides(LocalComplex(polygon, k), k + excess)
    differing = {
        pair.block.component for pair in sides if not (pair.found - pair.expected).is_zero()
    }
    assert differing == {"cell_complement"}


@pytest.mark.parametrize(
    ("claim", "excess"),
    [
        (consistency.sym_curl_consistency, 1),
        (consistency.vector_potential_consistency, 1),
        (consistency.tensor_potential_consistency, 0),
    ],
    ids=["full_sym_curl", "vector_potential", "tensor_potential"],
)
@share(0.2)
@given(polygon=small_polygons, k=low_degrees)
def test_consistency_fails_one_degree_higher(claim, excess, polygon, k):
    """Not even the projection of the field is reproduced: there is a defect to show."""
    assert claim(LocalComplex(polygon, k), k + excess).failure.defect not in (None, "0")


@share(0.15)
@given(holes=st.lists(small_polygons, min_size=1, max_size=3), k=low_degrees)
def test_each_hole_adds_three_to_the_cohomology(holes, k):
    loops, right = [], 0
    for hole in holes:
        left, bottom = (min(point[axis] for point in hole.vertices) for axis in (0, 1))
        loops.append([(x - left + right + 1, y - bottom + 1) for x, y in hole.vertices])
        right = max(x for x, _ in loops[-1])
    top = max(y for loop in loops for _, y in loop) + 1
    outer = [(0, 0), (right + 1, 0), (right + 1, top), (0, top)]
    plates = PlatesComplex(Polygon(outer, holes=loops, center=(1, 0)), k)
    assert plates.cohomology == (3 + 3 * len(holes), 3 * len(holes), 0)
    assert failures(plates) == {"kernel", "exactness"}
