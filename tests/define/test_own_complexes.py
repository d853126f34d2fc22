"""A complex in a user's file gets every command, on all cores, and the API."""

import subprocess
import sys

import pytest
import sympy

import ddrcheck
from ddrcheck.complexes import chosen
from ddrcheck.testing import assert_claims
from tests.define.support import OWN, edited
from tests.support import ROOT

every_complex = pytest.mark.parametrize("name", OWN)
# On a mesh without holes.
COHOMOLOGY = {"stokes": [1, 0, 0], "hessian": [3, 0, 0], "rot_rot": [1, 0, 0], "darcy": [24, 0]}
SPAWNED = (
    "import multiprocessing, sys; from ddrcheck.cli import main;"
    "multiprocessing.set_start_method('spawn'); main(sys.argv[1:])"
)


@every_complex
def test_the_commands_on_the_mathematics(name, cli, tmp_path):
    path, _ = edited(tmp_path, name)
    options = "--complex", path, "-k", 0, "--json"
    assert cli("verify", "l_shape", "reversed_edges", *options).json["ok"]
    assert cli("report", "kershaw:1", *options).json["results"][0]["cohomology"] == COHOMOLOGY[name]
    assert cli("prove", *options).json["verdict"] == "pass"
    assert cli("constants", "square", *options).status == 0
    assert_claims(chosen(path), examples=5, degrees=0, seed=0)


def test_a_variant_takes_a_few_lines(cli, tmp_path):
    path = tmp_path / "lowered.py"
    path.write_text(
        "from ddrcheck.complexes import de_rham\n"
        "from ddrcheck.define import *\n"
        "class Richer(de_rham.Rot):\n"
        "    cell_complement = on_cell(de_rham.complement(k + 1))\n"
        "COMPLEX = variant(de_rham.COMPLEX, 'richer', Richer, dimensions=None)\n",
        "utf-8",
    )
    (result,) = cli("report", "square", "--complex", path, "-k", 1, "--json").json["results"]
    # R^{c,2} has two dimensions more than R^{c,1}, and the gradient cannot reach them.
    assert result["cohomology"] == [1, 2, 0]


def test_a_space_may_have_no_unknowns_at_some_degree(cli, tmp_path):
    path, _ = edited(
        tmp_path, "darcy", "@cell_operator(scalars(k),", "@cell_operator(scalars(k - 1),"
    )
    path.write_text(
        path.read_text("utf-8").replace("q = T.tests(scalars(k))", "q = T.tests(scalars(k - 1))"),
        "utf-8",
    )
    for command, source in (("verify", "square"), ("report", "kershaw:1")):
        outcome = cli(command, source, "--complex", path, "-k", 0, "--json")
        assert outcome.json["results"][0]["ranks"] == {"div": 0} and "broken" not in outcome.out


@pytest.mark.parametrize("address", ["my_stokes.py", "my_stokes.py:COMPLEX", "my_stokes:COMPLEX"])
def test_it_reaches_spawned_workers(address, tmp_path):
    edited(tmp_path, "stokes")
    command = [
        sys.executable,
        "-c",
        SPAWNED,
        "verify",
        "kershaw:1",
        "-j",
        "2",
        "--complex",
        address,
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "in 16 cases" in done.stdout, done.stderr


def test_it_reaches_a_cluster_that_lacks_the_file(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    complex = chosen(path := edited(tmp_path, "stokes")[0])
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        address = cluster.scheduler_address
        assert cli("verify", "kershaw:1", "--complex", path, "--scheduler", address).status == 0
        path.unlink()
        with distributed.Client(address) as client:
            assert client.submit(repr, complex).result() == "<the stokes complex>"


def test_the_notebook_api():
    x, y = sympy.symbols("x y")
    stokes = ddrcheck.DiscreteComplex(chosen(OWN["stokes"]), "dart", 0)
    assert stokes.check_all() and stokes.cohomology == (1, 0, 0)
    stream = stokes.Stream.interpolate(x**2 * y)
    assert stokes.curl(stream) == stokes.Velocity.interpolate([x**2, -2 * x * y])
    assert stokes.div(stokes.Velocity.interpolate([x, 2 * y])) == 3


def test_the_properties_of_a_clone_take_it(tmp_path):
    path, _ = edited(tmp_path, "stokes", "sum(E.omega * E.integral(v.flux", "sum(E.integral(v.flux")
    selection = "-k", "test_claim and (kernel or stokes-complex)", "--hypothesis-seed", "0"
    command = [sys.executable, "-m", "pytest", "properties/test_claims.py", "--complex", path]
    done = subprocess.run([*command, *selection], cwd=ROOT, capture_output=True, text=True)
    assert "1 failed, 1 passed" in done.stdout and "Reproduce with" in done.stdout
