"""What a hunt that passes has seen, what it requires, and how its command is read."""

import importlib
import shlex
import sys
import tempfile
from pathlib import Path

import pytest

from ddrcheck.checking.hunting.programs.command_line import command_words
from ddrcheck.testing import assert_conforms
from tests.support import ROOT

EXAMPLE = f"{ROOT / 'examples' / 'edge_potential.py'}:snapshot"
ADAPTER = """
import edge_potential

def snapshot(request):
    vertices, n = request["vertices"][::{step}], len(request["vertices"])
    edges = [[i, (i + 1) % n] for i in range(n)]
    return edge_potential.snapshot(request | {{"vertices": vertices, "edges": edges}})
"""


@pytest.fixture(autouse=True)
def with_the_examples(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")


@pytest.mark.parametrize(
    ("step", "unseen", "words"),
    [(1, "clockwise_edges", "always −1"), (-1, "counter_clockwise_edges", "always +1")],
)
def test_an_adapter_that_redirects_the_edges_is_named(cli, caplog, step, unseen, words):
    Path("adapter.py").write_text(ADAPTER.format(step=step))
    arguments = "hunt", "--python", "adapter.py:snapshot", "-k", 3, "--examples", 5, "--seed", 0
    document = cli(*arguments, "--json").json
    assert document["ok"] and document["coverage"][unseen] == 0
    assert words in document["unexercised"]["snapshots"][0]
    if step == 1:
        assert words in cli(*arguments).out.splitlines()[-1]
        assert_conforms("adapter.py:snapshot", degrees=3, examples=2)
        assert words in caplog.text


def test_an_obedient_one_is_not(cli):
    arguments = "hunt", "--python", EXAMPLE, "--seed", 0, "--json"
    assert cli(*arguments, "-k", 3, "--examples", 5).json["unexercised"] == {}
    assert "k = 4, 5" in cli(*arguments, "--examples", 1).json["unexercised"]["snapshots"]


def test_a_dropped_operator_is_found_and_replayed(cli):
    arguments = "hunt", "--python", EXAMPLE, "-k", 3, "--examples", 2, "--json", "--require"
    assert cli(*arguments, "edge_potential").status == 0
    found = cli(*arguments, "edge_potential,div_div").json["counterexample"]
    assert found["culprit"] == "div_div" and cli(*shlex.split(found["replay"])[1:]).status == 1
    assert cli(*arguments, "nothing").status == 2
    with pytest.raises(AssertionError, match="required"):
        assert_conforms(EXAMPLE, require="all")


@pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
@pytest.mark.parametrize(
    "command",
    [
        "sh -c 'test -f {request} && cat s.json > {snapshot}'",
        """env A=1 /bin/sh -ec 'test -f "{request}"; cat s.json >"{snapshot}"'""",
        '''sh -c "test -f '{request}' && cat s.json > '{snapshot}'"''',
        """sh -c 'test -f "$1" && cat s.json > "$2"' sh {request} {snapshot}""",
    ],
)
def test_a_shell_gets_any_temporary_folder_whole(cli, tmp_path, monkeypatch, command):
    (folder := tmp_path / """my "own" $HOME's files""").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert cli("export", "triangle", "-k", 3, "-o", "s.json").status == 0
    assert cli("hunt", "--command", command, "-k", 3, "--examples", 1).status == 0


def test_on_windows_quotes_go_and_backslashes_stay(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    words = command_words(r'"C:\My Code\dump.exe" a\b #1 --in="{request}" "{snapshot}"')
    assert words == [r"C:\My Code\dump.exe", r"a\b", "#1", "--in={request}", "{snapshot}"]


@pytest.mark.parametrize("seed", range(4))
def test_every_degree_gets_a_case(seed):
    degrees = []

    def snapshot(request):
        degrees.append(request["degree"])
        return importlib.import_module("edge_potential").snapshot(request)

    assert_conforms(snapshot, degrees=[3, 4, 5, 6], examples=4, seed=seed)
    assert sorted(degrees) == [3, 4, 5, 6]
