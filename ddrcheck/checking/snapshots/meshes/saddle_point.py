"""The reference's discrete problem on a mesh, solved to the last digit of a double.

The system is [[A, Bᵀ], [B, 0]] (σ, u) = (g, −f). Rounding it would cost as many digits as a user's
solve loses. So it is kept in pairs of doubles, and LU only corrects residuals that are exact.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.double_double import DoubleDouble, two_product
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.checking.snapshots.meshes.cell_references import CellReference
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured, UnresolvedError
from ddrcheck.checking.snapshots.sampling import diagonal
from ddrcheck.discrete.spaces import Block

Doubles = NDArray[np.float64]
_STEPS = 30
_SETTLED = 2.0**-50


@dataclass(frozen=True)
class SystemShare:
    """What one cell adds to the system. `stabilisation` is the part of A that has the weight."""

    matrix: DoubleDouble
    right: DoubleDouble
    stabilisation: Doubles

    @staticmethod
    def of(cell: CellReference, problem: Manufactured) -> "SystemShare":
        complex, own, material = cell.complex, cell.own, problem.weighting.material
        assert complex.scheme and material
        (space, last), domain = complex.space_names[-2:], own.local.cell
        u, frame = problem.on(domain), cell.frames[last]
        ((component, basis),) = frame.space.bases.items()
        moments = domain.integral(material.load(u), basis.fields).value()
        load = frame.from_stored({Block(component): Approximate.of(moments)})
        boundary = Approximate.of(Matrix.sparse(1, cell.frames[space].space.dimension))
        for edge in cell.outer_edges:
            boundary += complex.scheme.boundary_term(own.reconstruction(space), edge, u)
        scales = cell.factors(space)
        right = Approximate.stack([(boundary @ diagonal(scales)).transpose(), -load])
        factors = DoubleDouble.of(Approximate.listed(1, len(scales), scales))
        both = factors.transpose() * factors
        first, *others = cell.terms(problem.weighting).values()
        stabilisation = sum(others, DoubleDouble(0 * first.high, 0 * first.low))
        a = (first + stabilisation) * both
        b = DoubleDouble.of(cell.operator(complex.sequence[-1])) * factors
        zero, halves = np.zeros((load.rows, load.rows)), ((a.high, b.high), (a.low, b.low))
        matrix = DoubleDouble(*(np.block([[x, y.T], [y, zero]]) for x, y in halves))
        return SystemShare(matrix, DoubleDouble.of(right), stabilisation.high * both.high)


class SaddlePoint:
    """The unknowns are the global coordinates of σ, then from `split` on those of u."""

    def __init__(self, frame: GlobalFrame, shares: list[SystemShare]) -> None:
        space, last = frame.complex.space_names[-2:]
        self.shares, self.split = shares, frame.sizes[space]
        self.size = self.split + frame.sizes[last]
        pairs = zip(frame.indices[space], frame.indices[last], strict=True)
        self.indices = [np.concatenate([sigma, self.split + u]) for sigma, u in pairs]
        self.right = self.summed([share.right.high[:, 0] for share in shares])
        rows = np.concatenate([np.repeat(own, len(own)) for own in self.indices])
        columns = np.concatenate([np.tile(own, len(own)) for own in self.indices])
        values = np.concatenate([share.matrix.high.ravel() for share in shares])
        self.matrix = sparse.csr_array((values, (rows, columns)), (self.size, self.size))
        self.matrix.eliminate_zeros()
        scale = 1 / np.sqrt(self.matrix.diagonal()[: self.split])
        lengths = self.matrix[self.split :, : self.split].power(2) @ scale**2
        self._scale: Doubles = np.concatenate([scale, 1 / np.sqrt(lengths)])

    def summed(self, parts: list[Doubles]) -> Doubles:
        """The sum of a vector on each cell."""
        total = np.bincount(np.concatenate(self.indices), np.concatenate(parts), self.size)
        return np.asarray(total, dtype=float)

    def response(self, right: Doubles) -> Doubles:
        """The solution for another right-hand side, to a few digits."""
        return np.asarray(self._scale * self._factors.solve(self._scale * right))

    @cached_property
    def solution(self) -> Doubles:
        solution = np.zeros(self.size)
        for _ in range(_STEPS):
            solution += (step := self.response(self.residual(solution)))
            if not np.isfinite(solution).all():
                break
            if np.abs(step / self._scale).max() <= _SETTLED * np.abs(solution / self._scale).max():
                return solution + self.response(self.residual(solution))
        raise UnresolvedError("the problem is too ill-conditioned for double precision")

    @cached_property
    def _factors(self) -> SuperLU:
        scale = sparse.diags_array(self._scale)
        try:
            return splu(sparse.csc_array(scale @ self.matrix @ scale))
        except (RuntimeError, ValueError):
            raise UnresolvedError("the problem is singular in double precision") from None

    def residual(self, solution: Doubles) -> Doubles:
        """right − matrix @ solution, rounded only at the end."""
        parts = []
        for share, own in zip(self.shares, self.indices, strict=True):
            x, high, low = -solution[own], share.matrix.high, share.matrix.low
            product, error = two_product(high, x)
            small = (error + low * x).sum(axis=1, keepdims=True) + share.right.low
            if not np.abs(terms := np.hstack([product, share.right.high, small])).max() < 1e300:
                raise UnresolvedError("the problem does not fit in doubles")
            for row in terms.tolist():
                parts += [first := math.fsum(row), math.fsum([*row, -first])]
        rows = np.repeat(np.concatenate(self.indices), 2)
        order = np.argsort(rows)
        ordered = np.array(parts)[order].tolist()
        ends = np.searchsorted(rows[order], np.arange(self.size + 1)).tolist()
        return np.array([math.fsum(ordered[start:end]) for start, end in pairwise(ends)])
