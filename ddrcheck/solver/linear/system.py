"""The condensed saddle-point system: factorised without pivoting, and refined to round-off.

Where cells are so thin that this fails, SciPy's SuperLU takes over, with pivoting.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy import sparse

from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.element.arrays import Floats, apply
from ddrcheck.solver.element.monomials import AFFINE
from ddrcheck.solver.linear.condensation import Elements
from ddrcheck.solver.linear.dissection import Dissection
from ddrcheck.solver.linear.multifrontal import Factors
from ddrcheck.solver.linear.parallel import one_blas_thread

_MAX_STEPS = 30
# A backward error above this has not converged.
_ACCEPTED = 1e-13


def solve_system(elements: Sequence[Elements], tree: Dissection) -> Floats:
    """The edge and vertex unknowns, then the affine part of u on each cell."""
    if not all(np.isfinite(e.matrix).all() and np.isfinite(e.right).all() for e in elements):
        raise InputError("the system overflows double precision; rescale the mesh or the data")
    system = _System(elements)
    with one_blas_thread():
        for factorised in (lambda: Factors(elements, tree).solve, system.pivoted):
            with suppress(np.linalg.LinAlgError, RuntimeError):
                if (solution := system.refined(factorised())) is not None:
                    return solution
    raise InputError("the system is singular in double precision; some cell is too thin")


class _System:
    """`scales` would give K a unit diagonal, and B unit rows. Errors are measured with them."""

    def __init__(self, elements: Sequence[Elements]) -> None:
        self.elements = elements
        self.unknowns = np.concatenate([e.unknowns.ravel() for e in elements])
        self.right = self.summed([e.right for e in elements])
        self.scales = self.summed([np.diagonal(e.matrix, 0, 1, 2) for e in elements]) ** -0.5
        for e in elements:
            rows = e.matrix[:, -AFFINE:, :-AFFINE] * self.scales[e.unknowns[:, None, :-AFFINE]]
            self.scales[e.unknowns[:, -AFFINE:]] = 1 / np.linalg.norm(rows, axis=-1)

    def summed(self, by_batch: Sequence[Floats]) -> Floats:
        return np.asarray(np.bincount(self.unknowns, np.concatenate(by_batch, axis=None)), float)

    def residual(self, solution: Floats) -> Floats:
        products = [apply(e.matrix, solution[e.unknowns]) for e in self.elements]
        return self.right - self.summed(products)

    def refined(self, solve: Callable[[Floats], Floats]) -> Floats | None:
        """Refine while another correction is worth making. None if that is short of round-off."""
        solution = solve(self.right)
        previous = largest = np.abs(solution / self.scales).max()
        for _ in range(_MAX_STEPS):
            solution += (correction := solve(self.residual(solution)))
            size = np.abs(correction / self.scales).max()
            # The next would be smaller in the same ratio.
            if not (size < previous / 2 and size / previous * size > 1e-16 * largest):
                break
            previous = size
        residual = np.abs(self.scales * self.residual(solution)).max()
        return solution if residual <= _ACCEPTED * np.abs(solution / self.scales).max() else None

    def pivoted(self) -> Callable[[Floats], Floats]:
        from scipy.sparse.linalg import splu

        places = [
            np.broadcast_arrays(e.unknowns[..., None], e.unknowns[:, None]) for e in self.elements
        ]
        rows, columns = (np.concatenate(each, axis=None) for each in zip(*places, strict=True))
        values = np.concatenate([e.matrix for e in self.elements], axis=None)
        values *= self.scales[rows] * self.scales[columns]
        matrix = sparse.csc_array((values, (rows.astype(np.int32), columns.astype(np.int32))))
        factors = splu(matrix)
        return lambda right: self.scales * factors.solve(self.scales * right)
