"""Checks that must run, so that dropping an operator cannot go unnoticed."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ddrcheck.checking.judging.identities import identities
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.snapshots.contents import cell_operators
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, quoted

ALL = "all"


def check_names(complex: Complex) -> tuple[str, ...]:
    """Those of either format."""
    solution = ("system", "solution") if complex.scheme else ()
    return ("bases", "gluing", *cell_operators(complex), *identities(complex), *solution)


def required_checks(
    require: Iterable[str] | str | None, complex: Complex | None = None
) -> tuple[str, ...]:
    """From names, each of which may be a list with commas, or `all`; by default of any complex."""
    given = require if isinstance(require, Iterable) and not isinstance(require, str) else [require]
    names = [name.strip() for item in given if item is not None for name in str(item).split(",")]
    if not names:
        return ()
    complexes = [complex] if complex else map(named, REGISTRY)
    known = dict.fromkeys(name for each in complexes for name in check_names(each))
    for name in names:
        if name != ALL and name not in known:
            raise InputError(
                f"cannot require {quoted(name)}: give all, or some of {', '.join(known)}"
            )
    return tuple(name for name in (ALL, *known) if name in names)


def enforced(checks: Sequence[Check], required: Collection[str]) -> tuple[Check, ...]:
    """`all` stands for the checks of the snapshot's format and version."""
    present = {ALL, *(check.name for check in checks)}
    notes = ("a snapshot of this format and version cannot hold it",)
    absent = [Check(name, "skipped", notes=notes) for name in required if name not in present]
    return tuple(
        _failed(check)
        if check.status == "skipped" and (ALL in required or check.name in required)
        else check
        for check in (*checks, *absent)
    )


def _failed(check: Check) -> Check:
    notes = (f"it is required, but was skipped: {'; '.join(check.notes)}",)
    return replace(check, status="fail", error=None, notes=notes)
