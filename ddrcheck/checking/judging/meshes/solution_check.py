"""A code's discrete solution against the reference's, cell by cell."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import place
from ddrcheck.checking.judging.meshes.residuals import Residual, data_parts
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import DOUBLE, MARKED, Standard
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import UnresolvedError
from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint, SystemShare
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
    def __init__(
        self, given: MeshDescription, frame: GlobalFrame, bases: TheirBases, standard: Standard
    ) -> None:
        assert given.problem
        self._problem, self._vectors, self._frame = given.problem, given.solution, frame
        self._bases, self._standard, tolerance = bases, standard, standard.tolerance
        roundings = _ROUNDINGS + bases.condition**2
        # What a correct code's equations may be off by, and what its solution may leave of them.
        self._unit = min(
            max(standard.unit if standard.unit <= tolerance else 0, DOUBLE) * roundings, tolerance
        )
        self._leftover = max(tolerance / 100, 100 * min(DOUBLE * roundings, tolerance), self._unit)

    def judged(self, shares: Sequence[SystemShare]) -> Check:
        """From each cell's share of the problem."""
        for space, vector in self._vectors.items():
            for index in np.flatnonzero(~(np.abs(vector) < 1e150))[:1]:
                note = f"solution.{space}[{index}] is not finite, or far too large"
                return Check(NAME, "fail", math.inf, notes=(note,))
        system = SaddlePoint(self._frame, list(shares))
        theirs = np.concatenate([self._bases.maps(s)[0] @ v for s, v in self._vectors.items()])
        try:
            return self._against(system, theirs, system.solution)
        except UnresolvedError as error:
            with suppress(UnresolvedError):
                if failure := self._by_residual(system, theirs):
                    return failure
            return _undecided(f"there is no reference: {error}")

    def _by_residual(self, system: SaddlePoint, theirs: Doubles) -> Check | None:
        """Whether a solution meets the equations can be told without solving them."""
        residual = Residual(self._frame, system, self._problem, theirs, self._terms(system, theirs))
        if not residual.size > max(MARKED, self._leftover):
            return None
        self._standard.patterned.add(NAME)
        notes = "it does not meet the reference's equations", *residual.causes(None, self._standard)
        return Check(NAME, "fail", residual.size, residual.places(), notes)

    def _against(self, system: SaddlePoint, theirs: Doubles, ours: Doubles) -> Check:
        tolerance, terms = self._standard.tolerance, self._terms(system, ours)
        noise = self._noise(system, terms)
        sizes, floors = (self._sizes(system, ours).max(axis=0), noise.max(axis=0))
        # A field that is zero, as σ is for an affine u, has the size that round-off gives it.
        is_zero = sizes <= floors * DOUBLE / self._unit / 1e10
        scales = np.where(is_zero, floors / tolerance, sizes).clip(min=1e-300)
        errors, allowed = self._sizes(system, theirs - ours) / scales, noise / scales
        if (error := float(errors.max())) <= tolerance:
            return Check(NAME, "pass", error, unexercised=self._idle(system, scales, tolerance))
        residual = Residual(self._frame, system, self._problem, theirs, terms)
        # Round-off leaves each equation nearly satisfied, and has no pattern.
        is_excused = (errors <= tolerance + allowed).all() and residual.size <= self._leftover
        if is_excused and not residual.data_factors(unexplained=0.1):
            note = f"round-off in a solve can reach {allowed.max():.0e} on this mesh"
            if error > _MOST_EXCUSED:
                return _undecided(f"{note}, which hides whether an error of {error:.0e} is a fault")
            idle = self._idle(system, scales, error)
            return Check(
                NAME, "pass", error, notes=(f"{note}, so that is allowed",), unexercised=idle
            )
        notes, worst = residual.causes(ours, self._standard), int(errors.max(axis=1).argmax())
        where = place(self._frame.sites, worst, Block("cell"), error)
        check = Check(NAME, "fail", error, residual.places() or (where,))
        return replace(check, notes=(*notes, f"the solution is furthest off in {where}"))

    def _sizes(self, system: SaddlePoint, vector: Doubles) -> Doubles:
        """For each cell, the mean size of σ and of u there."""
        frame, sizes = self._frame, []
        for polygon, own, factors in zip(
            frame.sites.polygons,
            system.indices,
            frame.factors[frame.complex.space_names[-2]],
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

    def _terms(self, system: SaddlePoint, solution: Doubles) -> list[Doubles]:
        """For each cell, the size of the terms that each of its equations adds up."""
        terms, frame = [], self._frame
        for share, own, factors in zip(
            system.shares, system.indices, frame.factors[frame.complex.space_names[-2]], strict=True
        ):
            on_sigma, on_u = np.hsplit(share.matrix.high, [len(factors)])
            sigma, u = np.split(solution[own], [len(factors)])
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
    return Check(NAME, "inconclusive", notes=(reason,))


def _mean(values: Doubles) -> float:
    return math.hypot(*values) / math.sqrt(len(values))
