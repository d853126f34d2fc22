"""A snapshot, of a cell or of a mesh, against the reference."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.checking.judging import advice
from ddrcheck.checking.judging.cell_checks import CellChecks
from ddrcheck.checking.judging.conventions import (
    counting_from,
    first_shown,
    shown_from_one,
    with_conventions,
)
from ddrcheck.checking.judging.discrepancy import aspect_ratio
from ddrcheck.checking.judging.requirements import enforced, required_checks
from ddrcheck.checking.judging.results import Check, Comparison
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.snapshots.description import Description
from ddrcheck.checking.snapshots.entries import DOUBLE_BITS
from ddrcheck.checking.snapshots.models import CellSnapshot, MeshSnapshot, declaring
from ddrcheck.checking.snapshots.storage import plain, read_snapshot
from ddrcheck.checking.snapshots.validation import validated
from ddrcheck.complexes import ComplexLike, chosen
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_tolerance
from ddrcheck.runtime.precision import working_precision
from ddrcheck.runtime.workers import Mapper, in_turn

if TYPE_CHECKING:
    from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription

_NOTHING = "there is nothing to compare"


class Judged(NamedTuple):
    """`described` has `complex`, `degree` and `polygons`, each with its own edge directions.

    That of a cell also has `polygon`, and that of a mesh has `mesh` and `problem`.
    """

    comparison: Comparison
    described: Description | MeshDescription


def compare(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    require: Iterable[str] | str | None = None,
    complex: ComplexLike | None = None,
) -> Comparison:
    """Check a snapshot of a cell or a mesh, given as a file or as a dict, against the reference.

    `require` names checks, or is "all". One of them that would be skipped fails. A `complex` of
    your own must be given, since the snapshot only names it.
    """
    given = None if complex is None else chosen(complex)
    return judge_snapshot(snapshot, tolerance, require, given).comparison


def judge_snapshot(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float,
    require: Iterable[str] | str | None,
    complex: Complex | None = None,
    mapper: Mapper = in_turn,
) -> Judged:
    """As `compare`, with what the snapshot describes. A dict's files are in the current folder."""
    tolerance, required = checked_tolerance(tolerance), required_checks(require, complex)
    if isinstance(snapshot, str | os.PathLike):
        source, data, folder = os.fspath(snapshot), read_snapshot(snapshot), Path(snapshot).parent
    else:
        source, data, folder = "snapshot", plain(snapshot), Path()
    with located(source):
        judged = judge(data, tolerance, source, required, folder, complex, mapper)
        if complex and (found := judged.comparison.complex) != complex.name:
            raise InputError(f"complex: it is {found}, but {complex.name} was asked for")
        return judged


def judge(
    data: object,
    tolerance: float,
    source: str,
    required: Iterable[str],
    folder: Path,
    own: Complex | None = None,
    mapper: Mapper = in_turn,
) -> Judged:
    """Parsed JSON of either format. `folder` holds the files that it names."""
    complex, model = validated(data, own)
    required, first = required_checks(required, complex), first_shown(data)

    def trial(
        values: Mapping[str, float | str], tolerance: float = tolerance, key: str = "stabilisation"
    ) -> Sequence[Check]:
        edited = _described(complex, declaring(model, values, key), folder)
        return _checks(edited, Standard.of(tolerance, edited.rounding, edited.bits), mapper)

    # SymPy's precision and the BLAS threads are global too, so the lock is held throughout.
    with working_precision(DOUBLE_BITS), np.errstate(all="ignore"), counting_from(first):
        given = _described(complex, model, folder)
        standard = Standard.of(tolerance, given.rounding, given.bits)
        is_old = isinstance(given, Description) and given.version == 1
        found = advice.with_stabilisations(
            _checks(given, standard, mapper), standard, trial, is_old
        )
        found = with_conventions(found, given, standard, lambda key, values: trial(values, key=key))
        found = advice.with_rounding(found, standard, trial, given.rounding)
    aspects = list(map(aspect_ratio, given.polygons))
    found = advice.with_thinness(found, standard, aspects, given.degree)
    local = given.operators if isinstance(given, Description) else {}
    unbounded = [n for n, each in local.items() if not (each.weighting and each.weighting.is_free)]
    checks = enforced(advice.with_remedies(found, given.rounding, unbounded), required)
    checks = tuple(map(shown_from_one, checks)) if first else checks
    telling = {"gluing", *given.operators}
    if not any(c.status == "fail" or (c.status != "skipped" and c.name in telling) for c in checks):
        reasons = (f".{c.name}: {_NOTHING}: {c.notes[0]}" for c in checks if c.name in telling)
        raise InputError("operators" + next(reasons, f": {_NOTHING}"))
    summary = Comparison(
        source, given.implementation, given.degree, tolerance, checks, complex.name, first
    )
    return Judged(summary, given)


def _described(
    complex: Complex, model: CellSnapshot | MeshSnapshot, folder: Path
) -> Description | MeshDescription:
    if isinstance(model, CellSnapshot):
        return Description(complex, model)
    # One cell needs no SciPy, which is slow to import.
    from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription

    return MeshDescription(complex, model, folder)


def _checks(
    given: Description | MeshDescription, standard: Standard, mapper: Mapper
) -> Sequence[Check]:
    if isinstance(given, Description):
        wanted = max(given.bits, int(-math.log2(standard.tolerance)))
        degree = max(
            [given.local().probe_degree, *(each.degree for each in given.operators.values())]
        )
        with working_precision(64 + 2 * wanted + bits_at_risk(given.local().cell, degree)):
            return CellChecks(given, standard).checks()
    from ddrcheck.checking.judging.meshes.mesh_checks import mesh_checks

    # On matrices this small, threads only wait for each other.
    with threadpool_limits(1):
        return mesh_checks(given, standard, mapper)
