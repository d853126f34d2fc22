"""Medit's `.mesh`, and its binary twin `.meshb`. Vertices and cells count from 1."""

import re
from itertools import pairwise

import numpy as np

from ddrcheck.formats.cursor import Cursor, in_rows
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.text import decode
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_BYTE_ORDERS = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}
_KEYWORD = re.compile(rb"(?<!\S)(?!(?:nan|inf|infinity)\b)[a-z]\w+", re.IGNORECASE)
_ELEMENTS = re.compile(r"([a-z]+?)(?:[pq]?[1-9][0-9]?|headers)?")
_SHAPES = {
    "edges": ElementKind.LINE,
    "triangles": ElementKind.TRIANGLE,
    "quadrilaterals": ElementKind.QUADRILATERAL,
    **dict.fromkeys(
        ("tetrahedra", "prisms", "pyramids", "hexahedra", "polyhedra"), ElementKind.SOLID
    ),
}
# libMeshb's codes for the keywords, and for elements their shape and number of nodes.
_DIMENSION, _VERTICES, _END = 3, 4, 54
_SOLIDS = 8, 9, 10, 30, 33, 46, 49, 86, 87, *range(96, 104), 200, 201, 207
# Each header has the place of a polygon's first vertex in the list of all, and a reference.
_HEADERS, _CORNERS = "boundarypolygonheaders", "boundarypolygonvertices"
_POLYGON_CODES, _POLYGON_WIDTHS = {203: _HEADERS, 204: _CORNERS}, {_HEADERS: 2, _CORNERS: 1}
_UNREAD = {47: "polygons", 202: "quadrilaterals6", 205: "innerpolygonheaders"}
_CODES = {
    **{code: (ElementKind.LINE, n) for code, n in {5: 2, 25: 3, 92: 4, 93: 5}.items()},
    **{code: (ElementKind.TRIANGLE, n) for code, n in {6: 3, 24: 6, 90: 10, 91: 15}.items()},
    **{code: (ElementKind.QUADRILATERAL, n) for code, n in {7: 4, 27: 9, 88: 16, 89: 25}.items()},
    **dict.fromkeys(_SOLIDS, (ElementKind.SOLID, 4)),
}


def parse_medit(data: bytes) -> Listing:
    """Vertices and elements. The edges' references name the curves; the rest is skipped."""
    listing, byte_order = Listing(), _BYTE_ORDERS.get(data[:4], "")
    if not byte_order:
        data = re.sub(r'#.*|"[^"\n]*"', "", decode(data)).encode()
    cursor = Cursor(data, byte_order)
    polygons: dict[str, list[int]] = {_HEADERS: [], _CORNERS: []}
    with cursor.locating():
        (_read_binary if byte_order else _read_text)(cursor, listing, polygons)
    corners = polygons[_CORNERS]
    starts = [*(first - 1 for first in polygons[_HEADERS][::2]), len(corners)]
    if starts[0] or any(a >= b for a, b in pairwise(starts)):
        raise InputError(f"the polygons' headers must rise from 1 to at most {len(corners)}")
    _add(listing, ElementKind.POLYGON, [(*corners[a:b], 0) for a, b in pairwise(starts)])
    return listing


def _read_text(cursor: Cursor, listing: Listing, polygons: dict[str, list[int]]) -> None:
    dimension, keywords = 0, list(_KEYWORD.finditer(cursor.data))
    for keyword, following in zip(keywords, [*keywords[1:], None], strict=False):
        name, cursor.position = keyword[0].decode().lower(), keyword.end()
        elements = _ELEMENTS.fullmatch(name)
        shape = _SHAPES.get(elements[1]) if elements else None
        if name == "end":
            return
        if name in _UNREAD.values():
            raise _unread(name)
        if name == "dimension":
            dimension = _dimension(cursor)
        elif name in polygons:
            polygons[name] = _polygon_list(cursor, name, "")
        elif name == "vertices" or shape:
            (count,) = cursor.integers(1, f"the number of {quoted(name)}")
            if shape in (ElementKind.TRIANGLE, ElementKind.QUADRILATERAL):
                check_cell_count(len(listing.cells) + count)
            size = len(cursor.data[cursor.position : following and following.start()].split())
            # Gmsh lists the nodes of higher orders under the plain keyword too.
            width = size // max(count, 1) if shape else dimension + 1
            least = shape.value if shape and isinstance(shape.value, int) else 2
            if not shape and not dimension:
                raise InputError("expected Dimension before Vertices")
            if size != count * width or (count and width <= least):
                cause = "" if following else "the file is truncated: "
                raise InputError(f"{cause}{size} numbers are not {quoted(count)} {name}")
            if shape:
                _add(listing, shape, in_rows(cursor.integers(size, f"the {name}"), width))
            else:
                rows = in_rows(cursor.doubles(size, "the vertices"), width)
                listing.add_points([row[:-1] for row in rows], first=1)
    if not listing.cells and not polygons[_HEADERS]:
        raise InputError("the file is truncated, or is not Medit's: it has no cells and no End")
    listing.warnings.append("the file has no End, so it may be truncated")


def _read_binary(cursor: Cursor, listing: Listing, polygons: dict[str, list[int]]) -> None:
    _, version = cursor.integers(2, "the header")
    if version not in (1, 2, 3, 4):
        raise InputError(f"version {version} of Medit's binary format is not known")
    real, whole = "f4" if version == 1 else "f8", "i8" if version == 4 else "i4"
    dimension, listing.single_precision = 3, version == 1
    while (code := cursor.integers(1, "the keywords")[0]) != _END:
        (following,) = cursor.integers(1, "the keywords", "i8" if version > 2 else "i4")
        if code == _DIMENSION:
            dimension = _dimension(cursor)
        elif code == _VERTICES:
            (count,) = cursor.integers(1, "the vertices", whole)
            record = np.dtype([("point", real, dimension), ("reference", whole)])
            listing.add_points(cursor.array(count, "the vertices", record)["point"].tolist(), 1)
        elif code in _CODES:
            (shape, size), (count,) = _CODES[code], cursor.integers(1, "the elements", whole)
            if shape is not ElementKind.LINE:
                check_cell_count(len(listing.cells) + count)
            values = cursor.integers(count * (size + 1), "the elements", whole)
            _add(listing, shape, in_rows(values, size + 1))
        elif name := _POLYGON_CODES.get(code):
            polygons[name] = _polygon_list(cursor, name, whole)
        elif code in _UNREAD:
            raise _unread(_UNREAD[code])
        elif cursor.position <= following <= len(cursor.data):
            cursor.position = following
        else:
            raise InputError("the file is truncated or damaged: a section ends outside it")


def _polygon_list(cursor: Cursor, name: str, stored: str) -> list[int]:
    (count,) = cursor.integers(1, "the polygons", stored)
    return cursor.integers(count * _POLYGON_WIDTHS[name], "the polygons", stored)


def _unread(keyword: str) -> InputError:
    return InputError(f"the keyword {keyword} is not supported; use BoundaryPolygonHeaders")


def _dimension(cursor: Cursor) -> int:
    (dimension,) = cursor.integers(1, "the dimension")
    if dimension not in (2, 3):
        raise InputError(f"the dimension must be 2 or 3, not {quoted(dimension)}")
    return dimension


def _add(listing: Listing, shape: ElementKind, rows: list[tuple[int, ...]]) -> None:
    for row in rows:
        listing.add(len(listing.cells) + 1, shape, [node - 1 for node in row[:-1]])
        if shape is ElementKind.LINE:
            listing.add_line(row[-1], row[0] - 1, row[1] - 1)
