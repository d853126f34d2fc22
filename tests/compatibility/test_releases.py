"""What holds for every release: its commands, names and manual keep working."""

import csv
import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.compatibility.support import RELEASES, enter_a_copy, lost, read
from tests.test_packaging import public_api

COMMANDS = [
    pytest.param(release, command, then, id=f"{release} {command}")
    for release, folder in RELEASES.items()
    for command, then in read(folder / "outputs.json").items()
]
every_release = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture
def in_a_copy(release, tmp_path, monkeypatch):
    enter_a_copy(release, tmp_path, monkeypatch)
    for program in Path().glob("*.py.txt"):
        shutil.copy(program, f"released_{program.stem}")


def test_a_loss_is_noticed():
    old = {"a": [1, 2], "b": 0.5, "c": [{"name": "x"}], "evidence": "text", "d": None}
    assert not list(lost(old, old | {"evidence": "", "more": 1}))
    new = {"a": [1], "b": 0.6, "c": [{"name": "y"}], "evidence": None}
    assert list(lost(old, new)) == [".a", ".b", ".c", ".evidence", ".d"]


@pytest.mark.parametrize(("release", "command", "then"), COMMANDS)
def test_commands_give_the_same_keys_and_values(cli, in_a_copy, command, then):
    outcome = cli(*shlex.split(command), "--json")
    assert outcome.status == then["status"], outcome.err
    assert list(lost(then["json"], outcome.json)) == []


@pytest.mark.parametrize(
    ("release", "stored", "arguments"),
    [
        ("0_1_0", "report.csv", "mesh.typ2 -k 3"),
        ("0_2_0", "report.csv", "mesh.msh -k 3"),
        ("0_2_0", "report_de_rham.csv", "mesh.msh -k 1 --complex de-rham"),
    ],
)
def test_the_csv_report_keeps_its_columns_in_place(cli, in_a_copy, stored, arguments):
    assert cli("report", "dart", *arguments.split(), "-o", "new.csv").status == 0
    old, new = (csv.reader(Path(n).read_text().splitlines()) for n in (stored, "new.csv"))
    assert all(now[: len(then)] == then for then, now in zip(old, new, strict=True))


@every_release
def test_every_public_name_argument_and_flag_remains(in_a_copy):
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


@every_release
def test_the_session_in_the_manual(in_a_copy):
    text = Path("api_session.txt").read_text(encoding="utf-8")
    blocks = re.findall(r"^```pycon\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "api", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert failed == 0 and attempted > 15
