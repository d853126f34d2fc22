"""`ddrcheck verify` on meshes, on several cores and on a cluster."""

import json
import os
import signal
import subprocess
import sys

import pytest

from ddrcheck import Mesh
from ddrcheck.formats.meshes.typ2 import write_typ2
from ddrcheck.verification.claims import cells
from tests.formats.support import TYP2

VERIFY = [sys.executable, "-m", "ddrcheck", "verify", "-k", "3", "--json"]


@pytest.fixture
def strip(tmp_path):
    """120 quadrilaterals, of which no two are translates."""
    points = [(i * i, y) for i in range(121) for y in (0, 1)]
    write_typ2(
        tmp_path / "strip.typ2", Mesh(points, [(i, i + 2, i + 3, i + 1) for i in range(0, 240, 2)])
    )
    return tmp_path / "strip.typ2"


def test_one_result_for_each_cell_and_degree(cli, tmp_path):
    (tmp_path / "m.typ2").write_text(TYP2)
    results = cli("verify", tmp_path / "m.typ2", "-k", "3,4", "--json").json["results"]
    found = [(r["cell"], r["degree"], r["kind"], r["dimensions"]["V"]) for r in results]
    assert found == [
        (1, 3, "quadrilateral", 30),
        (1, 4, "quadrilateral", 44),
        (2, 3, "triangle", 24),
        (2, 4, "triangle", 36),
    ]
    failure = cli("verify", tmp_path / "m.typ2", "-k", 3, "--as-printed")
    assert failure.status == 1 and "m.typ2 cell 2 at k = 3" in failure.out


def test_translates_are_done_once_and_summarised_by_kind(cli, monkeypatch):
    calls, check = [], cells.check_many
    monkeypatch.setattr(cells, "check_many", lambda *task: calls.extend(task[2]) or check(*task))
    outcome = cli("verify", "triangular:2", "-k", 3, "--jobs", 1)
    assert len(calls) == 4 and "in 128 cases" in outcome.out
    monkeypatch.undo()
    assert "pentagon with hanging nodes" in cli("verify", "locally-refined:1", "-k", 3).out


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_keeps_what_was_done(strip):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

    def interruptible():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        [*VERIFY, strip, "-k", "3..8"], start_new_session=True, preexec_fn=interruptible, **pipes
    ) as child:
        start = child.stdout.readline() + child.stdout.readline()
        os.killpg(child.pid, signal.SIGINT)
        document, errors = json.loads(start + child.stdout.read()), child.stderr.read()
    assert (child.returncode, errors, document["ok"], document["interrupted"]) == (
        130,
        "",
        False,
        True,
    )
    assert 0 < len(document["results"]) < 720
    with pytest.raises(ProcessLookupError):
        os.killpg(child.pid, 0)


def test_a_cluster_survives_the_loss_of_a_worker(strip):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=0, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        address = cluster.scheduler_address
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--nthreads=1",
            "--no-nanny",
        ]
        worker += ["--no-dashboard", "--host=127.0.0.1"]
        workers = [subprocess.Popen(worker, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            with subprocess.Popen(
                [*VERIFY, strip, "--scheduler", address], stdout=subprocess.PIPE, text=True
            ) as child:
                start = "".join(child.stdout.readline() for _ in range(20))
                assert all(
                    client.run(lambda dask_worker: dask_worker.state.executed_count).values()
                )
                assert child.poll() is None
                workers[0].kill()
                document = json.loads(start + child.stdout.read())
            assert len(client.nthreads()) == 1
        finally:
            for process in workers:
                process.kill()
                process.wait()
    assert child.returncode == 0 and document["ok"] is True
    assert [result["cell"] for result in document["results"]] == list(range(1, 121))


def test_a_bad_scheduler_address_is_bad_input(cli):
    pytest.importorskip("distributed")
    outcome = cli("verify", "square", "--scheduler", "nonsense://127.0.0.1:1")
    assert outcome.status == 2 and "cannot connect" in outcome.err


def test_a_report_on_a_cluster_is_the_one_made_here(cli, strip):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    arguments = "report", strip, "dart", "-k", 3, "--json"
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        outcome = cli(*arguments, "--scheduler", cluster.scheduler_address)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 4
    assert outcome.status == 0 and outcome.json == cli(*arguments, "--jobs", 1).json
