"""The trace of a vector on an edge that integration by parts of rot involves."""

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.algebra.polynomials.vectors import dot


def tangential_trace(edge: ExactEdge, vector: Parts[L]) -> Parts[L]:
    """|E| v · t = v · d, as a field on the edge."""
    return (dot(edge.restrict(vector), edge.d),)
