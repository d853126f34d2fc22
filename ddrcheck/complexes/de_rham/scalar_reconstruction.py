"""The reconstructions on Grad_T^k: the edge trace, the two gradients and the potential."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L, Products, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import vectors
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.complexes.de_rham.boundary import edge_trace, flux_term
from ddrcheck.complexes.de_rham.calculus import div
from ddrcheck.complexes.de_rham.polynomial_spaces import complement, curls, divergences
from ddrcheck.complexes.de_rham.spaces import DiscreteScalar, DiscreteVector


class ScalarReconstruction(Generic[L]):
    """What is built from a family q in Grad_T^k. Each step is computed once."""

    def __init__(self, cell: ExactCell, k: int, q: DiscreteScalar[L]) -> None:
        self.cell, self.k, self.q = cell, k, q

    @cached_property
    def traces(self) -> Sequence[Polynomial[L]]:
        """q_∂ on each edge."""
        return [edge_trace(edge, self.q) for edge in self.cell.edges]

    @cached_property
    def full_gradient(self) -> Moments[L]:
        """∫_T G q · w = −∫_T q_T div w + Σ_E ω_TE ∫_E q_∂ w · n on P^k(T; ℝ²)."""
        basis = vectors(self.k)
        w = basis.fields
        moments = -self.q.cell.integral(div(w)) + self._boundary_term(w)
        return Moments(self.cell, basis, moments.value())

    @cached_property
    def gradient(self) -> DiscreteVector[L]:
        """(π_R^{k−1} G q, π_R^{c,k} G q, (∂ₜq_∂)_E)."""
        return DiscreteVector(
            curl=self.full_gradient.projection(curls(self.k - 1)),
            complement=self.full_gradient.projection(complement(self.k)),
            tangential=[trace.derivative() for trace in self.traces],
        )

    @cached_property
    def potential(self) -> Moments[L]:
        """∫_T P q div w = −∫_T G q · w + Σ_E ω_TE ∫_E q_∂ w · n on R^{c,k+2}; P q is in P^{k+1}."""
        w = complement(self.k + 2).fields
        moments = -self.full_gradient.integral(w) + self._boundary_term(w)
        return Moments(self.cell, divergences(self.k + 2), moments.value())

    def _boundary_term(self, w: Parts[Matrix]) -> Products[L]:
        return total(flux_term(edge, self.traces[edge.index], w) for edge in self.cell.edges)
