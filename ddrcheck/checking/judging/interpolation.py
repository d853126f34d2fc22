"""An interpolator against the reference, on the fields that the snapshot chose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.checking.judging.discrepancy import Discrepancy, Doubles
from ddrcheck.checking.snapshots.sampling import column_norms, diagonal
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.interface import Unknowns

# The entries of a field, by their number.
_ENTRIES = {
    1: ("value",),
    2: ("v1", "v2"),
    3: ("t11", "t12", "t22"),
    4: ("g11", "g12", "g21", "g22"),
}


def field_by_field(
    theirs: Approximate, ours: Approximate, fields: Approximate, frame: Frame
) -> Discrepancy | None:
    """Each interpolate scaled to norm 1; None if all the fields are zero."""
    # An interpolate may vanish though its field does not. A zero field is judged by theirs.
    norms = zip(*map(column_norms, (ours, fields * 1e-3, theirs)), strict=True)
    sizes = [max(exact, floor) if floor > 0 else given for exact, floor, given in norms]
    if not any(size > 0 for size in sizes):
        return None
    scale = _inverse_diagonal(sizes)
    found = Discrepancy.between(theirs @ scale, ours @ scale, frame.rows, {})
    return replace(found, by_column=True)


def missing_fields(space: Unknowns, k: int, fields: Approximate, tolerance: float) -> list[str]:
    """The kinds of field that were not tried, whatever degree the snapshot declares.

    On the polynomials that a space reproduces, many a wrong projection does no harm.
    `fields` are coordinates on the monomials, made orthonormal in the order of their degrees.
    """
    entries, offset = _ENTRIES[space.entries], space.reproduced_degree(k) - k + 1
    unit = (fields @ _inverse_diagonal(column_norms(fields))).to_numpy()
    floor = min(10 * tolerance, 1e-2)
    degrees = [_degree(unit[j :: len(entries)], floor) for j in range(len(entries))]
    wanted = f"k + {offset}".replace("+ -", "− ") if offset else "k"
    if (highest := max(degrees)) < k + offset:
        lower = [f"fields of degree above {highest}"] if 0 <= highest < k + offset - 1 else []
        return [f"fields of degree {wanted} or more", *lower]
    return [
        f"fields whose {entry} has degree {wanted} or more"
        for entry, degree in zip(entries, degrees, strict=True)
        if degree < k + offset
    ]


def _degree(coordinates: Doubles, floor: float) -> int:
    """The highest that any column has; −1 if all are zero."""
    present = np.flatnonzero(np.abs(coordinates).max(axis=1) > floor)
    degree = -1
    while present.size and (len(exponents(degree)) if degree >= 0 else 0) <= present[-1]:
        degree += 1
    return degree


def _inverse_diagonal(sizes: Sequence[arb]) -> Approximate:
    return diagonal([1 / size if size > 0 else arb(0) for size in sizes])
