"""The trace of a vector on an edge that integration by parts of rot involves."""

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.edge import Edge
from ddrcheck.algebra.polynomials.polynomial import Field
from ddrcheck.algebra.polynomials.vectors import dot


def tangential_trace(edge: Edge, vector: Field[L]) -> Field[L]:
    """|E| v · t = v · d, as a field on the edge."""
    return (dot(edge.restrict(vector), edge.d),)
