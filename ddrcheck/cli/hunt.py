"""`ddrcheck hunt`."""

from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AllowInconclusive,
    AsJson,
    ComplexDegrees,
    ComplexName,
    Jobs,
    Require,
    Tolerance,
    exit_status,
    parse_degrees,
    real,
)
from ddrcheck.cli.output import note, print_json, progress
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE

_COMMAND = "A program, with {snapshot}, and {request} or {mesh} {cell} {degree}. No shell is used."
_REPLAY = "Run these cases, and draw none: a recorded folder, a finding or a request. Repeatable."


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
    replay: Annotated[list[Path] | None, typer.Option(metavar="PATH", help=_REPLAY)] = None,
    as_json: AsJson = False,
    require: Require = None,
    complex_name: ComplexName = DEFAULT_COMPLEX,
    meshes: Annotated[
        bool, typer.Option("--meshes", help="Draw small meshes, and expect mesh snapshots.")
    ] = False,
    serve: Annotated[
        str | None, typer.Option(metavar="CMD", help="A program that serves all cases in one run.")
    ] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Save the cases and their errors.")
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write JUnit XML: a test for each case.")
    ] = None,
    allow_inconclusive: AllowInconclusive = False,
    jobs: Jobs = 0,
    parallel: Annotated[
        bool, typer.Option("--parallel", help="Run your program on as many cases as --jobs.")
    ] = False,
) -> None:
    """Drive an implementation over many polygons or meshes, and shrink its first failure."""
    from ddrcheck.checking.hunting import recordings
    from ddrcheck.checking.hunting.bench import Bench
    from ddrcheck.checking.hunting.ladder import climbed
    from ddrcheck.checking.hunting.programs.runners import runner_of
    from ddrcheck.checking.hunting.search import Hunt, Search, requirements
    from ddrcheck.complexes import chosen
    from ddrcheck.reporting.hunt_junit import hunt_xml
    from ddrcheck.reporting.hunt_text import hunt_text, ladder_text
    from ddrcheck.runtime.files import check_not_an_input, write_text
    from ddrcheck.runtime.workers import cores

    if [command, python, serve].count(None) != 2:
        raise InputError("give --command or --python or --serve, and only one of them")
    asked = chosen(complex_name)
    cases = recordings.read_recordings(replay or (), asked)
    check_not_an_input([junit] if junit else [], [str(each.path) for each in cases])
    complex = cases[0].case.complex if cases else asked
    if cases and (degrees or seed is not None or stress):
        note("--replay runs the cases as they were saved, whatever -k, --seed and --stress say")
    ks = [] if cases else parse_degrees(degrees, complex)
    search, total = Search(complex, ks, examples, seed, stress, meshes), len(cases) or examples
    required = requirements(require, complex, cases)
    runner = runner_of(python, command, serve)
    bench = Bench(runner, tolerance, timeout, required, min(jobs or cores(), total), parallel)
    with bench.running(), progress("hunting", total) as advance:
        done = Hunt(bench, lambda: advance(1))
        if cases:
            done.replay(cases, record)
        else:
            done.search(search)
        rungs = list(climbed(bench, complex, ks)) if stress else []
    finding, verdict = done.finding(output), done.verdict
    if record:
        note(f"recorded {recordings.record(record, done.tried)} of the cases in {record}")
    if junit:
        write_text(junit, hunt_xml(done, allow_inconclusive))
    if as_json:
        ladder = {"digits_lost": [rung._asdict() for rung in rungs]} if rungs else {}
        print_json(ladder | {"complex": complex.name} | done.as_dict(finding))
    else:
        print(hunt_text(done, finding) + (f"\n\n{ladder_text(rungs, verdict)}" if rungs else ""))
    raise typer.Exit(exit_status(verdict, allow_inconclusive))
