"""One polygon as CSV or plain columns: a vertex on each line."""

import csv
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import dropwhile, islice
from statistics import mode

from ddrcheck.formats.polygons.rings import Outline, polygon_from_rings, without_constant_z
from ddrcheck.formats.rows import BOTH_MARKS, is_numeric, maybe_thousands, read_as_decimal
from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import MAX_VERTICES

# A line's number and its fields.
_Row = tuple[int, list[str]]

# Titles and headers may take some lines.
_MAX_LINES = MAX_VERTICES + 100
_MAX_WIDTH = 1_000_000
# Blank lines and plain comments are passed over in one step.
_LINE = re.compile(r'(?:[ \t,;|"]*+(?:(?:#(?![A-Z/0])|%|//).*+)?\n)*+(.*+)')
# "#N/A" and "#REF!" are a spreadsheet's errors, and must not pass for comments.
_COMMENT = re.compile(r"(?:#(?![A-Z/0]+[!?]|N/A)|%|//|^\s*!).*")
_COMMAS = "with decimal commas, separate the columns by semicolons"
_UNIT = re.compile(r"-?|units?|[(\[].*[)\]]|[kcmµu]?m|in|ft", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|mean|average)s?:?", re.IGNORECASE)
_AXIS = re.compile(r"(?:coord\w*[ _.-]?|pos[ _.-]?)?([xyz])(?:[ _.-]?coord\w*|\s*[(\[].*)?")


def parse_columns(text: str) -> Outline:
    """A header that names x and y picks them from any columns; without one there must be two."""
    lines = list(islice(_lines(text), _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise InputError(
            f"line {lines[-1][0]}: there are more lines than the limit of {MAX_VERTICES} vertices"
        )
    delimiter = _delimiter([line for _, line in lines[-3:]])
    rows = [(number, _fields(number, line, delimiter)) for number, line in lines]
    rows, columns = _body(rows, delimiter)
    rows = [(number, _picked(number, fields, columns, len(rows[0][1]))) for number, fields in rows]
    rows, notes = _ungrouped(rows) or (rows, _doubtful_marks(rows, delimiter))
    points = _numbers(rows)
    if columns is None and len(points[0]) > 2 and _is_numbered(points):
        points = [point[1:] for point in points]
    elif rows[0][1] == ["0", "1", "2"] and len({point[2] for point in points[1:]} - {2}) == 1:
        notes.append(f"read line {rows[0][0]}, 0 1 2, as a header")
        points = points[1:]
    if len(points[0]) > 3:
        raise InputError(
            f"line {rows[0][0]}: {len(points[0])} columns; name x and y in a header; {_COMMAS}"
        )
    doubts = _doubtful_header(rows) if columns is None else []
    try:
        return Outline(polygon_from_rings(without_constant_z([points])), notes + doubts)
    except InputError as error:
        raise InputError("; ".join([str(error), *doubts])) from None


def is_table(head: str, extension: str) -> bool:
    """Whether a file that cannot be read was meant as columns: a header, or rows of numbers."""
    if extension in (".csv", ".tsv"):
        return True
    lines = [line for _, line in islice(_lines(head), 50)]
    rows = [re.findall(r'[^\s,;|"]+', line[:1000]) for line in lines]
    if any({"x", "y"} <= set(_axes(row)) for row in rows[:5]):
        return True
    body = list(dropwhile(lambda row: not row or not is_numeric(row[-1]), rows))
    if not body or len(rows) - len(body) > 3 or any("{" in line for line in lines):
        return False
    width = mode(map(len, body))
    odd = [not len(row) == sum(map(is_numeric, row)) == width > 1 for row in body]
    # Under a plain name a few rows may be mistyped. Under another, they mark another format.
    mistyped = 1 + len(body) // 20 if extension in ("", ".txt", ".dat", ".xy", ".xyz") else 0
    return not all(odd[:2]) and sum(odd) <= mistyped


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that hold more than a comment. Lazily, so that a huge file is refused at once."""
    number, position = 1, 0
    for match in _LINE.finditer(text):
        number, position = number + text.count("\n", position, match.start(1)), match.start(1)
        if len(match[1]) > _MAX_WIDTH:
            raise InputError(f"line {number} is longer than the limit of {_MAX_WIDTH} characters")
        if (line := _COMMENT.sub("", match[1]).strip(" ")).strip(',;|"\t '):
            yield number, line


def _ungrouped(rows: Sequence[_Row]) -> tuple[list[_Row], list[str]] | None:
    """Without the mark that sets off thousands, if a number such as 1.250,5 shows which it is."""
    fields = [(number, field) for number, row in rows for field in row]
    if not (proof := next(filter(None, (BOTH_MARKS.fullmatch(f) for _, f in fields)), None)):
        return None
    mark = proof[1]
    grouped = re.compile(rf"[+−-]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+(?:[^{mark}0-9][0-9]+)?")
    for number, field in fields:
        if mark in field and not grouped.fullmatch(field):
            raise InputError(
                f"line {number}: the {mark!r} sets off thousands in {quoted(proof[0])}, but not in"
                f" {quoted(field)}; save the numbers without such marks"
            )
    plain = [(number, [field.replace(mark, "") for field in row]) for number, row in rows]
    return plain, [f"read each {mark!r} as setting off thousands, as in {quoted(proof[0])}"]


def _doubtful_marks(rows: Sequence[_Row], delimiter: str | None) -> list[str]:
    """1,500 may be 1.5 or 1500. Where commas part the columns, nothing speaks for the first."""
    lines = {field: number for number, fields in reversed(rows) for field in fields}
    fields = [field for _, row in rows for field in row]
    if doubtful := maybe_thousands(fields):
        if delimiter == "," or any(field.count(",") > 1 for field in fields):
            raise InputError(
                f"line {lines[doubtful]}: {quoted(doubtful)} is ambiguous: its comma may set off"
                " thousands or decimals; save the numbers with decimal points and no separators"
            )
        return [read_as_decimal(doubtful)]
    # Where semicolons part the columns, it is the point that sets off thousands.
    if delimiter == ";" and (doubtful := maybe_thousands(f.replace(".", ",") for f in fields)):
        return [read_as_decimal(doubtful.replace(",", "."))]
    return []


def _doubtful_header(rows: Sequence[_Row]) -> list[str]:
    """pandas calls unnamed columns 0 and 1. A ring that closes on that point leaves no doubt."""
    number, fields = rows[0]
    if fields not in (["0", "1"], ["0", "1", "2"]) or rows[-1][1] == fields:
        return []
    if fields[2:] and any(row[2] != "2" for _, row in rows):
        return []
    return [
        f"read line {number} as the vertex (0, 1); if it is the header that pandas writes, remove"
        " it, or else add a header x,y"
    ]


def _axes(fields: Sequence[str]) -> list[str | None]:
    """The coordinate that each field of a header names. pandas leaves its index unnamed."""
    if list(fields) in (["", "0", "1"], ["", "0", "1", "2"]):
        return [None, *"xyz"][: len(fields)]
    return [match[1] if (match := _AXIS.fullmatch(field.lower())) else None for field in fields]


def _delimiter(lines: Sequence[str]) -> str | None:
    """Judged on the last lines, which are vertices. None stands for spaces."""
    lines = [re.sub(r'"[^"]*"', "0", line).strip() for line in lines]
    for mark in ";\t|":
        if any(mark in line for line in lines):
            return mark
    # In "0,5 1,5" the commas are decimal; in "0, 5" and "0,5" they separate.
    spaced = all(re.search(r"[^,\s]\s+[^,\s]", line) for line in lines)
    return None if spaced or not any("," in line for line in lines) else ","


def _fields(number: int, line: str, delimiter: str | None) -> list[str]:
    try:
        source = " ".join(line.split()) if delimiter is None else line
        fields = next(csv.reader([source], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _body(rows: Sequence[_Row], delimiter: str | None) -> tuple[list[_Row], list[int] | None]:
    """The rows below the title and the header, and the columns that the header names."""
    start, columns = 0, None
    for index, (number, fields) in enumerate(rows):
        axes = _axes(fields)
        if "x" in axes and "y" in axes:
            if axes.count("x") > 1 or axes.count("y") > 1:
                raise InputError(f"line {number}: the header names x or y twice")
            start, columns = index + 1, [axes.index(axis) for axis in "xyz" if axis in axes]
            if rows[start:] and all(map(_UNIT.fullmatch, rows[start][1])):
                start += 1
            _check_against_header(rows[start:], len(fields))
            break
        if not _is_title(fields, delimiter):
            break
        start = index + 1
    if not rows[start:]:
        raise InputError("no vertices found: expected a line of x and y for each")
    return list(rows[start:]), columns


def _check_against_header(rows: Sequence[_Row], width: int) -> None:
    for number, fields in rows:
        if len(fields) > width:
            raise InputError(f"line {number}: more columns than the header names; {_COMMAS}")
        if fields and _SUMMARY.fullmatch(fields[0]):
            raise InputError(f"line {number}: {quoted(fields[0])} is not a vertex; remove the row")


def _is_title(fields: Sequence[str], delimiter: str | None) -> bool:
    """Such as "Polygon 3". A first vertex with a mistyped coordinate must not be dropped as one."""
    if delimiter is None and fields and re.match(r"[^\W\d]{3}", fields[0]):
        return not is_numeric(fields[0])
    return not any(map(is_numeric, fields))


def _picked(number: int, fields: list[str], columns: Sequence[int] | None, width: int) -> list[str]:
    if columns is not None and len(fields) > max(columns):
        return [fields[column] for column in columns]
    if columns is None and len(fields) == width > 1:
        return fields
    wanted = max(columns) + 1 if columns else max(width, 2)
    raise InputError(f"line {number}: expected {wanted} columns, found {quoted(fields)}")


def _numbers(rows: Sequence[_Row]) -> list[list[Fraction]]:
    has_points = any("." in field for _, fields in rows for field in fields)
    points = []
    for number, fields in rows:
        with located(f"line {number}"):
            if has_points and (mixed := [field for field in fields if "," in field]):
                raise InputError(f"{quoted(mixed[0])} has a comma, but the file has decimal points")
            points.append([exact(field.replace(",", ".")) for field in fields])
    return points


def _is_numbered(points: Sequence[Sequence[Fraction]]) -> bool:
    """Whether the first column counts the rows. If the third is constant, it is x, y, z instead."""
    first = points[0][0]
    counts = first in (0, 1) and all(point[0] == first + i for i, point in enumerate(points))
    return counts and len({point[2] for point in points}) > 1
