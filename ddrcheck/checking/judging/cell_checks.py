"""The checks on a snapshot of one cell."""

import math
from dataclasses import replace

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.causes import causes
from ddrcheck.checking.judging.change_of_basis import ChangeOfBasis, bases_check, rule_out_sampling
from ddrcheck.checking.judging.discrepancy import Discrepancy, norm
from ddrcheck.checking.judging.identities import identities, identity_errors
from ddrcheck.checking.judging.interpolation import Interpolation
from ddrcheck.checking.judging.operators import explained, on_smallest_scale
from ddrcheck.checking.judging.products.cells import CellProduct, ProductOnCells
from ddrcheck.checking.judging.products.weighted import WeightedProduct
from ddrcheck.checking.judging.results import ABSENT, Check
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.description import Description, GivenOperator
from ddrcheck.checking.snapshots.sampling import Sampler
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.normalised import Normalised


class CellChecks:
    def __init__(self, given: Description, standard: Standard) -> None:
        self.given, self.standard, self.tolerance = given, standard, standard.tolerance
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
        rule_out_sampling(checks, self.sampler.magnification, self.given.bits)
        return checks

    def _judged(self, name: str, error: float) -> Check:
        return Check(name, "pass" if error <= self.tolerance else "fail", error)

    def _bases(self) -> Check:
        """An operator's own basis counts here if it is wrong, and there if it is only inexact."""
        found = []
        for name, change in self.changes.items():
            if name in self.given.spaces:
                found += [*change.residuals, *change.defects]
            elif not self._not_finite(name):
                wrong = [r for r in change.residuals if r[0].error > math.sqrt(self.tolerance)]
                found += [*wrong, *change.defects]
        absent = dict.fromkeys(b.component for each in self.given.left_out.values() for b in each)
        notes = (f"left out, and read by no operator: {', '.join(absent)}",) * bool(absent)
        check = bases_check(found, self.tolerance)
        return replace(check, notes=(*check.notes, *notes)) if check.status == "pass" else check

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

    def _linear(self, name: str, operator: GivenOperator, theirs: Approximate) -> Check:
        frames = self.reference.frames
        rows, columns = frames[name].rows, frames[operator.source].rows
        found = Discrepancy.between(theirs, self.reference.matrix(name), rows, columns)
        if self.given.left_out[operator.source]:
            # What the reference leaves of a block that it does not read is far below this.
            floor = found.size * math.ldexp(1, -self.given.bits - 40)
            read = [block for block, own in columns.items() if norm(found.ours[:, own]) > floor]
            self.given.require_blocks(operator.source, read, name)
        listed = {part.block for part in operator.functions} or set(rows)
        if absent := [block for block in rows if block not in listed]:
            for block in absent:
                found.difference[rows[block]] = 0
            check = self._compared(name, found)
            note = f"edges left out: {', '.join(str(block.number) for block in absent)}"
            status = "skipped" if check.status == "pass" else check.status
            return replace(check, status=status, notes=(*check.notes, note))
        self.theirs[name] = theirs
        return self._compared(name, found)

    def _interpolator(self, name: str, operator: GivenOperator) -> Check:
        if not operator.functions[0].samples.rows:
            return Check(name, "skipped", notes=("it has no fields",))
        forward = self.changes[operator.source].forward
        interpolation = Interpolation(self.reference, operator, self.sampler, forward)
        return interpolation.judged(name, self.standard)

    def _product(
        self, name: str, weighting: Weighting, matrix: Approximate, backward: Approximate
    ) -> Check:
        cell = CellProduct.alone(self.reference, weighting, matrix, backward)
        cells, weight = (
            ProductOnCells([self.local.polygon], lambda _: cell),
            float(weighting.weight),
        )
        if weighting.is_free:
            # It needs SciPy, which is slow to import.
            from ddrcheck.checking.judging.products.free import FreeProduct

            return FreeProduct(cells, self.standard).judged(name, weight)
        rows = self.reference.frames[weighting.product.space].rows
        found = Discrepancy(cell.paper, cell.difference, rows, rows)
        if (check := self._judged(name, found.error)).status == "fail":
            notes = tuple(causes(name, self.local, found, self.standard))
            check = replace(check, places=found.places(self.tolerance), notes=notes)
        if not found.error < 1e100:
            return check
        return WeightedProduct(cells, self.standard).judged(check, weight)

    def _compared(self, name: str, found: Discrepancy) -> Check:
        check = Check(name, "pass", found.error)
        if self.standard.admits(found.error):
            return on_smallest_scale(check, self.local, found, self.standard)
        return explained(replace(check, status="fail"), self.local, found, self.standard)
