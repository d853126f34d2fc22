"""`ddrcheck export`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    AsPrinted,
    ComplexName,
    HangingNodes,
    Jobs,
    Weld,
    parse_degree,
)
from ddrcheck.cli.output import note, progress, report_written
from ddrcheck.complexes import chosen
from ddrcheck.runtime.errors import located

# Fewer cells are done before other processes have started.
_LARGE = 10


def export(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A polygon, a mesh file, or a family such as kershaw:1.",
            show_default=False,
        ),
    ],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The snapshot.")],
    degree: Annotated[
        str | None,
        typer.Option("-k", "--degree", metavar="K", help="Default: the lowest of the complex."),
    ] = None,
    complex: ComplexName = DEFAULT_COMPLEX,
    digits: Annotated[
        int | None, typer.Option(help="Write decimal strings this long, 17 to 150, not doubles.")
    ] = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
    jobs: Jobs = 0,
) -> None:
    """Write the reference operators on a polygon or a mesh as a snapshot."""
    from ddrcheck.checking.snapshots.exporting import exported, polygon_or_mesh
    from ddrcheck.checking.snapshots.meshes.cell_workers import cell_workers
    from ddrcheck.checking.snapshots.storage import write_snapshot
    from ddrcheck.cli.loading import noted_source
    from ddrcheck.geometry.mesh import Mesh
    from ddrcheck.runtime.files import check_not_an_input

    check_not_an_input([output], [source])
    declared = chosen(complex)
    declared.checked_signs(as_printed)
    k, found = (
        parse_degree(degree, declared),
        polygon_or_mesh(noted_source(source, weld, hanging_nodes)),
    )
    is_large = isinstance(found, Mesh) and len(found.cells) >= _LARGE
    with cell_workers(jobs if is_large else 1) as mapper, progress("exporting", 1), located(source):
        snapshot = exported(found, declared, k, digits, as_printed, mapper)
    if declared.scheme and "cells" in snapshot and "solution" not in snapshot:
        note(f"{source}: the solution is left out: its problem is too ill-conditioned for doubles")
    write_snapshot(output, snapshot)
    report_written([output], as_json)
