"""The deflection u* in P^{k+1}(T), which is far more accurate at a point than u_h.

hess u* is the L² projection of −𝔸⁻¹ P σ_h on hess P^{k+1}(T), and π¹ u* = π¹ u_h.
"""

import numpy as np

from ddrcheck.solver.element.arrays import Floats, solve_upper
from ddrcheck.solver.element.bases import Bases
from ddrcheck.solver.element.monomials import AFFINE


def reconstructed(bases: Bases, curvature: Floats, affine: Floats) -> Floats:
    """On the scaled monomials, from −𝔸⁻¹ P σ_h and π¹ u_h on φ. All are (cell, coefficient, 1)."""
    hessians = bases.test_hessians()
    size = hessians.shape[-1]
    # Least squares by QR, with the right-hand side carried along as a last column.
    triangle = np.asarray(np.linalg.qr(np.concatenate([hessians, curvature], axis=-1), mode="r"))
    curved = solve_upper(triangle[:, :size, :size], triangle[:, :size, size:])
    rest = affine - bases.mass[:, :AFFINE, AFFINE:] @ curved
    return np.concatenate([bases.coefficients[:, :AFFINE, :AFFINE] @ rest, curved], axis=1)


def particular_moment(bases: Bases, rest: Floats) -> Floats:
    """The hessian σ_p with −∫ σ_p : hess q = `rest`, which is ∫ (f − π^{k−2} f) q on P^{k+1}.

    Adding it to P σ_h tests the load with u* in place of u_h.
    """
    orthonormal, triangle = np.linalg.qr(bases.test_hessians())
    return np.asarray(-orthonormal @ np.linalg.solve(triangle.mT, rest[:, AFFINE:, None]))
