"""What a hunt makes of checks that cannot be judged, of the ladder, and of a failure's causes."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ddrcheck.checking.hunting import search, trials
from ddrcheck.checking.judging.results import Check
from ddrcheck.testing import assert_conforms
from tests.checking.hunting.support import DRAW, HUNT, implementation, scaled

ONE_CORE = *HUNT, "--jobs", 1
IN_PYTHON = {"complex": "de_rham", "degrees": 0, "seed": 0, "examples": 4}
UNDECIDED = Check("rot", "inconclusive", 0.5, remedy="give a rounder cell")


@pytest.fixture
def judging(monkeypatch):
    """Put a check in the place of `rot`, on the polygons whose number of vertices is chosen."""
    judge = trials.judge
    implementation()

    def patch(check, is_chosen):
        def altered(*arguments):
            comparison, given = judge(*arguments)
            if is_chosen(len(given.polygons[0].vertices)):
                checks = tuple(check if c.name == "rot" else c for c in comparison.checks)
                comparison = replace(comparison, checks=checks)
            return comparison, given

        monkeypatch.setattr(trials, "judge", altered)

    return patch


def tags(path):
    return {child.tag for child in ElementTree.parse(path).iterfind("*/testcase/*")}


def test_a_check_that_some_case_decides_is_only_counted(cli, judging):
    judging(UNDECIDED, lambda vertices: vertices > 3)
    document = cli(*ONE_CORE, *DRAW, "--json", "--junit", "r.xml", "--record", "cases").json
    assert document["verdict"] == "pass" and 0 < document["inconclusive"]["rot"] < 4
    assert document["examples"] == 4 and document["errors"]["rot"] < 1e-12
    assert tags("r.xml") == {"skipped"}
    assert "others decided it" in cli(*ONE_CORE, "--replay", "cases").out


def test_one_that_none_decides_is_inconclusive(cli, judging, caplog):
    judging(UNDECIDED, bool)
    outcome = cli(*ONE_CORE, *DRAW, "--junit", "r.xml")
    assert outcome.status == 4 and outcome.out.startswith("INCONCLUSIVE")
    assert "give a rounder cell" in outcome.out.splitlines()[-1] and tags("r.xml") == {"error"}
    allowed = cli(*ONE_CORE, *DRAW, "--junit", "r.xml", "--allow-inconclusive", "--json")
    assert (allowed.status, allowed.json["ok"], tags("r.xml")) == (0, False, {"skipped"})
    with pytest.raises(AssertionError, match="INCONCLUSIVE"):
        assert_conforms(HUNT[2], **IN_PYTHON)
    assert_conforms(HUNT[2], **IN_PYTHON, allow_inconclusive=True)
    assert "rot could not be judged in 4 of the 4" in caplog.text


def test_so_is_one_that_passed_when_it_was_recorded(cli, judging):
    assert cli(*ONE_CORE, *DRAW, "--record", "cases").status == 0
    judging(UNDECIDED, lambda vertices: vertices > 3)
    outcome = cli(*ONE_CORE, "--replay", "cases")
    assert outcome.status == 4 and "it passed when it was recorded" in outcome.out


def test_the_ladder_is_kept_apart_and_ends_the_output(cli):
    implementation(f'if np.ptp(request["vertices"]) > 1e11: {scaled(3)}')
    options = *HUNT, *DRAW[:-1], 1, "--stress"
    document = cli(*options, "--json").json
    assert document["ok"] and max(document["errors"].values()) < 1e-9
    assert document["coverage"]["snapshots"] == 1
    above = [(r["strain"], r["size"]) for r in document["digits_lost"] if r["above_tolerance"]]
    assert above[-1] == ("scale", 1e12)
    last = cli(*options).out.splitlines()[-1]
    assert last.startswith("PASS on the drawn") and last.endswith("scale 1e+12 (k = 0).")


def test_a_cause_outlives_the_shrinking(cli, judging):
    judging(Check("rot", "fail", 1, notes=("entries are overwritten",)), lambda count: count > 3)
    implementation('operators["rot"]["entries"] = []')
    found = cli(*ONE_CORE, *DRAW, "--meshes", "--json").json["counterexample"]
    assert found["cells"] == [[0, 1, 2]] and "on a mesh of 5 cells" in found["message"]
    assert "entries are overwritten" in found["message"]


@pytest.mark.parametrize(
    ("edit", "flags", "hint"),
    [
        ('request["cells"]', (), "add --meshes"),
        ('request["edges"]', ("--meshes",), "leave out --meshes"),
        ("1 / 0", (), None),
    ],
)
def test_the_other_kind_of_hunt_is_offered_if_it_works(cli, edit, flags, hint):
    implementation(edit)
    outcome = cli(*HUNT, *DRAW, *flags)
    assert outcome.status == 1 and (hint in outcome.out if hint else "--meshes" not in outcome.out)


def test_a_cause_that_the_smallest_case_has_is_not_repeated(cli):
    implementation('operators["rot"]["entries"] = np.abs(operators["rot"]["entries"])')
    found = cli(*HUNT, *DRAW, "--meshes", "--json").json["counterexample"]
    assert found["message"].count("opposite directions") == 1


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ('operators["rot"]["matrix"] = np.abs(operators["rot"]["matrix"])', "clockwise (1)"),
        ('del data["spaces"]["Rot"][0]', "no block for edge_tangential on edge 1"),
        ('data["spaces"]["Rot"][0]["edge"] = 3', "edge 4 is out of range: there are 3"),
    ],
)
def test_a_kit_that_counts_from_one_reads_its_own_numbers(cli, edit, message):
    implementation(f'data["first_shown"] = 1; {edit}')
    said = cli(*HUNT, *DRAW).out
    (edges,) = (json.loads(line[7:]) for line in said.splitlines() if line.startswith("  edges"))
    assert message in said and {end for edge in edges for end in edge} == {1, 2, 3}


def test_a_long_hunt_draws_in_rounds(cli, monkeypatch):
    monkeypatch.setattr(search, "_ROUND", 3)
    implementation()
    assert cli(*ONE_CORE, *DRAW[:-1], 8, "--record", "cases", "--json").json["examples"] == 8
    assert len(list(Path("cases").iterdir())) == 8
