"""`--record`, `--replay` and `--junit`; findings that move; and recorded cases in pytest."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ddrcheck import InputError
from ddrcheck.testing import assert_conforms
from tests.checking.hunting.support import DRAW, DROPPED, HUNT, implementation, scaled
from tests.support import ROOT

STORED = ROOT / "tests" / "data" / "recorded"
ON_QUADRILATERALS = f'if len(request["vertices"]) > 3: {scaled(2)}'
RECORDED = """
import pytest

@pytest.mark.ddrcheck_replay("{}")
def test_recorded(ddrcheck_hunt):
    ddrcheck_hunt("mine.py:spoilt")
"""


@pytest.fixture
def cases():
    """A folder that version 1 of the format wrote: a triangle, a quadrilateral and a mesh."""
    implementation()
    return shutil.copytree(STORED, Path("cases"))


def contents(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


@pytest.mark.parametrize("kind", [(), ("--meshes",)])
def test_a_replay_runs_exactly_what_was_recorded(cli, tmp_path, kind):
    implementation('print(request, file=open("asked", "a"))')
    drawn = cli(*HUNT, *DRAW, *kind, "--record", "cases", "--json").json
    asked, texts = Path("asked").read_text().splitlines(), contents("cases")
    assert len(texts) == len(set(asked)) == 4
    assert all(len(text) < 2000 and str(tmp_path) not in text for text in texts.values())
    Path("asked").unlink()
    again = cli(*HUNT, "--replay", "cases", "--json").json
    assert sorted(Path("asked").read_text().splitlines()) == sorted(asked)
    assert again["ok"] and again["errors"] == drawn["errors"] and again["drift"] == []
    assert contents("cases") == texts


def test_a_failure_is_recorded_with_its_smallest_case(cli):
    implementation(ON_QUADRILATERALS)
    assert cli(*HUNT, *DRAW, "--record", "cases").status == 1
    outcome = cli(*HUNT, "--replay", "cases", "--junit", "cases.xml")
    assert outcome.status == 1 and "2 failed" in outcome.out
    suite = ElementTree.parse("cases.xml").find("testsuite")
    assert sorted(f"{test.get('name')}.json" for test in suite) == sorted(contents("cases"))
    assert suite.get("failures") == "2" and suite.find("*/failure").get("type") == "rot"
    implementation()
    assert cli(*HUNT, "--replay", "cases").status == 0


def test_every_repeated_replay_runs(cli, cases):
    implementation(f'if len(request.get("vertices", "")) > 3: {scaled(2)}')
    files = [word for path in sorted(cases.iterdir()) for word in ("--replay", path)]
    for order in (files, files[2:] + files[:2]):
        document = cli(*HUNT, *order, "--json").json
        assert sorted(case["verdict"] for case in document["cases"]) == ["fail", "pass", "pass"]


def test_a_dropped_check_fails_until_it_is_recorded_anew(cli, cases):
    implementation(DROPPED)
    found = cli(*HUNT, "--replay", cases, "--json").json["counterexample"]
    assert found["culprit"] == "vector_product" and "when this case was rec" in found["message"]
    assert cli(*HUNT, "--replay", found["folder"]).status == 1
    assert cli(*HUNT, "--replay", cases, "--record", "elsewhere").status == 1
    renewed = cli(*HUNT, "--replay", cases, "--record", cases)
    assert renewed.status == 0 and "No longer run, nor recorded: vector_product" in renewed.out
    assert cli(*HUNT, "--replay", cases).status == 0 and len(contents(cases)) == 3


def test_recording_a_crash_forgets_nothing(cli, cases):
    before = contents(cases)
    implementation("1 / 0")
    assert cli(*HUNT, "--replay", cases, "--record", cases).status == 1
    assert contents(cases) == before


@pytest.mark.parametrize(("error", "count"), [(4e-15, 0), (1e-12, 2)])
def test_lost_digits_are_reported(cli, cases, error, count):
    implementation(f'if "vertices" in request: {scaled(1 + error)}')
    outcome = cli(*HUNT, "--replay", cases, "--junit", "cases.xml")
    assert outcome.status == 0
    for text in (outcome.out, Path("cases.xml").read_text()):
        assert text.count("the error of rot went from") == count


@pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
def test_a_finding_joins_the_folder_and_replays_in_another_checkout(cli, tmp_path, monkeypatch):
    first, second = tmp_path / "a project", tmp_path / "clone"
    for name in (".git", "build", "tests/cases"):
        (first / name).mkdir(parents=True)
    implementation(ON_QUADRILATERALS, first / "mine.py")
    monkeypatch.chdir(first / "build")
    found = cli("hunt", "--python", f"{first}/mine.py:spoilt", *DRAW, "--json").json
    finding = Path(shutil.move(found["counterexample"]["folder"], "../tests/cases"))
    assert str(tmp_path) not in "".join(contents(finding).values())
    monkeypatch.chdir(first.rename(second))
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    script = second / "tests" / "cases" / finding.name / "replay.sh"
    run = subprocess.run([script, "--json"], cwd="/", env={"PATH": path}, capture_output=True)
    assert json.loads(run.stdout)["counterexample"]["culprit"] == "rot"
    assert cli(*HUNT, "--replay", "tests/cases").status == 1
    implementation()
    assert cli(*HUNT, "--replay", "tests/cases", "--json").json["examples"] == 1
    assert cli(*HUNT, "--replay", "tests/cases").status == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "reads 1, not 2"),
        ('"errors"', '"error"', "errors: expected an object"),
        ('"rot": ', '"rot": "small", "x": ', "a number or null"),
        ('"request"', '"question"', "request: expected a request"),
        ("\n}", "", "truncated"),
        ("de_rham", "named.py", "no complex 'named.py'"),
        ("de_rham", "named:COMPLEX", "no complex 'named:COMPLEX'"),
    ],
)
def test_a_damaged_case_is_named_and_nothing_is_run(cli, cases, monkeypatch, old, new, message):
    Path("named.py").write_text('open("imported", "w")')
    monkeypatch.syspath_prepend(".")
    path = max(cases.iterdir())
    path.write_text(path.read_text().replace(old, new))
    outcome = cli(*HUNT, "--replay", cases)
    assert outcome.status == 2 and path.name in outcome.err and message in outcome.err
    assert not Path("imported").exists()


def test_nothing_to_replay_is_no_pass(cli):
    Path("empty").mkdir()
    for source in ("empty", "absent"):
        outcome = cli(*HUNT, "--replay", source)
        assert outcome.status == 2 and source in outcome.err
    with pytest.raises(InputError, match="at least one case"):
        assert_conforms(dict, replay=[])


def test_a_hunt_leaves_nothing_behind():
    implementation()
    words = [sys.executable, "-B", "-m", "ddrcheck", *HUNT, *map(str, DRAW)]
    subprocess.run(words, check=True, capture_output=True)
    assert list(Path().iterdir()) == [Path("mine.py")]


def test_in_pytest_each_case_is_a_test_and_one_process_serves_them(pytester):
    shutil.copytree(STORED, "suite/cases")
    Path("suite/test_it.py").write_text(RECORDED.format("cases"))
    Path("suite/test_none.py").write_text(RECORDED.format("absent"))
    implementation(
        'import os; print(os.getpid(), file=open("pids", "a"))\n'
        f'    if "cells" in request: {DROPPED}\n    else: {scaled(1 + 1e-12)}'
    )
    result = pytester.runpytest_subprocess("--strict-markers", "--continue-on-collection-errors")
    result.assert_outcomes(passed=2, failed=1, errors=1)
    result.stdout.fnmatch_lines(["FAILED *test_recorded[[]mesh-k0-*"])
    result.stdout.fnmatch_lines(["ddrcheck: *polygon-k0*the error of rot went from*"])
    assert len(set(Path("pids").read_text().split())) == 1
    assert not Path(".hypothesis").exists()
