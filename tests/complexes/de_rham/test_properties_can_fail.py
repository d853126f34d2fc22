"""The properties that are not claims each pass on a fixed case, and fail there on a planted fault."""

from fractions import Fraction

import pytest

from ddrcheck.complexes.de_rham import products
from ddrcheck.verification.claims import identities
from properties.de_rham import test_constants, test_invariance, test_limits, test_smooth_fields
from tests.complexes.de_rham.faults import FAULTS
from tests.complexes.plates.test_properties_can_fail import TRIANGLE
from tests.planting import planted

WRONG_WEIGHT = products.vector_stabilisation, "fmpq(1)", "edge.length_squared"
TWO = Fraction(2)

# fmt: off
PLANTED = [
    (test_invariance.test_a_similarity_with_edges_reversed, (TRIANGLE, 1, TWO, TWO, TWO), WRONG_WEIGHT),
    (test_constants.test_scaling_changes_no_constant, (TRIANGLE, 1, TWO), WRONG_WEIGHT),
    (test_limits.test_the_gradient_commutes_at_any_degree, (TRIANGLE, 1, 4), FAULTS["I_Rot's complement stops at k"][:3]),
    (test_limits.test_consistency_fails_one_degree_higher, ("full_gradient", 2, TRIANGLE, 1), (identities.consistency, "if degree is None else degree", "")),
    (test_limits.test_each_hole_adds_one_to_the_cohomology, ([TRIANGLE], 1), FAULTS["ω_TE ignored in C"][:3]),
    (test_smooth_fields.test_commutation_to_30_digits, (TRIANGLE, 0), FAULTS["sign of the boundary term in C"][:3]),
]
# fmt: on


@pytest.mark.parametrize(
    ("test", "arguments", "fault"), PLANTED, ids=[p[0].__name__ for p in PLANTED]
)
def test_the_property_fails_on_its_fault(test, arguments, fault):
    test.hypothesis.inner_test(*arguments)
    with planted(*fault), pytest.raises(AssertionError):
        test.hypothesis.inner_test(*arguments)
