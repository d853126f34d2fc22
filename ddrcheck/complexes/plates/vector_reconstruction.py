"""The reconstructions on V_T^k: the full and discrete sym curl, and the vector potential."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L, Products, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.complexes.plates.boundary import boundary_function, curl_term, edge_sym_curl
from ddrcheck.complexes.plates.calculus import rot
from ddrcheck.complexes.plates.polynomial_spaces import (
    complement,
    hessians,
    rotated_complement,
    tensors,
)
from ddrcheck.complexes.plates.spaces import DiscreteTensor, DiscreteVector


class VectorReconstruction(Generic[L]):
    """What is built from a family v in V_T^k. Each step is computed once."""

    def __init__(self, cell: ExactCell, k: int, v: DiscreteVector[L], as_printed: bool) -> None:
        self.cell, self.k, self.v, self.as_printed = cell, k, v, as_printed

    @cached_property
    def boundary(self) -> Sequence[Parts[L]]:
        """v_∂ on each edge."""
        return [boundary_function(edge, self.v.on(edge)) for edge in self.cell.edges]

    @cached_property
    def full_sym_curl(self) -> Moments[L]:
        """∫_T C v : τ = −∫_T v_T · rot τ + Σ_E ω_TE ∫_E v_∂ · (τ t) on P^{k−1}, `eq:full.CsymT`."""
        basis = tensors(self.k - 1)
        tau = basis.fields
        moments = -self.v.cell.integral(rot(tau)) + self._boundary_term(tau)
        return Moments(self.cell, basis, moments.value())

    @cached_property
    def sym_curl(self) -> DiscreteTensor[L]:
        """(π_H^{k−4} C v, π_H^{c,k−1} C v, the edge and vertex terms), `eq:uCsymT`."""
        on_edges = [
            edge_sym_curl(edge, self.k, self.v.on(edge), self.boundary[edge.index], self.as_printed)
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

    @cached_property
    def potential(self) -> Moments[L]:
        """∫_T P v · rot τ = −∫_T C v : τ + Σ_E ω_TE ∫_E v_∂ · (τ t) on H^{c,k+1}; P v is in P^k."""
        tau = complement(self.k + 1).fields
        moments = -self.full_sym_curl.integral(tau) + self.potential_boundary_term
        return Moments(self.cell, rotated_complement(self.k + 1), moments.value())

    @cached_property
    def potential_boundary_term(self) -> Products[L]:
        return self._boundary_term(complement(self.k + 1).fields).summed()

    def _boundary_term(self, tau: Parts[Matrix]) -> Products[L]:
        return total(curl_term(edge, self.boundary[edge.index], tau) for edge in self.cell.edges)
