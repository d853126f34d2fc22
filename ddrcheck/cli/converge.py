"""`ddrcheck converge`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_DEGREES,
    AsJson,
    BendingModulus,
    Degrees,
    PoissonRatio,
    Solution,
    Weld,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.errors import InputError
from ddrcheck.geometry.families import FAMILIES, MAX_LEVEL

_MESHES = "Meshes from coarse to fine, or the name of a family, such as kershaw."


def converge(
    sources: Annotated[list[str], typer.Argument(metavar="MESH", help=_MESHES, show_default=False)],
    degrees: Degrees = DEFAULT_DEGREES,
    levels: Annotated[int, typer.Option(min=2, max=MAX_LEVEL, help="Of a family.")] = 4,
    solution: Solution = None,
    bending_modulus: BendingModulus = "1",
    poisson_ratio: PoissonRatio = "0",
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Plot to .png, .svg or .pdf."),
    ] = None,
    as_json: AsJson = False,
    weld: Weld = None,
) -> None:
    """The solver's errors on finer and finer meshes, with observed and predicted rates."""
    from ddrcheck.cli.loading import noted_mesh
    from ddrcheck.figures import check_figure_path
    from ddrcheck.reporting.convergence import Series, convergence_table, plot_convergence
    from ddrcheck.reporting.tables import as_terminal
    from ddrcheck.solver import solve

    ks = parse_degrees(degrees)
    if output:
        check_figure_path(output)
    names = {s: [f"{s}:{n}" for n in range(1, levels + 1)] for s in sources if s in FAMILIES}
    if listed := [source for source in sources if source not in FAMILIES]:
        names[f"{Path(listed[0]).name} … {Path(listed[-1]).name}"] = listed
    sequences = {title: [noted_mesh(name, weld) for name in each] for title, each in names.items()}
    if len(listed) == 1:
        raise InputError(
            f"{listed[0]}: a rate needs two meshes or more, or one of {', '.join(FAMILIES)}"
        )
    data = {
        "solution": solution,
        "bending_modulus": bending_modulus,
        "poisson_ratio": poisson_ratio,
    }
    series = []
    with progress("solving", len(ks) * len(sequences)) as advance:
        for title, meshes in sequences.items():
            for k in ks:
                series.append(Series.of(title, k, (solve(mesh, k, **data) for mesh in meshes)))  # type: ignore[arg-type]
                advance(1)
    if output:
        plot_convergence(output, series)
    if as_json:
        print_json({"results": [one.as_dict() for one in series]})
    else:
        print(as_terminal(convergence_table(series)) + (f"\nwrote {output}" if output else ""))
