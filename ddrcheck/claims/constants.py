"""The best constants of Proposition 8 and Lemma 9 on one polygon. They are measured, not proved."""

from dataclasses import dataclass
from typing import Any

import mpmath
from flint import ctx

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.algebra.conditioning import bits_at_risk
from ddrcheck.algebra.linear import total
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.normalised import Normalised


@dataclass(frozen=True)
class Constants:
    """Decimal strings. Each is the extreme ratio of some norm to the component norm on Σ."""

    degree: int
    # The least and greatest ‖τ‖_Σ, the norm of the discrete L² product.
    norm_ratio: tuple[str, str]
    # The greatest h² ‖DD τ‖, (Σ_E h ‖P_E τ‖²)^½ and ‖P_Σ τ‖.
    div_div_bound: str
    edge_potential_bound: str
    tensor_potential_bound: str


def stability_constants(polygon: Polygon, degree: int, digits: int) -> Constants:
    """Each to `digits` significant digits."""
    local = LocalComplex(polygon, degree)
    bits = 10 * digits + 100 + 2 * bits_at_risk(local.cell, degree)
    with ctx.workprec(bits), mpmath.workprec(bits):
        operators = Normalised(local)

        def decimal(square: Any) -> str:
            return str(
                mpmath.nstr(mpmath.sqrt(mpmath.mpf(square.mid())), digits, strip_zeros=False)
            )

        def norm(matrix: Approximate) -> str:
            return decimal((matrix @ matrix.transpose()).largest_eigenvalue())

        product = total(operators.product_terms.values())
        least, greatest = 1 / product.inverse().largest_eigenvalue(), product.largest_eigenvalue()
        bounds = (operators.matrix(n) for n in ("div_div", "edge_potential", "tensor_potential"))
        return Constants(degree, (decimal(least), decimal(greatest)), *map(norm, bounds))
