"""`ddrcheck converge`."""

from dataclasses import asdict
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_DEGREES,
    AsJson,
    BendingModulus,
    Degrees,
    HangingNodes,
    PoissonRatio,
    Solution,
    Supports,
    Weld,
    parse_degrees,
)
from ddrcheck.cli.output import note, print_json, progress
from ddrcheck.geometry.families import MAX_LEVEL, MESH_FAMILIES
from ddrcheck.runtime.errors import InputError, located

_MESHES = "Meshes from coarse to fine, or the name of a family, such as kershaw."


def converge(
    sources: Annotated[list[str], typer.Argument(metavar="MESH", help=_MESHES, show_default=False)],
    degrees: Degrees = DEFAULT_DEGREES,
    levels: Annotated[int, typer.Option(min=2, max=MAX_LEVEL, help="Of a family.")] = 4,
    solution: Solution = None,
    supports: Supports = None,
    bending_modulus: BendingModulus = "1",
    poisson_ratio: PoissonRatio = "0",
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Plot to .png, .svg or .pdf."),
    ] = None,
    as_json: AsJson = False,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
) -> None:
    """The solver's errors on finer and finer meshes, with observed and predicted rates."""
    from ddrcheck.cli.loading import noted_mesh
    from ddrcheck.reporting.convergence import Series, convergence_table, plot_convergence
    from ddrcheck.reporting.tables import as_terminal
    from ddrcheck.runtime.figures import check_figure_path
    from ddrcheck.solver.domain.numbering import batches
    from ddrcheck.solver.domain.tiling import Tiling
    from ddrcheck.solver.problem.data import Problem
    from ddrcheck.solver.problem.material import PlateMaterial
    from ddrcheck.solver.problem.supports import Boundary
    from ddrcheck.solver.scheme import checked_size, checked_solver_degree, size_check, solved

    ks = list(map(checked_solver_degree, parse_degrees(degrees)))
    material = PlateMaterial.checked(bending_modulus, poisson_ratio)
    problem = Problem.checked(solution, None, material, supports or ())
    if output:
        check_figure_path(output)
    names = {s: [f"{s}:{n}" for n in range(1, levels + 1)] for s in sources if s in MESH_FAMILIES}
    if listed := [source for source in sources if source not in MESH_FAMILIES]:
        names[f"{Path(listed[0]).name} … {Path(listed[-1]).name}"] = listed
    # The finest come first, so that one that is too large is refused at once.
    read = partial(
        noted_mesh, weld=weld, hanging_nodes=hanging_nodes, check_size=size_check(ks[-1])
    )
    sequences = {title: list(map(read, each[::-1]))[::-1] for title, each in names.items()}
    if len(listed) == 1:
        raise InputError(
            f"{listed[0]}: a rate needs two meshes or more, or one of {', '.join(MESH_FAMILIES)}"
        )
    # Whatever can be refused is refused before the first solve.
    applied, told = {}, set[str]()
    for mesh in chain(*sequences.values()):
        told |= {f"{mesh.name}: {warning}" for warning in mesh.warnings}
        with located(mesh.name):
            checked_size(mesh, ks[-1])
            if supports:
                tiling = Tiling(batches(mesh, ks[0]))
                applied[mesh.name] = Boundary(mesh, tiling, problem.supports).applied
    series = []
    with progress("solving", len(ks) * len(sequences)) as advance:
        for title, meshes in sequences.items():
            for k in ks:
                series.append(Series.of(title, k, (solved(mesh, k, problem) for mesh in meshes)))
                advance(1)
    warnings = list(dict.fromkeys(warning for one in series for warning in one.notes))
    for warning in warnings:
        if warning not in told:
            note(warning)
    if output:
        plot_convergence(output, series)
    if as_json:
        taken = [{"source": name, **asdict(s)} for name, each in applied.items() for s in each]
        results = [one.as_dict() for one in series]
        print_json({"results": results, "supports": taken, "warnings": warnings})
    else:
        for name, each in applied.items():
            print(f"{name}: {'; '.join(map(str, each))}")
        print(as_terminal(convergence_table(series)) + (f"\nwrote {output}" if output else ""))
