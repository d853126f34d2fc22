"""JSON as programs print it, with errors that name the line."""

import json
import re
from collections.abc import Callable
from typing import Any

from ddrcheck.runtime.errors import InputError, quoted

# C, Python, Julia and MATLAB each spell these their own way. Strings are matched to be left alone.
_NOT_FINITE = re.compile(
    r'"(?:[^"\\]|\\.)*+"?|[+-]?\b(?:nan(?:\(\w*\))?|inf(?:inity)?)(?!\w)', re.IGNORECASE
)


def parse_json(text: str, decimal: Callable[[str], object]) -> Any:
    """`decimal` converts every number but the short integers; `str` keeps them unrounded."""
    lowered = text.lower()
    if "nan" in lowered or "inf" in lowered:
        text = _NOT_FINITE.sub(_standard_spelling, text)
    try:
        return json.loads(
            text,
            parse_float=decimal,
            parse_constant=decimal,
            parse_int=lambda digits: int(digits) if len(digits) < 16 else decimal(digits),
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        cause = error.msg if text[error.pos :].strip() else "the file is truncated"
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _standard_spelling(match: re.Match[str]) -> str:
    if match[0].startswith('"'):
        return match[0]
    return "NaN" if "nan" in match[0].lower() else "Infinity"


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    data: dict[str, object] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {quoted(key)} appears twice")
        data[key] = value
    return data
