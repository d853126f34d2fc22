"""A snapshot against the reference."""

import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from flint import ctx

from ddrcheck.algebra.conditioning import bits_at_risk
from ddrcheck.conformance.cell_checks import CellChecks
from ddrcheck.conformance.requirements import enforced, required_checks
from ddrcheck.conformance.results import Check, Comparison
from ddrcheck.errors import InputError, located
from ddrcheck.limits import DEFAULT_TOLERANCE, checked_tolerance
from ddrcheck.snapshots.description import Description
from ddrcheck.snapshots.storage import plain, read_snapshot
from ddrcheck.snapshots.validation import validated

_NOTHING = "there is nothing to compare"


def compare(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    require: Iterable[str] | str | None = None,
) -> Comparison:
    """Check a snapshot, given as a file or as a dict, against the reference operators.

    `require` names checks, or is "all". One of them that would be skipped fails.
    """
    tolerance, required = checked_tolerance(tolerance), required_checks(require)
    if isinstance(snapshot, str | os.PathLike):
        source, data = os.fspath(snapshot), read_snapshot(snapshot)
    else:
        source, data = "snapshot", plain(snapshot)
    with located(source):
        return compare_description(described(data), tolerance, source, required)


def described(data: object, folder: Path | None = None) -> Description:
    """What parsed JSON describes. `folder` holds the files that it names."""
    return Description(*validated(data))


def compare_description(
    given: Description, tolerance: float, source: str, required: Iterable[str]
) -> Comparison:
    required = required_checks(required, given.complex)
    with np.errstate(all="ignore"):
        checks = enforced(_cell_checks(given, tolerance), required)
    if not any(
        check.status == "fail" or (check.status == "pass" and check.name in given.operators)
        for check in checks
    ):
        reasons = (
            f".{c.name}: {_NOTHING}: {c.notes[0]}" for c in checks if c.name in given.operators
        )
        raise InputError("operators" + next(reasons, f": {_NOTHING}"))
    return Comparison(
        source, given.implementation, given.degree, tolerance, checks, given.complex.name
    )


def _cell_checks(given: Description, tolerance: float) -> tuple[Check, ...]:
    wanted = max(given.bits, int(-math.log2(tolerance)))
    degree = max([given.degree + 1, *(operator.degree for operator in given.operators.values())])
    with ctx.workprec(64 + 2 * wanted + bits_at_risk(given.local().cell, degree)):
        return CellChecks(given, tolerance).checks()
