"""The checks on a snapshot of one cell."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.checking.judging.causes import aspect_ratio, causes, thin_cell, weight_causes
from ddrcheck.checking.judging.change_of_basis import ChangeOfBasis, bases_check
from ddrcheck.checking.judging.discrepancy import Discrepancy, norm
from ddrcheck.checking.judging.free_stabilisation import judge_free
from ddrcheck.checking.judging.identities import identities, identity_errors
from ddrcheck.checking.judging.interpolation import field_by_field, missing_fields
from ddrcheck.checking.judging.lost_digits import with_rounding_explained
from ddrcheck.checking.judging.product_terms import (
    NO_STABILISATION,
    Entries,
    ProductTerms,
    Weight,
    out_of_sight,
)
from ddrcheck.checking.judging.results import ABSENT, Check
from ddrcheck.checking.judging.weight_advice import DELIBERATE, declare_any, declare_weight
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.description import Description, Operator
from ddrcheck.checking.snapshots.sampling import Sampler, badly_placed
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block


class CellChecks:
    def __init__(self, given: Description, tolerance: float) -> None:
        self.given, self.tolerance = given, tolerance
        self.local, self.complex = given.local(), given.complex
        self.reference = Normalised(self.local)
        self.sampler = Sampler(self.local.cell, given.points, given.bits)
        own = {n: o.functions for n, o in given.operators.items() if n in self.complex.operator}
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
        names = contents.cell_operators(self.complex, self.given.version)
        bases, operators = self._bases(), [self._operator(name) for name in names]
        errors = dict(identity_errors(self.reference, self.theirs))
        derived = [
            self._judged(name, errors[name])
            if name in errors
            else Check(name, "skipped", notes=(f"needs {', '.join(needed)}",))
            for name, needed in identities(self.complex).items()
        ]
        checks = (bases, *operators, *derived)
        self._rule_out_sampling(checks)
        return with_rounding_explained(checks, self.given.rounding, self._patterned)

    def _judged(self, name: str, error: float) -> Check:
        # Written so that NaN fails.
        if not error <= self.tolerance:
            return Check(name, "fail", error)
        if name not in contents.products(self.complex):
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
        return bases_check(found, self.tolerance)

    def _operator(self, name: str) -> Check:
        if not (operator := self.given.operators.get(name)):
            return Check(name, "skipped", notes=ABSENT)
        if path := self._not_finite(name):
            return Check(name, "fail", math.inf, (), (f"{path} is not finite",))
        target = self.local.target(name).name if name in self.complex.operator else operator.source
        if self.changes[operator.source].defects or self.changes[target].defects:
            return Check(name, "skipped", notes=("its bases are not bases",))
        if name in contents.interpolators(self.complex):
            return self._interpolator(name, operator)
        backward = self.changes[operator.source].backward
        matrix = Approximate.stack([table.matrix(backward.rows) for table in operator.matrices])
        if operator.weighting:
            return self._product(name, operator.weighting, matrix, backward)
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
        basis = monomial_basis(operator.degree, self.complex.space[space].entries)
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
        idle += missing_fields(self.complex.space[space], self.local.k, coordinates, self.tolerance)
        return replace(self._explained(name, found), unexercised=tuple(idle))

    def _product(
        self, name: str, weighting: Weighting, matrix: Approximate, backward: Approximate
    ) -> Check:
        space, exact = weighting.product.space, weighting.terms(self.reference)
        rows, polynomials = self.reference.frames[space].rows, self.reference.reproduced(space)[1]
        theirs, ours = backward.transpose() @ matrix @ backward, total(exact.values())
        entries, tolerance = Entries.of(matrix, backward), self.tolerance

        def as_free() -> Check:
            potential = next(iter(exact.values()))
            return judge_free(
                name, theirs, potential, ours, polynomials, entries, tolerance, self._noise
            )

        if weighting.is_free:
            return as_free()
        found = Discrepancy.between(theirs, ours, rows, rows)
        if not math.isfinite(found.error):
            return self._explained(name, found)
        if weighting.vanishes(self.reference):
            return replace(self._explained(name, found), unexercised=(NO_STABILISATION,))
        parts = {part: term.to_numpy() for part, term in exact.items()}
        terms = ProductTerms(parts, found.difference, entries, aspect_ratio(self.local.polygon))
        weights = [w for w in terms.wrong_weights() if abs(w.factor - 1) > tolerance]
        check = self._explained(name, found, weights)
        if check.status == "pass":
            check = self._by_terms(check, terms, weights, polynomials)
        if check.status == "pass":
            return check
        path, is_old = f"operators.{name}", self.given.version == 1
        advice = declare_weight(path, weights, float(weighting.weight), is_old)
        if not advice and found.error > DELIBERATE and as_free().status == "pass":
            advice = declare_any(path, is_old)
        return replace(check, notes=(*check.notes, *advice))

    def _by_terms(
        self, check: Check, terms: ProductTerms, weights: Sequence[Weight], polynomials: Approximate
    ) -> Check:
        """A product that passes as a whole."""
        if weights:
            error = max(abs(w.factor - 1) for w in weights)
            notes = weight_causes(self.local, weights)
        elif excess := terms.excess(self.tolerance):
            error, notes = excess[0], [f"it is wrong on the smaller scale of {excess[1]}"]
        else:
            error = terms.defect_on(polynomials.to_numpy(), self._noise)
            notes = ["on polynomials it is not their integral"]
        if error > self.tolerance:
            self._patterned.add(check.name)
            return Check(check.name, "fail", error, (), tuple(notes))
        blurred, hidden = out_of_sight(terms.resolutions(), self.tolerance)
        return replace(check, notes=blurred, unexercised=hidden)

    def _explained(self, name: str, found: Discrepancy, weights: Sequence[Weight] = ()) -> Check:
        check, local = self._judged(name, found.error), self.local
        if check.status == "pass":
            return check
        if notes := causes(name, local, found, self.tolerance, weights):
            self._patterned.add(name)
        notes = notes or tuple(thin_cell(local.polygon, local.k, found.error))
        return replace(check, places=found.places(self.tolerance), notes=notes)
