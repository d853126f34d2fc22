"""An interpolator against the reference, on the fields that the snapshot chose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.checking.judging.causes import causes
from ddrcheck.checking.judging.discrepancy import Discrepancy, Doubles, norm
from ddrcheck.checking.judging.operators import HIDDEN
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import CLEARANCE, GROSS, Standard
from ddrcheck.checking.snapshots.description import GivenOperator
from ddrcheck.checking.snapshots.sampling import Sampler, column_norms, diagonal
from ddrcheck.discrete.interface import Unknowns
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block

# The entries of a field, by their number.
_ENTRIES = {
    1: ("value",),
    2: ("v1", "v2"),
    3: ("t11", "t12", "t22"),
    4: ("g11", "g12", "g21", "g22"),
}
_IMPRECISE = "on so thin a cell, the rounding of the fields' samples can explain the error"


class Interpolation:
    """The fields are fitted on an orthonormal basis, on which `_fields` are their coordinates."""

    def __init__(
        self, reference: Normalised, operator: GivenOperator, sampler: Sampler, forward: Approximate
    ) -> None:
        self._reference, self._operator, self._sampler = reference, operator, sampler
        self._samples = samples = operator.functions[0].samples
        self._space = reference.complex.space[operator.source]
        self._basis = monomial_basis(operator.degree, self._space.entries)
        frame = reference.polynomials(self._basis)
        values = samples.matrix(len(samples.entries) // samples.rows).transpose()
        self._fields, self._residuals = sampler.fit(frame, Block("cell"), values)
        fields = self._basis.combination(self._fields.solved(frame.roots[Block("cell")]))
        self._ours = reference.interpolate(operator.source, fields)
        self._theirs = forward @ operator.matrices[0].matrix(samples.rows)

    def judged(self, name: str, standard: Standard) -> Check:
        local, tolerance, found = self._reference.local, standard.tolerance, self._field_by_field()
        if not (worst := max(self._residuals)) <= tolerance:
            field = f"{self._samples.path}[{self._residuals.index(worst)}]"
            note = f"{field} is not of degree {self._operator.degree}"
            return Check(name, "fail", max(worst, found.error if found else 0), (), (note,))
        if not found:
            return Check(name, "skipped", notes=("all its fields are zero",))
        idle = [str(block) for _, block, part, _ in found.blocks() if norm(part) <= tolerance]
        idle += _missing_fields(self._space, local.k, self._fields, tolerance)
        check = Check(name, "pass", found.error, unexercised=tuple(idle))
        errors = (self._theirs - self._ours) @ _inverse_diagonal(column_norms(self._fields))
        largest = float(max(column_norms(errors)))
        if standard.admits(found.error):
            is_blind = not largest <= GROSS
            return replace(check, status="inconclusive", notes=(HIDDEN,)) if is_blind else check
        if self._is_rounding(found.error, largest, standard):
            return replace(check, status="inconclusive", notes=(_IMPRECISE,))
        notes = tuple(causes(name, local, found, standard))
        return replace(check, status="fail", places=found.places(tolerance), notes=notes)

    def _field_by_field(self) -> Discrepancy | None:
        """Each interpolate scaled to norm 1; None if all the fields are zero."""
        # An interpolate may vanish though its field does not. A zero field is judged by theirs.
        norms = zip(
            *map(column_norms, (self._ours, self._fields * 1e-3, self._theirs)), strict=True
        )
        sizes = [max(exact, floor) if floor > 0 else given for exact, floor, given in norms]
        if not any(size > 0 for size in sizes):
            return None
        scale, rows = _inverse_diagonal(sizes), self._reference.frames[self._space.name].rows
        found = Discrepancy.between(self._theirs @ scale, self._ours @ scale, rows, {})
        return replace(found, by_column=True)

    def _is_rounding(self, error: float, largest: float, standard: Standard) -> bool:
        """Whether the rounding of the samples, as the interpolator magnifies it, is the error.

        `largest` is the error over the size of its field. A zero field has no rounding.
        """
        if not standard.unit * CLEARANCE <= standard.tolerance or largest < error / 1e4:
            return False
        reference, magnification = self._reference, self._sampler.magnification["cell"]
        images = reference.interpolate(self._space.name, reference.orthonormal(self._basis))
        return largest <= standard.unit * min(magnification, CLEARANCE) * norm(images.to_numpy())


def _missing_fields(space: Unknowns, k: int, fields: Approximate, tolerance: float) -> list[str]:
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
