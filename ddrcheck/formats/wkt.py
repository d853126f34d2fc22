"""One polygon in well-known text, with its holes."""

import re

from ddrcheck.errors import InputError, quoted
from ddrcheck.formats.rings import polygon_from_rings, without_constant_z
from ddrcheck.formats.rows import COMMENT
from ddrcheck.geometry.polygon import Polygon

_START = re.compile(r"(multi)?polygon ?(zm|z|m)? ?(?=\()", re.IGNORECASE)
_RINGS = re.compile(r"\(\([^()]*+\)(?:,\([^()]*+\))*+\)")
_FORM = "POLYGON ((x y, x y, …))"


def parse_wkt(text: str) -> Polygon:
    """A title, an SRID or quotes may surround it. A MULTIPOLYGON may have one part."""
    line = re.sub(r" ?([(),]) ?", r"\1", " ".join(COMMENT.sub("", text).split()))
    starts = list(_START.finditer(line))
    if not starts:
        raise InputError(f"expected {_FORM}, found {quoted(line)}")
    (start, *others), body = starts, line[starts[0].end() :].rstrip("\"';, ")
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
