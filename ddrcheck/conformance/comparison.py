"""A snapshot against the reference."""

import math
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from flint import ctx

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.algebra.basis import monomial_basis
from ddrcheck.algebra.conditioning import bits_at_risk
from ddrcheck.algebra.linear import total
from ddrcheck.conformance.causes import aspect_ratio, causes, thin_cell, weight_causes
from ddrcheck.conformance.change_of_basis import ChangeOfBasis
from ddrcheck.conformance.discrepancy import Discrepancy, norm
from ddrcheck.conformance.identities import IDENTITIES, identity_errors
from ddrcheck.conformance.interpolation import FIELDS, field_by_field, missing_fields
from ddrcheck.conformance.lost_digits import with_rounding_explained
from ddrcheck.conformance.product_terms import ProductTerms, Weight
from ddrcheck.conformance.requirements import enforced, required_checks
from ddrcheck.conformance.results import Check, Comparison
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block
from ddrcheck.errors import InputError, located
from ddrcheck.limits import DEFAULT_TOLERANCE, checked_tolerance
from ddrcheck.snapshots.description import INTERPOLATORS, ORDER, Description, Operator
from ddrcheck.snapshots.models import validated
from ddrcheck.snapshots.sampling import Sampler, badly_placed
from ddrcheck.snapshots.storage import plain, read_snapshot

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
        return compare_description(Description(validated(data)), tolerance, source, required)


def compare_description(
    given: Description, tolerance: float, source: str, required: Collection[str]
) -> Comparison:
    local = given.local
    wanted = max(given.bits, int(-math.log2(tolerance)))
    degree = max([local.k, *(operator.degree for operator in given.operators.values())])
    with (
        ctx.workprec(64 + 2 * wanted + bits_at_risk(local.cell, degree)),
        np.errstate(all="ignore"),
    ):
        checks = tuple(enforced(check, required) for check in _Comparer(given, tolerance).checks())
    if not any(
        check.status == "fail" or (check.status == "pass" and check.name in ORDER)
        for check in checks
    ):
        reasons = (
            f".{c.name}: {_NOTHING}: {c.notes[0]}" for c in checks if c.name in given.operators
        )
        raise InputError("operators" + next(reasons, f": {_NOTHING}"))
    return Comparison(source, given.implementation, local.k, tolerance, checks)


class _Comparer:
    def __init__(self, given: Description, tolerance: float) -> None:
        self.given, self.tolerance = given, tolerance
        self.reference = Normalised(given.local)
        self.sampler = Sampler(given.local.cell, given.points, given.bits)
        own = {
            name: o.functions for name, o in given.operators.items() if name not in INTERPOLATORS
        }
        self.changes = {
            name: ChangeOfBasis(self.reference.frames[name], parts, self.sampler, given.bits)
            for name, parts in {**given.spaces, **own}.items()
            if parts
        }
        self.theirs: dict[str, Approximate] = {}
        # The largest error that has passed so far, which tells how precise the snapshot is.
        self._noise = given.rounding.unit if given.rounding else math.ldexp(1, -given.bits)
        # The checks whose failure has a recognised pattern.
        self._patterned: set[str] = set()

    def checks(self) -> tuple[Check, ...]:
        bases, operators = self._bases(), [self._operator(name) for name in ORDER]
        errors = dict(identity_errors(self.reference, self.theirs))
        identities = [
            self._judged(name, errors[name])
            if name in errors
            else Check(name, "skipped", notes=(f"needs {', '.join(needed)}",))
            for name, needed in IDENTITIES.items()
        ]
        checks = (bases, *operators, *identities)
        self._rule_out_sampling(checks)
        return with_rounding_explained(checks, self.given.rounding, self._patterned)

    def _judged(self, name: str, error: float) -> Check:
        # Written so that NaN fails.
        if not error <= self.tolerance:
            return Check(name, "fail", error)
        if name != "l2_product":
            self._noise = max(self._noise, error)
        return Check(name, "pass", error)

    def _rule_out_sampling(self, checks: tuple[Check, ...]) -> None:
        """A failure that the points alone could cause says nothing of the code."""
        first = next(
            (check.error or math.inf for check in checks if check.status == "fail"), math.inf
        )
        for entity, factor in self.sampler.magnification.items():
            if factor > 1e6 and first < 10 * math.ldexp(factor, -self.given.bits):
                raise badly_placed(entity)

    def _bases(self) -> Check:
        """An operator's own basis counts here if it is wrong, and there if it is only inexact."""
        found = []
        for name, change in self.changes.items():
            if name in self.given.spaces:
                found += [*change.residuals, *change.defects]
            elif not self._not_finite(name):
                wrong = [r for r in change.residuals if r[0].error > math.sqrt(self.tolerance)]
                found += [*wrong, *change.defects]
        if not found:
            return Check("bases", "skipped", notes=("not in the snapshot",))
        found.sort(key=lambda item: -item[0].error)
        faulty = [item for item in found if not item[0].error <= self.tolerance]
        places, notes = tuple(p for p, _ in faulty), tuple(reason for _, reason in faulty[:4])
        return Check("bases", "fail" if faulty else "pass", found[0][0].error, places, notes)

    def _operator(self, name: str) -> Check:
        if not (operator := self.given.operators.get(name)):
            return Check(name, "skipped", notes=("not in the snapshot",))
        if path := self._not_finite(name):
            return Check(name, "fail", math.inf, (), (f"{path} is not finite",))
        target = (
            name if name in self.changes else "Sigma" if name == "sym_curl" else operator.source
        )
        if self.changes[operator.source].defects or self.changes[target].defects:
            return Check(name, "skipped", notes=("its bases are not bases",))
        if name in INTERPOLATORS:
            return self._interpolator(name, operator)
        backward = self.changes[operator.source].backward
        matrix = Approximate.stack([table.matrix(backward.rows) for table in operator.matrices])
        if name == "l2_product":
            return self._product(matrix, backward)
        theirs = self.changes[target].forward @ matrix @ backward * self.reference.scale(name)
        check = self._linear(name, operator, theirs)
        for place, reason in self.changes[name].residuals if name in self.changes else ():
            if place.error > self.tolerance and check.status != "fail":
                return Check(name, "fail", place.error, (), (reason,))
        return check

    def _not_finite(self, name: str) -> str | None:
        operator = self.given.operators[name]
        tables = (*operator.matrices, *(part.samples for part in operator.functions))
        return next((table.not_finite for table in tables if table.not_finite), None)

    def _linear(self, name: str, operator: Operator, theirs: Approximate) -> Check:
        frames = self.reference.frames
        rows, columns = frames[name].rows, frames[operator.source].rows
        found = Discrepancy.between(theirs, self.reference.matrix(name), rows, columns)
        listed = {part.block for part in operator.functions} or set(rows)
        if absent := [block for block in rows if block not in listed]:
            for block in absent:
                found.difference[rows[block]] = 0
            check = self._explained(name, found)
            note = f"edges left out: {', '.join(str(block.number) for block in absent)}"
            status = "skipped" if check.status == "pass" else check.status
            return replace(check, status=status, notes=(*check.notes, note))
        self.theirs[name] = theirs
        return self._explained(name, found)

    def _interpolator(self, name: str, operator: Operator) -> Check:
        samples, space = operator.functions[0].samples, operator.source
        if not samples.rows:
            return Check(name, "skipped", notes=("it has no fields",))
        basis = monomial_basis(operator.degree, len(FIELDS[space][0]))
        frame = self.reference.polynomials(basis)
        values = samples.matrix(len(samples.entries) // samples.rows).transpose()
        coordinates, residuals = self.sampler.fit(frame, Block("cell"), values)
        fields = basis.combination(coordinates.solved(frame.roots[Block("cell")]))
        ours = self.reference.interpolate(space, fields)
        theirs = self.changes[space].forward @ operator.matrices[0].matrix(samples.rows)
        found = field_by_field(theirs, ours, coordinates, self.reference.frames[space])
        if not (worst := max(residuals)) <= self.tolerance:
            note = f"{samples.path}[{residuals.index(worst)}] is not of degree {operator.degree}"
            return Check(name, "fail", max(worst, found.error if found else 0), (), (note,))
        if not found:
            return Check(name, "skipped", notes=("all its fields are zero",))
        idle = [str(block) for _, block, part, _ in found.blocks() if norm(part) <= self.tolerance]
        idle += missing_fields(space, self.given.local.k, coordinates, self.tolerance)
        return replace(self._explained(name, found), unexercised=tuple(idle))

    def _product(self, matrix: Approximate, backward: Approximate) -> Check:
        name, exact = "l2_product", self.reference.product_terms("l2_product")
        rows = self.reference.frames["Sigma"].rows
        theirs = backward.transpose() @ matrix @ backward
        found = Discrepancy.between(theirs, total(exact.values()), rows, rows)
        if not math.isfinite(found.error):
            return self._explained(name, found)
        local, tolerance = self.given.local, self.tolerance
        parts = {part: term.to_numpy() for part, term in exact.items()}
        terms = ProductTerms(parts, found.difference, matrix, backward, aspect_ratio(local.polygon))
        weights = [w for w in terms.wrong_weights() if abs(w.factor - 1) > tolerance]
        if (check := self._explained(name, found, weights)).status == "fail":
            return check
        if weights:
            error, notes = max(abs(w.factor - 1) for w in weights), weight_causes(local, weights)
        elif excess := terms.excess(tolerance):
            error, notes = excess[0], [f"it is wrong on the smaller scale of {excess[1]}"]
        else:
            error = terms.defect_on(self.reference.reproduced("Sigma")[1].to_numpy(), self._noise)
            notes = ["on polynomials it is not ∫ υ : τ"]
        if error > tolerance:
            self._patterned.add(name)
            return Check(name, "fail", error, (), tuple(notes))
        blurred, hidden = terms.out_of_sight(tolerance)
        return replace(check, notes=blurred, unexercised=hidden)

    def _explained(self, name: str, found: Discrepancy, weights: Sequence[Weight] = ()) -> Check:
        check, local = self._judged(name, found.error), self.given.local
        if check.status == "pass":
            return check
        if notes := causes(name, local, found, self.tolerance, weights):
            self._patterned.add(name)
        notes = notes or tuple(thin_cell(local.polygon, local.k, found.error))
        return replace(check, places=found.places(self.tolerance), notes=notes)
