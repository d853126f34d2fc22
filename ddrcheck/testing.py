"""Checking an implementation from its own test suite."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ddrcheck.checking.hunting.runners import CommandRunner, FunctionRunner, ModuleRunner, Runner
from ddrcheck.checking.hunting.search import Hunt
from ddrcheck.checking.judging.comparison import compare
from ddrcheck.checking.judging.results import Comparison
from ddrcheck.checking.snapshots.builder import MeshSnapshotBuilder, SnapshotBuilder
from ddrcheck.checking.snapshots.exporting import reference_snapshot
from ddrcheck.complexes import DEFAULT, named
from ddrcheck.reporting.conformance_text import comparison_text
from ddrcheck.reporting.hunt_text import finding_text, unexercised_lines
from ddrcheck.reporting.tables import printable
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_integer

__all__ = [
    "Comparison",
    "MeshSnapshotBuilder",
    "SnapshotBuilder",
    "assert_conforms",
    "assert_snapshot",
    "compare",
    "reference_snapshot",
]
# What a pass could not see goes here: as a warning, it would fail suites that forbid those.
_LOG = logging.getLogger(__name__)
# Left as the default, this stands for the three lowest degrees of the complex.
_USUAL = tuple(named().default_degrees)


def assert_snapshot(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    require: Iterable[str] | str | None = None,
    allow_inconclusive: bool = False,
) -> None:
    """Raise AssertionError, naming the culprit, unless the snapshot agrees with the reference.

    One that could not be judged raises it too; with `allow_inconclusive` it is only logged.
    """
    __tracebackhide__ = True
    comparison = compare(snapshot, tolerance, require=require)
    if comparison.culprit or not (comparison.ok or allow_inconclusive):
        raise AssertionError(comparison_text(comparison))
    if not comparison.ok or any(check.unexercised for check in comparison.checks):
        _LOG.warning("%s: %s", printable(comparison.source), comparison)


def assert_conforms(
    implementation: Callable[[dict[str, Any]], Any] | str | None = None,
    *,
    command: str | None = None,
    degrees: Iterable[int] | int = _USUAL,
    examples: int = 30,
    seed: int | None = None,
    stress: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    timeout: float = 30,
    output: str | os.PathLike[str] = "ddrcheck-findings",
    require: Iterable[str] | str | None = None,
    complex: str = DEFAULT,
    meshes: bool = False,
) -> None:
    """Hunt an implementation as `ddrcheck hunt` does, and raise AssertionError on a finding.

    It is a function from a request to a snapshot, "MODULE:FUNCTION", or else a `command`.
    The `degrees` default to the three lowest of the `complex`.
    """
    __tracebackhide__ = True
    if (implementation is None) == (command is None):
        raise InputError("give an implementation or a command, and not both")
    declared = named(complex)
    degrees = declared.default_degrees if degrees is _USUAL else degrees
    listed = (
        degrees if isinstance(degrees, Iterable) and not isinstance(degrees, str) else [degrees]
    )
    if not (ks := sorted(set(map(declared.checked_degree, listed)))):
        raise InputError("give at least one degree")
    runner: Runner
    if implementation is None:
        runner = CommandRunner(str(command))
    else:
        runner = (
            ModuleRunner(implementation)
            if isinstance(implementation, str)
            else FunctionRunner(implementation)
        )
    with runner.supervised():
        hunt = Hunt(runner, declared, tolerance, timeout, require)
        count = checked_integer("examples", examples, 1, 10**6)
        seed = hunt.search(ks, count, seed, stress, meshes)
    if finding := hunt.counterexample:
        folder, replay = finding.save(Path(output), hunt.options)
        saved = f"Seed {seed}. Saved in {printable(str(folder))}. Replay with:\n{printable(replay)}"
        raise AssertionError(f"{finding_text(finding)}\n{saved}")
    for line in unexercised_lines(hunt.coverage):
        _LOG.warning("%s", line)
