"""Static condensation of `eq:discrete` on a batch of cells.

σ_h minimises ½ a(τ, τ) − g(τ) under DD τ = −π f, and u_h is the multiplier. The constraint beyond
its affine part fixes τ_H, and minimising fixes τ^c. What is left of a cell is its edge and vertex
unknowns, and the affine part of u.
"""

from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.arrays import Floats, Indices, apply, squared_norm
from ddrcheck.solver.cells import Cells
from ddrcheck.solver.monomials import AFFINE
from ddrcheck.solver.numbering import Batch
from ddrcheck.solver.operators import LocalOperators
from ddrcheck.solver.problem import Problem


@dataclass(frozen=True)
class Elements:
    """Each cell's share of [K Bᵀ; B 0] (τ, u) = (flux, balance), with τ numbered by `shared`."""

    shared: Indices
    stiffness: Floats
    constraint: Floats
    flux: Floats
    balance: Floats


@dataclass(frozen=True)
class Recovered:
    """u_h and P σ_h on each cell, as coefficients on its scaled monomials, in the plane's axes."""

    indices: Indices
    cells: Cells
    deflection: Floats
    moment: Floats
    # The squares of the errors in u, and in σ by the discrete product and by a_h.
    squared_errors: tuple[float, float, float] | None
    # On each cell, about how much the stabilisation magnifies τ^c: a lower bound in Lemma 9.
    magnification: Floats


class Condensed:
    """Keeps what is needed to recover the cells' own unknowns, and no more."""

    def __init__(self, batch: Batch, degree: int, problem: Problem) -> None:
        local = LocalOperators(Cells(batch.vertices), batch.directions, degree)
        layout = local.layout
        self._batch, self._cells, self._layout = batch, local.cells, layout
        self._material, self._coefficients = problem.material, local.bases.coefficients
        self._potential, self._stabilisation = local.tensor_potential, local.stabilisation
        self._exact = problem.interpolates(local) if problem.is_manufactured else None
        shared, load = slice(layout.interior, None), problem.load(local)
        # In the cell's axes, as P τ is: 𝔸 is isotropic, so it is the same matrix there.
        root = self._energy_root(self._potential, self._stabilisation)

        # τ_H and τ^c as matrices on (the shared unknowns, 1).
        high = local.div_div[:, AFFINE:]
        self._pivot = np.linalg.inv(high[..., layout.hessian]).astype(float, copy=False)
        hessian = -self._pivot @ np.concatenate(
            [high[..., shared], load[:, AFFINE:, None]], axis=-1
        )
        reduced = root[..., layout.hessian] @ hessian
        reduced[..., :-1] += root[..., shared]
        # By QR: the normal equations would square a condition number that is already large.
        orthonormal, triangle = np.linalg.qr(root[..., layout.complement])
        along = orthonormal.mT @ reduced
        reduced -= orthonormal @ along
        self._interior = np.concatenate([hessian, -np.linalg.solve(triangle, along)], axis=1)

        energy = reduced.mT @ reduced
        flux = problem.boundary_term(local, batch.on_boundary)[:, shared] - energy[:, :-1, -1]
        constraint = local.div_div[:, :AFFINE, shared].copy()
        self._elements = [
            Elements(batch.shared, energy[:, :-1, :-1], constraint, flux, -load[:, :AFFINE])
        ]

    def take_elements(self) -> Elements:
        """Hand the element matrices over, once, so that they can be freed before factorising."""
        return self._elements.pop()

    def recover(self, shared: Floats, affine: Floats) -> Recovered:
        """From the global edge and vertex unknowns, and the affine part of u on these cells."""
        ours, layout = shared[self._batch.shared], self._layout
        interior = apply(self._interior[..., :-1], ours) + self._interior[..., -1]
        sigma = np.concatenate([interior, ours], axis=1)[..., None]
        potential = self._potential @ sigma
        # Testing `eq:discrete:flux` with τ_H gives the rest of u.
        tests = self._potential[..., layout.hessian], self._stabilisation[..., layout.hessian]
        work = self._energy_root(*tests).mT @ self._energy_root(
            potential, self._stabilisation @ sigma
        )
        u = np.concatenate([affine, -apply(self._pivot.mT, work[..., 0])], axis=1)

        errors = None
        if self._exact is not None:
            defect = self._exact[0][..., None] - sigma
            parts = self._potential @ defect, self._stabilisation @ defect
            in_product, in_energy = (
                sum(map(squared_norm, parts)),
                squared_norm(self._energy_root(*parts)),
            )
            errors = squared_norm(self._exact[1] - u), in_product, in_energy
        size = layout.deflections
        deflection = self._coefficients[:, :size, :size] @ u[..., None]
        components = self._cells.rotation.mT @ potential.reshape(len(u), 3, -1)
        moment = self._coefficients @ components.mT
        magnification = np.linalg.norm(self._stabilisation[..., layout.complement], axis=1).max(
            axis=1
        )
        return Recovered(self._batch.cells, self._cells, deflection, moment, errors, magnification)

    def _energy_root(self, potential: Floats, stabilisation: Floats) -> Floats:
        """R τ with a(τ, τ) = |R τ|² = ∫ 𝔸⁻¹ P τ : P τ + s(τ, τ) / (D(1 + ν)), `eq:ah.bh`."""
        by_component = potential.reshape(len(potential), 3, potential[0].size // 3)
        bending = (self._material.law(-0.5) @ by_component).reshape(potential.shape)
        return np.concatenate([bending, self._material.stabilisation**0.5 * stabilisation], axis=1)
