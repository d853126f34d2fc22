"""Ranks on a mesh come from the matrices: under any fault, the sweep agrees with elimination."""

from contextlib import suppress

import pytest

from ddrcheck import Mesh, load_mesh
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.discrete.homology import Arrow, Homology
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure
from ddrcheck.runtime.mistakes import DefinitionError
from ddrcheck.verification.claims.meshes import check_glued
from ddrcheck.verification.gluing import glued as gluing
from ddrcheck.verification.gluing.glued import eliminated, glue
from tests.complexes.support import faults
from tests.planting import planted

CALCULUS, SPACES = "plates.calculus", "plates.spaces"
# A ring of four cells that touch at vertices, one with a neighbour; and a piece apart.
_CORNERS = [(1, 0), (0, 1), (2, 1), (1, 2), (3, 1), (6, 0)]
_POINTS = [
    (x + a + (y + b) / 4, y + b) for x, y in _CORNERS for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))
]
AWKWARD = Mesh(_POINTS, [range(i, i + 4) for i in range(0, len(_POINTS), 4)])


def failed(mesh, k=4, as_printed=False):
    verdicts = check_glued(named(), mesh, k, glue(named(), mesh, k, as_printed))
    return [verdict.name for verdict in verdicts if not verdict]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "fault"), [(n, f) for n in REGISTRY for f in faults(n).FAULTS])
def test_a_fault_gives_the_ranks_of_elimination(name, fault):
    with planted(*faults(name).FAULTS[fault][:3]), suppress(DefinitionError):
        case = named(name), AWKWARD, named(name).least_degree + 1
        if isinstance(glued := glue(*case), Failure):
            assert not check_glued(*case, glued)
        else:
            assert glued.figures == eliminated(*case)


def test_a_kernel_that_does_not_close_around_a_hole_loses_a_dimension(monkeypatch):
    """Each cell keeps a kernel of constants' size, but going round the ring doubles it."""
    doubled = "* (2 if E._edge.d[1] and V.omega < 0 else 1)"
    with planted(
        "de_rham", "trace[V] == q.vertex_value[V]", f"trace[V] == q.vertex_value[V] {doubled}"
    ):
        de_rham = named("de_rham")
        expected = eliminated(de_rham, AWKWARD, 0)
        monkeypatch.setattr(gluing, "eliminated", None)
        assert glue(de_rham, AWKWARD, 0).figures == expected


@pytest.mark.parametrize(
    ("function", "old", "new"),
    [
        (CALCULUS, "E.omega * (twists", "0 * (twists"),
        (CALCULUS, "E.omega * (twists", "E.omega * E.length * E.t.second * (twists"),
        (SPACES, "-T.integral(v.cell_vector", "0 * T.integral(v.cell_vector"),
    ],
    ids=["no edge reaches P", "only some edges reach P", "a larger kernel"],
)
def test_ranks_that_fall_are_those_of_elimination(function, old, new):
    points = [(x * x + y / 2, y) for x in range(5) for y in (0, 1)]
    mesh = Mesh(points, [(i, i + 2, i + 3, i + 1) for i in range(0, 8, 2)])
    with planted(function, old, new):
        assert glue(named(), mesh, 3).figures == eliminated(named(), mesh, 3)


@pytest.mark.parametrize("name", REGISTRY)
def test_correct_operators_need_no_elimination(name, monkeypatch):
    monkeypatch.setattr(gluing, "eliminated", None)
    complex = named(name)
    for mesh in (AWKWARD, load_mesh("locally-refined:1")):
        figures = glue(complex, mesh, complex.least_degree).figures
        assert figures.cohomology == complex.cohomology(*mesh.betti_numbers)


@pytest.mark.parametrize(
    ("function", "old", "new", "claim"),
    [
        (SPACES, "[-dot(dt(dt(", "[E.omega * dot(dt(dt(", "single_valued"),
        (CALCULUS, "E.omega * (twists", "(twists", "complex"),
        (
            SPACES,
            "== -T.integral(v.cell_vector, row_rot(tau)) + boundary",
            "== 0 * boundary",
            "cohomology",
        ),
        (SPACES, "on_cell(vectors(k - 2))", "on_cell(vectors(k - 1))", "dimensions"),
    ],
    ids=["single_valued", "complex", "cohomology", "dimensions"],
)
def test_each_claim_on_a_mesh_can_fail(function, old, new, claim):
    with planted(function, old, new):
        assert claim in failed(load_mesh("kershaw:1"))


@pytest.mark.parametrize("width", [1, 2])
def test_one_bad_cell_among_good_ones_is_no_complex(width):
    points = [(x, y) for x in (0, 1, 3) for y in (0, 1)]
    mesh = Mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    with planted(CALCULUS, "(twists", f"(abs(E._edge.d[0]) != {width} or 2) * (twists"):
        assert not glue(named(), mesh, 3).figures.is_complex
        assert not eliminated(named(), mesh, 3).is_complex


def test_the_printed_signs_do_not_glue_into_a_complex():
    assert failed(load_mesh("triangular:1"), 3, as_printed=True) == ["complex", "cohomology"]


def test_a_conflict_names_its_place():
    mesh = load_mesh("kershaw:1")
    glued = glue(named(), mesh, 3)
    conflicting = gluing.Glued(glued.figures, (0, Block("edge_shear", 0)), [], [])
    place = check_glued(named(), mesh, 3, conflicting)[1].failure.place
    assert place == "edge at ({}, {}) to ({}, {})".format(*mesh.points[0], *mesh.points[1])


def test_candidates_outside_the_kernel_bound_nothing():
    block, identity = Block("cell"), Matrix.identity(2)
    rows = {block: BlockRow(2, {block: identity})}
    arrows = [Arrow({block: 2}, rows, rows), Arrow({block: 2}, rows, rows)]
    homology = Homology(named(), arrows, {block: BlockRow(2, {0: identity})})
    assert homology.known_kernel == 0 and homology.figures.ranks["sym_curl"] == 2


def test_a_last_space_whose_vertices_cannot_be_reached_is_not_peeled():
    with planted(*faults("rot_rot").FAULTS["rot drops C_V"][:3]):
        figures = glue(named("rot_rot"), mesh := load_mesh("kershaw:1"), 1).figures
    assert figures.cohomology[2] == len(mesh.points)


def test_the_second_operator_must_be_single_valued_too():
    with planted(*faults("rot_rot").FAULTS["r_E from the cell"][:3]):
        case = named("rot_rot"), load_mesh("kershaw:1"), 1
        failure = check_glued(*case, glue(*case))[1].failure
    assert (failure.reason, failure.component) == ("two cells give different rots", "edge_value")
