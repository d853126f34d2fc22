"""A product as a code declares it: with its own weight, and perhaps a material law."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from flint import arb, fmpq

from ddrcheck.algebra.matrices.approximate import Approximate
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
        factors = self.factors(reference).items()
        return {name: left.transpose() @ right * weight for name, (left, right, weight) in factors}

    def factors(self, reference: Normalised) -> dict[str, tuple[Approximate, Approximate, fmpq]]:
        """Each term is leftᵀ right times a weight."""
        space = reference.complex.space[self.product.space]
        roots = dict(reference.product_roots(self.product.name))
        potential, law = roots.pop("cell"), "𝔸⁻¹ " * bool(self.material)
        image = self._compliance(reference, self.material) if self.material else potential
        return {f"the term ∫ {law}{_INTEGRANDS[space.entries]}": (potential, image, fmpq(1))} | {
            f"the {component} term of the stabilisation": (root, root, self.weight)
            for component, root in roots.items()
        }

    def _compliance(self, reference: Normalised, material: MaterialLaw) -> Approximate:
        """The root of the potential's term, with the law applied to the potential."""
        tau = reference.potential(self.product.name)
        gram = reference.local.cell.gram(tau[0].degree, tau[0].degree)
        root = Approximate.of(gram).cholesky()
        parts = zip(material.compliance(tau), frobenius_weights(len(tau)), strict=True)
        return Approximate.stack([root * arb(count).sqrt() @ p.coefficients for p, count in parts])


def _number(given: Mapping[str, object], key: str) -> fmpq:
    with located(key):
        value = exact(given[key])
        if value and not Fraction(1, _LARGEST) < abs(value) < _LARGEST:
            raise InputError("its size must lie between 1e-60 and 1e60")
    return rational(value)
