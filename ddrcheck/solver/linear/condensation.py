"""Static condensation of `eq:discrete` on a batch of cells.

σ_h minimises ½ a(τ, τ) − g(τ) under DD τ = −π f, and u_h is the multiplier. The constraint beyond
its affine part fixes τ_H, and minimising fixes τ^c. What is left of a cell is its edge and vertex
unknowns z, and the affine part of u. Whatever depends on z is held as a matrix on (z, 1).
"""

from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.domain.numbering import CellBatch
from ddrcheck.solver.element.arrays import Floats, Indices, Mask, apply, solve_upper, squared_norm
from ddrcheck.solver.element.bases import polynomial_values
from ddrcheck.solver.element.monomials import AFFINE
from ddrcheck.solver.element.reconstruction import reconstructed
from ddrcheck.solver.problem.assembly import LocalScheme, PlateAssembly


@dataclass(frozen=True)
class Elements:
    """Each cell's share of [K Bᵀ; B 0] (z, u) = `right`, and the numbers of those `unknowns`."""

    cells: Indices
    unknowns: Indices
    matrix: Floats
    right: Floats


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
    """The `elements`, and what is needed to recover the fields from z, and no more."""

    def __init__(
        self, assembly: PlateAssembly, batch: CellBatch, keeps_unknowns: bool = False
    ) -> None:
        scheme = assembly.local_scheme(batch)
        local, layout = scheme.operators, scheme.operators.layout
        self._problem, self._layout, self._bases = assembly.problem, layout, local.bases
        self._weights = scheme.weights
        # In the cell's axes, as P τ is: 𝔸 is isotropic, so it is the same matrix there.
        root = self.energy_root(local.tensor_potential, local.stabilisation)
        sigma = _from_shared(scheme)
        shared = sigma[:, layout.interior :]
        ignored = np.asarray(~shared[..., :-1].any(axis=1))

        high = local.div_div[:, AFFINE:]
        pivot = np.linalg.inv(high[..., layout.hessian])
        unbalanced = high @ sigma
        unbalanced[..., -1] += scheme.load[:, AFFINE:]
        sigma[:, layout.hessian] = -pivot @ unbalanced
        reduced = root @ sigma
        reduced[:, : 3 * local.bases.size, -1:] += self._bending_root(scheme.particular)
        # By QR: the normal equations would square a condition number that is already large.
        orthonormal, triangle = np.linalg.qr(root[..., layout.complement])
        along = orthonormal.mT @ reduced
        reduced -= orthonormal @ along
        sigma[:, layout.complement] = -solve_upper(triangle, along)

        energy, balance = reduced.mT @ reduced, local.div_div[:, :AFFINE] @ sigma
        flux = apply(sigma[..., :-1].mT, scheme.boundary_term) - energy[:, :-1, -1]
        affine = assembly.shared + AFFINE * batch.cells[:, None] + np.arange(AFFINE)
        self.elements = Elements(
            batch.cells,
            np.hstack([batch.shared, affine]),
            _saddle(energy[:, :-1, :-1], balance[..., :-1], ignored),
            np.hstack([flux, -scheme.load[:, :AFFINE] - balance[..., -1]]),
        )

        self._potential = local.tensor_potential @ sigma
        self._potential[..., -1:] += scheme.particular
        # Testing `eq:discrete:flux` with τ_H gives the rest of u.
        self._deflection = -(root[..., layout.hessian] @ pivot).mT @ reduced
        self._sigma = sigma.copy() if keeps_unknowns else None
        self._exact = None
        if scheme.interpolates:
            moments, deflection = scheme.interpolates
            sigma[..., -1] -= moments
            exact_potential = local.tensor_potential @ moments[..., None]
            self._exact = deflection, exact_potential, local.stabilisation @ sigma
        sizes = np.linalg.norm(local.stabilisation[..., layout.complement], axis=1)
        self._magnification = sizes.max(axis=1)
        self._bases.release()

    def unknowns(self, solved: Floats) -> tuple[Floats, Floats]:
        """Each cell's unknowns of σ_h, if they were kept, and of u_h."""
        z, u = self._restricted(solved)
        assert self._sigma is not None
        return (self._sigma @ z)[..., 0], u[..., 0]

    def recover(self, unknowns: Floats) -> Recovered:
        """From the solution of the condensed system."""
        z, u = self._restricted(unknowns)
        bases, affine, potential = self._bases, u[:, :AFFINE], self._potential @ z
        components = potential.reshape(len(u), 3, -1)
        curvature = -(self._problem.material.law(-1) @ components).reshape(potential.shape)
        better = reconstructed(bases, curvature, affine)

        errors = None
        if self._exact:
            exact_u, exact_potential, stabilisation = self._exact
            parts = potential - exact_potential, stabilisation @ z
            errors = (
                squared_norm(exact_u - u[..., 0]),
                sum(map(squared_norm, parts)),
                squared_norm(self.energy_root(*parts)),
                self._squared_distance(better),
            )
        size = self._layout.deflections
        deflection = bases.coefficients[:, :size, :size] @ u
        moment = bases.coefficients @ components.mT @ bases.cells.rotation
        return Recovered(better, deflection, moment, errors, self._magnification)

    def _restricted(self, solved: Floats) -> tuple[Floats, Floats]:
        """(z, 1) and u_h, as columns."""
        ours = solved[self.elements.unknowns, None]
        z = np.hstack([ours[:, :-AFFINE], np.ones((len(ours), 1, 1))])
        return z, np.hstack([ours[:, -AFFINE:], self._deflection @ z])

    def _squared_distance(self, polynomial: Floats) -> float:
        """‖u − u*‖², by a rule that is exact for the square of the leading term."""
        cells, degree = self._bases.cells, self._layout.degree + 1
        offsets, weights = cells.quadrature(degree)
        exact = self._problem.field.values(offsets + cells.centers[:, None])
        found = polynomial_values(cells, polynomial, offsets, degree)[..., 0]
        return squared_norm(np.sqrt(weights) * (exact - found))

    def energy_root(self, potential: Floats, stabilisation: Floats) -> Floats:
        """R τ with a(τ, τ) = |R τ|² = ∫ 𝔸⁻¹ P τ : P τ + s(τ, τ) / (D(1 + ν)), `eq:ah.bh`."""
        stabilisation = np.sqrt(self._weights)[:, None, None] * stabilisation
        return np.concatenate([self._bending_root(potential), stabilisation], axis=1)

    def _bending_root(self, potential: Floats) -> Floats:
        by_component = potential.reshape(len(potential), 3, -1)
        return (self._problem.material.law(-0.5) @ by_component).reshape(potential.shape)


def _from_shared(scheme: LocalScheme) -> Floats:
    """σ on (z, 1), with its interior still zero. Supports restrict it, and may impose values."""
    layout = scheme.operators.layout
    sigma = np.zeros((len(scheme.load), layout.size, layout.size - layout.interior + 1))
    shared = sigma[:, layout.interior :]
    shared[..., :-1] = scheme.subspace.basis if scheme.subspace else np.eye(shared.shape[1])
    if scheme.subspace and scheme.interpolates:
        shared[..., -1] = scheme.subspace.imposed_part(scheme.interpolates[0][:, layout.interior :])
    return sigma


def _saddle(stiffness: Floats, constraint: Floats, ignored: Mask) -> Floats:
    """[K Bᵀ; B 0]. A z that the supports make no use of gets the equation z = 0."""
    count, size = ignored.shape
    matrix = np.zeros((count, size + AFFINE, size + AFFINE))
    matrix[:, :size, :size] = stiffness
    matrix[:, size:, :size], matrix[:, :size, size:] = constraint, constraint.mT
    cells, unknowns = ignored.nonzero()
    matrix[cells, unknowns, unknowns] = 1
    return matrix
