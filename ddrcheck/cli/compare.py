"""`ddrcheck compare`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    AllowInconclusive,
    AsJson,
    Jobs,
    OwnComplex,
    Require,
    Tolerance,
    exit_status,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.complexes import chosen
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE

# The bytes of a mesh snapshot of about ten cells. Less is done before other processes have started.
_LARGE = 500_000


def compare(
    snapshots: Annotated[list[str], typer.Argument(metavar="SNAPSHOT", show_default=False)],
    tolerance: Tolerance = DEFAULT_TOLERANCE,
    as_json: AsJson = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML too.")] = None,
    require: Require = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Draw the faults: .html or .png."),
    ] = None,
    allow_inconclusive: AllowInconclusive = False,
    complex: OwnComplex = None,
    jobs: Jobs = 0,
) -> None:
    """Check snapshots of a cell or a mesh against the reference operators."""
    from ddrcheck.checking.judging import comparison
    from ddrcheck.checking.judging.results import worst_outcome
    from ddrcheck.checking.snapshots.meshes.cell_workers import cell_workers
    from ddrcheck.reporting.conformance_text import comparison_text, tally_text
    from ddrcheck.reporting.fault_map import FaultMap, writer
    from ddrcheck.reporting.junit import junit_xml
    from ddrcheck.runtime.files import check_not_an_input, write_text

    check_not_an_input(filter(None, (junit, output)), snapshots)
    given = None if complex is None else chosen(complex)
    draw, maps = writer(output) if output else None, []
    is_large = any(Path(s).stat().st_size > _LARGE for s in filter(os.path.isfile, snapshots))
    with (
        cell_workers(jobs if is_large else 1) as mapper,
        progress("comparing", len(snapshots)) as advance,
    ):
        for snapshot in snapshots:
            result, described = comparison.judge_snapshot(
                snapshot, tolerance, require, given, mapper
            )
            maps.append(FaultMap(result, described.polygons))
            advance(1)
    results = [each.comparison for each in maps]
    if output and draw:
        draw(output, maps)
    if junit:
        write_text(junit, junit_xml(results, allow_inconclusive))
    verdict = worst_outcome(result.verdict for result in results)
    if as_json:
        listed = [result.as_dict() for result in results]
        print_json({"ok": all(results), "verdict": verdict, "results": listed})
    else:
        print("\n\n".join(map(comparison_text, results)))
        if results[1:]:
            print(f"\n{tally_text(results)}")
    raise typer.Exit(exit_status(verdict, allow_inconclusive))
