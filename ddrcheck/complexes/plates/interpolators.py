"""The interpolators, on polynomial fields of any degree."""

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import vectors
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import projection
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.algebra.polynomials.vectors import grad
from ddrcheck.complexes.plates.polynomial_spaces import complement, hessians
from ddrcheck.complexes.plates.spaces import DiscreteTensor, DiscreteVector
from ddrcheck.complexes.plates.traces import moment_trace, shear


def interpolate_vector(cell: ExactCell, k: int, v: Parts[L]) -> DiscreteVector[L]:
    """I_V v = (π^{k−2} v, (π^{k−4} v)_E, (v(x_V), grad v(x_V))_V), `eq:IVT`."""
    gradient = grad(v)
    return DiscreteVector(
        cell=projection(cell, v, vectors(k - 2)),
        edges=[
            tuple(interval.projection(part, k - 4) for part in edge.restrict(v))
            for edge in cell.edges
        ],
        values=[cell.value(v, vertex) for vertex in cell.vertices],
        gradients=[cell.value(gradient, vertex) for vertex in cell.vertices],
    )


def interpolate_tensor(cell: ExactCell, k: int, tau: Parts[L]) -> DiscreteTensor[L]:
    """I_Σ τ, `eq:ISigmaT`:

    (π_H^{k−4} τ, π_H^{c,k−1} τ, (π^{k−3} τn·n, π^{k−2} [∂ₜ(τn·t) + div τ·n])_E, (τ(x_V))_V).
    """
    return DiscreteTensor(
        hessian=projection(cell, tau, hessians(k - 4)),
        complement=projection(cell, tau, complement(k - 1)),
        normal_normal=[
            interval.projection(moment_trace(edge, tau)[0], k - 3) for edge in cell.edges
        ],
        shear=[interval.projection(shear(edge, tau), k - 2) for edge in cell.edges],
        values=[cell.value(tau, vertex) for vertex in cell.vertices],
    )
