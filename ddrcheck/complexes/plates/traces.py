"""The three traces of a symmetric tensor on an edge that `eq:ibp.SigmaT` involves."""

from collections.abc import Sequence

from ddrcheck.algebra.matrices.linear import L, S
from ddrcheck.algebra.polynomials.edge import Edge, once_per_edge
from ddrcheck.algebra.polynomials.polynomial import Field, Polynomial
from ddrcheck.algebra.polynomials.vectors import dot
from ddrcheck.complexes.plates.calculus import contract, div


def normal_normal(edge: Edge, tensor: Sequence[S]) -> S:
    """τ n · n = τ m · m / |E|²."""
    return contract(tensor, edge.m, edge.m) * edge.per_length_squared


def twist(edge: Edge, tensor: Sequence[S]) -> S:
    """τ n · t = τ m · d / |E|²."""
    return contract(tensor, edge.m, edge.d) * edge.per_length_squared


@once_per_edge
def shear(edge: Edge, tensor: Field[L]) -> Polynomial[L]:
    """|E| (∂ₜ(τ n · t) + div τ · n) = ∂ₛ(τ n · t) + div τ · m, for a field on the cell."""
    return twist(edge, edge.restrict(tensor)).derivative() + dot(edge.restrict(div(tensor)), edge.m)


@once_per_edge
def moment_trace(edge: Edge, tensor: Field[L]) -> Field[L]:
    """τ n · n, as a field on the edge."""
    return (normal_normal(edge, edge.restrict(tensor)),)


def shear_trace(edge: Edge, tensor: Field[L]) -> Field[L]:
    """The shear, as a field on the edge."""
    return (shear(edge, tensor),)
