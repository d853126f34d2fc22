"""`ddrcheck solve`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    AsJson,
    BendingModulus,
    Degree,
    HangingNodes,
    MeshSource,
    PoissonRatio,
    Solution,
    Supports,
    Weld,
    parse_degree,
)
from ddrcheck.cli.output import note, print_json
from ddrcheck.runtime.errors import InputError, located, quoted


def solve(
    source: MeshSource,
    degree: Degree = "3",
    solution: Solution = None,
    load: Annotated[
        str | None, typer.Option(metavar="EXPR", help="The load per unit area, in x and y.")
    ] = None,
    point_loads: Annotated[
        list[str] | None,
        typer.Option("--point-load", metavar="X,Y,P", help="A force P. It may be repeated."),
    ] = None,
    supports: Supports = None,
    bending_modulus: BendingModulus = "1",
    poisson_ratio: PoissonRatio = "0",
    points: Annotated[
        list[str] | None,
        typer.Option("--probe", metavar="X,Y", help="Print the fields here. It may be repeated."),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write .vtu or .png. It may be repeated."
        ),
    ] = None,
    as_json: AsJson = False,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
) -> None:
    """Solve a Kirchhoff-Love plate with the paper's scheme."""
    from ddrcheck import solver
    from ddrcheck.cli.loading import noted_mesh
    from ddrcheck.geometry.mesh.places import point_text
    from ddrcheck.runtime.files import check_not_an_input
    from ddrcheck.solver.scheme import checked_solver_degree, size_check

    k, places = checked_solver_degree(parse_degree(degree)), list(map(_point, points or ()))
    writers = {".vtu": solver.PlateSolution.write_vtu, ".png": solver.PlateSolution.write_png}
    for path in outputs or ():
        if path.suffix.lower() not in writers:
            raise InputError(f"{path}: the extension must be .vtu or .png")
    check_not_an_input(outputs or (), [source])
    plate = solver.solve(
        noted_mesh(source, weld, hanging_nodes, size_check(k)),
        k,
        solution=solution,
        load=load,
        bending_modulus=bending_modulus,
        poisson_ratio=poisson_ratio,
        supports=supports or (),
        point_loads=point_loads or (),
    )
    with located("--probe"):
        probes = [plate.probe(*point) for point in places]
    for warning in plate.warnings:
        # The mesh's own were told as it was read.
        if warning not in plate.mesh.warnings:
            note(f"{source}: {warning}")
    for path in outputs or ():
        writers[path.suffix.lower()](plate, path)
    figures = {name: getattr(plate, name) for name in _FIGURES}
    extremes = {name: getattr(plate, name) for name in ("largest_deflection", "largest_moment")}
    if as_json:
        figures |= {name: asdict(extreme) for name, extreme in extremes.items()}
        figures |= {
            "probes": list(map(asdict, probes)),
            "supports": list(map(asdict, plate.supports)),
            "warnings": plate.warnings,
        }
        print_json({"source": source, **figures})
        return
    for name, value in figures.items():
        if value is not None:
            print(f"{name:<21} {value:{'.7g' if isinstance(value, float) else 'd'}}")
    for support in plate.supports:
        print(f"{'support':<21} {support}")
    for name, extreme in extremes.items():
        print(f"{name:<21} {extreme.value:.7g} at {point_text(extreme.point, 6)}")
    for probe in probes:
        moment = ", ".join(f"{component:.7g}" for component in probe.moment)
        print(
            f"at {point_text(probe.point, 6)}: deflection {probe.reconstructed_deflection:.7g}"
            f" (u_h {probe.deflection:.7g}), moment [{moment}]"
        )
    for path in outputs or ():
        print(f"wrote {path}")


_FIGURES = (
    "degree",
    "h",
    "cells",
    "unknowns",
    "dim_sigma",
    "error",
    "energy_error",
    "reconstruction_error",
)


def _point(text: str) -> tuple[float, float]:
    from ddrcheck.formulas.reals import real_number, split_at_commas

    if len(parts := split_at_commas(text)) != 2:
        raise InputError(f"--probe: expected X,Y, found {quoted(text)}")
    return real_number("--probe", parts[0]), real_number("--probe", parts[1])
