"""The best constants of Propositions 8 and 10 and Lemma 9 on a polygon."""

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials.basis import flatten
from ddrcheck.algebra.polynomials.vectors import X, Y
from ddrcheck.complexes.plates.polynomial_spaces import tensors
from ddrcheck.discrete.spaces import Block
from ddrcheck.verification.constants import Constant, Constants, Spectra

_LEGEND = """\
⦀τ⦀ is the component norm, and ‖τ‖_Σ that of the discrete L² product.
The last maximum is over P^(k+1) only, so the constant of Proposition 10 is at least that."""


def constants(spectra: Spectra) -> Constants:
    product = spectra.product("l2_product")
    bounds = {
        "div_div": "max h² ‖DD τ‖ / ⦀τ⦀",
        "edge_potential": "max (Σ h ‖P_E τ‖²)^½ / ⦀τ⦀",
        "tensor_potential": "max ‖P_Σ τ‖ / ⦀τ⦀",
    }
    listed = [
        Constant("norm_ratio", "Lemma 9", "min ‖τ‖_Σ / ⦀τ⦀", spectra.least(product)),
        Constant("norm_ratio", "Lemma 9", "max ‖τ‖_Σ / ⦀τ⦀", spectra.greatest(product)),
        *(Constant(f"{n}_bound", "Proposition 8", q, spectra.norm(n)) for n, q in bounds.items()),
        Constant(
            "interpolator_bound",
            "Proposition 10",
            "max ‖I_Σ τ‖_Σ / ‖τ‖_H² on P^(k+1)",
            _interpolator_bound(spectra, product),
            is_lower_bound=True,
        ),
    ]
    return Constants(listed, _LEGEND)


def _interpolator_bound(spectra: Spectra, product: Approximate) -> str:
    """The greatest ‖I_Σ τ‖_Σ / (‖τ‖² + h² |τ|₁² + h⁴ |τ|₂²)^½ on P^{k+1}."""
    operators = spectra.operators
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
    images = operators.interpolate("Sigma", tau)
    return spectra.greatest_ratio(images.transpose() @ product @ images, sobolev)
