"""The lines of a text mesh as rows of fields, read in order."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, quoted

COMMENT = re.compile(r"(?:[#%!]|//).*")
_STARTS_AS_NUMBER = re.compile(r"[+−-]?(?:[.,]?[0-9]|(?:nan|inf|infinity)$)", re.IGNORECASE)
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])|\.")
_ROW = re.compile(r"[^\s,;][^\n]*")
_THOUSANDS = re.compile(r"[+−-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+")
# A number with both marks, which leaves no doubt about either: 1.250,5 or 1,250.5.
BOTH_MARKS = re.compile(r"[+−-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")


def is_numeric(field: str) -> bool:
    """Whether a field is meant as a number, even if mistyped, and not as a word."""
    return bool(_STARTS_AS_NUMBER.match(field))


def line_at(text: str, position: int) -> int:
    """The number of the line that a position is on."""
    return text.count("\n", 0, position) + 1


def double(field: str) -> float:
    """The nearest double, also with Fortran's exponents. Mesh refuses one that is not finite."""
    try:
        if field.isascii() and "_" not in field:
            return float(field)
    except ValueError:
        pass
    try:
        return float(exact(field))
    except OverflowError:
        raise InputError(f"{quoted(field)} is too large for a double") from None


def integer(field: str) -> int:
    """A field that must be a whole number, of a size that a count or an index can have."""
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,18}\s*", field):
        raise InputError(f"expected a whole number, found {quoted(field)}")
    return int(field)


def integers(fields: Sequence[str], meaning: str) -> list[int]:
    """Fields that must be whole numbers."""
    try:
        return list(map(int, fields))
    except ValueError:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}") from None


def maybe_thousands(fields: Iterable[str]) -> str | None:
    """The first field with a comma, if all such are like "1,500": none proves it a decimal mark."""
    with_comma = [field for field in fields if "," in field]
    return with_comma[0] if with_comma and all(map(_THOUSANDS.fullmatch, with_comma)) else None


def read_as_decimal(field: str) -> str:
    """The note on a number whose mark could also set off thousands."""
    value = field.replace(",", ".").rstrip("0").rstrip(".")
    return f"read {quoted(field)} as {value}; if its mark sets off thousands, remove such marks"


class TextRows:
    """The lines that hold more than a comment. Each is split only when its turn comes.

    `position` is where the last one taken starts.
    """

    def __init__(self, text: str) -> None:
        if any(mark in text for mark in "#%!/"):
            text = COMMENT.sub("", text)
        self._text = text
        self._split = _punctuated if "," in text or ";" in text else str.split
        self._lines = _ROW.finditer(text)
        self._next = next(self._lines, None)
        self.position = 0

    def __bool__(self) -> bool:
        return self._next is not None

    def peek(self) -> list[str]:
        """The next row without taking it; empty at the end."""
        return self._split(self._next[0]) if self._next else []

    def take(self, expected: str) -> list[str]:
        """The next row, which must exist."""
        if not (line := self._next):
            raise InputError(f"the file is truncated: it ends before {expected}")
        self.position, self._next = line.start(), next(self._lines, None)
        return self._split(line[0])

    def take_row(self, expected: str, meaning: str, least: int, most: int) -> list[str]:
        """The next row, which must have from `least` to `most` fields."""
        if not least <= len(fields := self.take(expected)) <= most:
            cause = "" if self or len(fields) > most else "the file is truncated: "
            raise InputError(f"{cause}expected {meaning}, found {quoted(' '.join(fields))}")
        return fields

    def notes(self) -> list[str]:
        """How commas were read, if each of them could also set off thousands."""
        if "," not in self._text or "." in self._text:
            return []
        fields = self._text.replace(";", " ").split()
        doubtful = maybe_thousands(filter(is_numeric, fields))
        return [read_as_decimal(doubtful)] if doubtful else []

    def take_points(self, count: int, widths: Sequence[int]) -> list[list[str]]:
        """The next rows, each with one of the allowed numbers of fields."""
        points: list[list[str]] = []
        expected = f"the last of its {count} vertices"
        for _ in range(count):
            fields = self.take(expected)
            if len(fields) not in widths or not is_numeric(fields[0]):
                cause = "expected the coordinates of a vertex" if self else "the file is truncated"
                raise InputError(
                    f"{cause} after {len(points)} of {count}, found {quoted(' '.join(fields))}"
                )
            points.append(fields)
        return points

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Prefix an InputError with the line that was being read."""
        try:
            yield
        except InputError as error:
            raise InputError(f"line {line_at(self._text, self.position)}: {error}") from None


def _punctuated(line: str) -> list[str]:
    """Commas are decimal when something else separates the fields and no point is in sight."""
    fields = line.replace(";", " ").split()
    if len(fields) > 1 and not _SEPARATING_COMMA.search(line):
        return [field.replace(",", ".") for field in fields]
    if len(fields) > 1 and not any(field.endswith(",") for field in fields):
        for field in filter(BOTH_MARKS.fullmatch, fields):
            raise InputError(f"{quoted(field)} sets off thousands; save numbers without such marks")
    return " ".join(fields).replace(",", " ").split()
