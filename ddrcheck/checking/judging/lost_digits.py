"""Failures that the rounding of a snapshot's numbers explains. This never changes a verdict."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.snapshots.rounding import Rounding

# How much ordinary bases and operators magnify the rounding of their entries.
_GROWTH = 1000
_GROSS = 0.02


def with_rounding_explained(
    checks: Sequence[Check], rounding: Rounding | None, patterned: Collection[str]
) -> tuple[Check, ...]:
    """`patterned` are the checks whose failure has a better explanation."""
    failed = [check for check in checks if check.status == "fail"]
    if not failed or not rounding:
        return tuple(checks)
    limit = min(_GROWTH * rounding.unit, _GROSS)
    errors = {
        check.name: check.error
        for check in failed
        if check.name not in patterned and check.error is not None and check.error <= limit
    }
    if not errors:
        return tuple(checks)
    tolerance = 10.0 ** math.ceil(math.log10(2 * max(errors.values())))
    notes = [
        f"the snapshot has numbers {rounding.description}, which can explain an error of this size",
        f"give doubles with 17 digits, or use --tol {tolerance:.0e}".replace("e-0", "e-"),
    ]
    if others := [check.name for check in failed if check.name not in errors]:
        notes.append(f"that does not explain the failure of {', '.join(others)}")
    return tuple(
        replace(check, notes=tuple(notes)) if check.name in errors else check for check in checks
    )
