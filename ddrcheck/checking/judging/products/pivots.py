"""Eigenvalues of a sparse symmetric matrix, from the signs of its pivots, which no cell escapes."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.results import Eigenvalues
from ddrcheck.checking.judging.standard import DOUBLE

# Below this size a factorisation costs so little that eigenvalues get eight digits, not four.
_SMALL = 500


def is_definite(matrix: sparse.csr_array) -> bool:
    """Whether it is positive definite."""
    return _factorised(matrix) is not None


def eigenvalues(matrix: sparse.csr_array, base: sparse.csr_array) -> Eigenvalues:
    """The extreme ones, relative to a definite matrix."""
    digits = 8 if matrix.shape[0] < _SMALL else 4
    return Eigenvalues(
        _threshold(lambda value: not is_definite(matrix - value * base), digits),
        _threshold(lambda value: is_definite(value * base - matrix), digits),
    )


def lowest(matrix: sparse.csr_array) -> Doubles:
    """Of a matrix that is not definite: |v| |λ| for its lowest eigenvalue, with max |v| = 1."""
    identity = sparse.eye_array(matrix.shape[0], format="csr")
    shift = max(_threshold(lambda value: is_definite(matrix + value * identity), 3), DOUBLE)
    vector = np.random.default_rng(0).normal(size=matrix.shape[0])
    if (factors := _factorised(matrix + 1.1 * shift * identity)) is not None:
        for _ in range(6):
            vector = factors.solve(vector / np.abs(vector).max())
    return np.asarray(1.01 * shift * np.abs(vector) / np.abs(vector).max())


def _factorised(matrix: sparse.csr_array) -> SuperLU | None:
    if not matrix.diagonal().min() > 0:
        return None
    try:
        factors = splu(
            sparse.csc_array(matrix), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return None
    on_diagonal = (factors.perm_r == factors.perm_c).all()
    return factors if on_diagonal and factors.U.diagonal().min() > 0 else None


def _threshold(is_above: Callable[[float], bool], digits: int) -> float:
    """Where a monotone condition begins to hold; 0 if it always does."""
    low, high = -16.0, 16.0
    while high - low > 10.0**-digits / 3:
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(10**middle) else (middle, high)
    return 0.0 if low == -16 else float(f"{10 ** ((low + high) / 2):.{digits}g}")
