"""`ddrcheck constants`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    ComplexDegrees,
    ComplexName,
    HangingNodes,
    Jobs,
    Scheduler,
    Sources,
    Weld,
    parse_degree,
    parse_degrees,
    real,
)
from ddrcheck.cli.output import print_json, progress, report_written
from ddrcheck.complexes import chosen
from ddrcheck.runtime.errors import InputError, located

if TYPE_CHECKING:
    from ddrcheck.discrete.interface import Complex

_OUTPUT = "Write a table (.md, .csv, .tex, .txt), .json, or a picture (.png, .svg, .pdf)."
_ONLY = "Only this local constant, such as div_div_bound or norm_ratio.min. It may be repeated."
_WORST = "Search for the polygon that makes one --constant worst. -o FILE.json saves it."
_RADIUS = "With --worst: the polygon is star-shaped about a disc of R h_T at its centroid [0.1]."
_EDGE = "With --worst: no edge is shorter than R h_T [the regularity]."
_STARTS = "With --worst: the climbs for each number of vertices [6]."


def constants(
    sources: Sources = None,
    degrees: ComplexDegrees = None,
    digits: Annotated[int, typer.Option(help="Significant digits, up to 1000.")] = 25,
    names: Annotated[
        list[str] | None, typer.Option("--constant", metavar="NAME", help=_ONLY)
    ] = None,
    outputs: Annotated[
        list[Path] | None, typer.Option("-o", "--output", metavar="FILE", help=_OUTPUT)
    ] = None,
    local: Annotated[
        bool, typer.Option("--local", help="Leave out a mesh's global constants.")
    ] = False,
    bending_modulus: Annotated[
        str | None, typer.Option(metavar="D", help="For the scheme's inf-sup constant [1].")
    ] = None,
    poisson_ratio: Annotated[
        str | None, typer.Option(metavar="NU", help="For the scheme's inf-sup constant [0].")
    ] = None,
    worst: Annotated[bool, typer.Option("--worst", help=_WORST)] = False,
    vertices: Annotated[
        int | None, typer.Option(min=3, max=12, help="With --worst: at most so many [4].")
    ] = None,
    regularity: Annotated[
        float | None, typer.Option(metavar="R", parser=real, help=_RADIUS)
    ] = None,
    shortest_edge: Annotated[
        float | None, typer.Option(metavar="R", parser=real, help=_EDGE)
    ] = None,
    starts: Annotated[int | None, typer.Option(min=1, max=1000, help=_STARTS)] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="With --worst: the seed [0].")] = None,
    as_json: AsJson = False,
    jobs: Jobs = 0,
    scheduler: Scheduler = None,
    weld: Weld = None,
    hanging_nodes: HangingNodes = False,
    name: ComplexName = DEFAULT_COMPLEX,
) -> None:
    """The best stability constants: proved on cells, measured on meshes.

    Without a center in the source, x_T is the centroid.
    """
    from ddrcheck.cli.loading import load_sources
    from ddrcheck.formats.polygons.polygon_json import write_polygon
    from ddrcheck.reporting.constants import ConstantsReport, center_data, check_output
    from ddrcheck.runtime.files import check_not_an_input
    from ddrcheck.runtime.limits import checked_precision
    from ddrcheck.runtime.workers import cores, workers
    from ddrcheck.verification.claims.cells import cell_count
    from ddrcheck.verification.constants.listing import constants_of
    from ddrcheck.verification.constants.survey import ConstantSurvey

    complex, digits, outputs = chosen(name), checked_precision(digits), outputs or []
    with located("--constant"):
        listed = constants_of(complex, names or ())
    parameters = _parameters(complex, bending_modulus=bending_modulus, poisson_ratio=poisson_ratio)
    check_not_an_input(outputs, sources or ())
    if worst:
        from ddrcheck.verification.constants.worst import ShapeSearch

        if sources or (names and listed[1:]):
            raise InputError("--worst takes no source, and one --constant, such as norm_ratio.max")
        ks = [parse_degree(",".join(degrees) if degrees else None, complex)]
        listed = [max(listed, key=lambda constant: constant.sign)]
        radius = _share("--regularity", regularity, 0.1)
        edge = _share("--shortest-edge", shortest_edge, radius)
        search = ShapeSearch(listed[0], vertices or 4, radius, edge, starts or 6, seed or 0)
    elif {vertices, regularity, shortest_edge, starts, seed} != {None}:
        raise InputError("--vertices, --regularity, --shortest-edge, --starts, --seed need --worst")
    else:
        ks = parse_degrees(degrees, complex)
    loaded = [] if worst else load_sources(sources, weld, hanging_nodes)
    for path in outputs:
        check_output(path, len(loaded) * len(ks) * len(listed))
    for source in loaded:
        center_data(source)
    count = search.climbs if worst else len(ks) * sum(map(cell_count, loaded))
    survey = ConstantSurvey(
        complex, digits, [c.name for c in listed], None if local else parameters
    )
    with (
        workers(min(jobs or cores(), count), scheduler) as mapper,
        progress("constants", count + worst) as advance,
    ):
        if worst:
            loaded = [polygon := search.run(complex, ks[0], mapper, advance)]
        results = list(survey.of([(source, k) for source in loaded for k in ks], mapper, advance))
    report = ConstantsReport(complex, digits, results, search.data(polygon) if worst else {})
    for path in outputs:
        if worst and path.suffix.lower() == ".json":
            write_polygon(path, polygon)
        else:
            report.write(path)
    if as_json:
        print_json(report.data)
        return
    print(f"{search.text(polygon)}\n\n{report.text}" if worst else report.text)
    if outputs:
        report_written(outputs, as_json=False)


def _share(flag: str, given: float | None, default: float) -> float:
    if given is not None and not 1e-4 <= given < 1:
        raise InputError(f"{flag} must be at least 1e-4 and below 1, not {given:g}")
    return given or default


def _parameters(complex: "Complex", **flags: str | None) -> dict[str, float]:
    """Those of the scheme. One that has no flag keeps the value in its definition."""
    from ddrcheck.formulas.reals import real_number
    from ddrcheck.verification.constants.whole import material

    parameters = dict(complex.scheme.parameters) if complex.scheme else {}
    for (key, given), default in zip(flags.items(), (1, 0), strict=True):
        flag = f"--{key.replace('_', '-')}"
        if key in parameters:
            parameters[key] = real_number(flag, default if given is None else given)
        elif given is not None:
            raise InputError(f"{flag}: the {complex.title} complex has no scheme that takes it")
    if complex.scheme:
        material(complex, parameters)
    return parameters
