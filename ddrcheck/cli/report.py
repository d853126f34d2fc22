"""`ddrcheck report`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_DEGREES,
    AsJson,
    AsPrinted,
    Degrees,
    Jobs,
    Sources,
    Weld,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress, report_written

_OUTPUT = "Write .md, .csv, .json, .tex, .html or .txt. It may be repeated."


def report(
    sources: Sources = None,
    degrees: Degrees = DEFAULT_DEGREES,
    outputs: Annotated[
        list[Path] | None, typer.Option("-o", "--output", metavar="FILE", help=_OUTPUT)
    ] = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    jobs: Jobs = 0,
    weld: Weld = None,
) -> None:
    """Dimensions, proved ranks and cohomology. A mesh is one glued complex."""
    from ddrcheck.cli.loading import load_sources
    from ddrcheck.files import check_not_an_input, write_text
    from ddrcheck.reporting import documents
    from ddrcheck.reporting.ranks import ranks_of
    from ddrcheck.workers import cores, workers

    ks = parse_degrees(degrees)
    renderers = {path: documents.renderer(path) for path in outputs or ()}
    check_not_an_input(renderers, sources or ())
    loaded = load_sources(sources, weld)
    tasks, results = [(source, k, as_printed) for source in loaded for k in ks], []
    with (
        workers(min(jobs or cores(), len(tasks))) as mapper,
        progress("ranks", len(tasks)) as advance,
    ):
        for result in mapper(ranks_of, tasks):
            results.append(result)
            advance(1)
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
