"""`hunt --meshes` on the examples: findings shrink and replay, and a pass says what it saw."""

import json
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from ddrcheck import load_mesh
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.hunting.simpler_meshes import simpler
from ddrcheck.testing import assert_conforms, compare
from tests.support import ROOT

EXAMPLES = ROOT / "examples"
SQUARE = [[0, 0], [0, 1], [1, 0], [1, 1]]
PAIR = {"points": [[0, 0], [1, 0], [0, 1], [1, 1]], "cells": [[0, 1, 2], [1, 3, 2]], "degree": 0}
DE_RHAM = "hunt", "--meshes", "--complex", "de-rham", "--json"


def example(old="", new=""):
    source = (EXAMPLES / "de_rham.py").read_text(encoding="utf-8")
    assert old in source
    Path("mine.py").write_text(source.replace(old, new), encoding="utf-8")
    return "mine.py:snapshot"


def function(name):
    namespace = {}
    exec(Path(name.partition(":")[0]).read_text(encoding="utf-8"), namespace)
    return namespace["snapshot"]


def test_a_direction_fault_ends_on_two_triangles_and_replays(cli):
    faulty = example("in loop], edges, k)", "in loop], list(map(sorted, edges)), k)")
    for seed in range(2):
        found = cli(*DE_RHAM, "--python", faulty, "--seed", seed).json["counterexample"]
        assert (found["culprit"], found["degree"]) == ("gluing", 0)
        assert sorted(found["points"]) == SQUARE and list(map(len, found["cells"])) == [3, 3]
    folder = Path(found["folder"])
    assert compare(folder / "snapshot.json").culprit == "gluing"
    assert len(load_mesh(folder / "mesh.typ2").cells) == 2
    assert cli(*shlex.split(found["replay"])[1:]).status == 1
    example()
    assert cli(*shlex.split(found["replay"])[1:]).status == 0


@pytest.mark.slow
def test_a_fault_that_needs_a_hole_keeps_it(cli):
    faulty = example(
        "return mesh.as_dict()",
        'return mesh.as_dict() if len(request["points"]) + len(cells) > matrix.shape[0] else 1 / 0',
    )
    found = cli(*DE_RHAM, "--python", faulty, "--seed", 0, "-k", 0).json["counterexample"]
    mesh = load_mesh(Path(found["folder"], "mesh.typ2"))
    assert found["culprit"] == "crash" and mesh.betti_numbers == (1, 1)


def test_no_step_parts_or_pinches_a_mesh():
    points = tuple((float(x), float(y)) for y in range(2) for x in range(4))
    strip = MeshCase(points, tuple((i, i + 1, i + 5, i + 4) for i in range(3)), 3)
    for mesh in (step.mesh() for step in simpler(strip)):
        assert len(mesh.edges) == sum(map(len, mesh.cells)) - len(mesh.cells) + 1


def test_even_one_case_has_every_feature(cli):
    document = cli(*DE_RHAM, "--python", example(), "-k", 0, "--examples", 1).json
    assert document["ok"] and document["examples"] == 1
    assert "snapshots" not in document["unexercised"]


def test_a_pass_says_what_its_snapshots_lacked(cli):
    Path("request.json").write_text(json.dumps(PAIR | {"complex": "de_rham"}))
    arguments = "hunt", "--python", example(), "--replay", "request.json"
    document = cli(*arguments, "--json").json
    assert document["coverage"]["cells"] == [2] and document["coverage"]["shared_edges"] == 1
    assert {"a hole", "a hanging node"} <= set(document["unexercised"]["snapshots"])
    assert "a non-convex cell" in cli(*arguments).out.splitlines()[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: r | {"cells": r["cells"][:1]}, "leaves out cell 1"),
        (lambda r: r | {"points": [[x + 1e-9, y] for x, y in r["points"]]}, "17 digits"),
        (lambda r: r | {"degree": 1}, "0 was asked for"),
        (
            lambda r: {
                "vertices": PAIR["points"][:3],
                "edges": [[0, 1], [1, 2], [2, 0]],
                "degree": 0,
            },
            "is of one polygon, but a mesh was asked for",
        ),
    ],
)
def test_another_snapshot_is_no_pass(change, message):
    right, options = function(example()), {"complex": "de_rham", "degrees": 0, "seed": 0}
    with pytest.raises(AssertionError, match=f"wrong_snapshot: .*{message}"):
        assert_conforms(lambda request: right(change(request)), meshes=True, **options)


def test_a_finding_keeps_the_matrix_file(cli):
    Path("writer.sh").write_text('cp saved/* "$(dirname "$2")"\n')
    snapshot = function(example())(PAIR)
    snapshot["operators"] = {"rot": {"file": "rot.mtx"}}
    Path("saved").mkdir()
    Path("saved/snapshot.json").write_text(json.dumps(snapshot))
    Path("saved/rot.mtx").write_text(
        "%%MatrixMarket matrix coordinate real general\n2 5 1\n1 1 7\n"
    )
    Path("request.json").write_text(json.dumps(PAIR | {"complex": "de_rham"}))
    options = "--command", "sh writer.sh {mesh} {snapshot}", "--replay", "request.json", "--json"
    found = cli("hunt", *options).json["counterexample"]
    assert compare(Path(found["folder"], "snapshot.json")).culprit == found["culprit"] == "rot"


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (PAIR, "too low"),
        ({"cells": 3}, "expected a request"),
        (PAIR | {"cells": [[0, 2, 1], [1, 3, 2]]}, "counter-clockwise"),
        (PAIR | {"cells": [[0, 1, 9]]}, "9"),
        (PAIR | {"complex": "stokes"}, "no complex"),
    ],
)
def test_bad_requests(cli, request_, message):
    Path("request.json").write_text(json.dumps(request_))
    outcome = cli("hunt", "--python", "builtins:dict", "--replay", "request.json")
    assert outcome.status == 2 and "request.json" in outcome.err and message in outcome.err


def test_options_that_need_one_cell(cli):
    assert "no {cell}" in cli("hunt", "--meshes", "--command", "true {mesh} {cell} {snapshot}").err
    assert "not both" in cli("hunt", "--meshes", "--stress", "--python", "builtins:dict").err


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_the_cpp_example(cli):
    assert cli("kit").status == 0
    subprocess.run(["c++", "-std=c++17", "-I.", EXAMPLES / "div_div.cpp", "-o", "dump"], check=True)
    options = {"degrees": 3, "examples": 4, "seed": 0, "require": "gluing,div_div"}
    assert_conforms(command="./dump {mesh} {degree} {snapshot}", meshes=True, **options)


@pytest.mark.parametrize(
    ("program", "source", "right", "wrong"),
    [
        ("octave-cli --norc -q --eval ddrcheck.serve(@rot)", "rot.m", "(2 * forwards - 1)", "1"),
        ("julia --compile=min -L DDRCheck.jl rot.jl", "rot.jl", "? 1 : -1", "? 1 : 1"),
    ],
    ids=["octave", "julia"],
)
def test_the_examples_that_serve(cli, program, source, right, wrong):
    if not shutil.which(name := program.split()[0]):
        pytest.skip(f"needs {name}")
    assert cli("kit").status == 0
    text = (EXAMPLES / source).read_text(encoding="utf-8")
    options = "hunt", "--serve", program, "--complex", "de-rham", "-k", 0, "--seed", 0, "--json"
    Path(source).write_text(text, encoding="utf-8")
    assert cli(*options, "--examples", 3, "--meshes", "--require", "gluing,rot").json["ok"]
    Path(source).write_text(text.replace("_tangential", "_normal"), encoding="utf-8")
    assert "has no edge_normal" in cli(*options).json["counterexample"]["message"]
    Path(source).write_text(text.replace(right, wrong), encoding="utf-8")
    found = cli(*options).json["counterexample"]
    assert found["culprit"] == "rot" and len(found["vertices"]) == 3


def test_the_plate_example(cli):
    text = (EXAMPLES / "plate.py").read_text(encoding="utf-8")
    options = "--meshes", "--require", "system,solution", "-k", 3, "--examples", 2, "--json"
    Path("plate.py").write_text(text, encoding="utf-8")
    assert cli("hunt", "--python", "plate.py:snapshot", "--seed", 0, *options).json["ok"]
    Path("plate.py").write_text(text.replace("sigma)] +=", "sigma)] ="), encoding="utf-8")
    found = cli("hunt", "--python", "plate.py:snapshot", "--seed", 0, *options).json[
        "counterexample"
    ]
    assert found["culprit"] == "system" and "overwritten" in found["message"]
    assert len(found["cells"]) == 2
