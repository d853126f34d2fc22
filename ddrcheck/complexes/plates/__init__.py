"""The plates complex of Di Pietro and Droniou (arXiv:2112.14497), with ℓ = k − 1:

    RT¹ → V_T^k → Σ_T^{k−1} → P^{k−2}(T) → 0.

Names such as `eq:DDT` are labels in the paper's LaTeX source.
"""

from ddrcheck.complexes.plates.calculus import complement, hessians, moment, shear
from ddrcheck.complexes.plates.claims import CLAIMS
from ddrcheck.complexes.plates.paper import with_paper
from ddrcheck.complexes.plates.scheme import CLAMPED_PLATE
from ddrcheck.complexes.plates.spaces import Sigma, V
from ddrcheck.define import declare, scalars, vector, vectors, x, y

# What a variant may need.
__all__ = ["COMPLEX", "Sigma", "V", "complement", "hessians", "moment", "shear"]


def _dimensions(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """dim V = k(k−1)c + 2(k−3)e + 6v, dim Σ = (3k(k−1)/2 − 3)c + (2k−3)e + 3v
    and dim P = k(k−1)c/2
    """
    polynomials = k * (k - 1) // 2
    return {
        "V": 2 * polynomials * cells + 2 * (k - 3) * edges + 6 * vertices,
        "Sigma": (3 * polynomials - 3) * cells + (2 * k - 3) * edges + 3 * vertices,
        "P": polynomials * cells,
    }


COMPLEX = with_paper(
    declare(
        "plates",
        [V, "sym_curl", Sigma, "div_div"],
        kernel=vectors(0) + scalars(0).image(lambda q: vector(q * x, q * y)),
        kernel_name="RT¹",
        least_degree=3,
        dimensions=_dimensions,
        potential_lemma=("potential_curl", "tensor_potential", "full_sym_curl"),
        claims=CLAIMS,
        scheme=CLAMPED_PLATE,
    )
)
