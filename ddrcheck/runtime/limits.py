"""Limits of size that every command shares."""

from numbers import Integral, Real

from ddrcheck.runtime.errors import InputError, quoted

MIN_DEGREE = 3
MAX_DEGREE = 24
MAX_VERTICES = 500
MAX_CELLS = 1_000_000
# That a compressed file may announce.
MAX_POINTS = 10_000_000
# Of a numerator or denominator. Every finite double fits.
MAX_DIGITS = 400
# Of a formula: its characters, and its levels of parentheses.
MAX_FORMULA_LENGTH = 2000
MAX_DEPTH = 30
# Decimal digits that a high-precision result may be asked for.
MAX_PRECISION = 1000
# Correct code in doubles stays near 1e-12 on ordinary cells, and faint faults are near 1e-6.
DEFAULT_TOLERANCE = 1e-9


def checked_integer(name: str, value: object, least: int, greatest: int) -> int:
    """The value as an int, if it is a whole number within the bounds."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    if int(value) < least:
        raise InputError(f"{name} = {value} is too low: the least is {least}")
    if int(value) > greatest:
        raise InputError(f"{name} = {value} is above the limit of {greatest}")
    return int(value)


def check_cell_count(count: int) -> None:
    """Readers call this on what a file announces, before they parse it."""
    if count > MAX_CELLS:
        raise InputError(f"{quoted(count)} cells are more than the limit of {MAX_CELLS}")


def checked_degree(degree: object) -> int:
    """The degree k of the complex."""
    return checked_integer("degree k", degree, MIN_DEGREE, MAX_DEGREE)


def checked_precision(digits: object) -> int:
    """A number of significant decimal digits."""
    return checked_integer("digits", digits, 1, MAX_PRECISION)


def checked_tolerance(tolerance: float) -> float:
    """A relative error. At 1 or more, an operator that is zero would pass."""
    if not 1e-200 <= tolerance < 1:
        raise InputError(f"the tolerance must be at least 1e-200 and below 1, not {tolerance}")
    return float(tolerance)


def checked_weld(tolerance: object) -> float:
    """A distance in a mesh's own units. None and 0 weld nothing."""
    if tolerance is None:
        return 0.0
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real):
        raise InputError(f"the weld tolerance must be a number, not {quoted(tolerance)}")
    if tolerance < 0 or not tolerance < 1e150:
        raise InputError(f"the weld tolerance must be finite and not negative: {quoted(tolerance)}")
    return float(tolerance)
