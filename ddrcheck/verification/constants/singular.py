"""Least singular values of sparse operators, in doubles. Each norm is given as u ↦ |R u|.

Forming RᵀR squares a condition number. So a factorised matrix only ever proposes a correction,
and every residual is computed from the factors R.
"""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from ddrcheck.verification.constants.cells import Doubles

_Sparse: TypeAlias = sparse.csr_array
_Map: TypeAlias = Callable[[Doubles], Doubles]

# A value is given only if its estimated relative error is below this.
_ACCURACY = 1e-7
# A block holds the kernel and so many more vectors, in at most so many entries.
_SPARE, _LARGEST_BLOCK, _MOST_STEPS = 4, 1e7, 300
TOO_HARD = "doubles do not resolve it on this mesh"


class Unresolved(ArithmeticError):
    """The value cannot be measured. The message says why."""


def least_singular_value(operator: _Sparse, source: _Sparse, target: _Sparse, rank: int) -> float:
    """The least that is not zero, of an operator of this exact rank. It should be of order 1."""
    if not rank:
        raise Unresolved("the operator is zero")
    forward = target @ operator
    if operator.shape[0] >= operator.shape[1]:
        shifted = _factorised(forward.T @ forward + source.T @ source)
        return _least(forward.dot, forward.T.dot, source, shifted.solve, rank)
    # The adjoint has the same singular values, and a smaller kernel.
    mass, coupling, size = source.T @ source, target.T @ forward, operator.shape[1]
    factors = _factorised(mass)
    solve = _refined(factors.solve, lambda x: source.T @ (source @ x))
    saddle = _saddle_point(mass, coupling, target.T @ target, factors)
    return _least(
        lambda y: source @ solve(coupling.T @ y),
        lambda image: coupling @ solve(source.T @ image),
        target,
        lambda right: -saddle(np.pad(right, ((size, 0), (0, 0))))[size:],
        rank,
    )


def inf_sup_constant(
    operator: _Sparse, root: _Sparse, law: _Sparse, extremes: Doubles, least: float
) -> float:
    """The least singular value of [[a, Bᵀ], [−B, 0]], with a = rootᵀ law root and B onto.

    The law's eigenvalues lie within the `extremes`, and `least` is B's least singular value.
    With +B the matrix is symmetric, and has the same singular values.
    """
    (rows, columns), factors = operator.shape, _factorised(root.T @ root)
    whole = sparse.block_diag([root, sparse.eye_array(rows)], "csr")
    mass = _linear(lambda x: whole.T @ (whole @ x), rows + columns)

    def form(both: Doubles) -> Doubles:
        tau, v = np.split(both, [columns])
        return np.concatenate([root.T @ (law @ (root @ tau)) + operator.T @ v, operator @ tau])

    def nearest(shift: float, side: Literal["LA", "SA"], tolerance: float) -> float:
        """The eigenvalue just above a shift, or just below it, by Lanczos's method."""
        first, second = root.T @ (law @ root - shift * root), shift * sparse.eye_array(rows)
        saddle = _saddle_point(first, operator, second.tocsr(), factors)
        inverse = _linear(_refined(saddle, lambda x: form(x) - shift * (mass @ x)), rows + columns)
        start = inverse @ (mass @ _random(rows + columns, 1)[:, 0])
        (value,), vectors = eigsh(
            inverse, 1, mass, shift, side, start, maxiter=30, tol=tolerance, OPinv=inverse
        )
        x = vectors[:, 0]
        if not abs(x @ form(x) / (x @ (mass @ x)) / value - 1) < _ACCURACY:
            raise Unresolved(TOO_HARD)
        return abs(float(value))

    # No positive eigenvalue lies below the law's least, and many crowd just above it.
    lowest, highest = extremes.min(), extremes.max()
    positive = nearest(lowest * (1 - 1e-5), "LA", 1e-2)
    # A negative one, −μ, has μ (μ + highest) ≥ least².
    if (bound := least**2 / (highest + least)) >= positive:
        return positive
    return min(positive, nearest(min(bound, lowest) / 2, "SA", 1e-8))


def _least(forward: _Map, backward: _Map, root: _Sparse, correct: _Map, rank: int) -> float:
    """By a locally optimal block iteration (LOBPCG), whose first vectors tend to the kernel.

    `backward` is the transpose of `forward`, and `correct` roughly inverts their product plus 1.
    """
    size, nullity = root.shape[1], root.shape[1] - rank
    if size * (count := min(size, nullity + 1 + _SPARE)) > _LARGEST_BLOCK:
        raise Unresolved(f"its kernel and its cokernel have dimension {nullity} or more")
    basis = block = _random(size, count)
    for _ in range(_MOST_STEPS):
        basis = np.linalg.qr(basis)[0]
        basis = basis @ np.linalg.inv(np.linalg.qr(root @ basis, "r"))
        _, values, axes = np.linalg.svd(np.linalg.qr(images := forward(basis), "r"))
        values, axes = values[::-1][:count], axes[::-1][:count].T
        previous, block = block, basis @ axes
        residuals = backward(images @ axes) - root.T @ (root @ block) * values**2
        corrections = correct(residuals)
        errors = abs(np.sum(residuals * corrections, axis=0))[: nullity + 1]
        # An error counts for more where the next singular value is close.
        if max(1e4 * errors.max(), *values[:nullity] ** 2, 0) < _ACCURACY * values[nullity] ** 2:
            return float(values[nullity])
        basis = np.hstack([block, corrections, previous])
    raise Unresolved(TOO_HARD)


def _saddle_point(first: _Sparse, coupling: _Sparse, second: _Sparse, like: SuperLU) -> _Map:
    """It solves systems in [[first, couplingᵀ], [coupling, −second]], where both are definite.

    The first unknowns are eliminated in the order of `like`, and each of the others after all
    that it meets. Then no pivoting is needed, which would fill the factors.
    """
    later = coupling.astype(bool).multiply(like.perm_c + 0.5).max(axis=1).toarray().ravel()
    order = np.argsort(np.concatenate([like.perm_c, later]), kind="stable")
    matrix = sparse.block_array([[first, coupling.T], [coupling, -second]], format="csr")
    factors, back = _factorised(matrix[order][:, order], "NATURAL"), np.argsort(order)
    return lambda right: factors.solve(right[order])[back]


def _factorised(
    matrix: _Sparse, order: Literal["MMD_AT_PLUS_A", "NATURAL"] = "MMD_AT_PLUS_A"
) -> SuperLU:
    return splu(matrix.tocsc(), order, diag_pivot_thresh=0, options={"SymmetricMode": True})


def _refined(solve: _Map, apply: _Map) -> _Map:
    def refined(right: Doubles) -> Doubles:
        x = solve(right)
        for _ in range(12):
            x = x + (correction := solve(right - apply(x)))
            if np.linalg.norm(correction) <= 1e-5 * np.linalg.norm(x):
                return x
        raise Unresolved(TOO_HARD)

    return refined


def _linear(function: _Map, size: int) -> LinearOperator:
    return LinearOperator((size, size), function, dtype=float)


def _random(rows: int, columns: int) -> Doubles:
    return np.random.default_rng(0).standard_normal((rows, columns))
