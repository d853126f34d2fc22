"""A reader who follows a tutorial sees the output that it shows.

A `py` block that starts with a file's name is saved, a `diff` is applied, and a `console` is run.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT


def without_round_off(text):
    return re.sub(r"\b\d\.\de-(1[3-9]|[2-9]\d)\b", "0.0e+00", text)


def assert_prints(command, shown):
    """A line that is only … stands for any lines."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = os.environ | {"PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
    run = subprocess.run(command, shell=True, env=settings, capture_output=True, encoding="utf-8")
    lines = without_round_off(shown).splitlines()
    pattern = "".join(r"(?:.*\n)*" if line == "…" else re.escape(line) + r" *\n" for line in lines)
    assert re.fullmatch(pattern, without_round_off(run.stdout)), run.stdout + run.stderr
    assert bool(run.returncode) == ("FAIL" in shown), run.stderr


def apply(diff):
    heading, *lines = diff.splitlines(keepends=True)
    path = Path(heading.removeprefix("--- ").strip())
    old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("page", ["design-a-complex.md", "find-a-bug.md"])
def test_tutorial(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text):
        if language == "py":
            Path(re.match(r"# (\w+\.py)\n", block)[1]).write_text(block, encoding="utf-8")
        elif language == "diff":
            apply(block)
        else:
            assert language == "console"
            for step in re.split(r"(?m)^\$ ", block)[1:]:
                assert_prints(*step.split("\n", 1))
