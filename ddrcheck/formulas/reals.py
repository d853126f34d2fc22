"""Users' real numbers, which may be constant expressions. SymPy is imported only for those."""

import re

from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, located

# What `exact` reads or explains by itself, which includes Fortran's 1d-3, and "nan".
_PLAIN = re.compile(r"\s*[-+−]?([0-9.]+([ed][-+]?[0-9]+|/[0-9]+)?|nan|inf|infinity)\s*", re.I)


def is_plain_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text)) and not ("." in text and "/" in text)


def real_number(name: str, value: object) -> float:
    """A number, or text such as "0.3" or "2e5*0.1^3/12", as a finite double."""
    with located(name):
        if hasattr(value, "evalf") or (isinstance(value, str) and not is_plain_number(value)):
            from ddrcheck.formulas.expressions import constant_value

            value = constant_value(value)
        try:
            return float(exact(value))
        except OverflowError:
            raise InputError("it is too large for double precision") from None


def split_at_commas(text: str) -> list[str]:
    """The expressions in a list. A comma between a function's arguments does not end one."""
    parts, start, depth = [], 0, 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if character == "," and depth <= 0:
            parts.append(text[start:position])
            start = position + 1
    return [*parts, text[start:]]
