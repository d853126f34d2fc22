"""The two formulas of integration by parts on which every operator is modelled."""

from ddrcheck.algebra.linear import total
from ddrcheck.claims.comparison import Family, Pair
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.boundary import curl_term, div_div_term
from ddrcheck.plates.calculus import div_div, hess, rot, sym_curl
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import scalars, tensors, vectors
from ddrcheck.plates.spaces import Block
from ddrcheck.plates.traces import normal_normal, shear


@claim
def integration_by_parts(local: LocalComplex) -> str | Failure:
    """`eq:ibp.VT` on P^k × P^{k−1}, and `eq:ibp.SigmaT` on P^{k−1} × P^{k+1}."""
    cell, k = local.cell, local.k
    v, tau, q = vectors(k).fields, tensors(k - 1).fields, scalars(k + 1).fields

    # Σ_E ω_TE ∫_E v · (τ t) = ∫_T sym curl v : τ + ∫_T v · rot τ
    boundary = total(curl_term(edge, edge.restrict(v), tau) for edge in cell.edges)
    inside = cell.integral(sym_curl(v), tau) + cell.integral(v, rot(tau))
    curl = Pair(Block("cell"), boundary.value(), inside.value(), tensors(k - 1))

    # The corner, bending and shear terms = ∫_T τ : hess q − ∫_T div div τ q
    corners = [cell.value(tau, vertex) for vertex in cell.vertices]
    boundary = total(
        div_div_term(
            edge,
            [corners[vertex] for vertex in edge.vertices],
            normal_normal(edge, edge.restrict(tau)),
            shear(edge, tau),
            q,
        )
        for edge in cell.edges
    )
    inside = cell.integral(tau, hess(q)) - cell.integral(div_div(tau), q)
    bending = Pair(Block("cell"), boundary.value(), inside.value(), scalars(k + 1))

    reason = "the boundary terms of {} differ from its cell terms"
    return (
        Family.of_fields(cell, "v", v).difference(reason.format("eq:ibp.VT"), [curl])
        or Family.of_fields(cell, "τ", tau).difference(reason.format("eq:ibp.SigmaT"), [bending])
        or f"equal on {tensors(k - 1).size * (vectors(k).size + scalars(k + 1).size)} pairs"
    )
