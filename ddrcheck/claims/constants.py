"""The best constants of Propositions 8 and 10 and Lemma 9 on a polygon, in high precision."""

from dataclasses import dataclass
from typing import Any

import mpmath
from flint import ctx

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.algebra.basis import flatten
from ddrcheck.algebra.conditioning import bits_at_risk
from ddrcheck.algebra.linear import total
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.plates.calculus import X, Y
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.normalised import Normalised
from ddrcheck.plates.polynomial_spaces import tensors
from ddrcheck.plates.spaces import Block


@dataclass(frozen=True)
class Constants:
    """Decimal strings. All but the last are extreme ratios of some norm to the component norm."""

    degree: int
    # The least and greatest ‖τ‖_Σ, the norm of the discrete L² product.
    norm_ratio: tuple[str, str]
    # The greatest h² ‖DD τ‖, (Σ_E h ‖P_E τ‖²)^½ and ‖P_Σ τ‖.
    div_div_bound: str
    edge_potential_bound: str
    tensor_potential_bound: str
    # The greatest ‖I_Σ τ‖_Σ / (‖τ‖² + h² |τ|₁² + h⁴ |τ|₂²)^½ on P^{k+1}.
    interpolator_bound: str


def stability_constants(polygon: Polygon, degree: int, digits: int) -> Constants:
    """Each to `digits` significant digits."""
    local = LocalComplex(polygon, degree)
    wanted = 4 * digits + 10
    bits = wanted + 100 + 2 * bits_at_risk(local.cell, degree)
    with ctx.workprec(bits), mpmath.workprec(bits):
        operators = Normalised(local)

        def decimal(square: Any) -> str:
            return str(
                mpmath.nstr(mpmath.sqrt(mpmath.mpf(square.mid())), digits, strip_zeros=False)
            )

        def norm(matrix: Approximate) -> str:
            return decimal((matrix @ matrix.transpose()).largest_eigenvalue(wanted))

        product = total(operators.product_terms.values())
        least, greatest = (
            1 / product.inverse().largest_eigenvalue(wanted),
            product.largest_eigenvalue(wanted),
        )
        return Constants(
            degree,
            (decimal(least), decimal(greatest)),
            norm(operators.matrix("div_div")),
            norm(operators.matrix("edge_potential")),
            norm(operators.matrix("tensor_potential")),
            decimal(_interpolator_form(operators, product).largest_eigenvalue(wanted)),
        )


def _interpolator_form(operators: Normalised, product: Approximate) -> Approximate:
    """The discrete product of interpolates, on a basis of P^{k+1} orthonormal in the H² norm."""
    basis = tensors(operators.local.k + 1)
    tau, frame = operators.orthonormal(basis), operators.polynomials(basis)
    first = [tuple(part.derivative(axis) for part in tau) for axis in (X, Y)]
    second = [tuple(part.derivative(axis) for part in f) for f in first for axis in (X, Y)]
    terms = [
        frame.from_coefficients({Block("cell"): flatten(field, basis.degree)})
        * frame.diameter**order
        for order, fields in enumerate([[tau], first, second])
        for field in fields
    ]
    sobolev: Approximate = total(term.transpose() @ term for term in terms)
    images = operators.interpolate("Sigma", tau) @ sobolev.cholesky().inverse()
    return images.transpose() @ product @ images
