"""No claim can shrink in silence: what each compares, and each of its guards, is pinned here."""

from collections import Counter

import pytest
from flint import ctx

from ddrcheck import catalogue
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.complexes import named
from ddrcheck.discrete.families import Family
from ddrcheck.discrete.labels import field_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import LocalSpace
from ddrcheck.verification.claims import definiteness, structure
from tests.complexes.plates.faults import FAULTS
from tests.complexes.support import POLYGON, judged
from tests.planting import planted

PLATES = named("plates")

# At k = 4 on a pentagon, the rows that are compared on so many fields, or on a whole space (None).
# P³(𝕊) and P⁴(ℝ²) have dimension 30, P⁵(ℝ²) 42, P⁵(𝕊) 63 and P⁵ 21.
COVERAGE = {
    "integration_by_parts": {30: 30 + 21},
    "boundary_trace": {30: 5 * 10, None: 5 * (2 + 2 * 4)},
    "sym_curl_consistency": {30: 30},
    "vector_potential_consistency": {30: 30, None: 12 + 30},
    "edge_potential_consistency": {30: 5 * 4, None: 5 * (2 + 2)},
    "tensor_potential_consistency": {30: 30, None: 21 + (3 + 12) + 21},
    "sym_curl_commutation": {42: 52 + (55 - 12), 30: 12},
    "div_div_commutation": {63: 55 + 6},
    "potential_curl": {None: 30},
}


@pytest.mark.parametrize("claim", COVERAGE)
def test_what_each_claim_compares(claim, monkeypatch):
    seen, difference = Counter(), Family.difference

    def recording(family, reason, pairs):
        pairs = list(pairs)
        assert all(pair.found.rows == pair.tests.size for pair in pairs if pair.tests)
        assert all(pair.found.rows % pair.entries == 0 for pair in pairs)
        if pairs:
            seen[getattr(pairs[0].found, "columns", None)] += sum(p.found.rows for p in pairs)
        return difference(family, reason, pairs)

    monkeypatch.setattr(Family, "difference", recording)
    assert judged("plates", claim, 4) and seen == COVERAGE[claim]


@pytest.mark.parametrize(
    ("function", "old", "new", "culprit"),
    [
        ("plates.calculus", "scalars(m + 2)", "scalars(m + 2 + int(repr(m) == '3'))", "what line"),
        ("plates.calculus", "vectors(m - 1)", "vectors(m - 1 - int(repr(m) == '5'))", "what line"),
        ("plates.spaces", "on_edges(k - 4)", "on_edges(k - 3)", "V has"),
        (
            LocalSpace.interpolate,
            "(p, shape.degree)",
            "(p, shape.degree + 1)",
            "edge_vector[0] of I_V",
        ),
    ],
)
def test_each_guard_of_the_dimensions(function, old, new, culprit):
    with planted(function, old, new):
        assert judged("plates", "dimensions", 4).evidence.startswith(culprit)


def test_a_field_of_rt_outside_the_kernel_is_the_witness():
    with planted(*FAULTS["ℂ with a trace"][:3]):
        failure = judged("plates", "kernel", 3).failure
    assert (failure.witness, failure.expected) == ("v = (x - 2, y - 1)", "(0, 0, 0)")


def test_a_term_of_the_stabilisation_has_its_witness():
    with planted(*FAULTS["sign in s"][:3]):
        failure = judged("plates", "stabilisation", 3).failure
    assert (failure.component, failure.witness) == ("edge_shear", "τ = (x - 2, 0, 0)")
    assert judged("plates", "stabilisation", 3, catalogue()["tiny"])


def test_a_center_below_one_keeps_its_sign():
    cell = LocalComplex(PLATES, POLYGON.replace(center=("1/2", "-1/2")), 3).cell
    assert field_text(cell, monomial_basis(2, 1).fields, 4) == "(x - 1/2)*(y + 1/2)"


def test_normalised_operators_do_not_depend_on_the_size():
    large = POLYGON.replace(vertices=[(3 * x, 3 * y) for x, y in POLYGON.vertices], center=(6, 3))
    with ctx.workprec(200):
        ours, theirs = (
            Normalised(LocalComplex(PLATES, polygon, 4)) for polygon in (POLYGON, large)
        )
        for name in PLATES.operator:
            assert ours.matrix(name).to_numpy() == pytest.approx(theirs.matrix(name).to_numpy())


def test_a_failure_names_the_component_the_place_a_witness_and_the_defect():
    with planted(*FAULTS["ℂ transposed"][:3]):
        failure = judged("plates", "sym_curl_commutation", 4).failure
    assert (failure.component, failure.place) == ("vertex_tensor", "vertex 0, at (0, 0)")
    assert (failure.witness, failure.expected) == ("v = (0, x - 2)", "(0, 0, -1)")
    assert (failure.found, failure.defect) == ("(1, 0, 0)", "(1, 0, 1)")


def test_an_integrator_that_returns_zero_does_not_pass():
    with planted(ExactCell._monomial_integrals, "(p[0] * q[1] - p[1] * q[0])", "0"):
        for claim in (
            "sym_curl_consistency",
            "div_div_commutation",
            "potential_curl",
            "stabilisation",
        ):
            assert not judged("plates", claim, 3)


@pytest.mark.parametrize(("name", "k"), [("triangle", 3), ("dart", 4), ("hanging_nodes", 3)])
def test_the_certificate_for_the_stabilisation_agrees_with_its_rank(name, k, monkeypatch):
    certified = judged("plates", "stabilisation", k, catalogue()[name])
    monkeypatch.setattr(definiteness, "_is_certified", lambda *_: False)
    assert certified and certified == judged("plates", "stabilisation", k, catalogue()[name])


def test_an_edge_component_may_not_use_unknowns_from_elsewhere():
    with planted("plates.spaces", "-dot(dt(dt(trace[E])), E.t)", "shear(v.full_sym_curl, E)"):
        assert structure.not_local(LocalComplex(named(), POLYGON, 3), 0).component == "edge_shear"


@pytest.mark.parametrize("wrong", [(0,), (1,), (0, 1)], ids=["x", "y", "both"])
def test_the_default_center_must_be_the_centroid(wrong, monkeypatch):
    polygon = POLYGON.replace(center=None)
    assert judged("plates", "decomposition", 3, polygon)
    moved = tuple((POLYGON.center if i in wrong else polygon.centroid)[i] for i in (0, 1))
    monkeypatch.setitem(vars(polygon), "centroid", moved)
    verdict = judged("plates", "decomposition", 3, polygon)
    assert verdict.status == "fail" and verdict.evidence == "x_T is not the centroid"
