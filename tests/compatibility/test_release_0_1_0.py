"""Programs written against 0.1.0 keep working, and the files that it wrote keep opening."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from ddrcheck.testing import reference_snapshot
from tests.compatibility.support import enter_a_copy, lost


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    enter_a_copy("0_1_0", tmp_path, monkeypatch)


def test_an_export_is_still_the_version_1_file():
    old, new = json.loads(Path("snapshot.json").read_text()), reference_snapshot("triangle", 3)
    new = json.loads(json.dumps(new))
    assert list(lost(old, new)) == list(lost(new, old)) == []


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
