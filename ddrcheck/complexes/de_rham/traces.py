"""The trace of a vector on an edge that integration by parts of rot involves."""

from ddrcheck.algebra.edge import Edge
from ddrcheck.algebra.linear import L
from ddrcheck.algebra.polynomial import Field
from ddrcheck.algebra.vectors import dot


def tangential_trace(edge: Edge, vector: Field[L]) -> Field[L]:
    """|E| v · t = v · d, as a field on the edge."""
    return (dot(edge.restrict(vector), edge.d),)
