"""The reconstructions on Σ_T^{k−1}: div div, and the edge and tensor potentials."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L, Products, concatenate, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import scalars
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.complexes.plates.boundary import div_div_term, edge_potential
from ddrcheck.complexes.plates.calculus import hess
from ddrcheck.complexes.plates.polynomial_spaces import complement, non_affine, split_tensors
from ddrcheck.complexes.plates.spaces import DiscreteTensor


class TensorReconstruction(Generic[L]):
    """What is built from a family τ in Σ_T^{k−1}. Each step is computed once.

    Below, B(μ, q) = Σ_E ω_TE [Σ_V ω_EV (τ_V n·t) q(x_V) + ∫_E μ ∂ₙq − ∫_E D_E q].
    """

    def __init__(self, cell: ExactCell, k: int, tau: DiscreteTensor[L]) -> None:
        self.cell, self.k, self.tau = cell, k, tau

    @cached_property
    def div_div(self) -> Moments[L]:
        """∫_T DD τ q = ∫_T τ_H : hess q − B(τ_E, q) on P^{k−2}, `eq:DDT`."""
        basis = scalars(self.k - 2)
        q = basis.fields
        moments = self.tau.hessian.integral(hess(q)) - self._boundary_term(
            self.tau.normal_normal, q
        )
        return Moments(self.cell, basis, moments.value())

    @cached_property
    def edge_potentials(self) -> Sequence[Polynomial[L]]:
        """P_E τ on each edge."""
        return [edge_potential(edge, self.tau.on(edge)) for edge in self.cell.edges]

    @cached_property
    def potential(self) -> Moments[L]:
        """P τ in P^{k−1}(T; 𝕊), `eq:P.Sigma.T`. For q in P^{k+1} and υ in H^{c,k−1},

        ∫_T P τ : hess q = ∫_T DD τ q + B(P_E τ, q)  and  ∫_T P τ : υ = ∫_T τ_H^c : υ.
        """
        q, upsilon = non_affine(self.k + 1).fields, complement(self.k - 1)
        on_hessians = self.div_div.integral(q) + self.potential_boundary_term
        on_complement = self.tau.complement.projection(upsilon)
        moments = concatenate([on_hessians.value(), on_complement.values])
        return Moments(self.cell, split_tensors(self.k - 1), moments)

    @cached_property
    def potential_boundary_term(self) -> Products[L]:
        """B(P_E τ, q)."""
        return self._boundary_term(self.edge_potentials, non_affine(self.k + 1).fields).summed()

    def _boundary_term(self, moments: Sequence[Polynomial[L]], q: Parts[Matrix]) -> Products[L]:
        return total(
            div_div_term(edge, self.tau.on(edge).values, moment, self.tau.shear[edge.index], q)
            for edge, moment in zip(self.cell.edges, moments, strict=True)
        )
