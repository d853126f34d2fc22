"""A comparison proves a claim only under premises. Each of them, made false, fails the claim."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from ddrcheck import Polygon
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell, _products
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.define.elements import Evaluation
from ddrcheck.discrete import squares
from ddrcheck.discrete.interface import Product
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims import definiteness, identities, sequence, soundness
from ddrcheck.verification.claims.cells import check_all
from tests.complexes.plates.faults import FAULTS
from tests.complexes.support import POLYGON, gram, judged
from tests.planting import planted

FRAME = Polygon([(0, 0), (4, 0), (0, 4)], holes=[[(1, 1), (2, 1), (1, 2)]], center=(0, 0))
WRONG_INTEGRAL = "an integral over the cell is wrong"


def evidence(claim, k=3, **options):
    verdict = judged("plates", claim, k, **options)
    assert verdict.status == "fail"
    return verdict.evidence


def test_the_stabilisation_falls_with_what_it_rests_on():
    with planted(*FAULTS["P_Σ wrong off the interpolates"][:3]):
        assert (
            evidence("stabilisation", 5) == "it rests on tensor_potential_consistency, which fails"
        )


@pytest.mark.parametrize("name", REGISTRY)
def test_no_product_is_definite_if_every_integral_has_the_wrong_sign(name):
    """With ω_TE reversed too, integration by parts still holds, and yet (u, u) < 0."""
    with (
        planted(ExactCell._monomial_integrals, "fan[b] *", "-fan[b] *"),
        planted(*FAULTS["ω_TE reversed"][:3]),
    ):
        verdicts = check_all(LocalComplex(named(name), POLYGON, named(name).least_degree + 1))
    assert {verdict.evidence for verdict in verdicts} == {WRONG_INTEGRAL}


def test_a_hole_that_is_added_fails(monkeypatch):
    outer, hole = FRAME.boundary[:3], FRAME.boundary[3:]
    added = FRAME.replace()
    monkeypatch.setitem(vars(added), "boundary", (*outer, *((j, i) for i, j in hole)))
    assert judged("plates", "stabilisation", 3, FRAME)
    failure = judged("plates", "stabilisation", 3, added).failure
    assert (failure.reason, failure.found, failure.expected) == (WRONG_INTEGRAL, "17/2", "15/2")


def test_each_entry_of_a_gram_matrix_is_checked():
    with planted(
        _products, "numbers[a + c, b + d]", "numbers[(b + d, a + c) if c == 2 else (a + c, b + d)]"
    ):
        assert evidence("sym_curl_consistency") == WRONG_INTEGRAL


@pytest.mark.parametrize("polygon", [POLYGON, POLYGON.replace(center=("1/3", "-2/7"))])
def test_the_moments_by_greens_formula_are_those_of_sympy(polygon):
    table, expected = soundness.green_moments(polygon, 3).reduced(), gram(polygon, 3)[0]
    found = [float(table[n - b, b]) for n in range(4) for b in range(n + 1)]
    assert found == pytest.approx(expected, rel=1e-13)


def test_a_negative_mass_is_no_square():
    with planted(squares.edge_squares, "p.degree),", "p.degree) * -1,"):
        assert evidence("stabilisation") == "a term of s is not a definite square"


def test_a_product_may_hold_copies_of_the_terms():
    terms = "u.stabilisation(self.stabilisation)"
    copy = "Square(s.place, s.weight_squared, s.mass * 2 - s.mass, s.values)"
    with planted(Product.squares, terms, f"({copy} for s in {terms})"):
        assert judged("plates", "stabilisation", 3)


def test_the_certificate_needs_a_potential_that_vanishes_only_with_its_solutions():
    every = LocalComplex(named(), POLYGON, 3).every("Sigma")
    first, *others = every.reconstruction.on_cell("tensor_potential").field
    terms, cell = every.reconstruction.stabilisation("stabilisation"), every.space.bases
    assert definiteness._is_certified(every, (first, *others), terms, cell)
    assert not definiteness._is_certified(every, (first, *others), terms, ())
    ((key, factor),) = first.coefficients.blocks.items()
    singular = factor @ Matrix.sparse(factor.columns, factor.columns, [(0, 0, 1)])
    for blocks in ({key: singular}, {key: factor, 0: factor}, {0: factor}):
        part = SimpleNamespace(coefficients=BlockRow(factor.rows, blocks))
        assert not definiteness._is_certified(every, (first, *others, part), terms, cell)


def test_the_potential_lemma_is_no_equality_of_projections():
    """C v with a degree more has the same moments against all that the potential can be."""
    tests = "tau = T.tests(tensors(k - 1))", "tau = T.tests(tensors(k))"
    with (
        planted("plates.spaces", *tests),
        planted(
            "plates.spaces",
            "(tensors(k - 1), stands_for=sym_curl",
            "(tensors(k), stands_for=sym_curl",
        ),
    ):
        assert (
            judged("plates", "complex", 3) and evidence("potential_curl") == "P_Σ sym curl v ≠ C v"
        )


def test_equal_moments_are_no_equality_above_the_degree_of_the_target():
    failure = identities.consistency(LocalComplex(named(), POLYGON, 3), "div_div", 4)
    assert failure.reason.endswith("is not exact in a coefficient")


def test_wrong_coefficients_fail_though_the_moments_are_right():
    with planted(*FAULTS["no factor 1/2 when solving"][:3]):
        assert evidence("sym_curl_consistency").endswith("in a coefficient")
    with planted(*FAULTS["sign of the cell term in C"][:3]):
        assert evidence("sym_curl_consistency").endswith("is not exact")


def test_a_sequence_that_is_no_complex_fails_even_without_a_witness(monkeypatch):
    monkeypatch.setattr(sequence, "composition", lambda *_: None)
    assert evidence("complex", as_printed=True) == "the sequence is not a complex"


def test_the_declared_kernel_must_be_independent():
    plates = named()
    twice = replace(plates, kernel=plates.kernel | plates.kernel)
    assert sequence.kernel(LocalComplex(twice, POLYGON, 3)).reason.endswith("too low a dimension")


def test_the_images_must_fill_their_targets():
    with planted("plates.spaces", "(scalars(k - 2), stands_for", "(scalars(k - 3), stands_for"):
        assert evidence("dimensions") == "P has the wrong dimension"
    with planted(
        Evaluation._projected, "for p in parts), shape.degree", "for p in parts), shape.degree + 1"
    ):
        assert evidence("dimensions") == "edge_normal_normal[0] of sym_curl has the wrong dimension"


@pytest.mark.parametrize("attribute", ["center", "points"])
def test_both_the_center_and_the_points_must_be_those_given(attribute):
    local = LocalComplex(named(), POLYGON, 3)
    setattr(local.cell, attribute, getattr(local.cell, attribute)[::-1])
    assert soundness.unsound(local).reason == "the variables are not x − x_T"
