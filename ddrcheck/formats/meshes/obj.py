"""Wavefront OBJ. Vertices and cells count from 1, and a negative index counts back."""

import re

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import double, integers, line_at
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

# A backslash continues a statement on the next line.
_STATEMENT = re.compile(
    r"^[^\S\n]*+(v|f|surf)(?![^\s\\])((?:[^\n#\\]++|\\[ \t]*+\n?)*+)", re.I | re.M
)
_TEXTURE_AND_NORMAL = re.compile(r"/\S*")


def parse_obj(text: str) -> Listing:
    """Only `v` and `f` are needed."""
    check_cell_count(text.count("\nf "))
    listing = Listing()
    # Gmsh lists all the nodes of a higher-order cell as one face.
    from_gmsh = text.startswith("# Gmsh OBJ export")
    for match in _STATEMENT.finditer(text):
        keyword, body = match[1].lower(), match[2].replace("\\", " ")
        try:
            if keyword == "v":
                listing.add_points([_point(body.split())], first=1)
            elif keyword == "f":
                nodes = _indices(_TEXTURE_AND_NORMAL.sub("", body).split(), len(listing.points))
                shape = (
                    ElementKind.TRIANGLE_OR_QUADRILATERAL
                    if from_gmsh and nodes[4:]
                    else ElementKind.POLYGON
                )
                listing.add(len(listing.cells) + 1, shape, nodes)
            else:
                raise InputError("free-form surfaces are not supported; export polygons")
        except InputError as error:
            raise InputError(f"line {line_at(text, match.start(1))}: {error}") from None
    return listing


def _point(fields: list[str]) -> list[float]:
    """A weight or a colour may follow. Exporters in some locales write decimal commas."""
    if len(fields) < 2:
        raise InputError(f"expected the coordinates of a vertex, found {quoted(' '.join(fields))}")
    return [double(field.replace(",", ".")) for field in fields[:3]]


def _indices(fields: list[str], points: int) -> list[int]:
    numbers = integers(fields, "the indices of a face")
    if min(numbers, default=0) < -points:
        raise InputError(f"index {quoted(min(numbers))} counts back beyond the {points} vertices")
    return [points + number if number < 0 else number - 1 for number in numbers]
