"""Symmetric tensors as vectors (τ₁₁, √2 τ₁₂, τ₂₂), so that σ : τ is a dot product."""

import numpy as np

from ddrcheck.solver.element.arrays import Floats

# Multiplies (τ₁₁, τ₁₂, τ₂₂) into the vector.
WEIGHTS: Floats = np.array([1, np.sqrt(2), 1])
IDENTITY: Floats = np.array([1.0, 0.0, 1.0])


def dyad(a: Floats, b: Floats) -> Floats:
    """sym(a ⊗ b), so that τ a·b = τ : dyad(a, b)."""
    mixed = (a[..., 0] * b[..., 1] + a[..., 1] * b[..., 0]) / WEIGHTS[1]
    return np.stack([a[..., 0] * b[..., 0], mixed, a[..., 1] * b[..., 1]], axis=-1)


def shear_weights(tangents: Floats, normals: Floats) -> Floats:
    """S of shape (…, 2, 3) such that ∂ₜ(τ n·t) + div τ·n = Σᵢ Sᵢ : ∂ᵢτ."""
    twist = tangents[..., None] * dyad(normals, tangents)[..., None, :]
    return twist + dyad(np.eye(2), normals[..., None, :])


def rotation(axes: Floats) -> Floats:
    """The orthogonal matrices that take a tensor's components to those on the rows of `axes`."""
    first, second = axes[..., 0, :], axes[..., 1, :]
    rows = [dyad(first, first), WEIGHTS[1] * dyad(first, second), dyad(second, second)]
    return np.stack(rows, axis=-2)
