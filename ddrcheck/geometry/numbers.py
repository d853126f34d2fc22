"""Exact numbers from what users write, and back to text."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import MAX_DIGITS

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eEdD]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_TOO_LARGE = 10**MAX_DIGITS
# The full decimal expansion of the smallest double is shorter than this.
_MAX_LENGTH = 3 * MAX_DIGITS


def exact(value: object) -> Fraction:
    """The exact value of a number: "0.1" is 1/10, "3/7" is 3/7, and a double keeps its bits."""
    if isinstance(value, str | Decimal):
        number = _parse(str(value))
    elif isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _binary(value)
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise _too_long(quoted(value) if isinstance(value, str) else "the number")
    return number


def exact_text(number: Fraction) -> str:
    """Text that `exact` reads back unchanged: a decimal if that is short, otherwise p/q."""
    ratio = str(number)
    places = next((n for n in range(25) if 10**n % number.denominator == 0), 0)
    if not places:
        return ratio
    digits = str(abs(number.numerator) * 10**places // number.denominator).zfill(places + 1)
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def _parse(text: str) -> Fraction:
    if len(text) > _MAX_LENGTH:
        raise _too_long(quoted(text))
    plain = text.strip().replace("−", "-")
    if match := _DECIMAL.fullmatch(plain):
        sign, whole, decimals, exponent = match.groups()
        shift = int(exponent or 0) - len(decimals)
        # Checked before the power is taken: 1e999999999 would fill the memory.
        if abs(shift) > _MAX_LENGTH:
            raise _too_long(quoted(text))
        digits = int(sign + whole + decimals)
        return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)
    if match := _RATIO.fullmatch(plain):
        if int(match[2]) == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return Fraction(int(match[1]), int(match[2]))
    if plain.lstrip("+-").lower() in ("nan", "inf", "infinity"):
        raise InputError(f"{plain} is not a finite number")
    raise InputError(f"{quoted(text)} is not a number; write a decimal or p/q")


def _binary(value: object) -> Fraction:
    """A float of Python, NumPy, mpmath or SymPy."""
    if hasattr(value, "as_integer_ratio") and not isinstance(value, bool):
        try:
            return Fraction(*value.as_integer_ratio())
        except (ValueError, OverflowError):
            raise InputError(f"{value} is not a finite number") from None
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        if not mantissa and exponent:
            raise InputError(f"{value} is not a finite number")
        if abs(exponent) > _MAX_LENGTH * math.log2(10):
            raise _too_long("the number")
        return Fraction(int(-mantissa if negative else mantissa)) * Fraction(2) ** int(exponent)
    raise InputError(f"{quoted(value)} is not a rational number")


def _too_long(shown: str) -> InputError:
    return InputError(f"{shown} needs more than the limit of {MAX_DIGITS} digits")
