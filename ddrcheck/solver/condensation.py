"""Static condensation of `eq:discrete` on a batch of cells.

σ_h minimises ½ a(τ, τ) − g(τ) under DD τ = −π f, and u_h is the multiplier. The constraint beyond
its affine part fixes τ_H, and minimising fixes τ^c. What is left of a cell is its edge and vertex
unknowns, and the affine part of u.
"""

from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.arrays import Floats, Indices, apply, solve_upper, squared_norm
from ddrcheck.solver.assembly import Assembly
from ddrcheck.solver.bases import polynomial_values
from ddrcheck.solver.conditions import Subspace
from ddrcheck.solver.monomials import AFFINE
from ddrcheck.solver.numbering import Batch
from ddrcheck.solver.reconstruction import reconstructed


@dataclass(frozen=True)
class Elements:
    """Each cell's share of [K Bᵀ; B 0] (τ, u) = (flux, balance), with τ numbered by `shared`."""

    shared: Indices
    stiffness: Floats
    constraint: Floats
    flux: Floats
    balance: Floats

    def restricted(self, subspace: Subspace, imposed: Floats) -> "Elements":
        """For z, where τ = imposed + basis z. A z that the basis ignores is set to zero."""
        basis = subspace.basis
        ignored = ~basis.any(axis=1, keepdims=True) * np.eye(basis.shape[-1])
        return Elements(
            self.shared,
            basis.mT @ self.stiffness @ basis + ignored,
            self.constraint @ basis,
            apply(basis.mT, self.flux - apply(self.stiffness, imposed)),
            self.balance - apply(self.constraint, imposed),
        )


@dataclass(frozen=True)
class Recovered:
    """u*, u_h and P σ_h (in the plane's axes), as coefficients on each cell's scaled monomials."""

    reconstructed: Floats
    deflection: Floats
    moment: Floats
    # The squares of the errors: in u_h, in σ by the discrete product and by a_h, and in u*.
    squared_errors: tuple[float, float, float, float] | None
    # On each cell, about how much the stabilisation magnifies τ^c: a lower bound in Lemma 9.
    magnification: Floats


class Condensed:
    """Keeps what is needed to recover the cells' own unknowns, and no more."""

    def __init__(self, assembly: Assembly, batch: Batch) -> None:
        scheme = assembly.local_scheme(batch)
        local, load, layout = scheme.operators, scheme.load, scheme.operators.layout
        self._batch, self._layout, self._bases = batch, layout, local.bases
        self._problem, self._material = assembly.problem, assembly.problem.material
        self._potential, self._stabilisation = local.tensor_potential, local.stabilisation
        self._exact, self._subspace = scheme.interpolates, scheme.subspace
        self._weights, self._particular = scheme.weights, scheme.particular
        shared = slice(layout.interior, None)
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
        reduced[:, : len(self._particular[0]), -1:] += self._bending_root(self._particular)
        # By QR: the normal equations would square a condition number that is already large.
        orthonormal, triangle = np.linalg.qr(root[..., layout.complement])
        along = orthonormal.mT @ reduced
        reduced -= orthonormal @ along
        self._interior = np.concatenate([hessian, -solve_upper(triangle, along)], axis=1)

        energy = reduced.mT @ reduced
        flux = scheme.boundary_term[:, shared] - energy[:, :-1, -1]
        constraint = local.div_div[:, :AFFINE, shared].copy()
        elements = Elements(batch.shared, energy[:, :-1, :-1], constraint, flux, -load[:, :AFFINE])
        if self._subspace:
            moments = self._exact[0][:, shared] if self._exact else np.zeros(flux.shape)
            self._imposed = self._subspace.imposed_part(moments)
            elements = elements.restricted(self._subspace, self._imposed)
        self._elements = [elements]
        self._bases.release()

    def take_elements(self) -> Elements:
        """Hand the element matrices over, once, so that they can be freed before factorising."""
        return self._elements.pop()

    def recover(self, shared: Floats, affine: Floats) -> Recovered:
        """From the global edge and vertex unknowns, and the affine part of u on these cells."""
        ours, layout = shared[self._batch.shared], self._layout
        if self._subspace:
            ours = self._imposed + apply(self._subspace.basis, ours)
        interior = apply(self._interior[..., :-1], ours) + self._interior[..., -1]
        sigma = np.concatenate([interior, ours], axis=1)[..., None]
        potential = self._potential @ sigma + self._particular
        # Testing `eq:discrete:flux` with τ_H gives the rest of u.
        tests = self._potential[..., layout.hessian], self._stabilisation[..., layout.hessian]
        root = self._energy_root(potential, self._stabilisation @ sigma)
        work = self._energy_root(*tests).mT @ root
        u = np.concatenate([affine, -apply(self._pivot.mT, work[..., 0])], axis=1)

        bases, components = self._bases, potential.reshape(len(u), 3, -1)
        curvature = -(self._material.law(-1) @ components).reshape(potential.shape)
        better = reconstructed(bases, curvature, affine[..., None])

        errors = None
        if self._exact is not None:
            defect = self._exact[0][..., None] - sigma
            parts = self._potential @ defect, self._stabilisation @ defect
            in_product, in_energy = (
                sum(map(squared_norm, parts)),
                squared_norm(self._energy_root(*parts)),
            )
            in_u = squared_norm(self._exact[1] - u)
            errors = in_u, in_product, in_energy, self._squared_distance(better)
        size = layout.deflections
        deflection = bases.coefficients[:, :size, :size] @ u[..., None]
        moment = bases.coefficients @ components.mT @ bases.cells.rotation
        sizes = np.linalg.norm(self._stabilisation[..., layout.complement], axis=1)
        return Recovered(better, deflection, moment, errors, sizes.max(axis=1))

    def _squared_distance(self, polynomial: Floats) -> float:
        """‖u − u*‖², by a rule that is exact for the square of the leading term."""
        cells, degree = self._bases.cells, self._layout.degree + 1
        offsets, weights = cells.quadrature(degree)
        exact = self._problem.field.values(offsets + cells.centers[:, None])
        found = polynomial_values(cells, polynomial, offsets, degree)[..., 0]
        return squared_norm(np.sqrt(weights) * (exact - found))

    def _energy_root(self, potential: Floats, stabilisation: Floats) -> Floats:
        """R τ with a(τ, τ) = |R τ|² = ∫ 𝔸⁻¹ P τ : P τ + s(τ, τ) / (D(1 + ν)), `eq:ah.bh`."""
        stabilisation = np.sqrt(self._weights)[:, None, None] * stabilisation
        return np.concatenate([self._bending_root(potential), stabilisation], axis=1)

    def _bending_root(self, potential: Floats) -> Floats:
        by_component = potential.reshape(len(potential), 3, potential[0].size // 3)
        return (self._material.law(-0.5) @ by_component).reshape(potential.shape)
