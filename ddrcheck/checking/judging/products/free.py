"""A product whose stabilisation is the code's own design: what any stabilisation must satisfy.

Its remainder is what the potential's term leaves of it. In a mesh a cell's share of that cannot be
told from its neighbours', so the conditions are put to their sum.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.products import pivots
from ddrcheck.checking.judging.products.cells import CellProduct, ProductOnCells
from ddrcheck.checking.judging.products.on_polynomials import (
    MeshPolynomials,
    OnPolynomials,
    defect_on_mesh,
)
from ddrcheck.checking.judging.results import Check, Eigenvalues
from ddrcheck.checking.judging.standard import CLEARANCE, DOUBLE, GROSS, MARKED, Standard
from ddrcheck.checking.judging.weights import STABILISATION, Weight, fitted_weight, meant_weight

ASYMMETRIC = "it is not symmetric"
NEGATIVE = "less the potential's term, it is not positive semi-definite"
INCONSISTENT = "less the potential's term, it is not zero on the interpolates of polynomials"
SINGULAR = "it is not definite: the stabilisation is missing, or misses some unknowns"
SUM_ONLY = 'each cell\'s own stabilisation, since with "any" only their sum can be judged'
# The conditions are tested in doubles, and so to no less than this.
_FINEST = CLEARANCE**2 * DOUBLE
# A form is taken for zero only where round-off is this far below what a stabilisation should be.
_RESOLVED = 1e-2
# Rounding each entry moves a form by less than so many roundings of its diagonal.
_ROUNDINGS = 4


class FreeProduct:
    """Matrices on the mesh are scaled so that each cell's part has a size of about 1."""

    def __init__(self, cells: ProductOnCells, standard: Standard) -> None:
        self._mesh, self._cells = cells, list(cells)
        self._standard = replace(
            standard, tolerance=max(standard.tolerance, _FINEST), noise=max(standard.noise, DOUBLE)
        )
        self._sizes = [max(norm(_theirs(c)), norm(c.share.potential)) for c in self._cells]
        self._heights = np.zeros(1 + max(int(cell.indices.max()) for cell in self._cells))
        for cell, size in zip(self._cells, self._sizes, strict=True):
            own = cell.indices
            self._heights[own] = np.hypot(self._heights[own], cell.factors * math.sqrt(size))

    def judged(self, name: str, paper_weight: float) -> Check:
        check = self._judged(name)
        if check.status == "inconclusive" and (
            weight := meant_weight(self._weights(), paper_weight)
        ):
            self._standard.stabilisations[name] = weight
        return check

    def _judged(self, name: str) -> Check:
        if not max(self._sizes) < 1e100:
            return Check(name, "fail", math.inf, notes=("its entries are far too large",))
        tolerance, (relative, own_scale) = self._standard.tolerance, self._on_polynomials()
        defects = {ASYMMETRIC: self._asymmetry(), INCONSISTENT: relative}
        defects[NEGATIVE] = self._negative(self._summed(c.difference for c in self._cells))
        error = max(max(by_cell.values(), default=0) for by_cell in defects.values())
        wrong = {n: d for n, d in defects.items() if max(d.values(), default=0) > tolerance}
        defect = defect_on_mesh(
            list(map(OnPolynomials.of, self._cells)), self._bases, self._standard
        )
        if defect > (MARKED if wrong else 0):
            self._standard.patterned.add(name)
            return self._failure(name, max(error, defect), wrong | {INCONSISTENT: own_scale})
        if wrong:
            return self._failure(name, error, wrong)
        singular, is_definite = self._definiteness(max(self._standard.noise, error))
        if singular:
            return self._failure(name, math.inf, {SINGULAR: singular})
        blur = max(own_scale.values())
        doubts = ["round-off could hide a gross fault in the potential's term"] * (blur > GROSS)
        doubts += ["round-off hides whether it is definite"] * (not is_definite)
        if doubts:
            return Check(name, "inconclusive", error, notes=tuple(doubts))
        notes = [f"its potential's term is shown right only to about {blur:.0e}"] * (
            blur > tolerance
        )
        unexercised = (SUM_ONLY,) * (len(self._cells) > 1)
        return Check(name, "pass", error, (), tuple(notes), unexercised, self._eigenvalues())

    def _weights(self) -> list[Weight]:
        """The factor on the paper's stabilisation, if theirs is a multiple of it."""
        papers = [cell.paper - next(iter(cell.summed.values())) for cell in self._cells]
        pairs = zip(self._cells, papers, strict=True)
        target = np.concatenate([(cell.difference - paper).ravel() for cell, paper in pairs])
        stabilisation = np.concatenate([paper.ravel() for paper in papers])
        return fitted_weight(target, {STABILISATION: stabilisation}) or [
            Weight(STABILISATION, 1, 0)
        ]

    def _failure(self, name: str, error: float, wrong: Mapping[str, Mapping[int, float]]) -> Check:
        errors: dict[int, float] = {}
        for by_cell in wrong.values():
            floor = max(by_cell.values()) / 100
            errors |= {n: max(e, errors.get(n, 0)) for n, e in by_cell.items() if e >= floor}
        places = self._mesh.places(errors)
        return Check(name, "fail", error, places, tuple(wrong), eigenvalues=self._eigenvalues())

    def _asymmetry(self) -> dict[int, float]:
        scaled = (self._scaled(cell, cell.difference) for cell in self._cells)
        return {number: norm(matrix - matrix.T) for number, matrix in enumerate(scaled)}

    def _negative(self, remainder: sparse.csr_array) -> dict[int, float]:
        identity = sparse.eye_array(len(self._heights), format="csr")
        if pivots.is_definite(remainder + self._standard.tolerance * identity):
            return {}
        return self._by_cell(pivots.lowest(remainder))

    @cached_property
    def _bases(self) -> MeshPolynomials:
        share = self._cells[0].share
        return MeshPolynomials(self._mesh.polygons, share.degree, share.polynomials.shape[1])

    def _on_polynomials(self) -> tuple[dict[int, float], dict[int, float]]:
        """What each cell's rows leave of its polynomials, continued to its neighbours.

        It is measured against the whole product, and against the potential's term.
        """
        cells, relative, own_scale = self._cells, {}, {}
        images = [
            c.factors[:, None] * (c.difference * c.portion @ c.share.polynomials) for c in cells
        ]
        left = np.zeros((len(self._heights), images[0].shape[1]))
        for number, cell in enumerate(cells):
            left[cell.indices], values = 0, []
            patch = self._mesh.neighbourhood(number)
            for other, basis in zip(patch, self._bases.continued(number, patch), strict=True):
                left[cells[other].indices] += images[other] @ basis
                values.append(
                    math.sqrt(self._sizes[other]) * cells[other].share.polynomials @ basis
                )
            rows = left[cell.indices]
            relative[number] = self._gain(
                rows / self._heights[cell.indices, None], np.vstack(values)
            )
            own = rows / cell.factors[:, None]
            own_scale[number] = min(cell.share.relative(t.T @ own) for t in cell.tests())
        return relative, own_scale

    def _gain(self, images: Doubles, values: Doubles) -> float:
        """The norm of the map from the values to their images, as far as doubles resolve it."""
        if not (np.isfinite(images).all() and np.isfinite(values).all()):
            return 0
        _, lengths, directions = np.linalg.svd(values, full_matrices=False)
        floor = lengths[0] * min(1, max(_FINEST, self._standard.noise) / self._standard.tolerance)
        return norm(images @ directions.T / np.maximum(lengths, floor))

    def _definiteness(self, noise: float) -> tuple[dict[int, float], bool]:
        """The cells on which it is shown singular, and whether it is shown definite."""
        doubts = [_doubt(cell, noise) for cell in self._cells]
        singular, is_definite = {}, True
        for number, (cell, doubt) in enumerate(zip(self._cells, doubts, strict=True)):
            # A stabilisation is definite on what is no polynomial, and no more than the remainder.
            others = cell.share.others()
            doubt = doubt + CLEARANCE * DOUBLE * self._sizes[number] * np.eye(len(doubt))
            sizes, vectors = np.linalg.eigh(others.T @ doubt @ others)
            vectors = others @ vectors
            sure = vectors.T @ (cell.difference + cell.difference.T) @ vectors / 2 - np.diag(sizes)
            resolved = np.flatnonzero(sizes < _RESOLVED * norm(cell.share.integral))
            if not _is_positive(sure[np.ix_(resolved, resolved)]):
                singular[number] = math.inf
            is_definite &= _is_positive(sure)
        if singular or not is_definite or not self._cells[1:]:
            return singular, is_definite
        # Cells may each lean on the stabilisations of their neighbours, and all give way together.
        margin, theirs = self._summed(doubts), self._summed(map(_theirs, self._cells))
        if pivots.is_definite(theirs - margin):
            return {}, True
        is_resolved = pivots.is_definite(self._paper - margin / _RESOLVED)
        return self._by_cell(pivots.lowest(theirs - margin)) if is_resolved else {}, False

    @cached_property
    def _paper(self) -> sparse.csr_array:
        return self._summed(cell.paper for cell in self._cells)

    def _eigenvalues(self) -> Eigenvalues | None:
        diagonal = sparse.diags_array(self._paper.diagonal(), format="csr")
        if not pivots.is_definite(self._paper - _FINEST * diagonal):
            return None
        return pivots.eigenvalues(self._summed(map(_theirs, self._cells)), self._paper)

    def _scaled(self, cell: CellProduct, matrix: Doubles) -> Doubles:
        scales = cell.factors / self._heights[cell.indices]
        return np.asarray(matrix * np.outer(scales, scales))

    def _summed(self, matrices: Iterable[Doubles]) -> sparse.csr_array:
        """The symmetric part of the matrix of which these are each cell's rows and columns."""
        pairs = zip(self._cells, matrices, strict=True)
        values = [(self._scaled(c, m + m.T) * c.portion / 2).ravel() for c, m in pairs]
        rows = np.concatenate([np.repeat(c.indices, len(c.indices)) for c in self._cells])
        columns = np.concatenate([np.tile(c.indices, len(c.indices)) for c in self._cells])
        return sparse.csr_array((np.concatenate(values), (rows, columns)))

    def _by_cell(self, vector: Doubles) -> dict[int, float]:
        return {n: float(vector[cell.indices].max()) for n, cell in enumerate(self._cells)}


def _theirs(cell: CellProduct) -> Doubles:
    return np.asarray(cell.difference + next(iter(cell.summed.values())))


def _doubt(cell: CellProduct, noise: float) -> Doubles:
    """A form that bounds what round-off may have added to theirs."""
    backward, diagonal = cell.entries.backward, np.abs(np.diag(cell.entries.matrix))
    in_entries = (_ROUNDINGS * noise + _FINEST) * (backward.T * diagonal) @ backward
    return np.asarray(in_entries + CLEARANCE * DOUBLE * np.diag(np.abs(np.diag(_theirs(cell)))))


def _is_positive(matrix: Doubles) -> bool:
    return bool((np.linalg.eigvalsh(matrix) > 0).all())
