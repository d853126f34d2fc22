"""The constants that follow from a definition."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ddrcheck.discrete.interface import Complex, Product
from ddrcheck.discrete.labels import LETTERS
from ddrcheck.discrete.spaces import Shape
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.verification.constants.quotients import Quotient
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
    """The two ends of a range share a `key`, and their names are key.min and key.max."""

    name: str
    statement: str
    quantity: str
    quotients: Callable[[Spectra], list[Quotient]] = field(compare=False)
    is_lower_bound: bool = False

    @property
    def key(self) -> str:
        return self.name.partition(".")[0]

    @property
    def sign(self) -> int:
        """−1 if smaller is worse. The constant is its greatest quotient to this power."""
        return -1 if self.name.endswith(".min") else 1


def constants_of(complex: Complex, names: Sequence[str] = ()) -> list[Constant]:
    """Those with some names or keys, or else all. A published complex has those of its paper."""
    paper = complex.paper.constants
    listed = [
        replace(c, statement=paper.get(c.key, c.statement))
        for c in _derived(complex)
        if not paper or c.key in paper
    ]
    for name in names:
        if not any(name in (c.name, c.key) for c in listed):
            known = ", ".join(c.name for c in listed)
            raise InputError(f"there is no constant {quoted(name)}; there are {known}")
    return [c for c in listed if not names or c.name in names or c.key in names]


def legend(constants: Sequence[Constant]) -> str:
    """It explains the symbols of the quantities."""
    remarks = (t for end, t in _REMARKS.items() if any(c.key.endswith(end) for c in constants))
    return "\n".join([_LEGEND, *remarks])


def _derived(complex: Complex) -> Iterator[Constant]:
    letters = {space.name: LETTERS[space.entries] for space in complex.spaces}
    for product in complex.products:
        u, key = letters[product.space], _key(product, "norm_ratio")
        for end, ratio in (("min", Spectra.inverse_ratio), ("max", Spectra.ratio)):
            quotients = partial(ratio, space=product.space)
            yield Constant(f"{key}.{end}", "equivalence", f"{end} ‖{u}‖ / ⦀{u}⦀", quotients)
    # Those of the sequence come first.
    for operator in sorted(complex.operators, key=lambda o: o.name not in complex.sequence):
        if operator.exact and not isinstance(operator.target, str):
            u, h = letters[operator.source], _power(operator.derivatives)
            norm = f"‖{operator.symbol} {u}‖"
            if isinstance(operator.target(complex.least_degree), Shape):
                norm = f"(Σ h {norm}²)^½"
            quotients = partial(Spectra.norm, operator=operator.name)
            yield Constant(f"{operator.name}_bound", "bound", f"max {h}{norm} / ⦀{u}⦀", quotients)
    for name in complex.sequence:
        u, h = letters[complex.operator[name].source], _power(complex.operator[name].derivatives)
        quantity = f"max ‖{u}‖ / ({h}‖{name.replace('_', ' ')} {u}‖)"
        yield Constant(
            f"{name}_poincare", "Poincaré", quantity, partial(Spectra.poincare, operator=name)
        )
    for product in complex.products:
        u, quotients = letters[product.space], partial(Spectra.interpolator, space=product.space)
        quantity = f"sup ‖I {u}‖ / (‖{u}‖ + h|{u}|₁ + h²|{u}|₂)"
        yield Constant(_key(product, "interpolator_bound"), "bound", quantity, quotients, True)


def _key(product: Product, name: str) -> str:
    return f"{product.prefix}_{name}".lstrip("_")


def _power(order: int) -> str:
    return _POWERS.get(order, f"h^{order} ")
