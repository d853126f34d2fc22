"""What `ddrcheck prove` proves of the de Rham complex, beside the steps that all share."""

from typing import Any

from ddrcheck.algebra.polynomials.vectors import dot, grad
from ddrcheck.complexes.de_rham.calculus import curl, div, rot
from ddrcheck.complexes.de_rham.traces import tangential_trace
from ddrcheck.discrete.verdict import Verdict
from ddrcheck.verification.proofs.pointwise import any_edge, arbitrary, divergence, inner, vanishing
from ddrcheck.verification.proofs.theorems import Proofs


def smooth_identities(as_printed: bool) -> list[Verdict]:
    """Edge identities are written per unit of s, with d = |E| t and m = |E| n."""
    v, (q,), edge = arbitrary("v1", "v2"), arbitrary("q"), any_edge()
    slope: Any = tangential_trace(edge, grad([q]))[0]
    circulation = -v[1] * q, v[0] * q
    return [
        vanishing("rot_grad", "rot grad q = 0", rot(grad([q]))),
        vanishing("div_curl", "div curl r = 0", div(curl([q]))),
        vanishing(
            "tangential_trace", "grad q · t = ∂ₜq", [slope - edge.restrict([q])[0].derivative()]
        ),
        vanishing(
            "gradient_by_parts",
            "grad q · w + q div w = div (q w)",
            [inner(grad([q]), v) + div(v)[0] * q - divergence([part * q for part in v])],
        ),
        vanishing(
            "rot_by_parts",
            "v · curl r − r rot v = div F, with F·n = r v·t",
            [
                inner(v, curl([q])) - rot(v)[0] * q - divergence(circulation),
                dot(circulation, edge.m) - dot(v, edge.d) * q,
            ],
        ),
    ]


proofs = Proofs(
    pointwise=smooth_identities,
    bases=("decomposition", "div_isomorphism"),
    lemmas={},
    telescopes=("rot_telescopes", "potential_telescopes"),
    identities={
        "edge_trace_consistency": "q_∂ is well posed and continuous, and reproduces P^(k+1)",
        "gradient_consistency": "G I = grad on P^(k+1)",
        "scalar_potential_consistency": "P I = 1 on P^(k+1), and P projects back on q_T",
        "vector_potential_consistency": "P I = 1 on P^k, and P projects back on v_R, v_R^c",
        "gradient_commutation": "gradient I = I grad on P^(k+2)",
        "rot_commutation": "C I = π rot on P^(k+2)",
    },
)
