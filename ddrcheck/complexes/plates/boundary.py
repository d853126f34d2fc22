"""Everything that happens on one edge."""

from collections.abc import Sequence

from ddrcheck.algebra.matrices.linear import L, Products, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.algebra.polynomials.vectors import dot, grad
from ddrcheck.complexes.plates.calculus import curl_of_gradient, times
from ddrcheck.complexes.plates.spaces import EdgeTensor, EdgeVector
from ddrcheck.complexes.plates.traces import normal_normal, twist

# ω_EV at s = 0 and s = 1.
END_SIGNS = (-1, 1)


def boundary_function(edge: ExactEdge, v: EdgeVector[L]) -> Parts[L]:
    """v_∂ in P^k(E): π^{k−4} v_∂ = v_E, v_∂(x_V) = v_V and ∂ₛv_∂(x_V) = G_V d, `eq:v.ET`."""
    slopes = [times(gradient, edge.d) for gradient in v.gradients]
    return tuple(
        interval.hermite(part, [value[i] for value in v.values], [slope[i] for slope in slopes])
        for i, part in enumerate(v.projected)
    )


def edge_sym_curl(
    edge: ExactEdge, k: int, v: EdgeVector[L], trace: Parts[L], as_printed: bool
) -> EdgeTensor[L]:
    """(−π^{k−3}(∂ₜv_∂ · n), −∂ₜ²v_∂ · t, (ℂG_V)_V): `eq:uCsymT` on an edge, with v_∂ = `trace`.

    The arXiv text has a plus for each minus here, and then the sequence is not a complex.
    """
    factor = edge.per_length_squared if as_printed else -edge.per_length_squared
    return EdgeTensor(
        normal_normal=interval.projection(dot(trace, edge.m).derivative(), k - 3) * factor,
        shear=dot(trace, edge.d).derivative().derivative() * factor,
        values=[curl_of_gradient(gradient) for gradient in v.gradients],
    )


def edge_potential(edge: ExactEdge, tau: EdgeTensor[L]) -> Polynomial[L]:
    """P_E τ in P^{k−1}(E): π^{k−3} P_E τ = τ_E and P_E τ(x_V) = τ_V n · n, `eq:P.Sigma.E`."""
    return interval.hermite(tau.normal_normal, [normal_normal(edge, value) for value in tau.values])


def curl_term(edge: ExactEdge, trace: Parts[L], tests: Parts[Matrix]) -> Products[L]:
    """ω_TE ∫_E v · (τ t): an edge's share of `eq:ibp.VT`, with one row for each test τ."""
    tangential = times(edge.restrict(tests), edge.d)
    return total(map(interval.integral, trace, tangential)) * edge.orientation


def div_div_term(
    edge: ExactEdge,
    values: Sequence[Sequence[L]],
    moment: Polynomial[L],
    shear: Polynomial[L],
    tests: Parts[Matrix],
) -> Products[L]:
    """An edge's share of `eq:ibp.SigmaT`, with one row for each test q:

    ω_TE [Σ_V ω_EV (τ_V n · t) q(x_V) + ∫_E moment ∂ₙq − ∫_E D q], where `shear` is |E| D.
    """
    (q,) = edge.restrict(tests)
    corners = Products(
        tuple(
            (interval.value(q, end), twist(edge, values[end]) * END_SIGNS[end])
            for end in interval.ENDS
        )
    )
    bending = interval.integral(moment, dot(edge.restrict(grad(tests)), edge.m))
    return (corners + bending - interval.integral(shear, q)) * edge.orientation
