"""The four kits write the same snapshots, which follow the schema, and refuse wrong shapes."""

import json
import shutil
import subprocess
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import sympy
from scipy import sparse

from ddrcheck import InputError
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.testing import MeshSnapshotBuilder, SnapshotBuilder

PROGRAMS, EIGEN = Path(__file__).parent / "programs", Path("/usr/include/eigen3")
REQUEST = MeshCase(((0.0, 0.0), (1.0, 0.0), (0.0, 1.0)), ((0, 1, 2),), 3).request()
FILES = "plain.json", "weighted.json", "triangle.json", "mesh.json", "file.json", "system.json"
# What each writer says of the same slips.
REFUSALS = [
    "l2_product: expected a matrix of 24 by 24, not 25 by 25",
    "div_div: expected a matrix of 3 by 24, not 3 by 23",
    "the unknowns of Sigma: expected a vector of 24, not",
    "l2_product: expected a matrix of 24 by 24, not 3 by 24",
    "Sigma: expected a vector",
    "the right-hand side: expected a vector of 21, not",
    "not symmetric",
    "2 by 2",
]


@pytest.fixture(autouse=True)
def with_the_kit(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("kit").status == 0
    Path("request.json").write_text(json.dumps(REQUEST))


def triangle(**options):
    return SnapshotBuilder(REQUEST["points"], [[0, 1], [2, 1], [2, 0]], 3, [0.25, 0.25], **options)


def python_writer(points=None):
    """The documents. Each kit has its own sample points, so those can be given."""
    material, cell = dict(REQUEST["problem"]), triangle(implementation='a "kit"')
    exact = material.pop("exact")
    if points:
        cell.cell_points, cell.edge_points = map(np.array, points)
    scalars = [lambda x, y, i=i: i + x + 2 * y for i in range(3)]
    tensors = [lambda x, y, i=i: [i, x, y] for i in range(6)]
    on_edge = [lambda s, i=i: i + s for i in range(3)]
    cell.add_block("cell_hessian", [])
    cell.add_block("cell_complement", tensors)
    cell.add_block("cell_scalar", scalars)
    for i in range(3):
        cell.add_block("edge_normal_normal", on_edge[:1], edge=i)
        cell.add_block("edge_shear", on_edge[:2], edge=i)
        cell.add_block("vertex_tensor", np.eye(3), vertex=i)
    m = sparse.csr_matrix(([1 / 3, -2], ([0, 2], [23, 1])), shape=(24, 24))
    cell.add_operator("div_div", m[:3], scalars)
    cell.add_operator("edge_potential", m[:3].toarray(), on_edge, edge=1)
    cell.add_interpolator("tensor_interpolator", m[:, :2], tensors[:2], 1)
    yield cell.as_dict()
    cell.add_operator("l2_product", m, stabilisation="any")
    cell.add_operator("compliance_product", m, **material, stabilisation=0.1)
    yield cell.as_dict()
    cell.add_operator("l2_product", m, triangle="upper")
    yield cell.as_dict()

    mesh = MeshSnapshotBuilder(implementation='a "kit"')
    mesh.add_cell(cell, Sigma=np.arange(24)[::-1], P=range(3))
    mesh.add_operator("div_div", m[:3].toarray())
    mesh.add_operator("l2_product", sparse.csc_array(m))
    mesh.add_operator("compliance_product", m.tolil(), **material)
    u, (x, y) = sympy.sympify(exact), sympy.symbols("x y")
    load = material["bending_modulus"] * (u.diff(x, 4) + 2 * u.diff(x, 2, y, 2) + u.diff(y, 4))
    values = [float(f.subs({x: 0.5, y: 2})) for f in (u, u.diff(x, y, y), load)]
    mesh.add_solution(exact, Sigma=m[:, 23].toarray(), P=values, **material, stabilisation=1)
    yield mesh.as_dict()
    mesh.add_operator("l2_product", Path("product.mtx"))
    yield mesh.as_dict()
    rows = {"Sigma": [*range(18), *[-1] * 6], "P": [18, 19, 20]}
    signs = {"sigma_sign": -1, "row_signs": [1, -1], "triangle": "lower"}
    mesh.add_system(m[:21, :21], m[:21, 1].toarray(), rows, exact=exact, **material, **signs)
    yield mesh.as_dict()


def canonical(item):
    """Without what is each kit's own, and with entries in order."""
    if not isinstance(item, dict):
        return list(map(canonical, item)) if isinstance(item, list) else item
    kept = {key: value for key, value in item.items() if not key.endswith(("_points", "_shown"))}
    return {k: sorted(v) if k == "entries" else canonical(v) for k, v in kept.items()}


def assert_written_as_in_python(command, first_shown=None):
    said = subprocess.check_output(command, text=True).splitlines()
    assert all(refusal in line for refusal, line in zip(REFUSALS, said, strict=True)), said
    found = [json.loads(Path(name).read_text()) for name in FILES]
    expected = python_writer((found[0]["cell_points"], found[0]["edge_points"]))
    assert [document.get("first_shown") for document in found] == [first_shown] * len(FILES)
    assert canonical(found) == canonical(list(expected))


def test_python_writes_the_lowest_version_that_suffices():
    plain, _, _, mesh, with_file, _ = documents = list(python_writer())
    schema = json.loads(Path("snapshot.schema.json").read_text())
    for document in documents:
        jsonschema.Draft202012Validator(schema).validate(document)
    assert [each["version"] for each in documents] == [1, 2, 3, 1, 1, 2] and "complex" not in plain
    assert list(plain["spaces"]) == ["Sigma"] and list(mesh["cells"][0]["spaces"]) == ["Sigma", "P"]
    assert mesh["operators"]["div_div"] == {"entries": [[0, 23, 1 / 3], [2, 1, -2]]}
    assert with_file["operators"]["l2_product"] == {"file": "product.mtx"}
    assert triangle(complex="de-rham").as_dict()["complex"] == "de_rham"


@pytest.mark.skipif(not shutil.which("c++") or not EIGEN.is_dir(), reason="needs C++ and Eigen")
def test_cpp_with_eigen():
    flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", "-I.", "-isystem", EIGEN]
    subprocess.run(["c++", *flags, PROGRAMS / "writer.cpp", "-o", "writer"], check=True)
    assert_written_as_in_python("./writer")


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
def test_matlab():
    program = shutil.copy(PROGRAMS / "writer.m", ".")
    assert_written_as_in_python(["octave-cli", "--norc", "-q", program], first_shown=1)


@pytest.mark.skipif(not shutil.which("julia"), reason="needs Julia")
def test_julia():
    command = ["julia", "--compile=min", "-L", "DDRCheck.jl", PROGRAMS / "writer.jl"]
    assert_written_as_in_python(command, first_shown=1)


def test_wrong_shapes_in_python():
    def cell(*operator, **keys):
        made = triangle()
        made.add_block("vertex_tensor", [[1, 0, 0]] * 24, vertex=0)
        made.add_block("cell_scalar", [max] * 3)
        if operator:
            made.add_operator(*operator, **keys)
        return made

    def mesh(step):
        made = MeshSnapshotBuilder()
        made.add_cell(cell(), Sigma=range(24), P=range(3))
        step(made)
        made.as_dict()

    rows = {"Sigma": [*range(18), *[None] * 6], "P": [18, 19, 20]}
    slips = [
        lambda: cell("l2_product", np.eye(25)).as_dict(),
        lambda: cell("div_div", np.eye(3, 23), [max] * 3).as_dict(),
        lambda: MeshSnapshotBuilder().add_cell(cell(), Sigma=range(25)),
        lambda: mesh(lambda m: m.add_operator("l2_product", np.eye(3, 24))),
        lambda: mesh(lambda m: m.add_solution("x", Sigma=np.eye(12, 2), P=np.ones(3))),
        lambda: mesh(lambda m: m.add_system(np.eye(21), np.ones(24), rows, exact="x")),
        lambda: cell().add_block("cell_hessian", [lambda x, y: [[0, 1], [0, 0]]]),
        lambda: cell().add_block("cell_hessian", [lambda x, y: np.eye(3)]),
    ]
    for refusal, slip in zip(REFUSALS, slips, strict=True):
        with pytest.raises(InputError, match=refusal):
            slip()


def test_slips_in_python_are_named():
    mesh, cell = MeshSnapshotBuilder(), triangle()
    with pytest.raises(InputError, match="at least one cell"):
        mesh.as_dict()
    with pytest.raises(InputError, match="no component 'cell_curl'"):
        cell.add_block("cell_curl", [])
    with pytest.raises(InputError, match="no block of 'P'"):
        mesh.add_cell(cell, P=[0])
    with pytest.raises(InputError, match="'stabilization' is neither"):
        cell.add_operator("l2_product", [], stabilization=2)
    mesh.add_cell(cell)
    with pytest.raises(InputError, match="but the first had"):
        mesh.add_cell(triangle(complex="de_rham"))
