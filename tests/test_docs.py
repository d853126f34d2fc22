"""The examples in the docs run: `python` blocks, `pycon` sessions and `ddrcheck` lines in `sh`."""

import doctest
import re
import shlex

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for block in blocks(page, "py"):
        (tmp_path / block.split()[1]).write_text(block, encoding="utf-8")
    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(block, namespace)
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(session).failed == 0
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("ddrcheck "):
            outcome = cli(*shlex.split(line, comments=True)[1:])
            assert outcome.status == int("exits with 1" in line), line + "\n" + outcome.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_table_in_the_readme_is_current(cli):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for entry in cli("report", "pentagon", "hexagonal:1", "-k", "3,4", "--json").json["results"]:
        figures = (
            *entry["dimensions"].values(),
            *entry["ranks"].values(),
            tuple(entry["cohomology"]),
        )
        row = entry["source"], entry["cells"], entry["degree"], *figures
        assert f"| {' | '.join(map(str, row))} |" in readme
