"""The check `system`: a code's condensed matrix and right-hand side against the reference's."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ddrcheck.checking.judging.causes import weight_causes
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import place, places_above, worst_first
from ddrcheck.checking.judging.meshes.residuals import data_parts
from ddrcheck.checking.judging.meshes.systems.condensation import Condensed, Elimination
from ddrcheck.checking.judging.meshes.systems.measures import MatrixMeasure, RightMeasure
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.results import Check, Place, cells_text
from ddrcheck.checking.judging.standard import CLEARANCE, DOUBLE, GROSS, MARKED, Standard
from ddrcheck.checking.judging.weights import STABILISATION, Weight, fitted_weight, meant_weight
from ddrcheck.checking.snapshots.conventions import lone_triangle, mirrored_entries
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.linear_system import LinearSystem
from ddrcheck.checking.snapshots.meshes.manufactured import UnresolvedError
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint, SystemShare
from ddrcheck.discrete.spaces import Block

NAME = "system"
_BLOCKS = (("σ and σ", "σ and u"), ("u and σ", "u and u"))
_DATA = "the boundary term", "the load"
# A correct code's matrices are off by at most so many roundings, apart from what its bases lose.
_ROUNDINGS = 50
# A datum is exercised when a relative error of this size in it would show.
_BLIND = 1e-2
_SECANT_STEPS = 12


class SystemCheck:
    def __init__(
        self, given: LinearSystem, frame: GlobalFrame, bases: TheirBases, standard: Standard
    ) -> None:
        self._given, self._frame, self._standard = given, frame, standard
        self._elimination = Elimination(frame, bases, given.rows)
        self._unit = max(standard.unit, DOUBLE) * (_ROUNDINGS + bases.condition**2)

    def judged(self, shares: Sequence[SystemShare]) -> Check:
        given = self._given
        if not max(np.abs(given.entries).max(initial=0), np.abs(given.right).max()) < 1e150 or (
            np.isnan(given.right).any()
        ):
            return Check(
                NAME, "fail", math.inf, notes=("a number is not finite, or far too large",)
            )
        try:
            self._prepare(SaddlePoint(self._frame, list(shares)))
            return self._verdict()
        except UnresolvedError as error:
            return Check(NAME, "inconclusive", notes=(f"there is no reference: {error}",))

    def _prepare(self, system: SaddlePoint) -> None:
        frame, is_kept = self._frame, self._elimination.is_kept
        self._system, self._ours = system, Condensed(frame, system, self._elimination)
        space, material = frame.complex.space_names[-2], self._given.problem.weighting.material
        factors = {
            cell: np.abs(frame.factors[space][cell])[is_kept[frame.indices[space][cell]]]
            for cell in frame.cells
        }
        assert material
        self._matrices = MatrixMeasure(self._ours, factors)
        stiffness = 1 / float(material.weight)
        self._vectors = RightMeasure(frame, self._ours, factors, system.right, stiffness)
        *parts, _ = data_parts(frame, system, np.zeros(system.size)).items()
        self._data = {name: self._ours.extension.T @ part for name, part in parts}

    def _theirs(self, given: LinearSystem) -> tuple[sparse.csr_array, Doubles]:
        """On the kept coordinates, and with the signs of the reference's [[A, Bᵀ], [B, 0]]."""
        backward, is_sigma = self._elimination.backward, self._is_sigma
        places, size = given.entries[:, :2].astype(np.intp).T, len(given.right)
        raw = sparse.csr_array((given.entries[:, 2], tuple(places)), (size, size))
        rows = np.where(is_sigma, given.row_signs[0] * given.sigma_sign, -given.row_signs[1])
        left = sparse.diags_array(rows.astype(float)) @ backward.T
        columns = sparse.diags_array(np.where(is_sigma, float(given.sigma_sign), 1))
        return sparse.csr_array(left @ raw @ backward @ columns), left @ given.right

    @property
    def _is_sigma(self) -> np.typing.NDArray[np.bool_]:
        return np.arange(len(self._ours.noise)) < self._ours.split

    def _verdict(self) -> Check:
        tolerance, (matrix, right) = self._standard.tolerance, self._theirs(self._given)
        difference = sparse.csr_array(matrix - self._ours.matrix)
        excess = right - sum(self._data.values())
        in_matrix, in_right = self._matrices.errors(difference), self._vectors.errors(excess)
        stray = self._matrices.stray_error(difference)
        error = float(np.max([in_matrix.max(), in_right.max(), stray]))
        if error <= tolerance:
            return self._in_energy(Check(NAME, "pass", error, unexercised=self._idle()), difference)
        if not error < 1e100:
            return Check(NAME, "fail", math.inf, notes=("its entries are far too large",))
        notes = ["it couples unknowns that no cell has together"] * (stray > tolerance)
        # Rounding is magnified in the matrix, and hardly in the right-hand side.
        reach = min(self._unit, tolerance) * self._matrices.growth
        if in_matrix.max() == error <= reach and (in_right.max() > tolerance or not self._cure()):
            note = f"round-off in the condensation can reach {reach:.0e} on this mesh"
            return Check(NAME, "inconclusive", error, notes=(note,))
        places: list[Place] = []
        if max(in_matrix.max(), stray) > tolerance:
            weighted = abs(self._matrices.weighted(difference))
            places += self._places(weighted.max(axis=1).toarray().ravel(), "row")
            places += self._places(weighted.max(axis=0).toarray().ravel(), "column")
            notes = notes or self._cure() or self._matrix_causes(in_matrix, difference)
        else:
            places += self._places(excess / self._vectors.weights, "equation")
            notes += self._right_causes(in_right, excess)
        return Check(NAME, "fail", error, worst_first(places), tuple(notes))

    def _in_energy(self, check: Check, difference: sparse.csr_array) -> Check:
        """A stabilisation can dwarf the potential's term, and hide a fault in it from the norm."""
        if (error := self._matrices.in_energy(difference)) <= self._standard.tolerance:
            return check
        unit = max(self._unit, self._standard.noise)
        if MARKED < error < math.inf and error > CLEARANCE**2 * unit * self._matrices.energy_growth:
            self._standard.patterned.add(NAME)
            return Check(
                NAME, "fail", error, notes=("it is wrong on the scale of its softest modes",)
            )
        if error > GROSS:
            note = "round-off in its stiffest modes could hide a gross fault in its softest"
            return Check(NAME, "inconclusive", check.error, notes=(note,))
        return replace(check, notes=(f"its softest modes are shown right only to {error:.0e}",))

    def _idle(self) -> tuple[str, ...]:
        sizes = {name: self._vectors.errors(part).max() for name, part in self._data.items()}
        return tuple(n for n, size in sizes.items() if size * _BLIND < self._standard.tolerance)

    def _places(self, errors: Doubles, side: str) -> list[Place]:
        spread = np.zeros(self._system.size)
        spread[self._elimination.is_kept] = np.abs(errors)
        floor = max(min(self._standard.tolerance, spread.max() / 2), MARKED * spread.max())
        parts = zip(
            self._frame.complex.space_names[-2:],
            np.split(spread, [self._system.split]),
            strict=True,
        )
        found = [
            p for space, part in parts for p in places_above(self._frame, space, part, floor, side)
        ]
        return found or [place(self._frame.sites, 0, Block("cell"), float(spread.max()))]

    def _matrix_causes(self, errors: Doubles, difference: sparse.csr_array) -> list[str]:
        floor = max(self._standard.tolerance, MARKED * errors.max())
        blocks = [
            _BLOCKS[i][j] for i, j in zip(*np.nonzero(errors.max(axis=0) > floor), strict=True)
        ]
        notes = [f"the matrix is wrong between {', and between '.join(blocks)}"]
        owners = np.bincount(np.concatenate(self._ours.cells))
        weighted = sparse.coo_array(self._matrices.weighted(difference))
        is_wrong = np.abs(weighted.data) > MARKED * np.abs(weighted.data).max()
        if (owners[weighted.row[is_wrong]] > 1).all() and (
            owners[weighted.col[is_wrong]] > 1
        ).all():
            notes.append("only between unknowns that cells share: are they overwritten, not added?")
        if errors.max() > MARKED:
            self._standard.patterned.add(NAME)
        return notes

    def _right_causes(self, errors: Doubles, excess: Doubles) -> list[str]:
        self._standard.patterned.add(NAME)
        parts = {name: part / self._vectors.weights for name, part in self._data.items()}
        load, *boundary = parts.values()
        parts["the whole boundary term"] = np.sum(boundary, axis=0)
        parts["the whole right-hand side"] = load + np.sum(boundary, axis=0)
        if weights := fitted_weight(excess / self._vectors.weights, parts):
            return ["the matrix is right", *weight_causes(weights)]
        wrong = errors > max(self._standard.tolerance, MARKED * errors.max())
        notes = ["the matrix is right"] + [
            f"{name} is wrong in {cells_text(np.flatnonzero(cells).tolist())}"
            for name, cells in zip(_DATA, wrong.T, strict=True)
            if cells.any()
        ]
        quadrature = "u is no polynomial, so the errors of your quadratures count"
        return notes + [quadrature] * (self._given.problem.degree is None)

    def _cure(self) -> list[str]:
        """The keys with which the matrix passes, if there are any."""
        given, keys = self._given, {}
        rows, columns = given.entries[given.entries[:, 2] != 0, :2].astype(np.intp).T
        if triangle := lone_triangle(rows, columns):
            given = replace(given, entries=mirrored_entries(given.entries, triangle))
            keys["triangle"] = f'"{triangle}"'
        given = self._with_signs(given)
        if given.sigma_sign != self._given.sigma_sign:
            keys["sigma_sign"] = str(given.sigma_sign)
        if given.row_signs != self._given.row_signs:
            keys["row_signs"] = str(list(given.row_signs))
        matrix, right = self._theirs(given)
        ours, weighting = self._ours, given.problem.weighting
        if not self._agrees(matrix, ours) and not weighting.is_free:
            if not (weight := meant_weight([self._fitted(matrix)], float(weighting.weight))):
                return []
            keys["stabilisation"] = repr(weight).removesuffix(".0")
            ours = self._reweighted(weight / float(weighting.weight))
        if not keys or not self._agrees(matrix, ours):
            return []
        self._standard.patterned.add(NAME)
        listed = ", ".join(f'"{key}": {value}' for key, value in keys.items())
        excess = self._vectors.errors(right - ours.extension.T @ self._system.right)
        rest = "" if excess.max() <= self._standard.tolerance else ", but not its right-hand side"
        return [f"the matrix passes{rest} with {listed}; if that is meant, declare it in system"]

    def _agrees(self, matrix: sparse.csr_array, ours: Condensed) -> bool:
        difference = sparse.csr_array(matrix - ours.matrix)
        errors = self._matrices.errors(difference).max(), self._matrices.stray_error(difference)
        return bool(max(errors) <= self._standard.tolerance)

    def _with_signs(self, given: LinearSystem) -> LinearSystem:
        """Those with which each block leans the way that the reference's does."""
        weighted, split = self._matrices.weighted, self._ours.split
        leaning = sparse.csr_array(weighted(self._theirs(given)[0]) * weighted(self._ours.matrix))
        blocks = leaning[:split, :split], leaning[:split, split:], leaning[split:, :split]
        first, above, below = (-1 if block.sum() < 0 else 1 for block in blocks)
        signs = given.row_signs[0] * first, given.row_signs[1] * below * above * first
        return replace(given, sigma_sign=given.sigma_sign * above * first, row_signs=signs)

    def _reweighted(self, factor: float) -> Condensed:
        return Condensed(self._frame, self._system, self._elimination, factor)

    def _fitted(self, matrix: sparse.csr_array) -> Weight:
        """The factor on the stabilisation that gives their trace, which grows with it."""
        weights = self._is_sigma / self._matrices.weights**2
        target, trace = matrix.diagonal() @ weights, self._ours.matrix.diagonal() @ weights
        if not (target > 0 and trace > 0):
            return Weight(STABILISATION, 0, 0)
        # The secant method, on logarithms.
        before, step = math.log(trace / target), math.log(target / trace)
        point = step
        for _ in range(_SECANT_STEPS):
            if not 1e-15 < abs(step) < 100:
                break
            gap = math.log(self._reweighted(math.exp(point)).matrix.diagonal() @ weights / target)
            step, before = step * gap / (before - gap) if gap != before else 0, gap
            point += step
        factor = math.exp(min(point, 100))
        return Weight(STABILISATION, factor, factor * self._standard.tolerance / 100)
