"""STL, as text or binary. Facets count from 1, and so do points, in order of first appearance."""

import re
from collections.abc import Iterator

import numpy as np

from ddrcheck.formats.cursor import Cursor
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import TextRows, double
from ddrcheck.formats.text import File
from ddrcheck.geometry.mesh.seams import CRACK, JOINT
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_FRAME = ("solid", "facet", "outer", "endloop", "endfacet", "endsolid", "color")


def parse_stl(file: File) -> Listing:
    """Every facet spells out its corners, so equal points are one vertex, without a note."""
    listing = Listing(usual_seams=(CRACK, JOINT))
    index: dict[tuple[float, ...], int] = {}
    for number, facet in enumerate(_facets(file), 1):
        corners = [index.setdefault(tuple(point), len(index)) for point in facet]
        listing.add(number, ElementKind.POLYGON, corners)
    listing.add_points(list(index), first=1)
    return listing


def _facets(file: File) -> Iterator[list[list[float]]]:
    # The header of a binary file may well start with "solid".
    is_binary = b"\0" in file.data and not re.search(r"(?i)facet\s+normal", file.head)
    return _binary_facets(file.data) if is_binary else _text_facets(file.text)


def _binary_facets(data: bytes) -> Iterator[list[list[float]]]:
    """Gmsh may write several solids one after another, and some writers pad the file."""
    cursor, end = Cursor(data, "<"), len(data.rstrip(b"\0 \r\n"))
    with cursor.locating():
        while cursor.position < end:
            cursor.array(80, "the header", "u1")
            (count,) = cursor.integers(1, "the header", "u4")
            facets = cursor.array(count, f"its {count} facets", _FACET)
            check_cell_count(count)
            yield from facets["corners"].tolist()


def _text_facets(text: str) -> Iterator[list[list[float]]]:
    check_cell_count(text.count("endloop") + text.count("ENDLOOP"))
    rows, word = TextRows(text), ""
    facet: list[list[float]] = []
    with rows.locating():
        while rows:
            fields = rows.take("the end")
            # Some writers part "end" from its noun.
            word = "".join(fields[: 2 if fields[0].lower() == "end" else 1]).lower()
            if word == "vertex" and len(fields) == 4:
                facet.append(list(map(double, fields[1:])))
            elif word not in _FRAME and rows:
                raise InputError(
                    f"expected a facet or its vertex, found {quoted(' '.join(fields))}"
                )
            elif facet and rows:
                yield facet
                facet = []
        if word != "endsolid" or facet:
            raise InputError("the file is truncated: it ends before endfacet and endsolid")
