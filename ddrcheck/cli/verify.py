"""`ddrcheck verify`."""

import json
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
from ddrcheck.cli.output import progress


def verify(
    sources: Sources = None,
    degrees: Degrees = DEFAULT_DEGREES,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    jobs: Jobs = 0,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
    ] = None,
    weld: Weld = None,
) -> None:
    """Prove every claim on polygons, or on each cell of meshes.

    Without a center in the source, x_T is a short rational point inside the cell.
    """
    from ddrcheck.claims.cells import cell_count, check_cells
    from ddrcheck.cli.loading import load_sources
    from ddrcheck.reporting.verification import Summary
    from ddrcheck.workers import cores, workers

    ks = parse_degrees(degrees)
    loaded = load_sources(sources, weld)
    total = len(ks) * sum(map(cell_count, loaded))
    summary, finished = Summary(as_printed), False
    with workers(min(jobs or cores(), total), scheduler) as mapper:
        # Results are printed as they come, so that none is held in memory or lost.
        separator = ""
        if as_json:
            print('{"results": [')
        try:
            with progress("verifying", total) as advance:
                for result in check_cells(loaded, ks, as_printed, mapper):
                    summary.add(result)
                    if as_json:
                        entry, separator = separator + json.dumps(result.as_dict()), ",\n"
                        print(entry, end="")
                    advance(1)
            finished = True
        except KeyboardInterrupt:
            pass
        finally:
            if as_json:
                ending = {"ok": finished and not summary.failed, "interrupted": not finished}
                print(f"\n], {json.dumps(ending)[1:]}")
            else:
                print(summary.text(total))
    raise typer.Exit(130 if not finished else 1 if summary.failed else 0)
