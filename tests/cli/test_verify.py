"""`ddrcheck verify` on polygons."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ddrcheck import catalogue
from ddrcheck.complexes import named
from ddrcheck.formats.polygons.catalogue import catalogue_files
from ddrcheck.runtime.steps import listening
from ddrcheck.verification.claims.listing import claims_of
from tests.complexes.plates.faults import FAULTS
from tests.planting import planted


def test_the_catalogue_passes(cli):
    outcome = cli("verify", "--json")
    assert outcome.status == 0 and outcome.json["ok"] is True
    results = outcome.json["results"]
    assert [(r["source"], r["degree"]) for r in results] == [
        (name, k) for name in catalogue() for k in (3, 4, 5)
    ]
    for result in results:
        assert result["cohomology"] == [3, 0, 0]
        assert result["ranks"]["sym_curl"] == result["dimensions"]["V"] - 3
        assert [(c["name"], c["status"]) for c in result["claims"]] == [
            (n, "pass") for n in claims_of(named())
        ]
    files = catalogue_files().values()
    assert len(files) >= 15 and all(json.loads(path.read_bytes())["description"] for path in files)


def test_the_summary_of_the_catalogue_fits_a_screen(cli):
    lines = cli("verify", "-k", "3,4").out.splitlines()
    assert len(lines) < 24 and max(map(len, lines)) <= 80 and "in 34 cases" in lines[-1]
    assert lines[2].split() == [
        next(iter(catalogue())),
        "1",
        "3,4",
        "(3,",
        "0,",
        "0)",
        "17/17",
        "pass",
    ]


def test_help_has_whole_sentences(cli):
    commands = cli("--help").out.partition("Commands:")[2]
    assert "..." not in commands and commands.count(".\n") >= 11


@pytest.mark.parametrize("degrees", ["5", "4,5"], ids=["here", "in workers"])
def test_progress_is_announced_within_a_polygon(cli, degrees):
    shares = []
    with listening(shares.append):
        assert cli("verify", "hexagon", "-k", degrees, "--jobs", 2).status == 0
    assert len(shares) > 10 and set(shares) == {1 / 17}


def test_the_printed_signs_fail_with_a_witness(cli):
    outcome = cli("verify", "square", "-k", "3", "--as-printed")
    assert outcome.status == 1
    for line in (
        "edge 0, from (0, 0) to (1, 0)",
        "v = (0, x - 1/2)",
        "found      1\n",
        "expected   -1\n",
    ):
        assert line in outcome.out
    document = cli("verify", "square", "-k", "3", "--as-printed", "--json").json
    assert document["ok"] is False and document["results"][0]["cohomology"] is None


def test_a_fault_turns_it_red(cli):
    with planted(*FAULTS["sign in s"][:3]):
        outcome = cli("verify", "dart", "-k", "3")
    assert outcome.status == 1 and "FAIL stabilisation" in outcome.out


def test_a_hole_breaks_the_hypothesis(cli, tmp_path):
    path = tmp_path / "frame.json"
    outer, hole = [[0, 0], [3, 0], [3, 3], [0, 3]], [[1, 1], [2, 1], [1, 2]]
    path.write_text(json.dumps({"vertices": outer, "holes": [hole]}))
    (result,) = cli("verify", path, "-k", "4", "--json").json["results"]
    assert [c["name"] for c in result["claims"] if c["status"] == "fail"] == ["kernel", "exactness"]
    assert result["cohomology"] == [6, 3, 0]
    assert "hypothesis of Theorem 3 is not met" in cli("verify", path, "-k", "3").out


def test_a_given_center_is_used_and_names_stay_text(cli, tmp_path):
    path = tmp_path / "p.json"
    path.write_text(
        '{"vertices": [[0,0],[0.1,0],[0,"1/3"]], "center": [5,"1/7"], "name": "[b]\\u001b[2J"}'
    )
    assert cli("verify", path, "-k", "3", "--json").json["results"][0]["center"] == [5, "1/7"]
    assert "[b]\\x1b[2J" in cli("verify", path, "-k", "3").out


@pytest.mark.parametrize(
    ("vertices", "message"),
    [
        ("[[0,0],[1,1],[1,0],[0,1]]", "the edge from vertex 0 to 1 meets"),
        ("[[0,0],[1,1],[2,2]]", "vertices 0 to 2 lie on one line"),
        ("[[0,0],[1,0],[1,0],[0,1]]", "vertex 2"),
        ("[[0,0],[1,NaN],[0,1]]", "vertex 1: NaN is not a finite number"),
        ("[[0,0],[1e999999999,0],[0,1]]", "limit of 400 digits"),
        ('[[0,0],["1/0",0],[0,1]]', "divides by zero"),
        ("[[0,0],[1,0]]", "3"),
        (str([[i, i * i] for i in range(501)]), "limit of 500"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_polygons_get_one_message(cli, tmp_path, vertices, message):
    path = tmp_path / "bad.json"
    path.write_text(f'{{"vertices": {vertices}}}')
    outcome = cli("verify", path, "--json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "bad.json" in outcome.err and message in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-k", "2"], "k = 2 is too low"),
        (["-k", "3..99"], "limit of 24"),
        (["-k", "5..3"], "empty"),
        (["-k", "three"], "3..6"),
        (["sqare"], "did you mean square?"),
        (["missing.json"], "no such file"),
    ],
)
def test_bad_arguments_get_one_message(cli, arguments, message):
    outcome = cli("verify", *arguments)
    assert outcome.status == 2 and message in outcome.err


def test_help_loads_no_heavy_library():
    run = [sys.executable, "-X", "importtime", "-m", "ddrcheck", "--help"]
    done = subprocess.run(run, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded and not loaded & {"numpy", "sympy", "flint", "pydantic", "hypothesis"}


def test_repeated_degrees_add_up(cli):
    results = cli("verify", "square", "-k", 4, "-k", 3, "--json").json["results"]
    assert [result["degree"] for result in results] == [3, 4]


@pytest.mark.skipif(sys.platform != "linux", reason="writes to /dev/full")
def test_lost_output_is_not_a_failed_check():
    verify = [sys.executable, "-m", "ddrcheck", "verify", "square", "-k", "3", "--json"]
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed, Path("/dev/full").open("w") as full:
        piped, filled = (
            subprocess.run(verify, stdout=o, stderr=subprocess.PIPE) for o in (closed, full)
        )
    assert (piped.returncode, piped.stderr) == (141, b"")
    assert (filled.returncode, filled.stderr) == (2, b"ddrcheck: output: No space left on device\n")


@pytest.mark.parametrize(
    "command", [("verify", "dart"), ("report", "dart", "kershaw:1"), ("prove",)]
)
def test_a_broken_reference_is_a_failed_claim(cli, command):
    jobs = ("--jobs", 1) if command[1:] else ()
    with planted(*FAULTS["a crash in the engine"][:3]):
        text, data = (cli(*command, *jobs, "-k", 3, *more) for more in ((), ("--json",)))
    assert (text.status, data.status, data.json["ok"]) == (1, 1, False)
    assert "the reference is broken: KeyError" in text.out


def test_the_de_rham_complex(cli):
    results = cli("verify", "dart", "--complex", "de-rham", "--json").json["results"]
    assert [(r["complex"], r["degree"], r["cohomology"]) for r in results] == [
        ("de_rham", k, [1, 0, 0]) for k in (0, 1, 2)
    ]
    assert results[1]["dimensions"] == {"Grad": 9, "Rot": 11, "P": 3}
    assert results[1]["ranks"] == {"gradient": 8, "rot": 3}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--complex", "stokes"), "no complex 'stokes'; there are plates, de_rham"),
        (("--complex", "de_rham", "--as-printed"), "has no printed signs"),
        (("--complex", "de_rham", "-k", "-1"), "the least is 0"),
    ],
)
def test_a_bad_choice_of_complex(cli, arguments, message):
    outcome = cli("verify", "dart", *arguments)
    assert outcome.status == 2 and message in outcome.err and not outcome.out
