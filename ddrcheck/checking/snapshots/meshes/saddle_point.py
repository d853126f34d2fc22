"""The reference's discrete problem on a mesh, solved to the last digit of a double.

The system is [[A, Bᵀ], [B, 0]] (σ, u) = (g, −f). Rounding it would cost as many digits as a user's
solve loses. So it is kept in pairs of doubles, and LU only corrects residuals that are exact.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.checking.snapshots.meshes.global_frame import CellReference, GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured, UnresolvedError
from ddrcheck.discrete.spaces import Block

Doubles = NDArray[np.float64]
_STEPS = 30
_SETTLED = 2.0**-50


class DoubleDouble(NamedTuple):
    """A matrix to 106 bits."""

    high: Doubles
    low: Doubles

    @staticmethod
    def of(matrix: Approximate) -> "DoubleDouble":
        if not np.isfinite(high := matrix.to_numpy()).all():
            raise UnresolvedError("the problem does not fit in doubles")
        rounded = Approximate.listed(matrix.rows, matrix.columns, high.ravel().tolist())
        return DoubleDouble(high, (matrix - rounded).to_numpy())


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
        right = Approximate.stack([cell.to_own(space) @ boundary.transpose(), -load])
        factors = cell.to_own(space)
        first, *others = problem.weighting.terms(own).values()
        stabilisation = factors @ total(others) @ factors
        a = DoubleDouble.of(factors @ first @ factors + stabilisation)
        b = DoubleDouble.of(cell.operator(complex.sequence[-1]) @ factors)
        zero = np.zeros((load.rows, load.rows))
        matrix = DoubleDouble(*(np.block([[x, y.T], [y, zero]]) for x, y in zip(a, b, strict=True)))
        return SystemShare(matrix, DoubleDouble.of(right), stabilisation.to_numpy())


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
        self.matrix: Any = sparse.csr_array((values, (rows, columns)), (self.size, self.size))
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
    def _factors(self) -> Any:
        scale = sparse.diags_array(self._scale)
        try:
            return splu(sparse.csc_array(scale @ self.matrix @ scale))
        except (RuntimeError, ValueError):
            raise UnresolvedError("the problem is singular in double precision") from None

    def residual(self, solution: Doubles) -> Doubles:
        """right − matrix @ solution, rounded only at the end."""
        parts = []
        for share, own in zip(self.shares, self.indices, strict=True):
            x, (high, low) = -solution[own], share.matrix
            product, error = _two_product(high, x)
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


def _two_product(a: Doubles, b: Doubles) -> tuple[Doubles, Doubles]:
    """Dekker's: a b rounded, and exactly what the rounding lost."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    return product, a2 * b2 - (((product - a1 * b1) - a2 * b1) - a1 * b2)


def _halves(values: Doubles) -> tuple[Doubles, Doubles]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high
