"""Formats whose numbers follow their headings as text or in binary, read in order."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ddrcheck.formats.rows import double, integer
from ddrcheck.runtime.errors import InputError, quoted

_Number = TypeVar("_Number", int, float)
_LINE = re.compile(rb"\s*+([^\n]+)")
_WORD = re.compile(rb"\S+")


class Cursor:
    """A place in a file. `byte_order` is "<" or ">" if its numbers are binary, otherwise empty."""

    def __init__(self, data: bytes, byte_order: str = "") -> None:
        self.data = data
        self.byte_order = byte_order
        self.position = 0

    def peek(self) -> list[str]:
        """The words of the next line that has any, without taking it; empty at the end."""
        match = _LINE.match(self.data, self.position)
        return match[1][:1000].decode("latin-1").split() if match else []

    def line(self, expected: str) -> list[str]:
        """The words of the next line that has any, which must exist."""
        if not (match := _LINE.match(self.data, self.position)):
            raise InputError(f"the file is truncated: it ends before {expected}")
        # Binary data starts right after the line's end.
        self.position = match.end() + bool(self.byte_order)
        return [word.decode("latin-1") for word in match[1].split()]

    def skip_to(self, pattern: re.Pattern[bytes]) -> bool:
        """Move to the start of the next match, if there is one."""
        if match := pattern.search(self.data, self.position):
            self.position = match.start()
        return bool(match)

    def integers(self, count: int, expected: str, stored: str = "i4") -> list[int]:
        """Whole numbers. `stored` is their NumPy type in a binary file."""
        if self.byte_order:
            return list(self.array(count, expected, stored).tolist())
        return self._converted(count, expected, int, integer)

    def doubles(self, count: int, expected: str, stored: str = "f8") -> list[float]:
        """Real numbers. Text is rounded to doubles, whatever type the file declares."""
        if self.byte_order:
            return list(map(float, self.array(count, expected, stored).tolist()))
        return self._converted(count, expected, float, double)

    def array(self, count: int, expected: str, stored: DTypeLike) -> NDArray[Any]:
        """Binary values or records."""
        kind = np.dtype(stored).newbyteorder("<" if self.byte_order == "<" else ">")
        self._check_room(count, kind.itemsize, expected)
        values = np.frombuffer(self.data, kind, count, self.position)
        self.position += values.nbytes
        return values

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Prefix an InputError with the line, or the byte, that was being read."""
        try:
            yield
        except InputError as error:
            line = self.data.count(b"\n", 0, self.position) + 1
            place = f"byte {self.position}" if self.byte_order else f"line {line}"
            raise InputError(f"{place}: {error}") from None

    def _check_room(self, count: int, size: int, expected: str) -> None:
        if count < 0:
            raise InputError(f"the number of {expected} is negative")
        if count * size > len(self.data) - self.position:
            raise InputError(f"the file is truncated: it ends before the last of {expected}")

    def _converted(
        self,
        count: int,
        expected: str,
        quickly: Callable[[bytes], _Number],
        carefully: Callable[[str], _Number],
    ) -> list[_Number]:
        self._check_room(count, 1, expected)
        match = re.compile(rb"(?:\s*+\S++){%d}+" % count).match(self.data, self.position)
        if match and b"_" not in match[0]:
            try:
                numbers = list(map(quickly, match[0].split()))
            except ValueError:
                pass
            else:
                self.position = match.end()
                return numbers
        numbers = []
        for word in _WORD.finditer(self.data, self.position):
            self.position, text = word.end(), word[0].decode("utf-8", "replace")
            try:
                numbers.append(carefully(text))
            except InputError:
                raise InputError(f"expected {expected}, found {quoted(text)}") from None
            if len(numbers) == count:
                return numbers
        raise InputError(f"the file is truncated: it ends before the last of {expected}")


def in_rows(values: list[_Number], width: int) -> list[tuple[_Number, ...]]:
    """A flat list cut into rows."""
    return list(zip(*[iter(values)] * width, strict=True)) if values else []
