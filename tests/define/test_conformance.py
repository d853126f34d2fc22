"""A code of a user's own complex is checked like any other: snapshots, hunts and kits."""

import json
import shutil
import subprocess

import jsonschema
import numpy as np
import pytest

from ddrcheck import InputError
from ddrcheck.checking.snapshots.contents import cell_operators
from ddrcheck.complexes import chosen
from ddrcheck.testing import SnapshotBuilder, assert_conforms, compare, reference_snapshot
from tests.checking.snapshots.editing import KITE, parts
from tests.define.support import OWN, edited

ADAPTER = """
import numpy as np
import my_stokes
from ddrcheck.testing import SnapshotBuilder

def snapshot(request):
    points, edges = np.array(request["vertices"]), request["edges"]
    cell = SnapshotBuilder(**request, center=points.mean(axis=0))
    for e in range(len(edges)):
        cell.add_block("edge_flux", [lambda s: 1], edge=e)
    for v in range(len(points)):
        cell.add_block("vertex_velocity", np.eye(2), vertex=v)
    area = np.linalg.det(np.stack([points, np.roll(points, -1, axis=0)], 1)).sum() / 2
    row = [OMEGA * np.linalg.norm(points[j] - points[i]) / area for i, j in edges]
    cell.add_operator("div", [row + [0] * 2 * len(points)], [lambda x, y: 1])
    return cell.as_dict()
"""
OMEGA = "(-1 if j == (i + 1) % len(points) else 1)"


@pytest.mark.parametrize("source", ["dart", "kershaw:1"])
@pytest.mark.parametrize("name", OWN)
def test_an_export_passes_every_check_and_the_schema(name, source, cli, tmp_path):
    own, path = ("--complex", edited(tmp_path, name)[0]), tmp_path / "s.json"
    assert (
        cli("export", source, *own, "-k", int(name in ("darcy", "rot_rot")), "-o", path).status == 0
    )
    outcome = cli("compare", path, *own, "--json")
    passed = [c["name"] for c in outcome.json["results"][0]["checks"] if c["status"] == "pass"]
    assert outcome.status == 0 and ("solution" in passed) == (name == "darcy" and source != "dart")
    assert cli("kit", tmp_path, *own).status == 0
    if source == "dart":
        files = path, tmp_path / "snapshot.schema.json"
        jsonschema.validate(*(json.loads(file.read_text("utf-8")) for file in files))


@pytest.mark.parametrize("name", ["stokes", "hessian", "darcy"])
def test_a_faint_fault_in_any_operator_is_its_own(name):
    complex = chosen(OWN[name])
    text = json.dumps(reference_snapshot(KITE, complex.default_degrees[-1], complex=complex))
    for operator in cell_operators(complex):
        matrix = parts(snapshot := json.loads(text), operator)
        matrix[-1]["matrix"][-1][-1] += 1e-6 * np.abs(matrix[-1]["matrix"]).max()
        assert compare(snapshot, complex=complex).culprit == operator


def test_the_file_that_is_given_wins_over_ours_of_its_name(tmp_path):
    path, _ = edited(tmp_path, "rot_rot", "T.diameter**4", "2 * T.diameter**4")
    snapshot = reference_snapshot(KITE, 1, complex=path)
    assert compare(snapshot, complex=path).ok and compare(snapshot).culprit == "vector_product"
    with pytest.raises(InputError, match="it is rot_rot, but stokes was asked for"):
        compare(snapshot, complex=OWN["stokes"])


def test_no_data_makes_us_run_a_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "named.py").write_text("open('was_run', 'w').close()", "utf-8")
    request = {"vertices": [[0, 0], [1, 0], [0, 1]], "edges": [[0, 1], [1, 2], [2, 0]], "degree": 0}
    for name in ("named", "named.py", "named:COMPLEX"):
        for data, command in (
            (reference_snapshot("triangle", 0, complex="de-rham"), ["compare"]),
            (request, ["hunt", "--python", "ddrcheck.solver:snapshot", "--replay"]),
        ):
            (tmp_path / "data.json").write_text(json.dumps(data | {"complex": name}), "utf-8")
            outcome = cli(*command, "data.json")
            assert outcome.status == 2 and "--complex FILE.py" in outcome.err
        with pytest.raises(InputError, match="no complex"):
            SnapshotBuilder(**request, center=(0, 0), complex=name)
    assert not (tmp_path / "was_run").exists()


def test_a_hunt_its_finding_and_its_recording(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edited(tmp_path, "stokes")
    adapter = tmp_path / "adapter.py"
    hunt = "hunt", "--python", "adapter.py:snapshot", "--complex", "my_stokes.py", "--json"
    adapter.write_text(ADAPTER.replace("OMEGA", "-1"), "utf-8")
    assert cli(*hunt, "--seed", 0).json["counterexample"]["culprit"] == "div"
    (script,) = tmp_path.glob("ddrcheck-findings/*/replay.sh")
    assert "--complex my_stokes.py" in script.read_text("utf-8")
    adapter.write_text(ADAPTER.replace("OMEGA", OMEGA), "utf-8")
    assert cli(*hunt, "--seed", 0, "--examples", 8, "--record", "cases").status == 0
    assert cli(*hunt, "--replay", "cases", "--replay", script.parent).status == 0
    assert_conforms("adapter.py:snapshot", complex="my_stokes.py", replay="cases")


# Each writes the linear traces of W, whose unknowns have the names of Grad's too.
PROGRAMS = {
    "g++": (
        "main.cpp",
        """#include "ddrcheck.hpp"
        int main() {
          std::vector<std::array<double, 2>> points{{0, 0}, {2, 0}, {0, 1}}, edges{{0, 1}, {1, 2}, {2, 0}};
          ddrcheck::Snapshot cell("", 0, points, edges, points[0], "mine");
          cell.cell_block("W.cell_value", 1, [](auto, auto, auto) { return 1.0; });
          for (std::size_t v : {0, 1, 2}) cell.vertex_block("W.vertex_value", v, {{1}});
          for (std::size_t e : {0, 1, 2}) cell.edge_operator("rot_trace", e, 2, [](auto i, double s) { return i ? s : 1 - s; },
                             [e](auto i, auto j) { return double(j == (e + i) % 3 + 1); });
          cell.write("s.json");
        }""",
        "g++ -std=c++17 main.cpp -o main && ./main",
    ),
    "octave-cli": (
        "main.m",
        """cell = ddrcheck.Snapshot('', 0, [0 0; 2 0; 0 1], [1 2; 2 3; 3 1], [0 0], 'mine');
        cell.cellBlock('W.cell_value', 1, @(i, x, y) 1);
        for v = 1:3, cell.vertexBlock('W.vertex_value', v, 1); end
        for e = 1:3, cell.edgeOperator('rot_trace', e, @(i, s) abs(i - 2 + s), [[0; 0], circshift(eye(2, 3), e - 1, 2)]); end
        cell.write('s.json');""",
        "octave-cli main.m",
    ),
    "julia": (
        "main.jl",
        """include("DDRCheck.jl"); using .DDRCheck
        cell = Snapshot("", 0, [0 0; 2 0; 0 1], [1 2; 2 3; 3 1], [0, 0]; complex="mine")
        cell_block!(cell, "W.cell_value", [(x, y) -> 1])
        foreach(v -> vertex_block!(cell, "W.vertex_value", v, [1]), 1:3)
        foreach(e -> edge_operator!(cell, "rot_trace", e, [s -> 1 - s, s -> s], [[0, 0] circshift([1 0 0; 0 1 0], (0, e - 1))]), 1:3)
        write_snapshot("s.json", cell)""",
        "julia --compile=min -O0 main.jl",
    ),
}


@pytest.mark.parametrize("tool", PROGRAMS)
def test_each_kit_learns_the_complex(tool, cli, tmp_path):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    own = "--complex", edited(tmp_path, "rot_rot", '"rot_rot"', '"mine"')[0]
    name, source, command = PROGRAMS[tool]
    assert cli("kit", tmp_path, *own).status == 0
    (tmp_path / name).write_text(source, "utf-8")
    subprocess.run(command, shell=True, cwd=tmp_path, check=True)
    assert cli("compare", tmp_path / "s.json", *own, "--require", "rot_trace").status == 0
