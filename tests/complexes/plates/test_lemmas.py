"""Each condition of a lemma of `prove` can refute it, though the others hold."""

import pytest

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.complexes import named
from ddrcheck.discrete.families import Sides
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.claims import structure
from ddrcheck.verification.proofs import lemmas
from ddrcheck.verification.proofs.formal_cell import SYMBOLS
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from ddrcheck.verification.proofs.symbolic import Symbolic
from tests.complexes.plates.faults import FAULTS
from tests.complexes.support import POLYGON
from tests.planting import planted


def formal(k=3):
    return FormalComplex(named("plates"), k, False)


@pytest.mark.parametrize(
    ("lemma", "edit"),
    [
        (
            "kernel_at_a_vertex",
            ("plates", " + scalars(0).image(lambda q: vector(q * x, q * y))", ""),
        ),
        ("dimension_count", FAULTS["H degree too high"][:3]),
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
    model.images(0).source.sizes[Block("edge_vector", 0)] += 1
    assert isinstance(lemmas.dimension_count(model), Failure)


def test_one_entry_from_another_vertex_is_not_local():
    with planted(
        "plates.spaces",
        "curl_of_gradient(G) for G in v.vertex_gradient",
        "v.full_sym_curl[V] for V in T.vertices",
    ):
        assert (
            structure.not_local(LocalComplex(named(), POLYGON, 3), 0).component == "vertex_tensor"
        )
    with planted(
        "plates.spaces",
        "curl_of_gradient(G) for G in v.vertex_gradient",
        "symmetric(dt(dt(v.boundary_function[E][0])), 0, 0) for E in T.edges for _ in E.ends",
    ):
        failure = structure.not_local(formal(), 0)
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


def row(value):
    return Symbolic([[value * SYMBOLS["d1"] ** 0]], 1)


def test_a_gram_matrix_cancels_only_against_what_is_the_same_on_every_cell():
    cell = formal().cell
    area, field = cell.gram(0, 0), SYMBOLS["cell0"]
    a1, d1 = SYMBOLS["a1"], SYMBOLS["d1"]
    closed = (a1 + d1) ** 2 - a1**2 + SYMBOLS["b1"] ** 2 - (SYMBOLS["b1"] + SYMBOLS["e1"]) ** 2
    assert cell.solution(area, area * (3 * field)).table == [[3 * field]]
    # What telescopes is no part of the right-hand side.
    assert cell.solution(area, area * field + row(closed * field)).table == [[field]]
    assert cell.solution(area, row(closed)).is_zero()
    # The mean of x differs from cell to cell, though on the one sample it is a number.
    assert cell.solution(area, Symbolic([cell.gram(1, 0).table[1]], 1) * field) is None
    # An edge's unknown times the area is a product of two sums.
    assert cell.solution(area, area * SYMBOLS["edge0"]) is None
    assert cell.solution(area, area * SYMBOLS["vertex1"]) is None


def test_spare_unknowns_must_reach_the_values_on_edges_and_vertices():
    assert isinstance(lemmas.derivative_is_onto(FormalComplex(named("rot_rot"), 1, False)), str)
    for old, new, place in (
        ('"vertex_value": v.vertex_rot', '"vertex_value": 0', "any vertex"),
        # The cell's values use this unknown too.
        (
            '"edge_value": v.edge_rot',
            '"edge_value": [dt(each) for each in v.edge_tangential]',
            "any edge",
        ),
    ):
        with planted("rot_rot", old, new):
            assert (
                lemmas.derivative_is_onto(FormalComplex(named("rot_rot"), 1, False)).place == place
            )
