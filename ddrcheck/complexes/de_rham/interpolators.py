"""The interpolators, on polynomial fields of any degree."""

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import scalars
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import projection
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.complexes.de_rham.polynomial_spaces import complement, curls
from ddrcheck.complexes.de_rham.spaces import DiscreteScalar, DiscreteVector
from ddrcheck.complexes.de_rham.traces import tangential_trace


def interpolate_scalar(cell: ExactCell, k: int, q: Parts[L]) -> DiscreteScalar[L]:
    """I q = (π^{k−1} q, (π^{k−1} q)_E, (q(x_V))_V)."""
    return DiscreteScalar(
        cell=projection(cell, q, scalars(k - 1)),
        edges=[interval.projection(edge.restrict(q)[0], k - 1) for edge in cell.edges],
        values=[cell.value(q, vertex)[0] for vertex in cell.vertices],
    )


def interpolate_vector(cell: ExactCell, k: int, v: Parts[L]) -> DiscreteVector[L]:
    """I v = (π_R^{k−1} v, π_R^{c,k} v, (π^k v · t)_E)."""
    return DiscreteVector(
        curl=projection(cell, v, curls(k - 1)),
        complement=projection(cell, v, complement(k)),
        tangential=[interval.projection(tangential_trace(edge, v)[0], k) for edge in cell.edges],
    )
