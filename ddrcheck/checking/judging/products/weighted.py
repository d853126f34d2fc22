"""A product of known weight, with each term on its own scale: work on each cell, then a merge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ddrcheck.checking.judging.causes import weight_causes
from ddrcheck.checking.judging.discrepancy import norm
from ddrcheck.checking.judging.products.cells import CellProduct, ProductOnCells
from ddrcheck.checking.judging.products.on_polynomials import (
    MeshPolynomials,
    OnPolynomials,
    defect_on_mesh,
)
from ddrcheck.checking.judging.products.terms import RESOLVED, ProductTerms
from ddrcheck.checking.judging.results import Check, cells_text
from ddrcheck.checking.judging.standard import GROSS, MARKED, Standard
from ddrcheck.checking.judging.weights import Weight, meant_weight
from ddrcheck.runtime.workers import Mapper, in_turn

NO_STABILISATION = "the stabilisation, which is zero on a cell with so few edges"
_SMALLEST = "the smallest modes of the stabilisation"


@dataclass(frozen=True)
class _Findings:
    """Of one cell. `weights` and `excess` are faults, the latter with the term that it is in.

    For each term, `resolutions` has the least error that would stand clear of the round-off, and
    `bounds` the largest that the difference leaves room for.
    """

    weights: Sequence[Weight]
    excess: tuple[float, str] | None
    resolutions: Mapping[str, float]
    bounds: Mapping[str, float]
    polynomials: OnPolynomials
    degree: int

    @property
    def fault(self) -> float:
        return max((abs(w.factor - 1) for w in self.weights), default=(self.excess or [0])[0])


class WeightedProduct:
    """What the terms show, beyond the operator norm of the difference."""

    def __init__(self, cells: ProductOnCells, standard: Standard, mapper: Mapper = in_turn) -> None:
        self._cells, self._standard = cells, standard
        self._found = list(mapper(_examine, ((cell, standard) for cell in cells)))
        self._faults = {n: found.fault for n, found in enumerate(self._found) if found.fault}
        self._worst = max(self._faults, key=self._faults.__getitem__, default=0)
        # The factors on parts of the product, in the worst cell.
        self.weights = self._found[self._worst].weights

    def judged(self, whole: Check, declared: float) -> Check:
        """From the check on the operator norm, whose failure only gains an explanation."""
        name, standard, failure = whole.name, self._standard, self._failure(whole.name)
        if weight := meant_weight(self.weights, declared):
            standard.stabilisations[name] = weight
        elif (whole.error or 0) > MARKED:
            standard.stabilisations[name] = "any"
        if not failure:
            return self._unrefuted(whole) if whole.status == "pass" else whole
        if is_marked := (failure.error or 0) > MARKED:
            standard.marked.add(name)
        if whole.status == "fail" and not (self.weights or (is_marked and not whole.notes)):
            return whole
        standard.patterned.add(name)
        return failure if whole.status == "pass" else replace(whole, notes=failure.notes)

    def _failure(self, name: str) -> Check | None:
        found, cells = self._found[self._worst], self._cells
        if self._faults:
            notes = weight_causes(found.weights, cells.polygons[self._worst])
            if found.excess:
                notes = [f"it is wrong on the smaller scale of {found.excess[1]}"]
            if cells.polygons[1:]:
                notes = [f"in cell {self._worst}, {note}" for note in notes]
            return Check(name, "fail", found.fault, cells.places(self._faults), tuple(notes))
        parts = [each.polynomials for each in self._found]
        if max(part.defect for part in parts) <= self._standard.tolerance:
            return None
        bases = MeshPolynomials(cells.polygons, found.degree, len(parts[0].integral))
        if defect := defect_on_mesh(parts, bases, self._standard):
            return Check(name, "fail", defect, (), ("on polynomials it is not their integral",))
        return None

    def _unrefuted(self, check: Check) -> Check:
        """It passes if the difference is too small to hold a gross fault, whatever its cause."""
        hidden = {n: max(f.bounds.values(), default=0) for n, f in enumerate(self._found)}
        if hidden := {cell: bound for cell, bound in hidden.items() if not bound <= GROSS}:
            parts = (p for n in hidden for p, b in self._found[n].bounds.items() if not b <= GROSS)
            where = f", in {cells_text(hidden)}" if self._found[1:] else ""
            notes = (
                f"round-off could hide a gross fault in {p}{where}" for p in dict.fromkeys(parts)
            )
            return replace(check, status="inconclusive", notes=tuple(notes))
        resolutions: dict[str, float] = {}
        for found in self._found:
            for part, resolution in found.resolutions.items():
                resolutions[part] = max(resolutions.get(part, 0), min(GROSS, resolution))
        return replace(
            check,
            notes=tuple(
                f"round-off hides errors below {resolution:.0e} in {part}"
                for part, resolution in resolutions.items()
                if resolution > self._standard.tolerance
            ),
            unexercised=() if resolutions else (NO_STABILISATION,),
        )


def _examine(cell: CellProduct, standard: Standard) -> _Findings:
    share, polynomials = cell.share, OnPolynomials.of(cell)
    if not share.is_stabilised:
        return _Findings([], None, {}, {}, polynomials, share.degree)
    terms, tolerance, weights = ProductTerms(cell), standard.tolerance, list[Weight]()
    if terms.stands_clear(standard.noise):
        # The fault may be in this cell alone, or in its neighbours as well.
        weights = terms.wrong_weights(cell.summed) or terms.wrong_weights(share.terms)
    weights = [weight for weight in weights if abs(weight.factor - 1) > tolerance]
    excess = None if weights else terms.excess(tolerance)
    bounds, first = terms.bounds(), next(iter(share.terms))
    if not share.relative(share.polynomials.T @ cell.difference @ share.polynomials) <= GROSS:
        least = min(share.relative(test.T @ cell.difference @ test) for test in cell.tests())
        bounds[first] = max(bounds[first], least)
    bounds[_SMALLEST] = _in_stabilisation(cell, norm(polynomials.integral))
    return _Findings(weights, excess, terms.resolutions(), bounds, polynomials, share.degree)


def _in_stabilisation(cell: CellProduct, least: float) -> float:
    """The difference off the polynomials, in the product's norm, or else on the scale `least`."""
    others = cell.share.others()
    values, vectors = np.linalg.eigh(others.T @ cell.share.whole @ others)
    floor = RESOLVED * values[-1]
    vectors = others @ vectors / np.sqrt(np.where(values > floor, values, min(floor, least)))
    return norm(vectors.T @ cell.difference @ vectors)
