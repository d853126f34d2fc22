"""The lines of a text mesh as rows of fields, read in order."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ddrcheck.errors import InputError, quoted

COMMENT = re.compile(r"(?:[#%!]|//).*")
_STARTS_AS_NUMBER = re.compile(r"[+−-]?(?:[.,]?[0-9]|(?:nan|inf|infinity)$)", re.IGNORECASE)
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])|\.")


def is_numeric(field: str) -> bool:
    """Whether a field is meant as a number, even if mistyped, and not as a word."""
    return bool(_STARTS_AS_NUMBER.match(field))


def integers(fields: Sequence[str], meaning: str) -> list[int]:
    """Fields that must be whole numbers."""
    try:
        return list(map(int, fields))
    except ValueError:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}") from None


class Rows:
    """The lines that hold more than a comment. `line` is the number of the last one taken."""

    def __init__(self, text: str) -> None:
        if any(mark in text for mark in "#%!/"):
            text = COMMENT.sub("", text)
        split = _punctuated if "," in text or ";" in text else str.split
        numbered = enumerate(map(split, text.split("\n")), 1)
        self._pending = [row for row in numbered if row[1]][::-1]
        self.line = 1

    def __len__(self) -> int:
        return len(self._pending)

    def peek(self) -> list[str]:
        """The next row without taking it; empty at the end."""
        return self._pending[-1][1] if self._pending else []

    def take(self, expected: str) -> list[str]:
        """The next row, which must exist."""
        if not self._pending:
            raise InputError(f"the file is truncated: it ends before {expected}")
        self.line, fields = self._pending.pop()
        return fields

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
            raise InputError(f"line {self.line}: {error}") from None


def _punctuated(line: str) -> list[str]:
    """Commas are decimal when something else separates the fields and no point is in sight."""
    fields = line.replace(";", " ").split()
    if len(fields) > 1 and not _SEPARATING_COMMA.search(line):
        return [field.replace(",", ".") for field in fields]
    return " ".join(fields).replace(",", " ").split()
