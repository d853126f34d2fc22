"""OFF files with faces of any size. Vertices and cells count from 0."""

import re

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import TextRows, integers, is_numeric
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

# The letters announce texture, colour and normal data after each vertex's coordinates.
_KEYWORD = re.compile(r"(?:st)?c?n?off([0-9]*)", re.IGNORECASE)


def parse_off(text: str) -> Listing:
    """Colours are ignored, and so are faces that are points or lines."""
    rows, listing = TextRows(text), Listing()
    with rows.locating():
        vertices, faces = _counts(rows)
        check_cell_count(faces)
        points = rows.take_points(vertices, widths=range(2, 13))
        listing.add_points([fields[:3] for fields in points], first=0)
        for number in range(faces):
            face = _face(rows.take(f"the last of its {faces} faces"))
            listing.add(number, ElementKind.POLYGON if face[2:] else ElementKind.LINE, face)
        if rows and is_numeric(rows.take("the end")[0]):
            raise InputError(f"there are more faces than the {faces} announced")
    listing.notes += rows.notes()
    return listing


def _counts(rows: TextRows) -> list[int]:
    meaning = "the numbers of vertices, faces and edges"
    fields = rows.take(meaning)
    while not is_numeric(fields[0]):
        # The counts may share the keyword's line, even without a space.
        keyword = _KEYWORD.fullmatch(fields[0])
        fields = (keyword and keyword[1].split() + fields[1:]) or rows.take(meaning)
    counts = integers(fields, meaning)
    if len(counts) not in (2, 3) or min(counts) < 0:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}")
    return counts[:2]


def _face(fields: list[str]) -> list[int]:
    meaning = "a face: its number of vertices, then their indices"
    (size,) = integers(fields[:1], meaning)
    # Up to four numbers of a colour may follow.
    if not 0 < size < len(fields) <= size + 5:
        raise InputError(f"the face announces {quoted(size)} vertices and lists {len(fields) - 1}")
    return integers(fields[1 : size + 1], meaning)
