"""The properties that are not claims each pass on a fixed case, and fail there on a planted fault."""

from fractions import Fraction

import pytest

from ddrcheck.verification.claims import identities
from properties.de_rham import test_invariance, test_limits, test_smooth_fields
from properties.rot_rot import test_limits as rot_rot
from tests.complexes.de_rham.faults import FAULTS
from tests.complexes.plates.test_properties_can_fail import TRIANGLE
from tests.complexes.rot_rot.faults import FAULTS as ROT_ROT
from tests.planting import planted

WRONG_WEIGHT = "de_rham", "E.length * E.square(tangential", "E.length**2 * E.square(tangential"
TWO = Fraction(2)

# fmt: off
PLANTED = [
    (test_invariance.test_a_similarity_with_edges_reversed, (TRIANGLE, 1, TWO, TWO, TWO), WRONG_WEIGHT),
    (test_limits.test_the_gradient_commutes_at_any_degree, (TRIANGLE, 1, 4), FAULTS["I_Rot's cell unknowns stop short"][:3]),
    (test_limits.test_consistency_fails_one_degree_higher, ("full_gradient", 2, TRIANGLE, 1), (identities.consistency, "if degree is None else degree", "")),
    (test_limits.test_each_hole_adds_one_to_the_cohomology, ([TRIANGLE], 1), FAULTS["ω_TE ignored in C"][:3]),
    (test_smooth_fields.test_commutation_to_30_digits, (TRIANGLE, 0), FAULTS["sign of the boundary term in C"][:3]),
    (rot_rot.test_rot_commutes_at_any_degree, (TRIANGLE, 1, 4), ROT_ROT["C_V is div v"][:3]),
    (rot_rot.test_consistency_fails_one_degree_higher, ("full_curl", TRIANGLE, 1), (identities.consistency, "if degree is None else degree", "")),
    (rot_rot.test_the_potential_does_not_see_the_highest_degree_of_the_cell_unknown, (TRIANGLE, 1), ("rot_rot", "w) - r.boundary_term", "w) + T.integral(r.cell_value, rot(w)) - r.boundary_term")),
    (rot_rot.test_each_hole_adds_one_to_the_cohomology, ([TRIANGLE], 1), ROT_ROT["rot drops C_V"][:3]),
    (rot_rot.test_rot_commutes_on_a_smooth_field_to_30_digits, (TRIANGLE, 0), FAULTS["sign of the boundary term in C"][:3]),
]
# fmt: on


@pytest.mark.parametrize(
    ("test", "arguments", "fault"), PLANTED, ids=[p[0].__name__ for p in PLANTED]
)
def test_the_property_fails_on_its_fault(test, arguments, fault):
    test.hypothesis.inner_test(*arguments)
    with planted(*fault), pytest.raises(AssertionError):
        test.hypothesis.inner_test(*arguments)
