"""A code's discrete solution against the reference's, cell by cell."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import place
from ddrcheck.checking.judging.meshes.residuals import Residual, data_parts
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.product_terms import DOUBLE
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.snapshots.meshes.global_frame import CellReference, GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured, UnresolvedError
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint, Share
from ddrcheck.discrete.spaces import Block

NAME = "solution"
UNSEEN = "the load, the boundary terms and the solve"
# A correct code's system is off by at most so many roundings, apart from what its bases lose.
_ROUNDINGS = 50
_DRAWS = 4
# A larger error may be round-off, but is no pass.
_MOST_EXCUSED = 1e-5
# A datum is exercised when a relative error of this size in it would show.
_BLIND = 1e-2


class SolutionCheck:
    """Give it each cell in turn, then ask for the check."""

    def __init__(
        self,
        problem: Manufactured,
        vectors: Mapping[str, Doubles],
        frame: GlobalFrame,
        bases: TheirBases,
        tolerance: float,
    ) -> None:
        self._problem, self._vectors, self._frame = problem, vectors, frame
        self._bases, self._tolerance = bases, tolerance
        self._unit = min(DOUBLE * (_ROUNDINGS + bases.condition**2), tolerance)
        self._shares: list[Share] = []
        self._obstacle: str | None = None
        self.has_pattern = False

    def add(self, cell: CellReference) -> None:
        try:
            self._shares += [] if self._obstacle else [Share.of(cell, self._problem)]
        except UnresolvedError as error:
            self._obstacle = str(error)

    def check(self) -> Check:
        for space, vector in self._vectors.items():
            for index in np.flatnonzero(~(np.abs(vector) < 1e150))[:1]:
                note = f"solution.{space}[{index}] is not finite, or far too large"
                return Check(NAME, "fail", math.inf, notes=(note,))
        try:
            if not self._obstacle:
                return self._judged(SaddlePoint(self._frame, self._shares))
        except UnresolvedError as error:
            self._obstacle = str(error)
        return _undecided(f"there is no reference: {self._obstacle}")

    def _judged(self, system: SaddlePoint) -> Check:
        ours, tolerance = system.solution, self._tolerance
        theirs = np.concatenate([self._bases.maps(s)[0] @ v for s, v in self._vectors.items()])
        terms = self._terms(system)
        noise = self._noise(system, terms)
        sizes, floors = (self._sizes(system, ours).max(axis=0), noise.max(axis=0))
        # A field that is zero, as σ is for an affine u, has the size that round-off gives it.
        scales = np.where(sizes > floors / 1e12, sizes, floors / tolerance).clip(min=1e-300)
        errors, allowed = self._sizes(system, theirs - ours) / scales, noise / scales
        error, is_excused = float(errors.max()), bool((errors <= tolerance + allowed).all())
        if error <= tolerance:
            return Check(NAME, "pass", error, unexercised=self._idle(system, scales, tolerance))
        residual = Residual(self._frame, system, self._problem, theirs, terms)
        # Round-off leaves each equation nearly satisfied, and has no pattern.
        is_excused &= residual.size <= max(tolerance / 100, 100 * self._unit)
        if is_excused and not residual.data_factors(unexplained=0.1):
            note = f"round-off in a solve can reach {allowed.max():.0e} on this mesh"
            if error > _MOST_EXCUSED:
                return _undecided(f"{note}, which explains the error of {error:.0e}")
            idle = self._idle(system, scales, error)
            return Check(
                NAME, "pass", error, notes=(f"{note}, so that is allowed",), unexercised=idle
            )
        notes, self.has_pattern = residual.causes()
        worst = int(errors.max(axis=1).argmax())
        where = place(self._frame.sites, worst, Block("cell"), error)
        check = Check(NAME, "fail", error, residual.places() or (where,))
        return replace(check, notes=(*notes, f"the solution is furthest off in {where}"))

    def _sizes(self, system: SaddlePoint, vector: Doubles) -> Doubles:
        """For each cell, the mean size of σ and of u there."""
        frame, sizes = self._frame, []
        for polygon, own, factors in zip(
            frame.sites.polygons,
            system.indices,
            frame.factors[frame.complex.space_names[1]],
            strict=True,
        ):
            sigma, u = np.split(vector[own], [len(factors)])
            sizes.append(
                (
                    math.hypot(*sigma * factors) / math.sqrt(polygon.diameter_squared),
                    math.hypot(*u) / math.sqrt(polygon.area),
                )
            )
        return np.array(sizes)

    def _terms(self, system: SaddlePoint) -> list[Doubles]:
        """For each cell, the size of the terms that each of its equations adds up."""
        terms, frame = [], self._frame
        for share, own, factors in zip(
            system.shares, system.indices, frame.factors[frame.complex.space_names[1]], strict=True
        ):
            on_sigma, on_u = np.hsplit(share.matrix.high, [len(factors)])
            sigma, u = np.split(system.solution[own], [len(factors)])
            terms.append(
                np.linalg.norm(on_sigma / factors, axis=1) * _mean(sigma * factors)
                + np.linalg.norm(on_u, axis=1) * _mean(u)
                + np.abs(share.right.high[:, 0])
            )
        return terms

    def _noise(self, system: SaddlePoint, terms: list[Doubles]) -> Doubles:
        """What round-off in each equation does to each cell: at random, and alike in all cells."""
        random, total = np.random.default_rng(0), self._unit * system.summed(terms)
        signs = [*random.choice([-1, 1], (_DRAWS, system.size)), np.ones(system.size)]
        return np.asarray(
            np.max([self._sizes(system, system.response(total * s)) for s in signs], axis=0)
        )

    def _idle(self, system: SaddlePoint, scales: Doubles, resolution: float) -> tuple[str, ...]:
        """The data, and the stabilisation, on which this solution hardly depends."""
        parts = data_parts(self._frame, system, system.solution)
        idle = [
            name
            for name, part in parts.items()
            if (self._sizes(system, system.response(part)) / scales).max() * _BLIND < resolution
        ]
        low = (self._problem.degree or math.inf) <= self._frame.degree + 1
        return tuple(
            f"{name}, as u has degree k + 1 or less" if low and name == [*parts][-1] else name
            for name in idle
        )


def _undecided(reason: str) -> Check:
    return Check(
        NAME, "inconclusive", notes=(reason,), remedy="use rounder cells and a polynomial u"
    )


def _mean(values: Doubles) -> float:
    return math.hypot(*values) / math.sqrt(len(values))
