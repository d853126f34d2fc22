"""Each kind of fault between cells, planted in the solver, is caught, shrunk and named."""

from contextlib import ExitStack

import pytest

from ddrcheck.checking.hunting.bench import Bench
from ddrcheck.checking.hunting.programs.runners import FunctionRunner
from ddrcheck.checking.hunting.search import Hunt, Search
from ddrcheck.complexes import named
from ddrcheck.solver import snapshot
from ddrcheck.solver.domain.numbering import CellBatch, batches, shared_count
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.snapshots.meshes import _assembled
from tests.planting import planted

AT_VERTICES = "3 * vertices[..., None] + np.arange(3)"
TURNED = "3 * vertices[..., None] + (np.arange(3) + cells[:, None, None]) % 3"
# Each corner of each cell gets a vertex of its own.
APART = "3 * (np.cumsum([0, *map(len, mesh.cells)])[cells, None] + np.arange(sides))[..., None]"
SUMMED = "    matrix = sparse.coo_array((values, (rows, columns)))\n"
OVERWRITTEN = """    last = dict(zip(zip(rows, columns), values))
    matrix = sparse.coo_array(([*last.values()], np.transpose([*last])))
"""
# The words that name it: the culprit, its triangles, and each edit as (where, right, wrong).
FAULTS = {
    "opposite directions": ("gluing", 2, (CellBatch.directions.fget, "1.0, -1.0", "1.0, 1.0")),
    "shared wrongly": ("gluing", 2, (batches, AT_VERTICES, TURNED)),
    "not shared": (
        "gluing",
        2,
        (batches, "3 * vertices[..., None]", APART),
        (shared_count, "len(mesh.coordinates)", "sum(map(len, mesh.cells))"),
    ),
    "overwritten instead of added": ("l2_product", 2, (_assembled, SUMMED, OVERWRITTEN)),
    "left out of the assembly": (
        "div_div",
        2,
        (_assembled, "c[:, None], m)", "c[:, None], m * (np.arange(len(m)) != 1)[:, None, None])"),
    ),
    "normal slope of u has the wrong sign": (
        "solution",
        1,
        (Problem.boundary_term, "slopes = apply(", "slopes = -apply("),
    ),
    "wrong only on the boundary": (
        "solution",
        1,
        (Problem.boundary_term, "_points(local, cells.corners)", "cells.corners"),
    ),
    "load is multiplied by the constant 1/2": (
        "solution",
        1,
        (Problem.load, "self.material.bending_modulus * ", ""),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named_on_the_fewest_triangles(words):
    culprit, triangles, *edits = FAULTS[words]
    hunt = Hunt(Bench(FunctionRunner(snapshot)))
    with ExitStack() as stack:
        for edit in edits:
            stack.enter_context(planted(*edit))
        hunt.search(Search(named(), [3], seed=0, meshes=True))
    found = hunt.counterexample
    assert found.culprit == culprit and words in found.message, found.message
    assert list(map(len, found.case.cells)) == [3] * triangles
