"""OFF files with faces of any size. Vertices and cells count from 0."""

import re

from ddrcheck.errors import InputError, quoted
from ddrcheck.formats.planar import left_out, planar_mesh
from ddrcheck.formats.rows import Rows, integers, is_numeric
from ddrcheck.geometry.mesh import Mesh

# The letters announce texture, colour and normal data after each vertex's coordinates.
_KEYWORD = re.compile(r"(?:st)?c?n?off", re.IGNORECASE)


def parse_off(text: str) -> Mesh:
    """Colours are ignored, and so are faces that are points or lines."""
    rows = Rows(text)
    with rows.locating():
        vertices, faces = _counts(rows)
        points = [fields[:3] for fields in rows.take_points(vertices, widths=range(2, 13))]
        cells = {n: _face(rows.take(f"the last of its {faces} faces")) for n in range(faces)}
        if rows and is_numeric(rows.take("the end")[0]):
            raise InputError(f"there are more faces than the {faces} announced")
    kept = {number: cell for number, cell in cells.items() if len(cell) > 2}
    notes = left_out(len(cells) - len(kept))
    return planar_mesh(points, list(kept.values()), list(kept), range(vertices), notes)


def _counts(rows: Rows) -> list[int]:
    meaning = "the numbers of vertices, faces and edges"
    fields = rows.take(meaning)
    while not is_numeric(fields[0]):
        fields = fields[1:] if _KEYWORD.fullmatch(fields[0]) and fields[1:] else rows.take(meaning)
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
