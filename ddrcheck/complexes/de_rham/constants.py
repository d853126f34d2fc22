"""The norm equivalences and the Poincaré constants on a polygon."""

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.basis import scalars
from ddrcheck.runtime.errors import InputError
from ddrcheck.verification.constants import Constant, Constants, Spectra

_LEGEND = """\
⦀·⦀ is a component norm, and ‖·‖ that of the discrete L² product, or of L² on polynomials.
A Poincaré constant is taken over what is orthogonal to the operator's kernel in that product."""


def constants(spectra: Spectra) -> Constants:
    if spectra.operators.local.polygon.holes:
        raise InputError("the Poincaré constant of the gradient needs a polygon without holes")
    scalar, vector = spectra.product("scalar_product"), spectra.product("vector_product")
    listed = [
        Constant(f"{kind}_norm_ratio", "equivalence", f"{end} ‖{u}‖ / ⦀{u}⦀", extreme(product))
        for kind, u, product in (("scalar", "q", scalar), ("vector", "v", vector))
        for end, extreme in (("min", spectra.least), ("max", spectra.greatest))
    ]
    listed += [
        Constant(
            "gradient_poincare",
            "Poincaré",
            "max ‖q‖ / (h ‖gradient q‖)",
            _gradient(spectra, scalar, vector),
        ),
        Constant("rot_poincare", "Poincaré", "max ‖v‖ / (h ‖rot v‖)", _rot(spectra, vector)),
    ]
    return Constants(listed, _LEGEND)


def _gradient(spectra: Spectra, scalar: Approximate, vector: Approximate) -> str:
    """The part along the constants is moved from the numerator to the denominator."""
    operators = spectra.operators
    gradient = operators.matrix("gradient")
    one = operators.interpolate("Grad", operators.orthonormal(scalars(0)))
    mean = scalar @ one @ one.transpose() @ scalar
    return spectra.greatest_ratio(scalar - mean, gradient.transpose() @ vector @ gradient + mean)


def _rot(spectra: Spectra, vector: Approximate) -> str:
    """rot is onto, so this is the greatest norm of the least preimage of a unit polynomial."""
    rot = spectra.operators.matrix("rot")
    return spectra.greatest((rot @ rot.transpose().solved(vector)).inverse())
