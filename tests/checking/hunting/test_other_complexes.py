"""Hunting the de Rham complex, and what a request says of its complex."""

import json
import shlex
from pathlib import Path

import pytest

from ddrcheck.testing import assert_conforms, reference_snapshot
from tests.support import ROOT

SOURCE = (ROOT / "examples" / "de_rham.py").read_text(encoding="utf-8")


def test_an_orientation_fault_shrinks_and_replays_without_a_flag(cli):
    Path("mine.py").write_text(SOURCE.replace("omega * integral(", "-integral("), encoding="utf-8")
    options = "--python", "mine.py:snapshot", "--complex", "de-rham", "--seed", 0, "--json"
    document = cli("hunt", *options).json
    found = document["counterexample"]
    assert (found["culprit"], found["degree"], len(found["vertices"])) == ("rot", 0, 3)
    assert document["complex"] == found["complex"] == "de_rham"
    assert "--complex" not in found["replay"]
    assert cli(*shlex.split(found["replay"])[1:]).status == 1
    Path("mine.py").write_text(SOURCE, encoding="utf-8")
    assert cli(*shlex.split(found["replay"])[1:]).status == 0


def test_the_default_degrees_are_those_of_the_complex(cli):
    Path("mine.py").write_text(SOURCE, encoding="utf-8")
    options = "hunt", "--python", "mine.py:snapshot", "--seed", 0, "--examples", 1, "--json"
    assert "k = 1, 2" in cli(*options, "--complex", "de_rham").json["unexercised"]["snapshots"]
    assert "too low" in cli(*options, "-k", 0).err
    assert "cannot require" in cli(*options, "--require", "rot").err


def test_a_snapshot_of_another_complex_is_no_pass():
    def plates(request):
        assert request["complex"] == "de_rham"
        return reference_snapshot("triangle", 3)

    with pytest.raises(AssertionError, match="has complex plates, but de_rham was asked for"):
        assert_conforms(plates, complex="de-rham", examples=1, seed=0)
    (request,) = Path("ddrcheck-findings").glob("*/request.json")
    assert json.loads(request.read_text())["degree"] == 0


def test_an_adapter_may_take_a_plates_request_as_its_arguments():
    def adapter(vertices, edges, degree):
        return reference_snapshot("triangle", degree)

    assert_conforms(lambda request: adapter(**request), examples=1, seed=0)
