"""VTK's legacy `.vtk` files, of any version, as text or binary."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ddrcheck.formats.cursor import Cursor, in_rows
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.meshes.vtk import datasets
from ddrcheck.formats.rows import double, integer
from ddrcheck.formats.text import decode
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_HEADER = re.compile(rb"^[ \t]*(ascii|binary)\s+dataset\s+(\w+)[ \t\r]*", re.I | re.M)
_GRIDS = ("structured_points", "rectilinear_grid", "structured_grid")
_POLYDATA = ("vertices", "lines", "polygons", "triangle_strips")
_AXES = ("x_coordinates", "y_coordinates", "z_coordinates")
_VECTORS = ("dimensions", "extent", "origin", "spacing", "aspect_ratio")
# Arrays of any type are skipped by looking for the next heading, in exactly its own form.
_HEADING = re.compile(
    rb"^[ \t]*(?:(?:points|[xyz]_coordinates) +\d+ +[a-z]\w*"
    rb"|(?:cell_types|cell_data|point_data) +\d+"
    rb"|(?:cells|vertices|lines|polygons|triangle_strips) +\d+ +\d+|connectivity +[a-z]\w*"
    rb"|(?:dimensions|extent|origin|spacing|aspect_ratio)(?: +[-+.\d]\S*){3,6})[ \t\r]*$",
    re.IGNORECASE | re.MULTILINE,
)
# A heading of attached data, or that of a ghost array: in a field, as scalars or as colours.
_GHOSTS = re.compile(
    rb"^[ \t]*(?:(?P<owner>cell|point)_data +\d+|%b +1 +\d+ +(?P<field>\w+)"
    rb"|scalars +%b +(?P<scalars>\w+)(?: +1)?\s+lookup_table +\S+"
    rb"|color_scalars +%b +1)[ \t\r]*\n" % ((datasets.GHOSTS.encode(),) * 3),
    re.IGNORECASE | re.MULTILINE,
)
_STORED = {
    **{"float": "f4", "double": "f8", "vtkidtype": "i4", "signed_char": "i1"},
    **{"char": "i1", "short": "i2", "int": "i4", "long": "i8"},
    **{"unsigned_char": "u1", "unsigned_short": "u2", "unsigned_int": "u4", "unsigned_long": "u8"},
    **{f"vtktype{u}int{8 * n}": f"{u or 'i'}{n}" for u in ("", "u") for n in (1, 2, 4, 8)},
}


def parse_legacy(data: bytes) -> Listing:
    """An unstructured grid, polygonal data or a structured grid."""
    header = _HEADER.search(data, 0, 10_000)
    if not (binary := bool(header and header[1].lower() == b"binary")):
        data = decode(data).encode()
        header = _HEADER.search(data, 0, 10_000)
    if not header:
        raise InputError("expected VTK's header: a version, a title, ASCII or BINARY, and DATASET")
    kind, dataset = header[2].decode().lower(), datasets.Dataset()
    if kind not in ("unstructured_grid", "polydata", *_GRIDS):
        raise InputError(f"a dataset of the kind {quoted(kind.upper())} cannot be read as a mesh")
    cursor = Cursor(data, ">" if binary else "")
    if datasets.GHOSTS.encode() not in data:
        _check_count(cursor)
    cursor.position = header.end()
    parts = _Parts()
    with cursor.locating():
        while _at_heading(cursor):
            name, *words = cursor.line("a heading")
            parts[name.lower()] = _section(cursor, name.lower(), words)
            if binary and name.lower() == "points":
                dataset.listing.single_precision = words[1].lower() == "float"
        attached = cursor.peek()
    points, cells = _geometry(kind, parts)
    if attached[:1] == ["CELL_DATA"] and attached[1:] != [str(len(cells))]:
        dataset.listing.notes.append(f"CELL_DATA does not match the {len(cells)} cells listed")
    with cursor.locating():
        flags = _ghost_flags(cursor, {"cell": len(cells), "point": len(points)})
    dataset.add_piece(points, cells, flags.get("cell", ()), flags.get("point", ()))
    return dataset.listing


class _Parts(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise InputError(f"the file is truncated, or has no {name.upper()}")


def _check_count(cursor: Cursor) -> None:
    """Look ahead for the number of cells, which comes after all the points."""
    heading = re.search(rb"\n(POLYGONS|CELL_TYPES) +([0-9]{7,18})(?: +[0-9]+)?\r?\n", cursor.data)
    if heading and heading[1] == b"POLYGONS":
        cursor.position = heading.end()
        check_cell_count(int(heading[2]) - (cursor.peek()[:1] == ["OFFSETS"]))
    elif heading:
        cursor.position = heading.end()
        datasets.check_types(cursor.integers(int(heading[2]), "the CELL_TYPES"))


def _at_heading(cursor: Cursor) -> bool:
    """Skip arrays that describe the dataset. False at its end, where attached data starts."""
    if cursor.peek()[:1] and cursor.peek()[0].lower() in ("field", "metadata"):
        cursor.line("a heading")
        if not cursor.skip_to(_HEADING):
            return False
    return bool(words := cursor.peek()) and words[0].lower() not in ("cell_data", "point_data")


def _ghost_flags(cursor: Cursor, counts: dict[str, int]) -> dict[str, Sequence[int]]:
    """The ghost arrays among the attached data, by what they belong to."""
    flags: dict[str, Sequence[int]] = {}
    owner = None
    for heading in _GHOSTS.finditer(cursor.data, cursor.position):
        cursor.position, kind = heading.end(), heading["field"] or heading["scalars"]
        if heading["owner"]:
            owner = heading["owner"].decode().lower()
        elif owner:
            stored = _stored(kind.decode()) if kind else "u1"
            values = cursor.doubles(counts[owner], f"the {datasets.GHOSTS}", stored)
            # In text, colours run from 0 to 1.
            scale = 1 if kind or cursor.byte_order else 255
            if not all(0 <= scale * value <= 255 for value in values):
                raise InputError(f"the {datasets.GHOSTS} must lie between 0 and 255")
            flags[owner] = [round(scale * value) for value in values]
    return flags


def _section(cursor: Cursor, name: str, words: list[str]) -> Any:
    expected = f"the {name.upper()}"
    if name in _VECTORS and len(words) == (6 if name == "extent" else 3):
        return list(map(integer if name in ("dimensions", "extent") else double, words))
    if name == "points" and len(words) == 2:
        return in_rows(cursor.doubles(3 * integer(words[0]), expected, _stored(words[1])), 3)
    if name in _AXES and len(words) == 2:
        return cursor.doubles(integer(words[0]), expected, _stored(words[1]))
    if name == "cell_types" and len(words) == 1:
        return cursor.integers(integer(words[0]), expected)
    if name in ("cells", *_POLYDATA) and len(words) == 2:
        return _cells(cursor, integer(words[0]), integer(words[1]), expected)
    cause = "expected a heading such as POINTS" if cursor.peek() else "the file is truncated"
    raise InputError(f"{cause}, found {quoted(' '.join([name, *words]))}")


def _stored(name: str) -> str:
    if name.lower() not in _STORED:
        raise InputError(f"{quoted(name)} is not a type of number")
    return _STORED[name.lower()]


def _cells(cursor: Cursor, count: int, size: int, expected: str) -> list[Sequence[int]]:
    """Since version 5, offsets and connectivity; before, each cell after its number of points."""
    if [word.lower() for word in cursor.peek()[:1]] == ["offsets"]:
        offsets = _indices(cursor, "offsets", count)
        _at_heading(cursor)
        return datasets.cell_rows(_indices(cursor, "connectivity", size), offsets or [0])
    values, start = cursor.integers(size, expected), 0
    cells: list[Sequence[int]] = []
    while start < size and 0 <= values[start] < size - start:
        cells.append(values[start + 1 : start + 1 + values[start]])
        start += 1 + values[start]
    if (len(cells), start) != (count, size):
        raise InputError(f"{expected} do not add up to {quoted(count)} cells of {size} numbers")
    return cells


def _indices(cursor: Cursor, name: str, count: int) -> list[int]:
    words = cursor.line(name.upper())
    if len(words) != 2 or words[0].lower() != name or _stored(words[1]).startswith("f"):
        raise InputError(f"expected {name.upper()} and its type, found {quoted(' '.join(words))}")
    return cursor.integers(count, f"the {name.upper()}", _stored(words[1]))


def _geometry(kind: str, parts: _Parts) -> tuple[Sequence[Sequence[float]], list[datasets.Cell]]:
    if kind == "polydata":
        sections = zip(_POLYDATA, datasets.SECTION_TYPES, strict=True)
        cells = [(code, cell) for name, code in sections for cell in parts.get(name, ())]
        return parts["points"], cells
    if kind == "unstructured_grid":
        points, rows, types = parts["points"], parts["cells"], parts["cell_types"]
        if len(rows) != len(types):
            raise InputError(f"there are {len(rows)} CELLS, but {len(types)} CELL_TYPES")
        return points, list(zip(types, rows, strict=True))
    extent = parts.get("extent") or [end for n in parts["dimensions"] for end in (0, n - 1)]
    counts = [last - first + 1 for first, last in in_rows(extent, 2)]
    cells = datasets.grid_cells(counts)
    if kind == "structured_grid":
        if len(parts["points"]) != math.prod(counts):
            raise InputError(f"{len(parts['points'])} POINTS do not fill a grid of {counts}")
        return parts["points"], cells
    if kind == "rectilinear_grid":
        if [len(parts[axis]) for axis in _AXES] != counts:
            raise InputError(f"the COORDINATES do not fill a grid of {counts}")
        return datasets.grid_points([parts[axis] for axis in _AXES]), cells
    steps = parts.get("spacing") or parts.get("aspect_ratio") or (1, 1, 1)
    spans = zip(parts.get("origin", (0, 0, 0)), steps, extent[::2], counts, strict=True)
    with np.errstate(all="ignore"):
        axes = [np.linspace(o + a * h, o + (a + n - 1) * h, n).tolist() for o, h, a, n in spans]
    return datasets.grid_points(axes), cells
