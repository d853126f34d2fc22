"""Each mistake of an assembly is caught, placed and named."""

import re
from functools import cache
from itertools import permutations
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import sparse

from ddrcheck import Mesh, Polygon
from ddrcheck.checking.judging.products.pivots import is_definite
from ddrcheck.checking.snapshots.meshes.cell_references import references
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.checking.snapshots.storage import write_snapshot
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.complexes import named
from ddrcheck.testing import compare
from tests.checking.snapshots.editing import check
from tests.checking.snapshots.mesh_editing import (
    THREE,
    dense,
    exported,
    in_other_bases,
    numbers,
    put,
    size,
)

PLATES, DE_RHAM = ("plates", 3, "l2_product"), ("de_rham", 1, "vector_product")
both = pytest.mark.parametrize("case", [PLATES, DE_RHAM], ids=lambda case: case[0])


def snapshot_of(case, mesh=THREE):
    return exported(case[2], complex=case[0], k=case[1], mesh=mesh)


@cache
def shares(case, mesh=THREE):
    """[cell, term]: global matrices, on the unknowns of an export."""
    complex, k, name = named(case[0]), *case[1:]
    snapshot, space = snapshot_of(case, mesh), complex.product[name].space
    polygons = [
        Polygon(c["vertices"], edges=c["edges"], center=c["center"]) for c in snapshot["cells"]
    ]
    frame = GlobalFrame(complex, k, Sites(polygons))
    weighting, found = Weighting.read(complex, name, {}), []
    for number in frame.cells:
        with references([frame.placed(number)]) as (cell,):
            terms = [term.to_numpy() for term in weighting.terms(cell.own).values()]
        spread = np.eye(size(snapshot, space))[numbers(snapshot, space, number)]
        spread *= frame.factors[space][number][:, None]
        found.append([spread.T @ term @ spread for term in terms])
    return np.array(found)


def with_factors(case, cells=1, terms=1, mesh=THREE, **keys):
    shape = shares(case, mesh).shape[:2]
    factors = np.broadcast_to(cells, shape[:1])[:, None] * np.broadcast_to(terms, shape[1:])
    matrix = np.tensordot(factors, shares(case, mesh), 2)
    return put(snapshot_of(case, mesh), case[2], matrix, **keys)


def stabilised(case, weight, **keys):
    return with_factors(case, terms=[1] + [weight] * (shares(case).shape[1] - 1), **keys)


def failure(snapshot, name):
    comparison = compare(snapshot)
    assert comparison.culprit == name
    return str(comparison)


@both
def test_entries_overwritten(case):
    matrix = np.zeros(shares(case).shape[2:])
    for share in shares(case).sum(axis=1):
        own = np.ix_(*[np.flatnonzero(share.any(axis=0))] * 2)
        matrix[own] = share[own]
    snapshot = in_other_bases(put(snapshot_of(case), case[2], matrix), np.random.default_rng(0))
    text = failure(snapshot, case[2])
    assert "overwritten instead of added" in text and re.search(r"in cells \d(, \d)? and \d", text)


@both
@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([1, 0, 1], "left out of the assembly: cell 1"),
        ([1, 1, 2], "the share of cell 2 is multiplied by the constant 2"),
        (-1, "the whole operator has the wrong sign"),
    ],
)
def test_factors_on_cells(case, cells, words):
    assert words in failure(with_factors(case, cells), case[2])


@pytest.mark.parametrize(
    ("complex", "k", "name", "target"),
    [("plates", 3, "div_div", "P"), ("plates", 3, "sym_curl", "Sigma"), ("de_rham", 1, "rot", "P")],
)
def test_a_cell_left_out_of_an_operator(complex, k, name, target):
    snapshot = exported(name, complex=complex, k=k)
    matrix = dense(snapshot, name)
    rows = [set(numbers(snapshot, target, cell)) for cell in range(3)]
    matrix[list(rows[2] - rows[0] - rows[1])] = 0
    assert "left out of the assembly: cell 2" in failure(put(snapshot, name, matrix), name)


def test_glued_rows_that_are_added():
    snapshot = exported("gradient", complex="de_rham", k=1)
    counts = np.bincount(np.concatenate([numbers(snapshot, "Rot", cell) for cell in range(3)]))
    put(snapshot, "gradient", counts[:, None] * dense(snapshot, "gradient"))
    assert "list each from one cell only" in failure(snapshot, "gradient")


def test_an_edge_assembled_from_its_other_end():
    snapshot = exported("div_div")
    matrix = dense(snapshot, "div_div")
    shear = numbers(snapshot, "Sigma", 1, component="edge_shear", edge=4)
    matrix[numbers(snapshot, "P", 1), shear[0]] *= -1
    text = failure(put(snapshot, "div_div", matrix), "div_div")
    assert "opposite directions: cell 1 is assembled as if the edge from (0.5, 0) to" in text


@both
def test_boundary_conditions_left_in_the_matrix(case):
    snapshot = snapshot_of(case)
    matrix, space = dense(snapshot, case[2]), named(case[0]).product[case[2]].space
    fixed = numbers(snapshot, space, 0, edge=0)
    matrix[fixed] = np.eye(len(matrix))[fixed]
    text = failure(put(snapshot, case[2], matrix), case[2])
    assert "only on the boundary" in text and "edge from (0, 0) to (0.5, 0) in cell 0" in text


def test_entries_that_belong_to_no_cell_or_are_not_finite():
    snapshot = exported("div_div")
    entries = snapshot["operators"]["div_div"]["entries"]
    entries.append([8, 0, 1e-5])
    assert "no cell has together" in failure(snapshot, "div_div")
    entries.append([8, 0, -1e-5])
    assert compare(snapshot).ok
    for value in (None, "nan", 1e308):
        entries[-1][2] = value
        assert re.search("not finite|too large", failure(snapshot, "div_div"))


def test_a_small_cell_among_many_is_not_averaged_away():
    steps = [0, *(2.0**-n for n in range(12, -1, -2))]
    points = [(x, y) for s in steps[1:] for x, y in ((s, 0), (s, s), (0, s))] + [(0, 0)]
    rings = [(i, i + 3, i + 4, i + 5, i + 2, i + 1) for i in range(0, len(points) - 4, 3)]
    mesh = Mesh(points, [(len(points) - 1, 0, 1, 2), *rings])
    case = "de_rham", 1, "scalar_product"
    assert compare(with_factors(case, mesh=mesh)).ok
    faint = [1 + 1e-7] + [1] * len(rings)
    assert "the share of cell 0 is" in failure(with_factors(case, faint, mesh=mesh), case[2])


@pytest.mark.parametrize("cells", [[0, 1, 0], [1, 1, 1]])
def test_a_small_term_is_judged_on_its_own_scale(cells):
    snapshot = snapshot_of(PLATES)
    fault = 2e-8 * np.tensordot(cells, shares(PLATES)[:, 0], 1)
    text = failure(put(snapshot, PLATES[2], dense(snapshot, PLATES[2]) + fault), PLATES[2])
    assert "the term ∫ P υ : P τ is multiplied by the constant 1.00000002" in text


@both
def test_a_weight_is_declared_or_named(case):
    assert compare(stabilised(case, 0.3, stabilisation=0.3)).ok
    text = failure(stabilised(case, 0.3), case[2])
    assert f'add "stabilisation": 0.3 to operators.{case[2]}' in text


@both
def test_any_stabilisation(case):
    first, rest = shares(case)[:, 0].sum(axis=0), shares(case)[:, 1:].sum(axis=1)
    own = first + np.tensordot([0.1, 1, 5], rest, 1)

    def given(matrix, **keys):
        return put(snapshot_of(case), case[2], matrix, **{"stabilisation": "any"} | keys)

    found = check(compare(given(own)), case[2])
    expected = np.linalg.eigvals(np.linalg.solve(first + rest.sum(axis=0), own)).real
    assert found.status == "pass" and "only their sum" in found.unexercised[0]
    assert found.eigenvalues == pytest.approx((expected.min(), expected.max()), rel=1e-3)
    assert '"stabilisation": "any"' in failure(given(own, stabilisation=None), case[2])
    faults = {
        "not definite": first + rest[0] + rest[2],
        "not positive semi-definite": first + rest[0] - 1e-3 * rest[1] + rest[2],
        "not zero on the interpolates": own + 1e-3 * shares(case)[1, 0],
        "not zero on the": own + 1e-7 * first,
        "not symmetric": own + 1e-5 * np.triu(own),
    }
    for words, matrix in faults.items():
        found = check(compare(given(matrix)), case[2])
        assert found.status == "fail" and words in " ".join(found.notes), words
        assert words == "not symmetric" or any(1 in place.cells for place in found.places[:30])


def test_the_faults_are_drawn(cli, tmp_path):
    snapshot = with_factors(DE_RHAM, [1, 0, 1]) | {"implementation": "<script>$\\x$"}
    write_snapshot(path := tmp_path / "s.json", snapshot)
    options = "-o", tmp_path / "f.html", "--junit", tmp_path / "j.xml"
    assert cli("compare", path, *options).status == 1
    page = (tmp_path / "f.html").read_text("utf-8")
    assert "<script>" not in page and "left out of the assembly" in page
    assert page.count('<polygon class="fault"') == 1 and page.count("<polyline") == 5
    assert "cell 1" in ElementTree.parse(tmp_path / "j.xml").find("*/*/failure").text
    assert cli("compare", path, "-o", tmp_path / "f.png").status == 1
    from matplotlib.image import imread

    red, green = np.moveaxis(imread(tmp_path / "f.png"), 2, 0)[:2]
    assert ((red > 0.75) & (green < 0.2)).sum() > 1000
    assert "must be one of .html" in cli("compare", path, "-o", tmp_path / "f.doc").err


@both
def test_entries_averaged(case):
    cells = shares(case).sum(axis=1)
    present = cells.any(axis=1).astype(int)
    counts = np.maximum(present.T @ present, 1)
    snapshot = put(snapshot_of(case), case[2], cells.sum(axis=0) / counts)
    assert "averaged instead of added" in failure(snapshot, case[2])


def test_an_entry_for_an_unknown_that_no_cell_lists():
    snapshot = exported("div_div")
    listed = snapshot["cells"][0]["unknowns"]["Sigma"]
    number = numbers(snapshot, "Sigma", 0, component="edge_shear", edge=0)[0]
    listed[listed.index(number)] = size(snapshot, "Sigma")
    assert f"unknown {number} of Sigma, which no cell lists" in failure(snapshot, "div_div")


def test_any_stabilisation_reports_its_largest_defect_and_fails_when_huge():
    snapshot = stabilised(PLATES, 2, stabilisation="any")
    matrix = dense(snapshot, PLATES[2])
    skew = matrix + 1e-10 * np.triu(matrix, 1)
    assert check(compare(put(snapshot, PLATES[2], skew)), PLATES[2]).error > 1e-12
    matrix[0, 0] = 1e200
    assert "far too large" in failure(put(snapshot, PLATES[2], matrix), PLATES[2])


def test_any_is_not_suggested_for_a_faint_or_a_named_fault():
    first, rest = shares(PLATES)[:, 0].sum(axis=0), shares(PLATES)[:, 1:].sum(axis=1)
    terms = shares(PLATES)[0, 1] + shares(PLATES)[1, 2]
    for stabilisation in (rest.sum(axis=0) + 1e-5 * terms, 3 * rest.sum(axis=0)):
        snapshot = put(snapshot_of(PLATES), PLATES[2], first + stabilisation)
        assert '"any"' not in failure(snapshot, PLATES[2])


def test_positive_pivots_off_the_diagonal_do_not_show_definiteness():
    indefinite = np.array([[1.0, 1, -1], [1, 1, 1], [-1, 1, 1]])
    for order in permutations(range(3)):
        assert not is_definite(sparse.csr_array(indefinite[np.ix_(order, order)]))
    assert is_definite(sparse.csr_array(indefinite + 2 * np.eye(3)))


@pytest.mark.parametrize("height", [2**-20, 2**-24, 2**-30])
def test_the_cell_in_which_round_off_could_hide_a_fault_is_named(height):
    points = [(0, 0), (1, 0), (0.5, height), (0.5, -1), (2, -1)]
    mesh = Mesh(points, [(0, 1, 2), (0, 3, 1), (3, 4, 1)])
    found = check(compare(snapshot_of(PLATES, mesh)), PLATES[2])
    assert found.status == "inconclusive" and "in cells 0, 1" in found.notes[0]
