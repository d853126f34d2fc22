"""Reading mesh snapshots: Matrix Market files, and one message for whatever is malformed."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import io, sparse

from ddrcheck import InputError, Mesh
from ddrcheck.checking.snapshots.meshes.matrix_market import read_matrix
from ddrcheck.checking.snapshots.storage import write_snapshot
from ddrcheck.testing import compare
from tests.checking.snapshots.mesh_editing import dense, exported

TWO = Mesh([(0, 0), (1, 0), (0, 1), (1, 1.5)], [(0, 1, 2), (1, 3, 2)])
HEADER = "%%MatrixMarket matrix coordinate real general\n"


def small():
    return exported("div_div", "compliance_product", "solution", mesh=TWO)


def setting(*path, to):
    def edit(snapshot):
        for key in path[:-1]:
            snapshot = snapshot[key]
        snapshot[path[-1]] = to

    return edit


def operator(**keys):
    return setting("operators", "div_div", to=keys)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (setting("version", to=3), "version: expected 1 or 2"),
        (setting("cells", to=[]), "cells: the list is too short"),
        (
            setting("cells", 1, "unknowns", "P", 2, to=6),
            "cells[1].unknowns.P[2]: 6 is out of range",
        ),
        (
            setting("cells", 1, "unknowns", "P", 2, to=-1),
            "cells[1].unknowns.P[2]: expected greater",
        ),
        (setting("cells", 1, "unknowns", "P", to=[3]), "cells[1].unknowns.P: expected a list of 3"),
        (setting("cells", 1, "spaces", "P", to=None), "cells[1].spaces.P: other cells have"),
        (setting("cells", 1, "edges", 0, to=[0, 0]), "cells[1]: edge 0"),
        (setting("cells", 1, "vertices", 1, to=[0.25, 0.25]), "cells: cell"),
        (lambda s: s["cells"].append(s["cells"][0]), "overlap"),
        (setting("cells", 1, "vertices", 0, to=[1 + 1e-12, 0]), "cells: "),
        (setting("cells", 1, "vertices", 1, to=[1e40, 1e40]), "cells[1]: in a mesh, a cell must"),
        (operator(entries=[[6, 0, 1]]), "div_div.entries[0]: row 6 is out of range"),
        (operator(entries=[[0, 0, 1], [0, 0.5, 1]]), "entries[1]: column 0.5 is out of range"),
        (operator(entries=[[0, None, 1]]), "entries[0]: column nan is out of range"),
        (operator(entries=[[0, 0]]), "entries[0]: expected a list of 3"),
        (operator(entries=[[0, 0, True]]), "entries[0][2]"),
        (operator(matrix=[]), "div_div: give either entries or file"),
        (operator(file="b.mtx"), "div_div.file: 'b.mtx': no such file"),
        (operator(file="../outside.mtx"), "stay in the snapshot's folder"),
        (operator(file="link.mtx"), "stay in the snapshot's folder"),
        (operator(file="a.mtx"), "the matrix is 2 × 2, but the unknowns make it 6 × 39"),
        (setting("operators", "tensor_potential", to={}), "tensor_potential: unknown key"),
        (setting("operators", "sym_curl", to={"entries": []}), "spaces.V: the key is missing"),
        (setting("solution", "P", to=[1]), "solution.P: expected a list of 6"),
        (setting("solution", "exact", to="open('x')"), "solution: exact: expression"),
        (
            setting("solution", "stabilisation", to="any"),
            "solution.stabilisation: version 1 does not have this",
        ),
        (setting("solution", "poisson_ratio", to=1), "solution: poisson_ratio must be"),
        (setting("complex", to="de_rham"), "solution: the de Rham complex has no problem"),
    ],
)
def test_a_malformed_snapshot_gets_one_message(cli, tmp_path, edit, message):
    edit(snapshot := small())
    write_snapshot(path := tmp_path / "in" / "s.json", snapshot)
    for matrix in (tmp_path / "outside.mtx", path.with_name("a.mtx")):
        matrix.write_text(HEADER + "2 2 1\n1 1 1\n")
    path.with_name("link.mtx").symlink_to(tmp_path / "outside.mtx")
    outcome = cli("compare", path)
    assert outcome.status == 2 and message in outcome.err and outcome.err.count("\n") == 1
    assert str(path) in outcome.err and "--weld" not in outcome.err


@pytest.mark.parametrize("kind", [sparse.coo_array, lambda matrix: matrix])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_files_as_scipy_writes_them(tmp_path, kind, symmetry):
    snapshot = exported("rot", "vector_product", complex="de_rham", k=1, mesh=TWO)
    for name, operator in snapshot["operators"].items():
        matrix, own = kind(dense(snapshot, name)), symmetry if "product" in name else "general"
        io.mmwrite(tmp_path / f"{name}.mtx", matrix, precision=17, symmetry=own)
        operator |= {"entries": None, "file": f"{name}.mtx"}
    write_snapshot(tmp_path / "s.json", snapshot)
    assert compare(tmp_path / "s.json", require="rot,vector_product").ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1 1\n", "line 1: expected"),
        (HEADER.replace("real", "complex") + "1 1 0\n", "line 1: expected"),
        (HEADER, "truncated"),
        (HEADER + "% note\n2 2 3\n1 1 1\n", "line 3: expected 3 entries, found 1"),
        (HEADER + "2 2 1\n0 1 1\n", "line 3: rows are 1 to 2"),
        (HEADER + "2 2 1\n1 1 x\n", "line 3: expected 3 numbers"),
        (HEADER + "2 1e99 1\n1 1 1\n", "line 2: the sizes"),
        (HEADER.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", "both triangles"),
    ],
)
def test_a_wrong_matrix_market_file(tmp_path, text, message):
    (tmp_path / "a.mtx").write_text(text)
    with pytest.raises(InputError, match=message):
        read_matrix(tmp_path, "a.mtx")


ODD = [
    None,
    True,
    0,
    -1,
    1,
    7,
    10**30,
    1e308,
    1e-308,
    1e90,
    0.5,
    [],
    {},
    [[]],
    [1],
    "x",
    "any",
    "1e350",
]


@given(data=st.data())
def test_fuzzed_snapshots(data):
    is_plates = data.draw(st.integers(0, 3)) == 0
    snapshot = parent = small() if is_plates else exported(complex="de_rham", k=1, mesh=TWO)
    key = data.draw(st.sampled_from([*parent, *["cells", "operators"] * 4]))
    while isinstance(parent[key], dict | list) and data.draw(st.integers(0, 9)):
        parent = parent[key]
        key = data.draw(
            st.sampled_from([*parent] if isinstance(parent, dict) else range(len(parent)))
        )
    if data.draw(st.integers(0, 4)):
        parent[key] = data.draw(st.sampled_from(ODD))
    else:
        del parent[key]
    with suppress(InputError):
        comparison = compare(snapshot)
        assert str(comparison) and json.dumps(comparison.as_dict(), allow_nan=False)


@given(
    words=st.lists(st.sampled_from(["1", "2", "0", "-1", "1e400", "nan", "x", "%", "\n", "\n"])),
    header=st.sampled_from([HEADER, "%%MatrixMarket matrix array real symmetric\n"]),
)
def test_fuzzed_matrix_market_files(tmp_path_factory, words, header):
    folder = tmp_path_factory.getbasetemp()
    (folder / "a.mtx").write_text(header + " ".join(words))
    with suppress(InputError):
        shape, table = read_matrix(folder, "a.mtx")
        assert ((table[:, :2] >= 0) & (table[:, :2] < shape)).all()
