"""The reconstructions on Rot_T^k: rot and the vector potential."""

from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L, Products, concatenate, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import scalars
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.complexes.de_rham.boundary import circulation_term
from ddrcheck.complexes.de_rham.calculus import curl
from ddrcheck.complexes.de_rham.polynomial_spaces import complement, non_constant, split_vectors
from ddrcheck.complexes.de_rham.spaces import DiscreteVector


class VectorReconstruction(Generic[L]):
    """What is built from a family v in Rot_T^k. Each step is computed once."""

    def __init__(self, cell: ExactCell, k: int, v: DiscreteVector[L]) -> None:
        self.cell, self.k, self.v = cell, k, v

    @cached_property
    def rot(self) -> Moments[L]:
        """∫_T C v r = ∫_T v_R · curl r − Σ_E ω_TE ∫_E v_E r on P^k."""
        basis = scalars(self.k)
        r = basis.fields
        moments = self.v.curl.integral(curl(r)) - self._boundary_term(r)
        return Moments(self.cell, basis, moments.value())

    @cached_property
    def potential(self) -> Moments[L]:
        """P v in P^k(T; ℝ²). For r in P^{k+1} and w in R^{c,k},

        ∫_T P v · curl r = ∫_T C v r + Σ_E ω_TE ∫_E v_E r  and  ∫_T P v · w = ∫_T v_R^c · w.
        """
        r, w = non_constant(self.k + 1).fields, complement(self.k)
        on_curls = self.rot.integral(r) + self._boundary_term(r)
        on_complement = self.v.complement.projection(w)
        moments = concatenate([on_curls.value(), on_complement.values])
        return Moments(self.cell, split_vectors(self.k), moments)

    def _boundary_term(self, r: Parts[Matrix]) -> Products[L]:
        edges = self.cell.edges
        return total(circulation_term(edge, self.v.tangential[edge.index], r) for edge in edges)
