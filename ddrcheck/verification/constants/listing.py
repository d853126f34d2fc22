"""The constants that follow from a definition, and their values on a polygon."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context, Decimal
from functools import partial

import mpmath
from flint import arb

from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.discrete.interface import Complex, Product
from ddrcheck.discrete.labels import LETTERS
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Shape
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.precision import mpmath_precision
from ddrcheck.verification.claims.listing import claims_of
from ddrcheck.verification.constants.spectra import Spectra

_LEGEND = (
    "⦀·⦀ is a component norm, and ‖·‖ that of the discrete L² product, or of L² on polynomials."
)
_REMARKS = {
    "poincare": "A Poincaré constant is taken over what is orthogonal to the operator's kernel.",
    "interpolator_bound": "The interpolator is tried on polynomials only: a lower bound.",
}
_POWERS = {0: "", 1: "h ", 2: "h² ", 3: "h³ "}


@dataclass(frozen=True)
class Constant:
    """Two constants with one `key` are the ends of a range. `value` is a decimal string."""

    key: str
    statement: str
    quantity: str
    value: str
    is_lower_bound: bool = False


@dataclass(frozen=True)
class Constants:
    listed: Sequence[Constant]

    @property
    def legend(self) -> str:
        """It explains the symbols of the quantities."""
        keys = tuple(constant.key for constant in self.listed)
        remarks = (text for end, text in _REMARKS.items() if any(k.endswith(end) for k in keys))
        return "\n".join([_LEGEND, *remarks])

    def as_dict(self) -> dict[str, object]:
        data: dict[str, object] = {}
        for c in self.listed:
            data[c.key] = [data[c.key], c.value] if c.key in data else c.value
        return data | {"lower_bounds": [c.key for c in self.listed if c.is_lower_bound]}


@dataclass(frozen=True)
class _Sought:
    key: str
    kind: str
    quantity: str
    squared: Callable[[Spectra], arb]
    is_lower_bound: bool = False


def stability_constants(complex: Complex, polygon: Polygon, degree: int, digits: int) -> Constants:
    """Each to `digits` significant digits. A published complex has those of its paper."""
    local, named = LocalComplex(complex, polygon, degree), complex.paper.constants
    # A published product is known to be definite, and the claim costs time.
    for product in () if named else complex.products:
        if not (verdict := claims_of(complex)[product.stabilisation](local)):
            raise InputError(f"the constants need a definite product, but {verdict}")
    sought = [each for each in _derived(complex) if not named or each.key in named]
    wanted = 4 * digits + 10
    with mpmath_precision(wanted + 100 + 2 * bits_at_risk(local.cell, local.probe_degree - 1)):
        spectra = Spectra(Normalised(local), wanted)
        values = [_root(each.squared(spectra), digits, each.is_lower_bound) for each in sought]
    return Constants(
        [
            Constant(
                each.key, named.get(each.key, each.kind), each.quantity, value, each.is_lower_bound
            )
            for each, value in zip(sought, values, strict=True)
        ]
    )


def _derived(complex: Complex) -> Iterator[_Sought]:
    letters = {space.name: LETTERS[space.entries] for space in complex.spaces}
    for product in complex.products:
        u, key = letters[product.space], _key(product, "norm_ratio")
        for end, ratio in (("min", Spectra.least_ratio), ("max", Spectra.greatest_ratio)):
            yield _Sought(
                key, "equivalence", f"{end} ‖{u}‖ / ⦀{u}⦀", partial(ratio, space=product.space)
            )
    # Those of the sequence come first.
    for operator in sorted(complex.operators, key=lambda o: o.name not in complex.sequence):
        if operator.exact and not isinstance(operator.target, str):
            u, h = letters[operator.source], _power(operator.derivatives)
            norm = f"‖{operator.symbol} {u}‖"
            if isinstance(operator.target(complex.least_degree), Shape):
                norm = f"(Σ h {norm}²)^½"
            squared = partial(Spectra.norm, operator=operator.name)
            yield _Sought(f"{operator.name}_bound", "bound", f"max {h}{norm} / ⦀{u}⦀", squared)
    for name in complex.sequence:
        u, h = letters[complex.operator[name].source], _power(complex.operator[name].derivatives)
        quantity = f"max ‖{u}‖ / ({h}‖{name.replace('_', ' ')} {u}‖)"
        yield _Sought(
            f"{name}_poincare", "Poincaré", quantity, partial(Spectra.poincare, operator=name)
        )
    for product in complex.products:
        u, squared = letters[product.space], partial(Spectra.interpolator, space=product.space)
        quantity = f"sup ‖I {u}‖ / (‖{u}‖ + h|{u}|₁ + h²|{u}|₂)"
        yield _Sought(_key(product, "interpolator_bound"), "bound", quantity, squared, True)


def _key(product: Product, name: str) -> str:
    return f"{product.prefix}_{name}".lstrip("_")


def _power(order: int) -> str:
    return _POWERS.get(order, f"h^{order} ")


def _root(square: arb, digits: int, is_lower_bound: bool) -> str:
    root = mpmath.sqrt(mpmath.mpf(square.mid()))
    if is_lower_bound:
        # The guard digits keep a value of exactly 1 from becoming 0.99….
        guarded = Decimal(mpmath.nstr(root, digits + 2 + digits // 5))
        root = mpmath.mpf(str(Context(digits, ROUND_DOWN).plus(guarded)))
    return str(mpmath.nstr(root, digits, strip_zeros=False))
