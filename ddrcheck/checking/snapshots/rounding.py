"""Recognising numbers that were kept in single precision, or printed with few digits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

_SINGLE_BITS = 24
_SINGLE_DIGITS = 8
_FEWEST_DIGITS, _MOST_DIGITS = 3, 14
# So many different numbers of full length are no accident.
_WITNESSES = 3


@dataclass(frozen=True, order=True)
class Rounding:
    """`unit` bounds the relative error of each number."""

    unit: float
    description: str


def recognised(numbers: Iterable[float]) -> Rounding | None:
    """How all these numbers were rounded, if to less than double precision."""
    lengths: dict[float, int] = {}
    is_single = True
    for number in numbers:
        # One such as 0.375 may well be exact.
        if not _fits(number, 16):
            digits = len(Decimal(repr(number)).normalize().as_tuple().digits)
            is_single = is_single and _is_printed_single(number, digits)
            if digits > _MOST_DIGITS and not is_single:
                return None
            lengths[abs(number)] = digits
    most = max(lengths.values(), default=0)
    if most < _FEWEST_DIGITS or sum(n >= most - 1 for n in lengths.values()) < _WITNESSES:
        return None
    if is_single and most >= _SINGLE_DIGITS:
        return Rounding(2.0**-_SINGLE_BITS, "in single precision")
    if most > _MOST_DIGITS:
        return None
    return Rounding(5 * 10.0**-most, f"printed with {most} significant digits")


def _fits(number: float, bits: int) -> bool:
    return math.ldexp(math.frexp(number)[0], bits).is_integer()


def _is_printed_single(number: float, digits: int) -> bool:
    return abs(number) < 1e38 and float(f"{float(np.float32(number)):.{digits}g}") == number
