"""Exit statuses, signals, and what reaches the terminal."""

import asyncio
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ddrcheck import InputError
from ddrcheck.checking.judging import comparison
from ddrcheck.runtime import workers
from tests.checking.snapshots.editing import HARDCORE

DDRCHECK = [sys.executable, "-m", "ddrcheck"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
LONG = ["verify", "-k", "3..9", "--json"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and POSIX names")


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (KeyError("bug"), 3),
        (EOFError(), 3),
        (SystemExit(1), 3),
        (SystemExit(0), 3),
        (asyncio.CancelledError(), 3),
        (MemoryError(), 2),
        (OSError(28, "No space left on device"), 2),
    ],
)
def test_a_mishap_is_no_verdict(cli, monkeypatch, error, status):
    def broken(*arguments, **options):
        raise error

    monkeypatch.setattr(comparison, "judge_snapshot", broken)
    outcome = cli("compare", HARDCORE)
    assert outcome.status == status and len(outcome.err.splitlines()) == 1
    monkeypatch.setenv("DDRCHECK_TRACEBACK", "1")
    assert "in broken" in cli("compare", HARDCORE).err


@on_linux
def test_nor_is_a_stream_that_cannot_be_written():
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run([*DDRCHECK, "--help"], stdout=writer).returncode == 141
    os.close(writer)
    with Path("/dev/full").open("w") as full:
        assert subprocess.run([*DDRCHECK, "verify", "-k", "0"], stderr=full).returncode == 2


@on_linux
def test_names_are_spelt_out(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, spelt = "a\x1b[2J\r\n\x9b\uffffb", r"a\x1b[2J\r\n\x9b\uffffb"
    shutil.copy(HARDCORE, f"{name}.json")
    for arguments in (
        ["compare", f"{name}.json", "--junit", "junit.xml"],
        ["compare", f"{name}.absent"],
        ["compare", f"--{name}"],
        ["verify", f"{name}.absent"],
        ["kit", name],
        ["mesh", "square", "-o", f"{name}.typ2"],
        ["hunt", "--command", "true {request} {snapshot}", "-o", name],
    ):
        outcome = cli(*arguments)
        text = outcome.out + outcome.err
        assert spelt in text.replace(r"\x0d\x0a", r"\r\n"), arguments
        assert text.replace("\n", "").isprintable(), arguments
    assert ElementTree.parse("junit.xml").find("testsuite").get("name") == f"{spelt}.json"
    assert cli("compare", f"{name}.json", "--json").json["results"][0]["source"] == f"{name}.json"


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def has_ended(pid):
    try:
        return "zombie" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


def started(*arguments, **options):
    def default_signals():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    return subprocess.Popen([*DDRCHECK, *arguments], preexec_fn=default_signals, **PIPES, **options)


@on_linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_no_worker_outlives_the_command(name):
    with started(*LONG, "-j", "2") as child:
        start = child.stdout.readline() + child.stdout.read(1)
        pids = Path(f"/proc/{child.pid}/task/{child.pid}/children").read_text().split()
        child.send_signal(signal.Signals[name])
        assert pids and eventually(lambda: all(map(has_ended, pids)))
        out, err = start + child.stdout.read(), child.stderr.read()
    assert child.returncode == -signal.Signals[name]
    assert name == "SIGKILL" or (json.loads(out)["interrupted"] and not err)


@on_linux
@pytest.mark.parametrize(
    ("name", "option"),
    [("SIGTERM", "--command"), ("SIGHUP", "--command"), ("SIGTERM", "--python")],
)
def test_nor_does_a_hunted_program_or_its_children(tmp_path, name, option):
    (tmp_path / "hang.sh").write_text("sleep 100 &\necho $$ $! $1 > new\nmv new pids\nwait\n")
    (tmp_path / "hang.py").write_text("import os\ndef f(request): os.system('sh hang.sh')\n")
    program = "sh hang.sh {request} {snapshot}" if option == "--command" else "hang.py:f"
    with started("hunt", option, program, cwd=tmp_path) as child:
        eventually((tmp_path / "pids").exists)
        child.send_signal(signal.Signals[name])
        assert child.communicate() == ("", "") and child.returncode == -signal.Signals[name]
    shell, sleep, *request = (tmp_path / "pids").read_text().split(maxsplit=2)
    assert eventually(lambda: has_ended(shell) and has_ended(sleep))
    assert not any(Path(path.strip()).parent.exists() for path in request)


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    def pool(jobs, **options):
        raise OverflowError(jobs)

    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(OverflowError, match="61"), workers.workers(128):
        pass


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and a worker in processes of their own, and the scheduler's address."""
    pytest.importorskip("distributed")
    file, processes = tmp_path / "scheduler.json", []
    for program, *options in (
        ["scheduler", "--port=0", "--dashboard-address=127.0.0.1:0"],
        ["worker", "--nthreads=1", "--no-nanny"],
    ):
        words = [sys.executable, "-m", f"distributed.cli.dask_{program}", *options]
        words += ["--host=127.0.0.1", "--no-dashboard", f"--scheduler-file={file}"]
        processes.append(subprocess.Popen(words, stderr=subprocess.DEVNULL))
    try:
        from distributed import Client

        with Client(scheduler_file=str(file), timeout=60, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
            address = client.scheduler.address
        yield *processes, address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_losing_the_scheduler_is_no_verdict(cluster):
    scheduler, _, address = cluster
    with started(*LONG, "--scheduler", address) as child:
        start = child.stdout.readline() + child.stdout.read(1)
        scheduler.kill()
        out, err = start + child.stdout.read(), child.stderr.read()
    assert child.returncode == 2 and len(err.splitlines()) == 1 and "the cluster failed" in err
    assert json.loads(out)["ok"] is False


def test_nor_is_losing_every_worker(cluster, monkeypatch):
    _, worker, address = cluster
    monkeypatch.setattr(workers, "_PATIENCE", 1)
    with pytest.raises(InputError, match="no workers for"), workers.workers(1, address) as mapper:
        worker.kill()
        list(mapper(time.sleep, [(1,)]))
