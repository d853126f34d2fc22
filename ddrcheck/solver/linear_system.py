"""The condensed saddle-point system, by SciPy's SuperLU.

Pivoting would spoil the ordering and triple the cost. With a small negative diagonal in the zero
block, any order of elimination works without it, and refinement removes the perturbation.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray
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
    """The system scaled to a unit diagonal in K and unit rows in B, and the scales."""
    rows: list[NDArray[np.int32]] = []
    columns: list[NDArray[np.int32]] = []
    values, right, start = [], np.zeros(size), shared
    for batch in batches:
        own = np.arange(start, start := start + batch.balance.size).reshape(batch.balance.shape)
        for left, top, block in (
            (batch.shared, batch.shared, batch.stiffness),
            (own, batch.shared, batch.constraint),
            (batch.shared, own, batch.constraint.mT),
        ):
            rows.append(np.broadcast_to(left[:, :, None], block.shape).astype(np.int32).ravel())
            columns.append(np.broadcast_to(top[:, None], block.shape).astype(np.int32).ravel())
            values.append(block.ravel())
        np.add.at(right, batch.shared, batch.flux)
        right[own] = batch.balance
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    del values, rows, columns
    matrix = sparse.csc_array(entries, shape=(size, size))
    del entries
    scales = np.ones(size)
    scales[:shared] = matrix.diagonal()[:shared] ** -0.5
    scales[shared:] = np.asarray(matrix[:, shared:].power(2).T @ scales**2) ** -0.5
    matrix.data *= scales[matrix.indices]
    matrix.data *= np.repeat(scales, np.diff(matrix.indptr))
    return matrix, scales * right, scales


def _shifted(matrix: sparse.csc_array, shared: int) -> Callable[[Floats], Floats]:
    shift = sparse.diags_array(_SHIFT * (np.arange(matrix.shape[0]) >= shared), format="csc")
    options = {"SymmetricMode": True, "Equil": False}
    return splu(matrix - shift, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve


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
