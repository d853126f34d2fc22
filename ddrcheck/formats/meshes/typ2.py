"""The typ2 format of the FVCA5 benchmark and of HArDCore. Vertices and cells count from 1."""

import os
from decimal import Context, Decimal
from fractions import Fraction

from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import TextRows, integers, is_numeric
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.files import write_text
from ddrcheck.runtime.limits import check_cell_count

# The smallest double has this many decimal places.
_PLACES = 1074
_FINEST: int = 10**_PLACES
_UNROUNDED = Context(prec=2 * _PLACES)


def parse_typ2(text: str) -> Listing:
    """The vertices and the cells. Later sections, such as `centers`, are not needed."""
    rows = TextRows(text)
    with rows.locating():
        while len(rows.peek()) > 1 and not _is_counted_heading(rows.peek()):
            rows.take("the title")
        points = rows.take_points(_count(rows, "vertices"), widths=(2, 3))
        count = _count(rows, "cells")
        check_cell_count(count)
        expected = f"the last of its {count} cells"
        cells = [_cell(rows, expected) for _ in range(count)]
        if len(rows.peek()) > 2 and is_numeric(rows.take("the end")[0]):
            raise InputError(f"there are more cells than the {count} announced")
    listing = Listing.of_polygons(points, list(cells), first=1)
    # Each cell states its own size, so a repeated vertex is a slip and not padding.
    listing.may_collapse, listing.notes = False, rows.notes()
    return listing


def write_typ2(path: str | os.PathLike[str], mesh: Mesh) -> None:
    """Save a mesh. Decimals and doubles are exact; a coordinate such as 1/3 becomes a double."""
    lines = ["Vertices", str(len(mesh.points))]
    lines += (f"{decimal_text(x)} {decimal_text(y)}" for x, y in mesh.points)
    lines += "cells", str(len(mesh.cells))
    lines += (" ".join(map(str, (len(cell), *(i + 1 for i in cell)))) for cell in mesh.cells)
    write_text(path, "\n".join(lines) + "\n")


def is_decimal(number: Fraction) -> bool:
    """Whether `write_typ2` writes this coordinate exactly."""
    return _FINEST % number.denominator == 0


def decimal_text(number: Fraction) -> str:
    """In full, or as its nearest double if its expansion does not end."""
    if not is_decimal(number):
        number = Fraction(float(number))
    return f"{_UNROUNDED.divide(Decimal(number.numerator), Decimal(number.denominator)):f}"


def _is_counted_heading(fields: list[str]) -> bool:
    words = " ".join(fields[:-1]).lower().rstrip(" :=")
    return words in ("vertices", "cells", "control volumes") and is_numeric(fields[-1])


def _count(rows: TextRows, items: str) -> int:
    """The number that opens a section, below any headings or at the end of one."""
    meaning = f"the number of {items}"
    fields = rows.take(meaning)
    while not is_numeric(fields[0]) and not _is_counted_heading(fields):
        fields = rows.take(meaning)
    count, *others = integers(fields if is_numeric(fields[0]) else fields[-1:], meaning)
    if others or count < 0:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}")
    return count


def _cell(rows: TextRows, expected: str) -> list[int]:
    meaning = "a cell: its number of vertices, then their indices"
    size, *vertices = integers(rows.take(expected), meaning)
    position, listed = rows.position, len(vertices)
    # Fortran wraps long lines.
    while len(vertices) < size:
        vertices += integers(rows.take(expected), meaning)
    if len(vertices) != size:
        rows.position = position
        raise InputError(f"the cell announces {quoted(size)} vertices and lists {listed}")
    return [vertex - 1 for vertex in vertices]
