"""One polygon in well-known text, with its holes."""

import re

from ddrcheck.formats.polygons.rings import check_commas, polygon_from_rings, without_constant_z
from ddrcheck.formats.rows import COMMENT
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, quoted

_START = re.compile(r"(multi)?polygon\s*+(zm|z|m)?\s*+(?=\()", re.IGNORECASE)
_RINGS = re.compile(r"\(\([^()]*+\)(?:,\([^()]*+\))*+\)")
_NEXT_COLUMN = re.compile(r"(?<=\))\)\t(?=[^\s(),])")
_FORM = "POLYGON ((x y, x y, …))"


def parse_wkt(text: str) -> Polygon:
    """A title, an SRID or a table's other columns may surround it. A MULTIPOLYGON has one part."""
    check_commas(text)
    # In a table, an earlier column may hold what looks like the start of a comment.
    uncommented = COMMENT.sub("", text)
    text = uncommented if _START.search(uncommented) else text
    line = re.sub(r" ?([(),]) ?", r"\1", " ".join(_NEXT_COLUMN.sub(");", text).split()))
    starts = list(_START.finditer(line))
    if not starts:
        raise InputError(f"expected {_FORM}, found {quoted(line)}")
    (start, *others), body = starts, _own_field(line[starts[0].end() :])
    if others or (start[1] and ")),((" in body):
        raise InputError("there is more than one polygon; give each a file, or use a mesh format")
    if body.count("(") > body.count(")"):
        raise InputError("the file is truncated: a parenthesis is not closed")
    if not _RINGS.fullmatch(body := body[1:-1] if start[1] else body):
        raise InputError(f"expected {_FORM}, found {quoted(start[0] + body)}")
    rings = [[point.split() for point in ring.split(",")] for ring in body[2:-2].split("),(")]
    if "m" in (start[2] or "").lower():
        rings = [[point[:-1] for point in ring] for ring in rings]
    return polygon_from_rings(without_constant_z(rings))


def _own_field(rest: str) -> str:
    """Up to the quote or the delimiter that ends the polygon's column."""
    return re.split(r"""(?<=\)) ?["';|]""", rest, maxsplit=1)[0].rstrip("\"';, ")
