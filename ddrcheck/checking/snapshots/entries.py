"""The numbers of a snapshot: their shapes, their values and how precise they are."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, located, quoted

DOUBLE_BITS = 53
_HUGE = 10**300
_NOT_FINITE = re.compile(r"\s*[+-]?(nan|inf|infinity)\s*", re.IGNORECASE)

# An axis: its length, or None for any, and what one item stands for.
Axis = tuple[int | None, str]


@dataclass(frozen=True)
class NumberTable:
    """The rows of an array, each flattened. `not_finite` is the path of its first NaN.

    `gaps` are the positions of all that are not finite, where `entries` has 0.
    """

    path: str
    rows: int
    entries: Sequence[float | fmpq]
    not_finite: str | None
    gaps: Sequence[int] = ()

    def matrix(self, columns: int) -> Approximate:
        return Approximate.listed(self.rows, columns, self.entries)

    def doubles(self) -> Iterator[float]:
        """The nearest to each entry that has one."""
        return (float(entry) for entry in self.entries if not (entry > _HUGE or entry < -_HUGE))


class Arrays:
    """Reads the arrays of one snapshot, and learns their precision on the way."""

    def __init__(self) -> None:
        self._has_doubles = False
        self._longest_text = 0

    @property
    def bits(self) -> int:
        """How many bits of the data can be trusted, at best."""
        if self._has_doubles:
            return DOUBLE_BITS
        return max(DOUBLE_BITS, int(3.32 * self._longest_text))

    def table(self, path: str, data: Sequence[object], *axes: Axis) -> NumberTable:
        """An array with these axes."""
        entries: list[float | fmpq] = []
        not_finite: dict[int, str] = {}
        self._read(path, data, axes, entries, not_finite)
        return NumberTable(
            path, len(data), entries, next(iter(not_finite.values()), None), (*not_finite,)
        )

    def _read(
        self,
        path: str,
        data: Any,
        axes: Sequence[Axis],
        entries: list[Any],
        not_finite: dict[int, str],
    ) -> None:
        (length, item), *inner = axes
        if not isinstance(data, list) or length not in (None, len(data)):
            found = f"{len(data)}" if isinstance(data, list) else quoted(data)
            raise InputError(
                f"{path}: expected a list of {length}, one for each {item}; found {found}"
            )
        for index, value in enumerate(data):
            if inner:
                self._read(f"{path}[{index}]", value, inner, entries, not_finite)
            elif isinstance(value, float) and math.isfinite(value):
                self._has_doubles = self._has_doubles or _looks_rounded(value)
                entries.append(value)
            elif type(value) is int and abs(value) < 2**DOUBLE_BITS:
                entries.append(value)
            elif value is None or _NOT_FINITE.fullmatch(str(value)):
                not_finite[len(entries)] = f"{path}[{index}]"
                entries.append(0)
            else:
                with located(f"{path}[{index}]"):
                    entries.append(rational(exact(value)))
                if isinstance(value, str):
                    digits = (
                        60 if "/" in value else len(value.lower().partition("e")[0].strip("-0."))
                    )
                    self._longest_text = max(self._longest_text, digits - 1)


def _looks_rounded(value: float) -> bool:
    """A double with a short mantissa, such as 0.25, says nothing of the precision of the rest."""
    return not math.ldexp(math.frexp(value)[0], 40).is_integer()
