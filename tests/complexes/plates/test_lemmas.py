"""Each condition of a lemma of `prove` can refute it, though the others hold."""

import pytest

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.complexes import named
from ddrcheck.complexes.plates import polynomial_spaces
from ddrcheck.complexes.plates.vector_reconstruction import VectorReconstruction as Vector
from ddrcheck.discrete.families import Sides
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.claims import structure
from ddrcheck.verification.proofs import lemmas
from ddrcheck.verification.proofs.formal_cell import SYMBOLS
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from ddrcheck.verification.proofs.symbolic import Symbolic
from tests.complexes.plates.faults import FAULTS
from tests.planting import planted


def formal(k=3):
    return FormalComplex(named("plates"), k, False)


@pytest.mark.parametrize(
    ("lemma", "edit"),
    [
        ("kernel_at_a_vertex", (polynomial_spaces.raviart_thomas, ", (2, 2, 1), (5, 2, 1)", "")),
        ("dimension_count", FAULTS["DD a degree too low"][:3]),
    ],
)
def test_a_fault_that_one_condition_sees(lemma, edit, monkeypatch):
    monkeypatch.setattr(structure, "wrong_heights", lambda *_: None)
    assert isinstance(getattr(lemmas, lemma)(formal(4)), str)
    with planted(*edit):
        assert isinstance(getattr(lemmas, lemma)(formal(4)), Failure)


@pytest.mark.parametrize(
    ("lemma", "step"),
    [
        ("kernel_at_a_vertex", "not_local"),
        ("kernel_along_an_edge", "not_local"),
        ("dimension_count", "wrong_heights"),
    ],
)
def test_a_lemma_heeds_the_structure(lemma, step, monkeypatch):
    monkeypatch.setattr(structure, step, lambda *_: Failure("planted"))
    assert getattr(lemmas, lemma)(formal()) == Failure("planted")


def test_the_two_spaces_must_grow_alike_with_each_side(monkeypatch):
    monkeypatch.setattr(structure, "wrong_heights", lambda *_: None)
    model = formal()
    model.derivatives.source.sizes[Block("edge_vector", 0)] += 1
    assert isinstance(lemmas.dimension_count(model), Failure)


def test_one_entry_from_another_vertex_is_not_local():
    edit = "at_vertices[vertex]", "(*at_vertices[vertex][:2], at_vertices[0][2])"
    with planted(Vector.sym_curl, *edit):
        failure = structure.not_local(formal())
    assert (failure.component, failure.place) == ("vertex_tensor", "any vertex")


def test_surjectivity_needs_the_commutation_at_the_degree_that_it_uses(monkeypatch):
    monkeypatch.setattr(FormalComplex, "probe_degree", 2)
    assert isinstance(lemmas.derivative_is_onto(formal()), Failure)


def test_a_rank_that_depends_on_the_polygon_is_none():
    one = SYMBOLS["d1"] ** 0
    assert lemmas._constant_rank(Symbolic([[one, one * 0], [one * 0, one]], 2)) == 2
    assert lemmas._constant_rank(Symbolic([[one, one * 0], [one * 0, SYMBOLS["d1"]]], 2)) is None


def test_sides_of_different_heights_are_not_equal():
    pair = Sides(Block("cell"), BlockRow(2, {}), BlockRow(3, {}))
    assert isinstance(formal().every("V").difference("they differ", [pair]), Failure)
