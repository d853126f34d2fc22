"""What verdicts say. The witnesses on the unit triangle can be checked by hand."""

import pytest
from flint import fmpq

from ddrcheck import Polygon
from ddrcheck.complexes import named
from ddrcheck.discrete.labels import values_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims.cells import check_all
from ddrcheck.verification.claims.identities import consistency
from ddrcheck.verification.claims.listing import claims_of
from tests.complexes.plates.faults import FAULTS
from tests.complexes.support import POLYGON, judged
from tests.planting import planted

PLATES = named("plates")
CLAIMS = claims_of(PLATES)
TRIANGLE = Polygon([(0, 0), (1, 0), (0, 1)], center=(0, 0))
FRAME = Polygon([(0, 0), (4, 0), (0, 4)], holes=[[(1, 1), (2, 1), (1, 2)]], center=(0, 0))


def test_the_evidence_states_what_was_covered():
    assert [verdict.evidence for verdict in check_all(LocalComplex(PLATES, POLYGON, 4))] == [
        "dim V = 52, dim Sigma = 55, dim P = 6; H^m and H^{c,m} have the dimensions of `eq:dim.Holy.cHoly`",
        "P^m(T; 𝕊) = H^m ⊕ H^{c,m}, for m = k − 4 and k − 1",
        "rot maps H^{c,m+1} onto P^m(T; ℝ²), one to one, for m = k − 2 and k",
        "`eq:ibp.VT` holds on P^k × P^{k−1}, and `eq:ibp.SigmaT` on P^{k−1} × P^{k+1}",
        "exact on the 30 fields of a basis of P^4; v_∂ meets its conditions on all of V, so it is continuous",
        "exact on the 30 fields of a basis of P^4",
        "exact on the 30 fields of a basis of P^4; it projects back on all of V; it meets its equation on all of V",
        "exact on the 30 fields of a basis of P^3; it meets its conditions on all of Σ",
        "exact on the 30 fields of a basis of P^3; it projects back on all of Sigma; it meets its equation on all of Σ",
        "equal on a basis of P^4, and of P^5 outside cell_complement",
        "equal on the 63 fields of a basis of P^5",
        "zero on the 52 elements of a basis of V",
        "it contains I_V RT¹, and rank sym curl = 49 = dim V − 3",
        "rank div div = 6 = dim P",
        "it is a complex, and rank sym curl = 49 = dim ker div div",
        "equal on the 52 elements of a basis of V",
        "ker s = I_Σ P^3, of dimension 30; the product is positive definite",
    ]


def test_the_witness_against_the_printed_complex():
    # G11 = 1 at the origin. The printed D_E is ∂ₜ²v·t, whose integral along edge 0 is −1.
    assert str(
        CLAIMS["complex"](LocalComplex(PLATES, TRIANGLE, 3, as_printed=True))
    ).splitlines() == [
        "complex: fail: DD sym curl v ≠ 0",
        "  component  cell_scalar",
        "  place      the cell, integrated against 1",
        "  witness    the element of V whose only nonzero unknown is: vertex_gradient[0] = (1, 0, 0, 0)",
        "  found      2",
        "  expected   0",
        "  defect     2",
    ]


def test_a_hole_has_witnesses_in_both_kernels():
    local = LocalComplex(PLATES, FRAME, 3)
    kernel, exactness = (CLAIMS[name](local).failure for name in ("kernel", "exactness"))
    assert "the cell has a hole" in kernel.reason
    assert (kernel.found, kernel.defect, exactness.defect) == ("dimension 6", "3", "3")
    # A translation of the outer boundary alone, and moments that balance across the hole.
    assert kernel.witness.startswith("cell_vector has moments 8, 0, ")
    assert kernel.witness.endswith(
        "vertex_vector[1] = (1, 0); vertex_vector[2] = (1, 0); zero elsewhere"
    )
    assert (
        exactness.witness
        == "edge_normal_normal[0] = 1/4; edge_normal_normal[3] = 1; zero elsewhere"
    )
    large = CLAIMS["kernel"](LocalComplex(PLATES, FRAME, 12)).failure
    assert (large.witness, large.defect) == (None, "3")


def test_a_div_div_that_is_not_onto_has_a_witness():
    with (
        planted(*FAULTS["DD without its cell term"][:3]),
        planted("plates.calculus", "E.omega * (twists", "0 * (twists"),
    ):
        failure = judged("plates", "surjectivity", 3, TRIANGLE).failure
    assert (failure.witness, failure.found) == ("the image is orthogonal to 1", "rank 0")


@pytest.mark.parametrize(
    ("operator", "degree", "witness"),
    [
        ("full_sym_curl", 4, "v = (x**4, 0)"),
        ("vector_potential", 4, "v = (x**4, 0)"),
        ("tensor_potential", 3, "τ = (x**3, 0, 0)"),
    ],
)
def test_one_degree_more_fails_on_the_first_field_of_that_degree(operator, degree, witness):
    local = LocalComplex(PLATES, TRIANGLE, 3)
    assert consistency(local, operator, degree - 1) is None
    assert consistency(local, operator, degree).witness == witness


@pytest.mark.parametrize(
    ("values", "entries", "text"),
    [
        ([0], 1, "0"),
        ([-1, 0, 3], 1, "-1 + 3*s**2"),
        ([0, 1, 1, -1], 2, "(s, 1 - s)"),
        ([0, -1], 1, "-s"),
        ([0, 2], 1, "2*s"),
    ],
)
def test_polynomials_as_text(values, entries, text):
    assert values_text(list(map(fmpq, values)), entries) == text
