"""A comparison proves a claim only under premises. Each of them, made false, fails the claim."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.complexes import named
from ddrcheck.complexes.plates import polynomial_spaces, products
from ddrcheck.complexes.plates.vector_reconstruction import VectorReconstruction as Vector
from ddrcheck.discrete import squares
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims import definiteness, identities, sequence, structure
from tests.complexes.plates.faults import FAULTS
from tests.complexes.support import POLYGON, judged
from tests.planting import planted

PLATES = named("plates")


def evidence(claim, k=3, **options):
    verdict = judged("plates", claim, k, **options)
    assert verdict.status == "fail"
    return verdict.evidence


@pytest.mark.parametrize(
    ("fault", "needed"),
    [
        ("P_Σ wrong off the interpolates", "tensor_potential_consistency"),
        ("ω_TE ignored in the curl", "integration_by_parts"),
    ],
)
def test_the_stabilisation_falls_with_what_it_rests_on(fault, needed):
    with planted(*FAULTS[fault][:3]):
        assert evidence("stabilisation", 5) == f"it rests on {needed}, which fails"


def test_a_negative_mass_is_no_square():
    with planted(squares.edge_square, "weight_squared, mass,", "weight_squared, mass * -1,"):
        assert evidence("stabilisation") == "a term of s is not a definite square"


def test_a_product_may_hold_copies_of_the_terms():
    copy = "Square(s.place, s.weight_squared, s.mass * 2 - s.mass, s.values)"
    copies = f"*({copy} for s in stabilisation(tau))"
    with planted(products.l2_product, "*stabilisation(tau)", copies):
        assert judged("plates", "stabilisation", 3)


def test_the_certificate_needs_a_potential_that_vanishes_only_with_its_solutions():
    every = LocalComplex(PLATES, POLYGON, 3).every("Sigma")
    first, *others = every.reconstruction.potential.field
    terms = products.stabilisation(every.reconstruction)
    assert definiteness._is_certified(every, (first, *others), terms)
    ((key, factor),) = first.coefficients.blocks.items()
    singular = factor @ Matrix.sparse(factor.columns, factor.columns, [(0, 0, 1)])
    for blocks in ({key: singular}, {key: factor, 0: factor}, {0: factor}):
        part = SimpleNamespace(coefficients=BlockRow(factor.rows, blocks))
        assert not definiteness._is_certified(every, (first, *others, part), terms)


@pytest.mark.parametrize("claim", ["sym_curl_consistency", "div_div_commutation", "potential_curl"])
def test_moments_need_a_regular_gram_matrix(claim, monkeypatch):
    monkeypatch.setattr(ExactCell, "has_regular_gram", lambda *_: False)
    assert evidence(claim).endswith("is singular")


@pytest.mark.parametrize("operator", ["tensor_potential", "full_sym_curl"])
def test_each_side_of_the_potential_lemma_needs_all_its_moments(operator, monkeypatch):
    local, declared = LocalComplex(PLATES, POLYGON, 3), PLATES.operator[operator]
    assert local.homology.is_complex and local.derivatives.blocks

    def lowered(reconstruction):
        return declared.image(reconstruction).projection(polynomial_spaces.tensors(1))

    monkeypatch.setitem(PLATES.operator, operator, replace(declared, image=lowered))
    assert identities.potential_of_derivative(local).reason.endswith("not a basis of P^2")


def test_equal_moments_are_no_equality_above_the_degree_of_the_target():
    failure = identities.consistency(LocalComplex(PLATES, POLYGON, 3), "div_div", 4)
    assert failure.reason.endswith("the field is not in P^1")


def test_wrong_coefficients_fail_though_the_moments_are_right():
    with planted(*FAULTS["no factor 1/2 when solving"][:3]):
        assert evidence("sym_curl_consistency").endswith("in a coefficient")
    with planted(*FAULTS["sign of the cell term in C"][:3]):
        assert evidence("sym_curl_consistency").endswith("is not exact")


def test_a_sequence_that_is_no_complex_fails_even_without_a_witness(monkeypatch):
    monkeypatch.setattr(sequence, "composition", lambda _: None)
    assert evidence("complex", as_printed=True) == "the sequence is not a complex"


def test_the_declared_kernel_must_be_independent():
    with planted(polynomial_spaces.raviart_thomas, ", (2, 2, 1), (5, 2, 1)", ""):
        assert evidence("kernel").endswith("has too low a dimension")


def test_the_images_must_fill_their_targets():
    with planted(*FAULTS["DD a degree too low"][:3]):
        assert evidence("dimensions") == "P has the wrong dimension"
    edit = "[tau.shear for tau in on_edges]", "[tau.normal_normal for tau in on_edges]"
    with planted(Vector.sym_curl, *edit):
        assert evidence("dimensions").startswith("edge_shear[0] of ")


@pytest.mark.parametrize("attribute", ["center", "points"])
def test_both_the_center_and_the_points_must_be_those_given(attribute):
    local = LocalComplex(PLATES, POLYGON, 3)
    setattr(local.cell, attribute, getattr(local.cell, attribute)[::-1])
    assert structure.misplaced(local).reason == "the variables are not x − x_T"
