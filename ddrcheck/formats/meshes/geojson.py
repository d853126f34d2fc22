"""GeoJSON, read exactly. One polygon may have holes; several are a mesh, with cells from 0."""

import re
from collections.abc import Iterator
from typing import Any

from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing, counted
from ddrcheck.formats.polygons.rings import Outline, polygon_from_rings, without_constant_z
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import MAX_VERTICES, check_cell_count

_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_LINES = ("point", "multipoint", "linestring", "multilinestring")
# The first ring of a polygon, if it has far too many positions.
_LONG_RING = re.compile(rf"\[\s*+\[\s*+(?:\[[^\[\]]*+\]\s*+,\s*+){{{2 * MAX_VERTICES}}}+")


def parse_geojson(text: str) -> Outline | Listing:
    """Points and lines are left out. Coordinates are taken as plane, whatever they stand for."""
    if "multilinestring" not in text.lower() and _LONG_RING.search(text):
        raise InputError(f"a polygon has more than the limit of {MAX_VERTICES} vertices")
    check_cell_count(text.count('"Polygon"'))
    found = list(_polygons(parse_json(text, decimal=str), depth=0))
    polygons = [rings for rings in found if rings is not None]
    if not polygons:
        raise InputError("there is no Polygon or MultiPolygon in it")
    lines = len(found) - len(polygons)
    if len(polygons) == 1:
        notes = [f"left out {counted(lines, 'line or point element')}"] if lines else []
        return Outline(polygon_from_rings(without_constant_z(_checked(polygons[0]))), notes)
    listing = Listing()
    index: dict[tuple[Any, ...], int] = {}
    for number, rings in enumerate(polygons):
        with located(f"cell {number}"):
            outer, *holes = _checked(rings)
            if holes:
                raise InputError("a polygon with holes cannot be a cell of a mesh")
        nodes = [index.setdefault(tuple(point), len(index)) for point in outer]
        listing.add(number, ElementKind.POLYGON, nodes)
    for _ in range(lines):
        listing.add(0, ElementKind.LINE, ())
    listing.add_points(list(index), first=0)
    return listing


def _polygons(item: Any, depth: int) -> Iterator[Any]:
    """The rings of each polygon, and None for each other geometry."""
    if not isinstance(item, dict) or depth > 20:
        raise InputError(f"expected a GeoJSON object, found {quoted(item)}")
    members = {key.lower(): value for key, value in item.items()}
    kind = str(members.get("type")).lower()
    if kind in _LINES:
        yield None
    elif kind == "feature":
        if members.get("geometry") is not None:
            yield from _polygons(members["geometry"], depth + 1)
    elif kind in _MEMBERS:
        for member in _list(members, _MEMBERS[kind]):
            yield from _polygons(member, depth + 1)
    elif kind == "polygon":
        yield _list(members, "coordinates")
    elif kind == "multipolygon":
        yield from (rings or [] for rings in _list(members, "coordinates"))
    else:
        raise InputError(f"{quoted(members.get('type'))} is not a type of GeoJSON object")


def _list(members: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(value := members.get(key), list):
        raise InputError(f"{key} must be a list, not {quoted(value)}")
    return value


def _checked(rings: Any) -> list[list[list[Any]]]:
    if not (isinstance(rings, list) and rings and all(isinstance(ring, list) for ring in rings)):
        raise InputError(f"expected a polygon's rings [[[x, y], …]], found {quoted(rings)}")
    for point in (point for ring in rings for point in ring):
        if not isinstance(point, list) or not all(type(c) in (int, str) for c in point):
            raise InputError(f"expected a position [x, y], found {quoted(point)}")
    return rings
