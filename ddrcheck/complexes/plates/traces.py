"""The three traces of a symmetric tensor on an edge that `eq:ibp.SigmaT` involves."""

from collections.abc import Sequence

from ddrcheck.algebra.matrices.linear import L, S
from ddrcheck.algebra.polynomials.edge import ExactEdge, once_per_edge
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.algebra.polynomials.vectors import dot
from ddrcheck.complexes.plates.calculus import contract, div


def normal_normal(edge: ExactEdge, tensor: Sequence[S]) -> S:
    """τ n · n = τ m · m / |E|²."""
    return contract(tensor, edge.m, edge.m) * edge.per_length_squared


def twist(edge: ExactEdge, tensor: Sequence[S]) -> S:
    """τ n · t = τ m · d / |E|²."""
    return contract(tensor, edge.m, edge.d) * edge.per_length_squared


@once_per_edge
def shear(edge: ExactEdge, tensor: Parts[L]) -> Polynomial[L]:
    """|E| (∂ₜ(τ n · t) + div τ · n) = ∂ₛ(τ n · t) + div τ · m, for a field on the cell."""
    return twist(edge, edge.restrict(tensor)).derivative() + dot(edge.restrict(div(tensor)), edge.m)


@once_per_edge
def moment_trace(edge: ExactEdge, tensor: Parts[L]) -> Parts[L]:
    """τ n · n, as a field on the edge."""
    return (normal_normal(edge, edge.restrict(tensor)),)


def shear_trace(edge: ExactEdge, tensor: Parts[L]) -> Parts[L]:
    """The shear, as a field on the edge."""
    return (shear(edge, tensor),)
