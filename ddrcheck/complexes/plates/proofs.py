"""What `ddrcheck prove` proves of the plates complex, beside the steps that all complexes share."""

from collections.abc import Iterable
from typing import Any

from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.vectors import dot, grad
from ddrcheck.complexes.plates.calculus import (
    HALF,
    curl_of_gradient,
    div,
    div_div,
    hess,
    rot,
    sym_curl,
    times,
)
from ddrcheck.complexes.plates.traces import normal_normal, shear, twist
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure, Verdict
from ddrcheck.verification.claims.identities import edge_conditions
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from ddrcheck.verification.proofs.pointwise import any_edge, arbitrary, divergence, inner, vanishing
from ddrcheck.verification.proofs.theorems import Proofs


def smooth_identities(as_printed: bool) -> list[Verdict]:
    """Edge identities are written per unit of s, with d = |E| t and m = |E| n."""
    v, tau, (q,) = arbitrary("v1", "v2"), arbitrary("t11", "t12", "t22"), arbitrary("q")
    edge = any_edge()

    def along(function: Any) -> Any:
        return edge.restrict([function])[0].derivative()

    curl, slope = sym_curl(v), dot(grad([q]), edge.m)
    factor = edge.per_length_squared if as_printed else -edge.per_length_squared
    moment, force = along(dot(v, edge.m)) * factor, along(along(dot(v, edge.d))) * factor
    circulation = -inner(v, tau[1:]), inner(v, tau[:2])
    flux = [
        inner(row, grad([q])) - w * q for row, w in zip((tau[:2], tau[1:]), div(tau), strict=True)
    ]

    def boundary_term(tensor: Any, moment: Any, force: Any) -> Any:
        return along(twist(edge, tensor) * q) + moment * slope - force * q

    # name: (the statement, what must vanish)
    identities: dict[str, tuple[str, Iterable[Any]]] = {
        "sym_curl_of_gradient": (
            "sym curl v = ℂ grad v",
            [a - b for a, b in zip(curl, curl_of_gradient(grad(v)), strict=True)],
        ),
        "div_div_sym_curl": ("div div sym curl v = 0", div_div(curl)),
        "rot_hess": ("rot hess q = 0", rot(hess([q]))),
        "normal_normal_trace": (
            f"(sym curl v) n·n = {'+' if as_printed else '−'}∂ₜv·n",
            [normal_normal(edge, curl) - moment],
        ),
        "shear_trace": (
            f"the shear of sym curl v is {'+' if as_printed else '−'}∂ₜ²v·t",
            [shear(edge, curl) - force],
        ),
        "sym_curl_by_parts": (
            "sym curl v : τ + v · rot τ = div F, with F·n = v · τt",
            [
                inner(curl, tau) + inner(v, rot(tau)) - divergence(circulation),
                dot(circulation, edge.m) - inner(v, times(tau, edge.d)),
            ],
        ),
        "div_div_by_parts": (
            "τ : hess q − q div div τ = div F, with F·n = ∂ₜ(q τn·t) + τn·n ∂ₙq − q shear τ",
            [
                inner(tau, hess([q])) - div_div(tau)[0] * q - divergence(flux),
                dot(flux, edge.m) - boundary_term(tau, normal_normal(edge, tau), shear(edge, tau)),
            ],
        ),
        "edge_identity": (
            "the edge terms of sym curl v against q sum to ∂ₜ(v · grad q − ½ q div v)",
            [
                inner(v, times(hess([q]), edge.d))
                - boundary_term(curl, moment, force)
                - along(inner(v, grad([q])) - q * divergence(v) * HALF)
            ],
        ),
    }
    return [vanishing(name, *identity) for name, identity in identities.items()]


def edge_unisolvence(formal: FormalComplex) -> str | Failure:
    k = formal.k
    for name, degree, projected, orders in (("v_∂", k, k - 4, 2), ("P_E τ", k - 1, k - 3, 1)):
        if not interval.is_unisolvent(projected, orders, degree):
            return Failure(f"the conditions on {name} do not determine it")
    return "the conditions on v_∂ and on P_E τ each have one solution"


def edge_potential_of_curl(formal: FormalComplex) -> str | Failure:
    statement, curls = "P_E sym curl v = −∂ₜv_∂·n", formal.derivatives
    traces, conditions = formal.every("V").reconstruction.boundary, []
    for edge, potential in zip(
        formal.cell.edges, curls.reconstruction.edge_potentials, strict=True
    ):
        slope = dot(traces[edge.index], edge.m).derivative() * edge.per_length_squared
        conditions.append(
            (Block("edge", edge.index), [potential.coefficients], [-slope.coefficients])
        )
    return edge_conditions(curls, statement, conditions) or statement


proofs = Proofs(
    pointwise=smooth_identities,
    bases=("decomposition", "rot_isomorphism"),
    lemmas={"edge_unisolvence": edge_unisolvence, "edge_potential_of_curl": edge_potential_of_curl},
    telescopes=("div_div_telescopes", "potential_telescopes"),
    identities={
        "boundary_trace": "v_∂ is well posed and continuous, and reproduces P^k",
        "sym_curl_consistency": "C I_V = sym curl on P^k",
        "vector_potential_consistency": "P_V I_V = 1 on P^k, and P_V projects back on v_T",
        "edge_potential_consistency": "P_E I_Σ τ = τ n·n on P^(k−1)",
        "tensor_potential_consistency": "P_Σ I_Σ = 1 on P^(k−1), and P_Σ projects back on the cell",
        "sym_curl_commutation": "sym curl I_V = I_Σ sym curl on P^k; on P^(k+1) but for τ_H^c",
        "div_div_commutation": "DD I_Σ = π div div on P^(k+1)",
    },
)
