"""`ddrcheck report`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    AsPrinted,
    ComplexDegrees,
    ComplexName,
    HangingNodes,
    Jobs,
    Scheduler,
    Sources,
    Weld,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress, report_written
from ddrcheck.complexes import chosen

_OUTPUT = "Write .md, .csv, .json, .tex, .html or .txt. It may be repeated."


def report(
    sources: Sources = None,
    degrees: ComplexDegrees = None,
    outputs: Annotated[
        list[Path] | None, typer.Option("-o", "--output", metavar="FILE", help=_OUTPUT)
    ] = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    jobs: Jobs = 0,
    scheduler: Scheduler = None,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
    name: ComplexName = DEFAULT_COMPLEX,
) -> None:
    """Dimensions, proved ranks and cohomology. A mesh is one glued complex."""
    from ddrcheck.cli.loading import load_sources
    from ddrcheck.reporting import documents
    from ddrcheck.reporting.ranks import Survey
    from ddrcheck.runtime.files import check_not_an_input, write_text
    from ddrcheck.runtime.workers import cores, workers
    from ddrcheck.verification.claims.cells import cell_count

    complex = chosen(name)
    complex.checked_signs(as_printed)
    ks = parse_degrees(degrees, complex)
    renderers = {path: documents.renderer(path) for path in outputs or ()}
    check_not_an_input(renderers, sources or ())
    loaded = load_sources(sources, weld, hanging_nodes)
    survey = Survey(complex, as_printed, any(path.suffix.lower() == ".html" for path in renderers))
    cells = len(ks) * sum(map(cell_count, loaded))
    with (
        workers(min(jobs or cores(), cells), scheduler) as mapper,
        progress("ranks", cells) as advance,
    ):
        results = list(survey.of([(source, k) for source in loaded for k in ks], mapper, advance))
    grouped = [
        (source, results[i * len(ks) : (i + 1) * len(ks)]) for i, source in enumerate(loaded)
    ]
    for path, render in renderers.items():
        write_text(path, render(grouped))
    data = documents.as_data(grouped)
    if as_json:
        print_json(data)
    elif renderers and data["ok"]:
        report_written(list(renderers), as_json=False)
    else:
        print(documents.terminal(grouped), end="")
    raise typer.Exit(0 if data["ok"] else 1)
