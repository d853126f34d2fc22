"""A report in the format that a file's extension names."""

import json
from collections.abc import Callable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeAlias

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.reporting.drawings import SIDE, outline
from ddrcheck.reporting.rank_tables import flat_table, formulas, tables
from ddrcheck.reporting.ranks import Ranks
from ddrcheck.reporting.tables import as_csv, as_latex, as_markdown, as_terminal, printable
from ddrcheck.reporting.verification import cohomology_text
from ddrcheck.runtime.errors import InputError

# Each source with its results, one for each degree.
Report: TypeAlias = Sequence[tuple[Polygon | Mesh, Sequence[Ranks]]]


def _results(report: Report) -> list[Ranks]:
    return [result for _, results in report for result in results]


def as_data(report: Report) -> dict[str, Any]:
    entries = [result.data for result in _results(report)]
    warnings = [f"{s.name}: {each}" for s, _ in report for each in getattr(s, "warnings", ())]
    return {"ok": all(entry["ok"] for entry in entries), "results": entries, "warnings": warnings}


def terminal(report: Report) -> str:
    failures = [
        printable(f"FAIL {claim['name']}, on {entry['source']} at k = {entry['degree']}: ")
        + claim["evidence"]
        for entry in as_data(report)["results"]
        for claim in entry["claims"]
        if claim["status"] == "fail" and not entry["ok"]
    ]
    notes = formulas(_results(report)[0].complex).replace(". ", ".\n")
    return (
        "\n\n".join(
            [*map(as_terminal, tables(_results(report))), notes, "\n".join(failures)]
        ).strip()
        + "\n"
    )


def _markdown(report: Report) -> str:
    return "\n".join(
        [*map(as_markdown, tables(_results(report))), formulas(_results(report)[0].complex) + "\n"]
    )


def _latex(report: Report) -> str:
    return "\n".join(["% Needs \\usepackage{booktabs}.", *map(as_latex, tables(_results(report)))])


def _html(report: Report) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"printable": printable, "cohomology": cohomology_text}
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    entries = as_data(report)["results"]
    return template.render(
        sections=[(source.name, *outline(source), results) for source, results in report],
        tables=tables(_results(report)),
        failed=sum(not entry["ok"] for entry in entries),
        count=len(entries),
        complex=_results(report)[0].complex,
        formulas=formulas(_results(report)[0].complex),
        side=SIDE,
    )


_RENDERERS: dict[str, Callable[[Report], str]] = {
    ".txt": terminal,
    ".md": _markdown,
    ".csv": lambda report: as_csv(flat_table(_results(report))),
    ".json": lambda report: json.dumps(as_data(report), indent=2) + "\n",
    ".tex": _latex,
    ".html": _html,
}


def renderer(path: Path) -> Callable[[Report], str]:
    if path.suffix.lower() not in _RENDERERS:
        raise InputError(f"{path}: the extension must be one of {', '.join(_RENDERERS)}")
    return _RENDERERS[path.suffix.lower()]
