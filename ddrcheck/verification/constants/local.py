"""The constants on one polygon: proved to so many digits, or measured quickly in doubles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import reduce
from typing import TypeVar

import mpmath
from flint import arb

from ddrcheck.algebra.matrices.approximate import Balls
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.precision import mpmath_precision, working_precision
from ddrcheck.verification.claims.listing import claims_of
from ddrcheck.verification.constants.listing import Constant, constants_of
from ddrcheck.verification.constants.spectra import Spectra

_Entry = TypeVar("_Entry")
# A proof is tried at these multiples of the precision that should do.
_EFFORTS = (1, 2, 4)


@dataclass(frozen=True)
class Value:
    """In decimal strings. A lower bound has no `enclosure`, nor has a proof that did not close."""

    text: str
    enclosure: tuple[str, str] | None = None


def proved_constants(
    complex: Complex, polygon: Polygon, degree: int, digits: int, names: Sequence[str] = ()
) -> dict[Constant, Value]:
    """Each to `digits` significant digits."""
    local, constants = LocalComplex(complex, polygon, degree), constants_of(complex, names)
    check_products(local)
    wanted, values = 4 * digits + 10, dict[Constant, Value]()
    bits = wanted + 100 + 2 * bits_at_risk(local.cell, local.probe_degree - 1)
    for effort in _EFFORTS:
        with working_precision(effort * bits):
            spectra = Spectra(Normalised(local, Balls))
            for constant in (c for c in constants if c not in values):
                with suppress(ZeroDivisionError):
                    if value := _proved(constant, spectra, digits, wanted):
                        values[constant] = value
        if len(values) == len(constants):
            break
    with working_precision(_EFFORTS[-1] * bits):
        spectra = Spectra(Normalised(local))
        for constant in (c for c in constants if c not in values):
            reached = _reached(constant, spectra, wanted)
            values[constant] = Value(_text(_decimal(reached**constant.sign), digits))
    return {constant: values[constant] for constant in constants}


def check_products(local: LocalComplex) -> None:
    """A published product is known to be definite, and the claim costs time."""
    for product in () if local.complex.paper.constants else local.complex.products:
        if not (verdict := claims_of(local.complex)[product.stabilisation](local)):
            raise InputError(f"the constants need a definite product, but {verdict}")


@contextmanager
def measuring(complex: Complex, polygon: Polygon, degree: int) -> Iterator[Spectra]:
    """In a precision that leaves the matrices right as doubles."""
    local = LocalComplex(complex, polygon, degree)
    with working_precision(64 + bits_at_risk(local.cell, local.probe_degree)):
        yield Spectra(Normalised(local))


def measured_constants(spectra: Spectra, constants: Sequence[Constant]) -> list[float]:
    """To seven digits or more. What doubles cannot tell is found in high precision."""
    local, found = spectra.operators.local, dict[Constant, float]()
    for constant in constants:
        with suppress(ZeroDivisionError):
            quotients = [quotient.measured() for quotient in constant.quotients(spectra)]
            if all(map(math.isfinite, quotients)):
                found[constant] = max(quotients, default=0.0) ** constant.sign
    if hard := [constant.name for constant in constants if constant not in found]:
        values = proved_constants(local.complex, local.polygon, local.k, 10, hard)
        found |= {constant: float(value.text) for constant, value in values.items()}
    return [found[constant] for constant in constants]


def by_key(entries: Mapping[Constant, _Entry]) -> dict[str, _Entry | list[_Entry | None]]:
    """As in the JSON, where a range is the pair of its ends."""
    named = {constant.name: entry for constant, entry in entries.items()}
    return {
        c.key: entry if c.name == c.key else [named.get(f"{c.key}.{e}") for e in ("min", "max")]
        for c, entry in entries.items()
    }


def values_data(values: Mapping[Constant, Value]) -> dict[str, object]:
    eigenvalues = {c: value.enclosure for c, value in values.items() if not c.is_lower_bound}
    return {
        **by_key({constant: value.text for constant, value in values.items()}),
        "lower_bounds": [constant.key for constant in values if constant.is_lower_bound],
        "enclosures": by_key(eigenvalues),
        "unproved": [constant.name for constant, ends in eigenvalues.items() if not ends],
    }


def _proved(constant: Constant, spectra: Spectra, digits: int, bits: int) -> Value | None:
    if constant.is_lower_bound:
        if (reached := _reached(constant, spectra, bits)).rel_accuracy_bits() < bits:
            return None
        # The guard digits keep a value of exactly 1 from becoming 0.99….
        guarded = Context(digits + 2 + digits // 5).plus(_decimal(reached))
        return Value(_text(guarded, digits, ROUND_FLOOR))
    balls = [q.enclosure(q.candidate(bits + 8), bits) for q in constant.quotients(spectra)]
    if len(closed := [ball for ball in balls if ball is not None]) < len(balls):
        return None
    ball = reduce(arb.max, closed or [arb(0)]) ** constant.sign
    low = _text(_decimal(ball.lower()), digits, ROUND_FLOOR)
    high = _text(_decimal(ball.upper()), digits, ROUND_CEILING)
    return Value(_text(_decimal(ball), digits), (low, high))


def _reached(constant: Constant, spectra: Spectra, bits: int) -> arb:
    values = [q.at(q.candidate(bits + 8)) for q in constant.quotients(spectra)]
    return reduce(arb.max, values or [arb(0)])


def _decimal(ball: arb) -> Decimal:
    """Its midpoint, exactly."""
    mantissa, power = map(int, ball.mid().man_exp())
    whole = Decimal(mantissa * (2**power if power > 0 else 5**-power)).as_tuple()
    return Decimal((whole.sign, whole.digits, min(power, 0)))


def _text(number: Decimal, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    rounded = str(Context(digits, rounding).plus(number))
    with mpmath_precision(4 * digits + 64):
        return str(mpmath.nstr(mpmath.mpf(rounded), digits, strip_zeros=False))
