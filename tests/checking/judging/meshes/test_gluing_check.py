"""Right mesh snapshots, however described, and cells that do not fit together."""

import csv
import json

import jsonschema
import numpy as np
import pytest

from ddrcheck import InputError, Mesh
from ddrcheck.checking.snapshots.models import schema
from ddrcheck.testing import assert_snapshot, compare, reference_snapshot
from tests.checking.snapshots.editing import check, crowd_edge_points, unknowns
from tests.checking.snapshots.mesh_editing import CELLS, POINTS, exported, in_other_bases, turn_edge
from tests.support import DATA, needs_shared

EDGE = "edge from (0.5, 0) to (0.5, 0.375) in cells 0 and 1"


def shared_edge(cell):
    ends = [{tuple(cell["vertices"][i]) for i in edge} for edge in cell["edges"]]
    return ends.index({(0.5, 0), (0.5, 0.375)})


def block_of(cell, space, component, **where):
    where["component"] = component
    return next((b, i) for b, i in unknowns(cell, space) if where.items() <= b.items())


@pytest.mark.parametrize(("complex", "k"), [("plates", 4), ("de_rham", 0), ("de_rham", 2)])
def test_bases_numbers_and_directions_are_free(complex, k):
    snapshot = in_other_bases(exported(k=k, complex=complex), np.random.default_rng(k))
    comparison = compare(snapshot, require="all")
    assert comparison.ok and "not exercised" not in str(comparison)
    assert max(check.error for check in comparison.checks) < 1e-12


def test_an_export_of_a_welded_file(cli, tmp_path):
    text = "OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1e-9 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5\n"
    (mesh := tmp_path / "m.off").write_text(text)
    options = "--complex", "de-rham", "-o", (path := tmp_path / "s.json")
    assert cli("export", mesh, "--weld", "1e-6", *options).status == 0
    jsonschema.validate(json.loads(path.read_text()), schema())
    assert_snapshot(path, require="all")
    assert "no interior edge" not in str(compare(path))
    assert "no digits" in cli("export", "triangular:1", "--digits", "30", *options).err
    assert "coarser mesh" in cli("export", "triangular:5", "-k", "5", "-o", path).err


def test_the_printed_signs_are_seen_on_a_mesh():
    snapshot = reference_snapshot(Mesh(POINTS, CELLS[2:]), 3, as_printed=True)
    comparison = compare(snapshot)
    assert comparison.culprit == "sym_curl" and "arXiv" in str(comparison)
    assert "no interior edge" in check(comparison, "gluing").unexercised[0]


@pytest.mark.parametrize(("complex", "k", "space"), [("plates", 3, "Sigma"), ("de_rham", 1, "Rot")])
@pytest.mark.parametrize(
    ("reverse", "negate", "words"),
    [(False, False, "which way"), (True, False, "not on the sign"), (False, True, "s runs from")],
)
def test_opposite_directions(complex, k, space, reverse, negate, words):
    snapshot = exported(space, k=k, complex=complex)
    turn_edge(cell := snapshot["cells"][1], shared_edge(cell), reverse, negate)
    comparison = compare(snapshot)
    assert comparison.culprit == "gluing"
    assert all(part in str(comparison) for part in ("opposite directions", words, EDGE))
    where = check(comparison, "gluing").as_dict()["places"][0]
    assert (where["cells"], where["points"]) == ([0, 1], [[0.5, 0], [0.5, 0.375]])


def test_unknowns_that_are_not_shared():
    snapshot = exported("div_div", "solution")
    cell = snapshot["cells"][2]
    vertex = cell["vertices"].index([0.5, 0.375])
    cell["unknowns"]["Sigma"][block_of(cell, "Sigma", "vertex_tensor", vertex=vertex)[1][0]] = 90
    comparison = compare(snapshot)
    assert "not shared: cells 0 and 2" in str(comparison)
    assert "at the vertex (0.5, 0.375) in cells 0, 1 and 2" in str(comparison)
    assert check(comparison, "div_div").status == check(comparison, "solution").status == "skipped"
    with pytest.raises(AssertionError, match="the culprit is gluing"):
        assert_snapshot(snapshot)


@pytest.mark.parametrize(("space", "cell"), [("P", 1), ("P", 0), ("Sigma", 2)])
def test_unknowns_that_are_shared_wrongly(space, cell):
    snapshot = exported("div_div")
    snapshot["cells"][cell]["unknowns"][space][1] = 0
    assert f"shared wrongly: unknown 0 of {space}" in str(compare(snapshot))


@pytest.mark.parametrize(
    ("mixing", "words"),
    [
        ([[0, 1], [1, 0]], "in different orders"),
        ([[1, 0], [0, 1 + 1e-7]], "scaled differently"),
        ([[1, 0.3], [0, 1]], "different bases"),
    ],
)
def test_functions_that_differ(mixing, words):
    snapshot = exported("Sigma")
    cell = snapshot["cells"][1]
    block, _ = block_of(cell, "Sigma", "edge_shear", edge=shared_edge(cell))
    block["basis"] = np.array(mixing) @ block["basis"]
    assert words in str(compare(snapshot)) and EDGE in str(compare(snapshot))


def test_bases_are_checked_in_every_cell():
    snapshot = exported("div_div")
    snapshot["cells"][2]["center"] = [0.5, 0.5]
    comparison = compare(snapshot)
    assert comparison.culprit == "bases" and "cells[2].spaces.Sigma[0].basis" in str(comparison)
    snapshot["cells"][1]["spaces"]["P"][0]["basis"][0][0] = None
    assert check(compare(snapshot), "gluing").status == "skipped"


def test_a_pass_says_what_is_not_there():
    text = str(compare(snapshot := exported("Sigma")))
    assert "no operator is given" in text and "no solution is given" in text
    assert compare(snapshot, require="solution").culprit == "solution"
    assert compare(snapshot, require="tensor_potential").culprit == "tensor_potential"
    for cell in snapshot["cells"]:
        cell["spaces"] = {}
    with pytest.raises(InputError, match="nothing to compare"):
        compare(snapshot)


@needs_shared
def test_the_verdicts_on_a_real_code():
    causes = {
        "fault_direction.json": "opposite directions",
        "fault_unshared_vertex.json": "not shared",
        "fault_overwritten.json": "overwritten",
        "fault_boundary_slope.json": "only on the boundary",
    }
    folder = DATA / "mesh_snapshots"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        comparison = compare(folder / row["file"])
        assert comparison.culprit == (row["culprit"] or None), row
        assert causes.get(row["file"], "agrees") in str(comparison)


@pytest.mark.parametrize(
    ("size", "gluing", "others"),
    [(1e-10, "pass", "pass"), (3e-8, "fail", "judged"), (1e-3, "fail", "skipped")],
)
def test_how_closely_cells_must_agree(size, gluing, others):
    snapshot = exported("div_div", "solution")
    cell = snapshot["cells"][1]
    block, _ = block_of(cell, "Sigma", "edge_shear", edge=shared_edge(cell))
    block["basis"] = (1 + size) * np.array(block["basis"])
    comparison = compare(snapshot)
    assert check(comparison, "gluing").status == gluing
    for name in ("div_div", "solution"):
        assert ("not glued" in str(check(comparison, name).notes)) is (others == "skipped")
    assert check(comparison, "sym_curl").notes == ("not in the snapshot",)


def test_a_solution_alone_exercises_the_assembly():
    assert not check(compare(exported("solution")), "gluing").unexercised


def test_points_that_could_cause_a_failure_are_blamed_for_it():
    snapshot = exported("div_div")
    cell = snapshot["cells"][1]
    crowd_edge_points(cell)
    with pytest.raises(InputError, match=r"cells\[1\]: edge_points: badly placed"):
        compare(snapshot)
    cell["unknowns"]["P"][1] = 0
    assert compare(snapshot).culprit == "gluing"
