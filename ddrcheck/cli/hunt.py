"""`ddrcheck hunt`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    ComplexDegrees,
    ComplexName,
    Require,
    Tolerance,
    parse_degrees,
    real,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE

_COMMAND = "A program, with {snapshot}, and {request} or {mesh} {cell} {degree}. No shell is used."


def hunt(
    command: Annotated[str | None, typer.Option(metavar="CMD", help=_COMMAND)] = None,
    python: Annotated[
        str | None,
        typer.Option(metavar="MODULE:FUNCTION", help="A function from a request to a snapshot."),
    ] = None,
    degrees: ComplexDegrees = None,
    examples: Annotated[int, typer.Option(min=1, max=10**6, help="Cases to try.")] = 30,
    seed: Annotated[int | None, typer.Option(help="Default: a new one, which is printed.")] = None,
    stress: Annotated[
        bool, typer.Option("--stress", help="Add slivers, short edges and extreme scales.")
    ] = False,
    tolerance: Tolerance = DEFAULT_TOLERANCE,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", parser=real, help="For each case.")
    ] = 30,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FOLDER", help="Where a finding is saved.")
    ] = Path("ddrcheck-findings"),
    replay: Annotated[
        Path | None, typer.Option(metavar="REQUEST", help="Try this one saved case.")
    ] = None,
    as_json: AsJson = False,
    require: Require = None,
    complex_name: ComplexName = DEFAULT_COMPLEX,
    meshes: Annotated[
        bool, typer.Option("--meshes", help="Draw small meshes, and expect mesh snapshots.")
    ] = False,
) -> None:
    """Drive an implementation over many polygons or meshes, and shrink its first failure."""
    from ddrcheck.checking.hunting.cases import Case
    from ddrcheck.checking.hunting.runners import CommandRunner, ModuleRunner
    from ddrcheck.checking.hunting.search import Hunt
    from ddrcheck.checking.snapshots.storage import read_snapshot
    from ddrcheck.complexes import named
    from ddrcheck.reporting.hunt_text import coverage_text, digits_lost_text, finding_text
    from ddrcheck.reporting.tables import printable

    if (command is None) == (python is None):
        raise InputError("give --command or --python, and not both")
    complex, case = named(complex_name), None
    if replay:
        request = read_snapshot(replay)
        with located(replay):
            case = Case.of(request)
        complex = named(case.complex)
    ks = parse_degrees(degrees, complex.least_degree)
    runner = CommandRunner(command) if command is not None else ModuleRunner(str(python))
    search, document = Hunt(runner, complex, tolerance, timeout, require), dict[str, Any]()
    with runner.supervised(), progress("hunting", None) as advance:
        search.on_case = lambda: advance(1)
        if case:
            search.check(case)
        else:
            seed = search.search(ks, examples, seed, stress, meshes)
            document |= {"digits_lost": search.digits_lost(ks)} if stress else {}
    lines = [digits_lost_text(document["digits_lost"]), ""] if document else []
    seeded = "" if seed is None else f", seed {seed}"
    counterexample = None
    if finding := search.counterexample:
        folder, again = finding.save(output, search.options)
        counterexample = finding.as_dict() | {"folder": str(folder), "replay": again}
        lines += [
            finding_text(finding),
            f"Cases run: {search.examples}{seeded}. Saved in {printable(str(folder))}.",
        ]
        lines += ["Replay with:", f"  {printable(again)}"]
    else:
        lines += [f"PASS. Cases run: {search.examples}{seeded}. The largest errors:"]
        lines += [coverage_text(search.coverage)]
    if as_json:
        document |= {"ok": not finding, "examples": search.examples, "seed": seed}
        document["complex"], seen = complex.name, search.coverage
        document |= {"counterexample": counterexample, "errors": seen.worst}
        document |= {"skipped": sorted(seen.skipped), "unexercised": seen.unexercised}
        print_json(document | {"coverage": seen.as_dict()})
    else:
        print("\n".join(lines))
    raise typer.Exit(1 if finding else 0)
