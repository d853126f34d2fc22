"""One run of a program for many cases, and the work of a hunt on several cores."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from ddrcheck import InputError
from ddrcheck.testing import assert_conforms
from tests.checking.hunting.support import DRAW, HUNT, implementation, scaled

needs_sh = pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
SERVER = """
import json, sys, mine
print("started", file=open("starts", "a"))
print("loading… ddrcheck: ready", flush=True)
for line in sys.stdin:
    folder = line.rstrip("\\n")
    assert open(f"{folder}/mesh.typ2").read().startswith("Vertices")
    json.dump(mine.spoilt(json.load(open(f"{folder}/request.json"))), open(f"{folder}/snapshot.json", "w"))
    print("ddrcheck: ready", flush=True)
"""  # noqa: E501
# Each case notes when it starts and ends.
TIMED = """import time; start = time.time(); time.sleep(0.3)
    print([start, time.time()], file=open("times", "a"))"""


def test_one_run_serves_every_case(cli):
    implementation()
    Path("server.py").write_text(SERVER, encoding="utf-8")
    document = cli("hunt", "--serve", shlex.join([sys.executable, "server.py"]), *DRAW, "--json")
    assert document.json["ok"] and document.json["examples"] == 4
    assert Path("starts").read_text() == "started\n"


@pytest.mark.slow
@needs_sh
@pytest.mark.parametrize(
    ("step", "culprit", "message"),
    [
        (":", "missing_snapshot", "without writing"),
        ("echo ddrcheck: failed: no licence", "crash", "no licence"),
        ("sleep 60 & exit 7", "crash", "status 7"),
        ("sleep 60", "timeout", "did not finish"),
        ("exec >&- 2>&-; sleep 60", "timeout", "did not finish"),
    ],
)
def test_breakdowns_are_findings_that_replay(cli, step, culprit, message):
    Path("serve.sh").write_text(
        f"while echo ddrcheck: ready; read -r folder; do echo my log; {step}; done"
    )
    options = "--serve", "sh serve.sh", "--timeout", 1, "--examples", 1, "-k", 3, "--json"
    found = cli("hunt", *options).json["counterexample"]
    assert found["culprit"] == culprit and message in found["message"]
    assert Path(found["folder"], "log.txt").read_text() == "my log\n"
    assert cli(*shlex.split(found["replay"])[1:]).status == 1


@needs_sh
@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("sh -c 'echo no such module; exit 1'", "status 1, before it printed"),
        ("./absent", "cannot run './absent'"),
        ("true {snapshot}", "there is no {snapshot}"),
        (" ", "name a program"),
    ],
)
def test_a_program_that_never_serves_is_bad_input(cli, program, message):
    outcome = cli("hunt", "--serve", program)
    assert outcome.status == 2 and "--serve" in outcome.err and message in outcome.err


@pytest.mark.parametrize("parallel", [(), ("--parallel",)])
def test_a_program_runs_beside_itself_only_if_asked(cli, parallel):
    implementation(TIMED)
    assert cli(*HUNT, *DRAW[:-1], 8, "--jobs", 2, *parallel).status == 0
    starts, ends = zip(
        *sorted(map(json.loads, Path("times").read_text().splitlines())), strict=True
    )
    assert any(b < a for a, b in zip(ends, starts[1:], strict=False)) == bool(parallel)


def test_the_result_is_the_same_on_any_number_of_cores(cli):
    implementation(f'if len(request["vertices"]) > 3: {scaled(2)}')
    ways = ("-j", 1), ("-j", 3), ("-j", 2, "--parallel")
    first, *others = (cli(*HUNT, *DRAW[:-1], 12, "--json", *way).json for way in ways)
    assert not first["ok"] and others == [first, first]


def test_a_function_object_cannot_run_in_parallel():
    with pytest.raises(InputError, match="MODULE:FUNCTION"):
        assert_conforms(dict, parallel=True)
