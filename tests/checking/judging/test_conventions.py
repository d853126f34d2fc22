"""One triangle, numbers from 1, the other sign of σ, and only the blocks that an operator reads."""

import runpy

import numpy as np
import pytest

from ddrcheck import InputError
from ddrcheck.checking.judging.conventions import from_one
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.judging.meshes.systems.support import checked, code
from tests.checking.snapshots.editing import unknowns
from tests.checking.snapshots.mesh_editing import dense, exported, put
from tests.support import ROOT

TRIANGLES = pytest.mark.parametrize(("triangle", "part"), [("upper", np.triu), ("lower", np.tril)])


def only(name):
    data = reference_snapshot("triangle", 4)
    return data | {"operators": {name: data["operators"][name]}}


@TRIANGLES
def test_one_triangle_of_a_cells_product(triangle, part):
    data = only("l2_product")
    given = data["operators"]["l2_product"]
    whole = np.array(given["matrix"])
    given["matrix"] = part(whole).tolist()
    hint = f'add "triangle": "{triangle}" to operators.l2_product, and write "version": 3'
    assert hint in checked(data, "l2_product").notes[1]
    given["triangle"] = triangle
    with pytest.raises(InputError, match='write "version": 3'):
        compare(data)
    data["version"] = 3
    assert compare(data).ok
    is_read = part(np.ones_like(whole)) > 0
    given["matrix"] = [row[own].tolist() for row, own in zip(whole, is_read, strict=True)]
    assert compare(data).ok
    given["matrix"] = part(2 * whole - np.diag(np.diag(whole))).tolist()
    assert compare(data).culprit == "l2_product"


@TRIANGLES
def test_one_triangle_of_an_assembled_product(triangle, part):
    data = exported("l2_product")
    half = part(dense(data, "l2_product"))
    assert (
        f'"triangle": "{triangle}"' in checked(put(data, "l2_product", half), "l2_product").notes[1]
    )
    assert compare(put(data, "l2_product", half, triangle=triangle) | {"version": 2}).ok
    # Where it would not help, it is not offered.
    wrong = put(data, "l2_product", 2 * half, triangle=None)
    assert "triangle" not in str(compare(wrong))


def test_the_other_sign_of_sigma():
    data = exported("solution")
    data["solution"]["Sigma"] = [-x for x in data["solution"]["Sigma"]]
    assert 'add "sigma_sign": -1 to solution' in checked(data, "solution").notes[1]
    data["solution"]["sigma_sign"] = -1
    data["version"] = 2
    assert compare(data).ok
    data["solution"]["P"] = [-x for x in data["solution"]["P"]]
    assert compare(data).culprit == "solution"


def raised(item, key=""):
    """With every number of a vertex, an edge, an unknown or a row one higher."""
    if key == "entries":
        return [[i + 1, j + 1, value] for i, j, value in item]
    if isinstance(item, dict):
        return {k: raised(v, key if key in ("unknowns", "rows") else k) for k, v in item.items()}
    if isinstance(item, list):
        return [raised(each, key) for each in item]
    is_number = key in ("edges", "edge", "vertex", "unknowns", "rows") and item is not None
    return item + 1 if is_number else item


@pytest.mark.parametrize(
    ("make", "version"),
    [
        (lambda: reference_snapshot("triangle", 3), 3),
        (lambda: exported("div_div", "solution"), 2),
        (lambda: code().with_system().as_dict(), 2),
    ],
)
def test_numbers_from_one(make, version):
    declared = {"first_index": 1, "version": version}
    with pytest.raises(InputError, match='add "first_index": 1'):
        compare(raised(make()))
    found, plain = compare(raised(make()) | declared), compare(make() | {"version": version})
    assert found.ok and [c.error for c in found.checks] == [c.error for c in plain.checks]
    with pytest.raises(InputError, match="counts from 1"):
        compare(make() | declared)


@pytest.mark.parametrize("key", ["unknowns", "entries", "rows"])
def test_one_list_that_counts_from_one_is_named(key):
    data = code().with_system().as_dict()
    for holder in (*data["cells"], data["system"]):
        if key in holder:
            holder[key] = raised(holder[key], key)
    with pytest.raises(InputError, match=f'{key}.*add "first_index": 1'):
        compare(data)


@pytest.mark.parametrize("keys", [{"first_shown": 1}, {"first_index": 1, "version": 3}])
def test_messages_count_as_the_user_does(keys):
    data = only("edge_potential")
    part = data["operators"]["edge_potential"][2]
    part["matrix"] = np.negative(part["matrix"]).tolist()
    before = compare(data)
    after = compare((raised(data) if "first_index" in keys else data) | keys)
    assert "edge 2" in str(before) and "edge 3" not in str(before)
    assert "edge 3" in str(after) and "edge 0" not in str(after) and "vertex 0" not in str(after)
    (check,) = (c for c in after.as_dict()["checks"] if c["name"] == "edge_potential")
    assert 2 in [place["edge"] for place in check["places"]], "the JSON counts from 0"


def test_only_numbers_of_things_are_raised():
    said = "cells 0, 4 and 12 more; edges [1, 2]; vertex 0; 3 cells; degree 2"
    assert from_one(said) == "cells 1, 5 and 12 more; edges [2, 3]; vertex 1; 3 cells; degree 2"


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("run clockwise (0, 2) or", "run clockwise (1, 3) or"),
        ("the unknowns [0, 1] and [8, 9] of", "the unknowns [1, 2] and [9, 10] of"),
        ("the side from vertex 2 to 0 is", "the side from vertex 3 to 1 is"),
        ("[0, 2] is not a side", "[1, 3] is not a side"),
        ("at the vertex (0, 1) in cell 0", "at the vertex (0, 1) in cell 1"),
    ],
)
def test_each_way_of_listing_numbers(said, meant):
    assert from_one(said) == meant


def without(data, *components):
    """Without these blocks of Σ, and their columns."""
    blocks = list(unknowns(data, "Sigma"))
    kept = np.concatenate([i for block, i in blocks if block["component"] not in components])
    data["spaces"] = {"Sigma": [b for b, _ in blocks if b["component"] not in components]}
    for given in data["operators"].values():
        for part in given if isinstance(given, list) else [given]:
            part["matrix"] = np.array(part["matrix"])[:, kept].tolist()
    return data


@pytest.mark.parametrize(
    ("name", "unread", "read"),
    [
        ("edge_potential", ("cell_hessian", "cell_complement", "edge_shear"), "vertex_tensor"),
        ("edge_potential", ("edge_shear",), "edge_normal_normal"),
        ("div_div", ("cell_complement",), "cell_hessian"),
    ],
)
def test_an_operator_needs_only_the_blocks_that_it_reads(name, unread, read):
    data = without(only(name), *unread)
    assert compare(data).ok and unread[0] in checked(data, "bases").notes[0]
    with pytest.raises(InputError, match=f"no block for {read}.*which {name} needs"):
        compare(without(only(name), *unread, read))
    given = data["operators"][name]
    (given[0] if isinstance(given, list) else given)["matrix"][0][-1] += 1e-6
    assert compare(data).culprit == name


def test_the_edge_example_gives_no_block_on_the_cell():
    snapshot = runpy.run_path(ROOT / "examples" / "edge_potential.py")["snapshot"]
    data = snapshot(
        {"vertices": [[0, 0], [2, 0], [0, 1]], "edges": [[0, 1], [2, 1], [2, 0]], "degree": 4}
    )
    components = {block["component"] for block in data["spaces"]["Sigma"]}
    assert components == {"vertex_tensor", "edge_normal_normal"} and compare(data).ok
