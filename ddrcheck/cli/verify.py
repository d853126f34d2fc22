"""`ddrcheck verify`."""

import json
import sys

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
from ddrcheck.cli.output import progress
from ddrcheck.complexes import chosen

# From here on, one cell is worth two processes.
_HALVED_DEGREE = 8


def verify(
    sources: Sources = None,
    degrees: ComplexDegrees = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    jobs: Jobs = 0,
    scheduler: Scheduler = None,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
    name: ComplexName = DEFAULT_COMPLEX,
) -> None:
    """Prove every claim on polygons, or on each cell of meshes.

    Without a center in the source, x_T is a short rational point inside the cell.
    """
    from ddrcheck.cli.loading import load_sources
    from ddrcheck.reporting.verification import Summary
    from ddrcheck.runtime.workers import cores, workers
    from ddrcheck.verification.claims.cells import cell_count, check_cells

    complex = chosen(name)
    complex.checked_signs(as_printed)
    ks = parse_degrees(degrees, complex)
    loaded = load_sources(sources, weld, hanging_nodes)
    total = len(ks) * sum(map(cell_count, loaded))
    summary, finished = Summary(complex, as_printed), False
    jobs = jobs or cores()
    halved = total < jobs and max(ks) >= _HALVED_DEGREE
    with workers(min(jobs, total * (1 + halved)), scheduler) as mapper:
        # Results are printed as they come, so that none is held in memory or lost.
        separator = ""
        if as_json:
            print('{"results": [')
        try:
            with progress("verifying", total) as advance:
                for result in check_cells(complex, loaded, ks, as_printed, mapper, halved):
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
            elif summary.rows or not sys.exception():
                print(summary.text(total))
    raise typer.Exit(130 if not finished else 1 if summary.failed else 0)
