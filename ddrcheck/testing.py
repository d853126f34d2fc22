"""Checking an implementation from its own test suite."""

from __future__ import annotations

import logging
import os
import random
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ddrcheck.checking.judging.comparison import compare
from ddrcheck.checking.judging.results import Comparison
from ddrcheck.checking.snapshots.builder import MeshSnapshotBuilder, SnapshotBuilder
from ddrcheck.checking.snapshots.exporting import reference_snapshot
from ddrcheck.complexes import DEFAULT, ComplexLike, chosen, named
from ddrcheck.discrete.interface import Complex
from ddrcheck.reporting.conformance_text import comparison_text
from ddrcheck.reporting.tables import printable
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_integer
from ddrcheck.runtime.workers import cores

if TYPE_CHECKING:
    from ddrcheck.checking.hunting.programs.runners import Adapter

__all__ = [
    "Comparison",
    "MeshSnapshotBuilder",
    "SnapshotBuilder",
    "assert_claims",
    "assert_conforms",
    "assert_snapshot",
    "compare",
    "reference_snapshot",
]
# What a pass could not see goes here: as a warning, it would fail suites that forbid those.
_LOG = logging.getLogger(__name__)
# Left as the default, this stands for the three lowest degrees of the complex.
_USUAL = tuple(named().default_degrees)
_Location = str | os.PathLike[str]


def assert_claims(
    complex: ComplexLike,
    claims: Iterable[str] | str | None = None,
    *,
    degrees: Iterable[int] | int = _USUAL,
    examples: int = 30,
    max_vertices: int = 10,
    seed: int | None = None,
) -> None:
    """Prove a complex's claims, or some of them, on polygons that Hypothesis draws.

    A failure raises AssertionError, with the simplest polygon found and a witness.
    """
    from ddrcheck.reporting import properties
    from ddrcheck.verification.claims.listing import claims_of

    __tracebackhide__ = True
    declared = chosen(complex)
    known = claims_of(declared)
    names = [claims] if isinstance(claims, str) else list(known if claims is None else claims)
    if unknown := [name for name in names or [""] if name not in known]:
        raise InputError(f"no claim {quoted(unknown[0])}; there are {', '.join(known)}")
    count = checked_integer("examples", examples, 1, 10**6)
    seed = random.SystemRandom().getrandbits(32) if seed is None else seed
    properties.search(declared, names, _degrees(declared, degrees), count, max_vertices, seed)


def assert_snapshot(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    require: Iterable[str] | str | None = None,
    allow_inconclusive: bool = False,
    complex: ComplexLike | None = None,
) -> None:
    """Raise AssertionError, naming the culprit, unless the snapshot agrees with the reference.

    One that could not be judged raises it too; with `allow_inconclusive` it is only logged.
    """
    __tracebackhide__ = True
    comparison = compare(snapshot, tolerance, require=require, complex=complex)
    if comparison.culprit or not (comparison.ok or allow_inconclusive):
        raise AssertionError(comparison_text(comparison))
    if not comparison.ok or any(check.unexercised for check in comparison.checks):
        _LOG.warning("%s: %s", printable(comparison.source), comparison)


def assert_conforms(
    implementation: Adapter | str | None = None,
    *,
    command: str | None = None,
    degrees: Iterable[int] | int = _USUAL,
    examples: int = 30,
    seed: int | None = None,
    stress: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    timeout: float = 30,
    output: _Location = "ddrcheck-findings",
    require: Iterable[str] | str | None = None,
    complex: ComplexLike = DEFAULT,
    meshes: bool = False,
    serve: str | None = None,
    replay: Iterable[_Location] | _Location | None = None,
    record: _Location | None = None,
    allow_inconclusive: bool = False,
    jobs: int = 1,
    parallel: bool = False,
) -> None:
    """Hunt an implementation as `ddrcheck hunt` does, and raise AssertionError unless it passes.

    It is a function from a request to a snapshot, "MODULE:FUNCTION", a `command`, or else a program
    that will `serve` all cases. The `degrees` default to the three lowest of the `complex`.
    """
    # An adapter imports this module only for the builders, and perhaps once for each case.
    from ddrcheck.checking.hunting import recordings
    from ddrcheck.checking.hunting.bench import Bench
    from ddrcheck.checking.hunting.programs.runners import runner_of
    from ddrcheck.checking.hunting.search import Hunt, Search, requirements
    from ddrcheck.reporting.hunt_text import doubt_lines, hunt_text, unexercised_lines

    __tracebackhide__ = True
    runner, asked = runner_of(implementation, command, serve), chosen(complex)
    # The plugin gives one case at a time, which is not meant to exercise everything.
    cases: list[recordings.Recording] = [replay] if isinstance(replay, recordings.Recording) else []
    is_whole = not cases
    if replay is not None and is_whole:
        cases = recordings.read_recordings(_paths(replay), asked)
    declared = cases[0].case.complex if cases else asked
    count = checked_integer("examples", examples, 1, 10**6)
    search = Search(declared, _degrees(declared, degrees), count, seed, stress, meshes)
    processes = min(checked_integer("jobs", jobs, 0, 1024) or cores(), len(cases) or count)
    required = requirements(require, declared, cases)
    hunt = Hunt(Bench(runner, tolerance, timeout, required, processes, parallel))
    folder = None if record is None else Path(record)
    with hunt.bench.running():
        if cases:
            hunt.replay(cases, folder)
        else:
            hunt.search(search)
    finding = hunt.finding(Path(output))
    if folder:
        recordings.record(folder, hunt.tried)
    if finding or (hunt.verdict == "inconclusive" and not allow_inconclusive):
        raise AssertionError(hunt_text(hunt, finding))
    gaps = unexercised_lines(hunt.coverage) if is_whole else []
    for line in (*gaps, *doubt_lines(hunt)):
        _LOG.warning("%s", line)


def _degrees(complex: Complex, given: Iterable[int] | int) -> list[int]:
    given = complex.default_degrees if given is _USUAL else given
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not (degrees := sorted(set(map(complex.checked_degree, listed)))):
        raise InputError("give at least one degree")
    return degrees


def _paths(replay: Iterable[_Location] | _Location) -> list[Path]:
    if not (paths := [replay] if isinstance(replay, str | os.PathLike) else list(replay)):
        raise InputError("give at least one case to replay")
    return list(map(Path, paths))
