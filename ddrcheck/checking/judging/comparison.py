"""A snapshot, of a cell or of a mesh, against the reference."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.checking.judging.cell_checks import CellChecks
from ddrcheck.checking.judging.requirements import enforced, required_checks
from ddrcheck.checking.judging.results import Check, Comparison
from ddrcheck.checking.snapshots.description import Description
from ddrcheck.checking.snapshots.entries import DOUBLE_BITS
from ddrcheck.checking.snapshots.models import MESH_FORMAT
from ddrcheck.checking.snapshots.storage import plain, read_snapshot
from ddrcheck.checking.snapshots.validation import validated
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_tolerance
from ddrcheck.runtime.precision import working_precision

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
) -> Comparison:
    """Check a snapshot of a cell or a mesh, given as a file or as a dict, against the reference.

    `require` names checks, or is "all". One of them that would be skipped fails.
    """
    return judge_snapshot(snapshot, tolerance, require).comparison


def judge_snapshot(
    snapshot: Mapping[str, object] | str | os.PathLike[str],
    tolerance: float,
    require: Iterable[str] | str | None,
) -> Judged:
    """As `compare`, with what the snapshot describes. A dict's files are in the current folder."""
    tolerance, required = checked_tolerance(tolerance), required_checks(require)
    if isinstance(snapshot, str | os.PathLike):
        source, data, folder = os.fspath(snapshot), read_snapshot(snapshot), Path(snapshot).parent
    else:
        source, data, folder = "snapshot", plain(snapshot), Path()
    with located(source):
        return judge(data, tolerance, source, required, folder)


def judge(
    data: object, tolerance: float, source: str, required: Iterable[str], folder: Path
) -> Judged:
    """Parsed JSON of either format. `folder` holds the files that it names."""
    complex, model = validated(data)
    required = required_checks(required, complex)
    # SymPy's precision and the BLAS threads are global too, so the lock is held throughout.
    with working_precision(DOUBLE_BITS), np.errstate(all="ignore"):
        given, found = (_mesh if model.format == MESH_FORMAT else _cell)(
            complex, model, tolerance, folder
        )
    checks, telling = enforced(found, required), {"gluing", *given.operators}
    if not any(c.status == "fail" or (c.status != "skipped" and c.name in telling) for c in checks):
        reasons = (f".{c.name}: {_NOTHING}: {c.notes[0]}" for c in checks if c.name in telling)
        raise InputError("operators" + next(reasons, f": {_NOTHING}"))
    summary = Comparison(
        source, given.implementation, given.degree, tolerance, checks, complex.name
    )
    return Judged(summary, given)


def _cell(
    complex: Complex, model: Any, tolerance: float, _: Path
) -> tuple[Description, tuple[Check, ...]]:
    given = Description(complex, model)
    wanted = max(given.bits, int(-math.log2(tolerance)))
    degree = max([given.degree + 1, *(operator.degree for operator in given.operators.values())])
    with working_precision(64 + 2 * wanted + bits_at_risk(given.local().cell, degree)):
        return given, CellChecks(given, tolerance).checks()


def _mesh(
    complex: Complex, model: Any, tolerance: float, folder: Path
) -> tuple[MeshDescription, tuple[Check, ...]]:
    # One cell needs no SciPy, which is slow to import.
    from ddrcheck.checking.judging.meshes.mesh_checks import mesh_checks
    from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription

    given = MeshDescription(complex, model, folder)
    # On matrices this small, threads only wait for each other.
    with threadpool_limits(1):
        return given, mesh_checks(given, tolerance)
