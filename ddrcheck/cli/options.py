"""Options that several commands share."""

import re
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from ddrcheck.complexes import DEFAULT, REGISTRY
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import MAX_DEGREE, MIN_DEGREE, checked_integer

if TYPE_CHECKING:
    from ddrcheck.discrete.interface import Complex


def real(given: str) -> float:
    """The parser of an option that takes a number or a constant expression."""
    with suppress(ValueError):
        return float(given)
    from ddrcheck.formulas.expressions import constant_value

    try:
        return float(constant_value(given))
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


DEFAULT_DEGREES = ["3..5"]
Degrees = Annotated[
    list[str],
    typer.Option(
        "-k",
        "--degree",
        metavar="DEGREES",
        help=f"4, or 3,5, or 3..6; from {MIN_DEGREE} to {MAX_DEGREE}.",
    ),
]
Degree = Annotated[str, typer.Option("-k", "--degree", metavar="K", help="The degree, from 3.")]
_COMPLEXES = f"{', '.join(REGISTRY).replace('_', '-')}; or yours: FILE.py[:NAME] or MODULE:NAME."
ComplexName = Annotated[str, typer.Option("--complex", metavar="COMPLEX", help=_COMPLEXES)]
OwnComplex = Annotated[
    str | None,
    typer.Option("--complex", metavar="COMPLEX", help="Your own: FILE.py[:NAME] or MODULE:NAME."),
]
DEFAULT_COMPLEX = DEFAULT
# Where the complex is a choice, so are the degrees that it has.
ComplexDegrees = Annotated[
    list[str] | None,
    typer.Option(
        "-k",
        "--degree",
        metavar="DEGREES",
        help=f"4, or 3,5, or 3..6; up to {MAX_DEGREE}. Default: the lowest of the complex.",
        show_default=False,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
AsPrinted = Annotated[
    bool,
    typer.Option("--as-printed", help="Use the edge signs of the arXiv text, which must fail."),
]
MeshSource = Annotated[
    str,
    typer.Argument(
        metavar="MESH",
        help="A mesh file, a polygon, or a family such as kershaw:2.",
        show_default=False,
    ),
]
Sources = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="SOURCE",
        help="Named polygons, files, or meshes such as kershaw:2. Default: the catalogue.",
        show_default=False,
    ),
]
Weld = Annotated[
    float | None,
    typer.Option(
        metavar="TOLERANCE",
        parser=real,
        help="Join a mesh file's points that are at most this far apart.",
    ),
]
HangingNodes = Annotated[
    bool,
    typer.Option("--hanging-nodes", help="Add to each cell the vertices that lie along its sides."),
]
Tolerance = Annotated[
    float,
    typer.Option(
        "--tol", metavar="T", parser=real, help="The greatest relative error that passes."
    ),
]
Require = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME,…", help="These checks, or all, fail if they are skipped."),
]
AllowInconclusive = Annotated[
    bool,
    typer.Option("--allow-inconclusive", help="Exit with 0, not 4, if a check cannot be judged."),
]
Solution = Annotated[
    str | None,
    typer.Option(metavar="EXPR", help="The exact deflection. Default: sin(pi*x)*sin(pi*y)."),
]
BendingModulus = Annotated[
    str, typer.Option(metavar="D", help="Above 0: a number, or such as 210e9*0.01^3/(12*0.91).")
]
PoissonRatio = Annotated[str, typer.Option(metavar="NU", help="At least 0, and below 1.")]
Supports = Annotated[
    list[str] | None,
    typer.Option(
        "--support",
        metavar="KIND[:WHERE]",
        help="clamped (the default), simple, free or symmetry, on the edges where a condition such"
        " as y=1 holds, or that have a label or a Gmsh physical name. It may be repeated, and the"
        " last one wins.",
    ),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
]
Jobs = Annotated[
    int, typer.Option("-j", "--jobs", min=0, max=1024, help="Processes; 0 is one for each core.")
]

_RANGE = re.compile(r"\s*([+-]?[0-9]{1,18})\s*(?:\.\.\s*([+-]?[0-9]{1,18})\s*)?")


def exit_status(verdict: str, allow_inconclusive: bool) -> int:
    """The exit status of a command whose verdict is "pass", "fail" or "inconclusive"."""
    return {"pass": 0, "fail": 1, "inconclusive": 0 if allow_inconclusive else 4}[verdict]


def parse_degrees(
    given: list[str] | None, complex: "Complex | None" = None, count: int = 3
) -> list[int]:
    """The degrees that each `-k` names, ascending; without one, the `count` lowest."""
    least, greatest = MIN_DEGREE, MAX_DEGREE
    if complex:
        least, greatest = complex.least_degree, complex.greatest_degree
    if not given:
        return list(range(least, greatest + 1)[:count])
    text = ",".join(given)
    degrees: set[int] = set()
    for part in text.split(","):
        if not (match := _RANGE.fullmatch(part)):
            raise InputError(f"-k: cannot read {quoted(text)}; write 4, or 3,5, or 3..6")
        ends = int(match[1]), int(match[2] or match[1])
        first, last = (checked_integer("degree k", end, least, greatest) for end in ends)
        if first > last:
            raise InputError(f"-k: the range {first}..{last} is empty")
        degrees.update(range(first, last + 1))
    return sorted(degrees)


def parse_degree(text: str | None, complex: "Complex | None" = None) -> int:
    """The one degree that `-k` names."""
    first, *others = parse_degrees(None if text is None else [text], complex, 1)
    if others:
        raise InputError(f"-k: this command takes one degree, not {quoted(text)}")
    return first
