"""`ddrcheck export`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import AsJson, AsPrinted, Degree, Source, parse_degree
from ddrcheck.cli.output import report_written
from ddrcheck.errors import located


def export(
    source: Source,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The snapshot.")],
    degree: Degree = "3",
    digits: Annotated[
        int | None, typer.Option(help="Write decimal strings this long, 17 to 150, not doubles.")
    ] = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
) -> None:
    """Write the reference operators on one polygon as a snapshot."""
    from ddrcheck.cli.loading import noted_polygon
    from ddrcheck.files import check_not_an_input
    from ddrcheck.snapshots.exporting import reference_snapshot
    from ddrcheck.snapshots.storage import write_snapshot

    check_not_an_input([output], [source])
    k, polygon = parse_degree(degree), noted_polygon(source)
    with located(source):
        snapshot = reference_snapshot(polygon, k, digits=digits, as_printed=as_printed)
    write_snapshot(output, snapshot)
    report_written([output], as_json)
