"""Array types, and the few operations on stacks of matrices that NumPy lacks."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def apply(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix of a stack times its own vector."""
    product: Floats = matrices @ vectors[..., None]
    return product[..., 0]


def cross(a: Floats, b: Floats) -> Floats:
    """a₁ b₂ − a₂ b₁, for plane vectors along the last axis."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def lengths(vectors: Floats) -> Floats:
    """The lengths of plane vectors along the last axis."""
    return np.hypot(vectors[..., 0], vectors[..., 1])


def squared_norm(values: Floats) -> float:
    """The sum of all squares."""
    return float(np.vdot(values, values))
