"""The condensed saddle-point system, by SciPy's SuperLU.

Pivoting would spoil the ordering and triple the cost. With a small negative diagonal in the zero
block, any order of elimination works without it, and refinement removes the perturbation.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddrcheck.errors import InputError
from ddrcheck.solver.arrays import Floats
from ddrcheck.solver.condensation import Elements

_SHIFT = 1e-10
_MAX_STEPS = 30
# A backward error above this has not converged.
_ACCEPTED = 1e-13


def solve_system(batches: Iterable[Elements], shared: int, size: int) -> Floats:
    """The `shared` edge and vertex unknowns, then the affine parts of u, batch after batch."""
    matrix, right, scales = _assembled(batches, shared, size)
    if not (np.isfinite(matrix.data).all() and np.isfinite(right).all()):
        raise InputError("the system overflows double precision; rescale the mesh or the data")
    for factorise in (_shifted, _pivoted):
        try:
            solution = _refined(matrix, right, factorise(matrix, shared))
        except RuntimeError:
            continue
        if solution is not None:
            return scales * solution
    raise InputError("the system is singular in double precision; some cell is too thin")


def _assembled(
    batches: Iterable[Elements], shared: int, size: int
) -> tuple[sparse.csc_array, Floats, Floats]:
    """The system scaled to a unit diagonal in K and unit rows in B, and the scales.

    The zero block has its diagonal stored, so that it can be shifted in place.
    """
    elements, right = list(batches), np.zeros(size)
    count = sum(e.stiffness.size + 2 * e.constraint.size + e.balance.size for e in elements)
    (rows, columns), values = np.empty((2, count), np.int32), np.empty(count)
    filled, start = slice(0, 0), shared
    while elements:
        batch = elements.pop(0)
        own = np.arange(start, start := start + batch.balance.size).reshape(batch.balance.shape)
        for left, top, block in (
            (batch.shared[:, :, None], batch.shared[:, None], batch.stiffness),
            (own[:, :, None], batch.shared[:, None], batch.constraint),
            (batch.shared[:, :, None], own[:, None], batch.constraint.mT),
            (own, own, np.zeros(own.shape)),
        ):
            filled = slice(filled.stop, filled.stop + block.size)
            for array, part in ((rows, left), (columns, top), (values, block)):
                array[filled].reshape(block.shape)[...] = part
        np.add.at(right, batch.shared, batch.flux)
        right[own] = batch.balance
    matrix = sparse.csc_array((values, (rows, columns)), shape=(size, size))
    del values, rows, columns, array
    # SciPy 1.13.0 does not sum them by itself. Summing leaves their room allocated.
    matrix.sum_duplicates()
    matrix = matrix.copy()
    scales = np.ones(size)
    scales[:shared] = matrix.diagonal()[:shared] ** -0.5
    scales[shared:] = np.asarray(matrix[:, shared:].power(2).T @ scales**2) ** -0.5
    matrix.data *= scales[matrix.indices]
    matrix.data *= np.repeat(scales, np.diff(matrix.indptr))
    return matrix, scales * right, scales


def _shifted(matrix: sparse.csc_array, shared: int) -> Callable[[Floats], Floats]:
    # Rows are sorted within a column, so in the last columns the diagonal entry ends each.
    diagonal = matrix.indptr[shared + 1 :] - 1
    matrix.data[diagonal] = -_SHIFT
    try:
        options = {"SymmetricMode": True, "Equil": False}
        return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
    finally:
        matrix.data[diagonal] = 0


def _pivoted(matrix: sparse.csc_array, shared: int) -> Callable[[Floats], Floats]:
    return splu(matrix).solve


def _refined(
    matrix: sparse.csc_array, right: Floats, solve: Callable[[Floats], Floats]
) -> Floats | None:
    """Refine until the corrections stop shrinking. None if that is short of round-off."""
    solution, previous = solve(right), np.inf
    for _ in range(_MAX_STEPS):
        solution += (correction := solve(right - matrix @ solution))
        if not 0 < (size := np.abs(correction).max()) < previous / 2:
            break
        previous = size
    residual = np.abs(right - matrix @ solution).max()
    return solution if residual <= _ACCEPTED * np.abs(solution).max() else None
