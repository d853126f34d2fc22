"""`ddrcheck hunt`, the examples, `ddrcheck.testing` and the plugin, on programs written here."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from ddrcheck import InputError, PlatesComplex, Polygon, load_polygon
from ddrcheck.checking.hunting.generation import cases
from ddrcheck.complexes import named
from ddrcheck.geometry.predicates import sides
from ddrcheck.testing import SnapshotBuilder, assert_conforms, compare
from tests.support import ROOT

COMPILER = shutil.which("c++")
UNIT_TRIANGLE = [[0, 0], [1, 0], [0, 1]]
PYTHON = shlex.quote(sys.executable)


@pytest.fixture(autouse=True)
def with_the_examples(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, [ROOT, ROOT / "examples"])))


def compiled(cli, old="", new=""):
    source = (ROOT / "examples" / "div_div.cpp").read_text()
    assert old in source and cli("kit", "include").status == 0
    Path("dump.cpp").write_text(source.replace(old, new))
    flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", "-Iinclude"]
    subprocess.run([COMPILER, *flags, "dump.cpp", "-o", "dump"], check=True)
    return "./dump {mesh} {cell} {degree} {snapshot}"


def wrapped(body):
    Path("wrapper.py").write_text(
        "import os, time\nimport edge_potential\n"
        "def snapshot(request):\n"
        "    big = len(request['vertices']) > 3\n"
        f"    {body}\n"
        "    return edge_potential.snapshot(request)\n"
    )
    return "wrapper:snapshot"


@pytest.mark.skipif(not COMPILER, reason="needs a C++ compiler")
def test_the_cpp_example_passes(cli):
    outcome = cli("hunt", "--command", compiled(cli), "--seed", 1, "--json")
    assert outcome.status == 0 and outcome.json["counterexample"] is None
    assert outcome.json["examples"] == 30 and "tensor_potential" in outcome.json["skipped"]


@pytest.mark.skipif(not COMPILER, reason="needs a C++ compiler")
def test_an_orientation_fault_shrinks_to_a_triangle_and_replays(cli):
    command = compiled(cli, "-= omega * (end", "-= -(end")
    for seed in range(3):
        found = cli("hunt", "--command", command, "--seed", seed, "--json").json["counterexample"]
        assert (found["vertices"], found["degree"], found["culprit"]) == (
            UNIT_TRIANGLE,
            3,
            "div_div",
        )
    assert "only on the edges that run clockwise" in found["message"]
    folder = Path(found["folder"])
    assert compare(folder / "snapshot.json").culprit == "div_div"
    assert list(map(list, load_polygon(folder / "polygon.json").edges)) == found["edges"]
    assert cli(*shlex.split(found["replay"])[1:]).status == 1
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    script = subprocess.run("./replay.sh", cwd=folder, env={"PATH": path}, capture_output=True)
    assert script.returncode == 1 and b"the culprit is div_div" in script.stdout
    compiled(cli)
    assert cli(*shlex.split(found["replay"])[1:]).status == 0


@given(cases([3], stress=True, complex=named()))
def test_the_mesh_makes_a_first_come_code_take_the_directions_asked_for(case):
    mesh, met = case.mesh(), {}
    for cell in mesh.cells:
        for i, j in sides(cell):
            met.setdefault(frozenset((i, j)), (i, j))
    assert tuple(mesh.points[i] for i in mesh.cells[-1]) == case.polygon.vertices
    assert tuple(met[frozenset(side)] for side in sides(mesh.cells[-1])) == case.polygon.edges
    assert all(float(c) == c for point in mesh.points for c in point)


def test_the_python_example_under_stress(cli):
    name = f"{ROOT / 'examples' / 'edge_potential.py'}:snapshot"
    document = cli(
        "hunt", "--python", name, "--stress", "-k", 3, "--examples", 10, "--seed", 0, "--json"
    ).json
    assert document["ok"] and max(row["digits"] for row in document["digits_lost"]) < 2
    assert [r["size"] for r in document["digits_lost"] if r["strain"] == "aspect ratio"][-1] == 1e4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "culprit", "message"),
    [
        ("if big: print('about to fail'); 1 / 0", "crash", "ZeroDivisionError"),
        ("if big: os.abort()", "crash", "signal 6"),
        ("if big: raise SystemExit(0)", "crash", "status 0"),
        ("if big: time.sleep(60)", "timeout", "did not finish"),
        ("if big: return None", "invalid_snapshot", "not a snapshot"),
        ("if big: request['degree'] += 1", "wrong_snapshot", "3 was asked for"),
        ("if big: request['vertices'][2][0] += 1e-9", "wrong_snapshot", "17 digits"),
    ],
)
def test_breakdowns_of_a_function_shrink(cli, body, culprit, message):
    timeout = 3 if culprit == "timeout" else 60
    options = "-k", "3..4", "--seed", 2, "--timeout", timeout, "--json"
    found = cli("hunt", "--python", wrapped(body), *options).json["counterexample"]
    assert (len(found["vertices"]), found["degree"], found["culprit"]) == (4, 3, culprit)
    assert message in found["message"]


@pytest.mark.parametrize(
    ("program", "culprit"),
    [("print(`my log`)", "missing_snapshot"), ("print(`my log`); exit(3)", "crash")],
)
def test_breakdowns_of_a_command(cli, program, culprit):
    command = (
        f"{PYTHON} -c '{program.replace('`', chr(34))}' {{request}} {{snapshot}} ; touch shell"
    )
    outcome = cli("hunt", "--command", command)
    assert outcome.status == 1 and f"FAIL: {culprit}" in outcome.out and "  my log" in outcome.out
    assert not Path("shell").exists()
    (request,) = Path("ddrcheck-findings").glob("*/request.json")
    assert json.loads(request.read_text())["vertices"] == UNIT_TRIANGLE


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_hang_ends_the_children_too(cli):
    Path("hang.sh").write_text("sleep 100 &\necho $! > child\nwait\n")
    outcome = cli(
        "hunt", "--command", "sh hang.sh {request} {snapshot}", "--timeout", 0.5, "--json"
    )
    assert outcome.json["counterexample"]["culprit"] == "timeout"
    time.sleep(0.2)
    status = Path("/proc", Path("child").read_text().strip(), "status")
    assert not status.exists() or "zombie" in status.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give --command or --python"),
        (["--command", "./absent {request} {snapshot}"], "cannot run './absent'"),
        (["--command", "true {request}"], "must contain {snapshot}"),
        (["--command", "'true {request} {snapshot}"], "no closing quotation"),
        (["--python", "absent:f"], "No module named 'absent'"),
        (["--python", "os"], "name the function"),
        (["--python", "os:sep"], "not a function"),
        (["--command", "true {mesh} {degre} {snapshot}"], "did you mean {degree}"),
        (["--command", "true {mesh} > {snapshot}"], "no shell"),
        (["--python", "os:getcwd", "--timeout", "0"], "time limit"),
    ],
)
def test_usage_errors_are_not_findings(cli, arguments, message):
    outcome = cli("hunt", *arguments)
    assert outcome.status == 2 and message in outcome.err and not any(Path().iterdir())


def test_the_builder_samples_an_interpolator():
    """On the bases of the API, whose coefficients it is given."""

    def complement(a, b, direction, center):
        def function(x, y):
            u, v = x - center[0], y - center[1]
            product = np.outer([v, -u], direction) * u**a * v**b
            return (product + product.T) / 2

        return function

    edges, center = [[0, 1], [1, 2], [2, 0]], [0.25, 0.25]
    plates = PlatesComplex(Polygon(UNIT_TRIANGLE, center=center), 3)
    builder = SnapshotBuilder(UNIT_TRIANGLE, edges, 3, center)
    powers = (0, 0), (1, 0), (0, 1)
    builder.add_block(
        "cell_complement", [complement(*p, w, center) for p in powers for w in np.eye(2)]
    )
    for edge in range(3):
        builder.add_block("edge_normal_normal", [lambda s: 1], edge=edge)
        builder.add_block("edge_shear", [lambda s: 1, lambda s: s], edge=edge)
    for vertex in range(3):
        builder.add_block("vertex_tensor", [np.diag([1, 0]), [0, 1, 0], [0, 0, 1]], vertex=vertex)
    unknowns = np.array(plates.Sigma.interpolate(["x*y", "x^3", 1]).coefficients, float)
    for field, culprit in (
        (lambda x, y: [x * y, x**3, 1], None),
        (lambda x, y: np.eye(2), "tensor_interpolator"),
    ):
        builder.add_interpolator("tensor_interpolator", unknowns, [field], degree=3)
        builder.write("snapshot.json")
        assert compare("snapshot.json").culprit == culprit


def test_a_hunt_names_what_no_case_exercised(cli):
    Path("constant.py").write_text(
        "import ddrcheck, ddrcheck.testing as t\n"
        "def snapshot(request):\n"
        "    s = t.reference_snapshot(ddrcheck.Polygon(request['vertices']), 3)\n"
        "    given = s['operators']['tensor_interpolator']\n"
        "    given.update(fields=given['fields'][:3], matrix=[r[:3] for r in given['matrix']])\n"
        "    return s\n"
    )
    outcome = cli("hunt", "--python", "constant:snapshot", "-k", 3, "--examples", 2)
    assert outcome.status == 0 and "Not exercised in tensor_interpolator: edge_shear" in outcome.out
    assert "fields of degree k or more" in outcome.out


def test_assert_conforms():
    with pytest.raises(AssertionError, match=r"(?s)crash: it raised KeyError.*Replay with"):
        assert_conforms(lambda request: request["absent"])
    with pytest.raises(InputError):
        assert_conforms("a:b", examples=0)


def test_the_plugin_in_a_users_suite(pytester, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, [ROOT, ROOT / "examples"])))
    pytester.makepyfile(
        """
        import sys

        def test_unrelated_runs_load_nothing():
            loaded = {m for m in sys.modules if m.startswith(("ddrcheck.", "flint"))}
            light = "plugin", "complexes", "runtime", "runtime.errors"
            assert loaded == {f"ddrcheck.{name}" for name in light}

        def test_right(ddrcheck_hunt):
            ddrcheck_hunt("edge_potential:snapshot", examples=1)

        def test_wrong(ddrcheck_hunt):
            ddrcheck_hunt(dict)
        """
    )
    result = pytester.runpytest_subprocess("--ddrcheck-examples=3", "--ddrcheck-seed=7")
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(["ddrcheck: *test_right: Not exercised in snapshots: reversed*"])
    result.stdout.fnmatch_lines(["*FAIL: invalid_snapshot*", "*seed 7.*"])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("runner", ["--command", "--python"])
def test_ctrl_c_as_a_program_starts_still_ends_it(runner, cli, monkeypatch, tmp_path):
    children, start = [], subprocess.Popen

    def interrupted(*arguments, **options):
        children.append(start(*arguments, **options))
        signal.raise_signal(signal.SIGINT)
        return children[-1]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "Popen", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    program = "sh -c 'sleep 20' {request} {snapshot}" if runner == "--command" else "os:getcwd"
    try:
        assert cli("hunt", runner, program).status == 130
    finally:
        signal.signal(signal.SIGINT, before)
    assert [child.poll() for child in children] == [-signal.SIGKILL]
