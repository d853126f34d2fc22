"""Polygons in JSON, read and written exactly."""

import json
import os
from difflib import get_close_matches

from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.polygons.rings import check_commas, polygon_from_rings
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.files import write_text

_KEYS = ("vertices", "holes", "center", "edges", "name", "description")


def parse_polygon_json(text: str) -> Polygon:
    """The polygon of an object with `vertices`, or of a bare list of vertices."""
    check_commas(text)
    data = parse_json(text, decimal=str)
    if isinstance(data, list):
        data = {"vertices": data}
    if not isinstance(data, dict):
        raise InputError('expected {"vertices": [[x, y], …]}')
    for key in data:
        if key not in _KEYS:
            close = get_close_matches(key[:40].lower(), _KEYS, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(_KEYS)}"
            raise InputError(f"unknown key {quoted(key)}; {hint}")
    given = {key: value for key, value in data.items() if value is not None}
    if "vertices" not in given:
        raise InputError("the key 'vertices' is missing")
    for key in ("name", "description"):
        if not isinstance(given.get(key, ""), str):
            raise InputError(f"{key} must be text, not {quoted(given[key])}")
    given.pop("description", None)
    holes = given.pop("holes", [])
    if not isinstance(holes, list):
        raise InputError(f"holes must be a list of loops, found {quoted(holes)}")
    return polygon_from_rings([given.pop("vertices"), *holes], **given)


def write_polygon(path: str | os.PathLike[str], polygon: Polygon) -> None:
    """Save a polygon so that it reads back exactly as it is."""
    entries = (f'  "{key}": {json.dumps(value)}' for key, value in polygon.as_dict().items())
    write_text(path, "{\n" + ",\n".join(entries) + "\n}\n")
