"""A product as a code declares it: with its own weight, and perhaps a material law."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpq

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.checking.snapshots import contents
from ddrcheck.discrete.interface import Complex, MaterialLaw, Product
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, located

_LARGEST = 10**60
# By the number of entries of a field.
_INTEGRANDS = {1: "P q P r", 2: "P v · P w", 3: "P υ : P τ", 4: "P G : P H"}


@dataclass(frozen=True)
class Weighting:
    """With `is_free` any stabilisation will do, and `weight` is the paper's."""

    # What it was read from. Another process reads that again, since functions do not travel.
    source: tuple[Complex, str, Mapping[str, object]]
    product: Product
    weight: fmpq
    material: MaterialLaw | None = field(default=None, compare=False)
    is_free: bool = False

    @staticmethod
    def read(complex: Complex, name: str, given: Mapping[str, object]) -> "Weighting":
        """From the keys of a product, or of a solution."""
        product, material = contents.products(complex)[name], None
        keys = {"stabilisation": (declared := given.get("stabilisation"))}
        if complex.scheme and name == complex.scheme.product:
            parameters = complex.scheme.parameters
            keys |= {key: given[key] for key in parameters}
            material = complex.scheme.material(**{key: _number(given, key) for key in parameters})
        if declared in (None, "any"):
            weight = material.weight if material else fmpq(1)
            return Weighting((complex, name, keys), product, weight, material, declared == "any")
        if not (weight := _number(given, "stabilisation")) > 0:
            raise InputError('stabilisation must be positive, or "any"')
        return Weighting((complex, name, keys), product, weight, material)

    @property
    def parameters(self) -> dict[str, fmpq]:
        """Those of the material."""
        keys = self.source[2]
        return {key: _number(keys, key) for key in keys if key != "stabilisation"}

    def __reduce__(self) -> tuple[Callable[..., "Weighting"], tuple[object, ...]]:
        return Weighting.read, self.source

    def terms(self, reference: Normalised) -> dict[str, Approximate]:
        """On the orthonormal basis: the potential's term, then those of the stabilisation."""
        space = reference.complex.space[self.product.space]
        terms = dict(reference.product_terms(self.product.name))
        first = terms.pop("cell")
        if self.material:
            first = self._compliance(reference, self.material)
        return {f"the term ∫ {'𝔸⁻¹ ' * bool(self.material)}{_INTEGRANDS[space.entries]}": first} | {
            f"the {component} term of the stabilisation": term * self.weight
            for component, term in terms.items()
        }

    def _compliance(self, reference: Normalised, material: MaterialLaw) -> Approximate:
        tau = reference.reconstruction(self.product.space).on_cell(self.product.potential).field
        gram = reference.local.cell.gram(tau[0].degree, tau[0].degree)
        parts = zip(tau, material.compliance(tau), frobenius_weights(len(tau)), strict=True)
        terms: list[Approximate] = [
            p.coefficients.transpose() @ q.coefficients.premultiplied(gram) * count
            for p, q, count in parts
        ]
        return total(terms)


def _number(given: Mapping[str, object], key: str) -> fmpq:
    with located(key):
        value = exact(given[key])
        if value and not Fraction(1, _LARGEST) < abs(value) < _LARGEST:
            raise InputError("its size must lie between 1e-60 and 1e60")
    return rational(value)
