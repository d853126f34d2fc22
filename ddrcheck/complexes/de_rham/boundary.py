"""Everything that happens on one edge."""

from ddrcheck.algebra.matrices.linear import L, Products
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.algebra.polynomials.vectors import dot
from ddrcheck.complexes.de_rham.spaces import DiscreteScalar


def edge_trace(edge: ExactEdge, q: DiscreteScalar[L]) -> Polynomial[L]:
    """q_∂ in P^{k+1}(E): π^{k−1} q_∂ = q_E and q_∂(x_V) = q_V."""
    return interval.hermite(q.edges[edge.index], [q.values[i] for i in edge.vertices])


def flux_term(edge: ExactEdge, trace: Polynomial[L], tests: Parts[Matrix]) -> Products[L]:
    """ω_TE ∫_E q w · n, with one row for each test w."""
    return interval.integral(trace, dot(edge.restrict(tests), edge.m)) * edge.orientation


def circulation_term(
    edge: ExactEdge, tangential: Polynomial[L], tests: Parts[Matrix]
) -> Products[L]:
    """ω_TE ∫_E v_E r, with one row for each test r, where `tangential` is |E| v_E."""
    (r,) = edge.restrict(tests)
    return interval.integral(tangential, r) * edge.orientation
