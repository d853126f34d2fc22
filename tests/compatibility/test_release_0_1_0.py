"""Programs written against 0.1.0 keep working, and the files that it wrote keep opening."""

import csv
import doctest
import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from ddrcheck.testing import reference_snapshot
from tests.support import ROOT
from tests.test_packaging import public_api

RELEASE = ROOT / "tests" / "data" / "release_0_1_0"
OUTPUTS = json.loads((RELEASE / "outputs.json").read_text(encoding="utf-8"))
# Sentences for people may be reworded, and a folder's name is a digest.
PROSE = {"evidence", "notes", "message", "reason", "folder", "replay", "unexercised"}


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "release"))


def lost(old, new, path=""):
    """The places at which a new document no longer says what the old one did."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new or (key in PROSE and type(new[key]) is not type(value)):
                yield f"{path}.{key}"
            elif key not in PROSE:
                yield from lost(value, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if old and isinstance(old[0], dict) and "name" in old[0]:
            names = {(item["name"], item.get("degree")) for item in old}
            new = [item for item in new if (item["name"], item.get("degree")) in names]
        if len(old) != len(new):
            yield path
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from lost(*pair, f"{path}[{index}]")
    elif new != (pytest.approx(old, rel=1e-8, abs=1e-11) if isinstance(old, float) else old):
        yield path


def test_a_loss_is_noticed():
    old = {"a": [1, 2], "b": 0.5, "c": [{"name": "x"}], "evidence": "text", "d": None}
    assert not list(lost(old, old | {"evidence": "", "more": 1}))
    new = {"a": [1], "b": 0.6, "c": [{"name": "y"}], "evidence": None}
    assert list(lost(old, new)) == [".a", ".b", ".c", ".evidence", ".d"]


@pytest.mark.parametrize("command", OUTPUTS)
def test_commands_give_the_same_keys_and_values(cli, command):
    outcome = cli(*shlex.split(command), "--json")
    assert outcome.status == OUTPUTS[command]["status"]
    assert list(lost(OUTPUTS[command]["json"], outcome.json)) == []


def test_the_csv_report_keeps_its_columns_in_place(cli):
    assert cli("report", "dart", "mesh.typ2", "-k", 3, "-o", "new.csv").status == 0
    old, new = (csv.reader(Path(n).read_text().splitlines()) for n in ("report.csv", "new.csv"))
    assert all(now[: len(then)] == then for then, now in zip(old, new, strict=True))


def test_an_export_is_still_the_version_1_file():
    old, new = json.loads(Path("snapshot.json").read_text()), reference_snapshot("triangle", 3)
    new = json.loads(json.dumps(new))
    assert list(lost(old, new)) == list(lost(new, old)) == []


def test_every_public_name_argument_and_flag_remains():
    def parsed(line):
        if line.startswith("ddrcheck "):
            return " ".join(line.split()[:2]), line.split()[2:]
        name, _, arguments = line.partition("(")
        return name, re.findall(r"\*+\w*|\w+(?:=(?:\(.*?\)|[^,]*))?", arguments[:-1])

    current = dict(map(parsed, public_api()))
    for name, old in map(parsed, Path("public_api.txt").read_text().splitlines()):
        new = current[name]
        assert set(old) <= set(new), name
        if " " not in name:
            positional = old[: old.index("*")] if "*" in old else old
            assert new[: len(positional)] == positional, name
            assert all("=" in added or added[0] == "*" for added in set(new) - set(old)), name


def test_the_session_in_the_manual():
    text = Path("api_session.txt").read_text(encoding="utf-8")
    blocks = re.findall(r"^```pycon\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "api", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert failed == 0 and attempted > 15


def test_the_python_example(cli):
    shutil.copy("edge_potential.py.txt", "released_example.py")
    options = "--examples", 4, "--seed", 1
    assert cli("hunt", "--python", "released_example.py:snapshot", *options).status == 0


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
@pytest.mark.parametrize("headers", [".", "today"])
def test_the_cpp_example_with_either_header(cli, headers):
    assert cli("kit", "today").status == 0
    flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", f"-I{headers}"]
    subprocess.run(["c++", *flags, "div_div.cpp", "-o", "dump"], check=True)
    command = "./dump {mesh} {cell} {degree} {snapshot}"
    assert cli("hunt", "--command", command, "--examples", 4, "--seed", 1).status == 0
