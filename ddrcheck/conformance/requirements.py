"""Checks that must run, so that dropping an operator cannot go unnoticed."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ddrcheck.conformance.identities import IDENTITIES
from ddrcheck.conformance.results import Check
from ddrcheck.errors import InputError, quoted
from ddrcheck.snapshots.description import ORDER

CHECKS = ("bases", *ORDER, *IDENTITIES)


def required_checks(require: Iterable[str] | str | None) -> tuple[str, ...]:
    """From names, each of which may be a list with commas, or `all`."""
    if require is None:
        return ()
    given = require if isinstance(require, Iterable) and not isinstance(require, str) else [require]
    names = [name.strip() for item in given for name in str(item).split(",")]
    for name in names:
        if name not in ("all", *CHECKS):
            raise InputError(
                f"cannot require {quoted(name)}: give all, or some of {', '.join(CHECKS)}"
            )
    return tuple(name for name in CHECKS if name in names or "all" in names)


def enforced(check: Check, required: Collection[str]) -> Check:
    if check.status != "skipped" or check.name not in required:
        return check
    notes = (f"it is required, but was skipped: {'; '.join(check.notes)}",)
    return replace(check, status="fail", error=None, notes=notes)
