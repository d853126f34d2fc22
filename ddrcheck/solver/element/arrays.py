"""Array types, and the few operations on stacks of matrices that NumPy lacks."""

import numpy as np
from numpy.typing import NDArray

from ddrcheck.geometry.mesh.vertices import Indices as Indices

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def apply(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix of a stack times its own vector."""
    product: Floats = matrices @ vectors[..., None]
    return product[..., 0]


def solve_upper(triangles: Floats, right: Floats) -> Floats:
    """Back substitution in each upper triangular matrix of a stack."""
    solution = np.empty(right.shape)
    for row in reversed(range(triangles.shape[-1])):
        known = triangles[:, row, None, row + 1 :] @ solution[:, row + 1 :]
        solution[:, row] = (right[:, row] - known[:, 0]) / triangles[:, row, row, None]
    return solution


def cross(a: Floats, b: Floats) -> Floats:
    """a₁ b₂ − a₂ b₁, for plane vectors along the last axis."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def lengths(vectors: Floats) -> Floats:
    """The lengths of plane vectors along the last axis."""
    return np.hypot(vectors[..., 0], vectors[..., 1])


def squared_norm(values: Floats) -> float:
    """The sum of all squares."""
    return float(np.vdot(values, values))
