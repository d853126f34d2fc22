"""The reconstructions on V_T^k: the full and discrete sym curl, and the vector potential."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.basis import Basis
from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.linear import L, Products, total
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import Field
from ddrcheck.plates.boundary import boundary_function, curl_term, edge_sym_curl
from ddrcheck.plates.calculus import rot
from ddrcheck.plates.polynomial_spaces import complement, hessians, tensors
from ddrcheck.plates.spaces import DiscreteTensor, DiscreteVector


class VectorReconstruction(Generic[L]):
    """What is built from a family v in V_T^k. Each step is computed once."""

    def __init__(self, cell: Cell, k: int, v: DiscreteVector[L]) -> None:
        self.cell, self.k, self.v = cell, k, v

    @cached_property
    def boundary(self) -> Sequence[Field[L]]:
        """v_∂ on each edge."""
        return [boundary_function(edge, self.v.on(edge)) for edge in self.cell.edges]

    @cached_property
    def full_sym_curl(self) -> Moments[L]:
        """∫_T C v : τ = −∫_T v_T · rot τ + Σ_E ω_TE ∫_E v_∂ · (τ t) on P^{k−1}, `eq:full.CsymT`."""
        basis = tensors(self.k - 1)
        tau = basis.fields
        moments = -self.v.cell.integral(rot(tau)) + self._boundary_term(tau)
        return Moments(self.cell, basis, moments.value())

    def sym_curl(self, as_printed: bool) -> DiscreteTensor[L]:
        """(π_H^{k−4} C v, π_H^{c,k−1} C v, the edge and vertex terms), `eq:uCsymT`."""
        on_edges = [
            edge_sym_curl(edge, self.k, self.v.on(edge), self.boundary[edge.index], as_printed)
            for edge in self.cell.edges
        ]
        at_vertices = {
            vertex: value
            for edge, tau in zip(self.cell.edges, on_edges, strict=True)
            for vertex, value in zip(edge.vertices, tau.values, strict=True)
        }
        return DiscreteTensor(
            hessian=self.full_sym_curl.projection(hessians(self.k - 4)),
            complement=self.full_sym_curl.projection(complement(self.k - 1)),
            normal_normal=[tau.normal_normal for tau in on_edges],
            shear=[tau.shear for tau in on_edges],
            values=[at_vertices[vertex] for vertex in self.cell.vertices],
        )

    def potential_moments(self, tau: Field[Matrix]) -> L:
        """∫_T P_V v · rot τ = −∫_T C v : τ + Σ_E ω_TE ∫_E v_∂ · (τ t), for τ in H^{c,k+1}."""
        return (-self.full_sym_curl.integral(tau) + self._boundary_term(tau)).value()

    @cached_property
    def potential(self) -> Moments[L]:
        """P_V v in P^k(T; ℝ²)."""
        tau = complement(self.k + 1).fields
        return Moments(self.cell, Basis(rot(tau)), self.potential_moments(tau))

    def _boundary_term(self, tau: Field[Matrix]) -> Products[L]:
        return total(curl_term(edge, self.boundary[edge.index], tau) for edge in self.cell.edges)
