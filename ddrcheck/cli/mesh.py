"""`ddrcheck mesh`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import AsJson, HangingNodes, MeshSource, Weld
from ddrcheck.cli.output import note, print_json


def mesh(
    source: MeshSource,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write .typ2, .off, .obj or .vtu."),
    ] = None,
    as_json: AsJson = False,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
) -> None:
    """Generate or read a mesh, count its parts, and write it to a file.

    The families are triangular:N, locally-refined:N, hexagonal:N and kershaw:N, for N from 1 to 8.
    """
    from ddrcheck.cli.loading import noted_mesh
    from ddrcheck.formats.meshes.writing import write_mesh
    from ddrcheck.runtime.files import check_not_an_input

    check_not_an_input([output] if output else [], [source])
    found = noted_mesh(source, weld, hanging_nodes)
    if output and not write_mesh(output, found):
        note(f"{output}: some coordinates were rounded to doubles")
    counts = {"cells": len(found.cells), "edges": len(found.edges), "vertices": len(found.points)}
    counts |= dict(zip(("pieces", "holes"), found.betti_numbers, strict=True))
    if as_json:
        print_json({"source": source, **counts, "written": [str(output)] if output else []})
    else:
        print(", ".join(f"{name} {count}" for name, count in counts.items()))
        if output:
            print(f"wrote {output}")
