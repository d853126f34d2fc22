"""GeoJSON, read exactly. One polygon may have holes; several are a mesh, with cells from 0."""

import re
from collections.abc import Iterator, Sequence

from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.meshes.planar import Position
from ddrcheck.formats.polygons.rings import Outline, polygon_from_rings, without_constant_z
from ddrcheck.geometry.mesh.seams import CRACK, JOINT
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
    listing = Listing(usual_seams=(CRACK, JOINT))
    polygons = list(_polygons(parse_json(text, decimal=str), listing, depth=0))
    if not polygons:
        raise InputError("there is no Polygon or MultiPolygon in it that is not empty")
    if len(polygons) == 1:
        polygon = polygon_from_rings(without_constant_z(_checked(polygons[0])))
        return Outline(polygon, listing.omissions())
    loops: list[Sequence[Position]] = []
    for number, rings in enumerate(polygons):
        with located(f"cell {number}"):
            outer, *holes = _checked(rings)
            if holes:
                raise InputError("a polygon with holes cannot be a cell of a mesh")
        loops.append(outer)
    if {len(point) for loop in loops for point in loop} == {2, 3}:
        loops = without_constant_z(loops)
    index: dict[Position, int] = {}
    for number, loop in enumerate(loops):
        nodes = [index.setdefault(tuple(point), len(index)) for point in loop]
        listing.add(number, ElementKind.POLYGON, nodes)
    listing.add_points(list(index), first=0)
    return listing


def _polygons(item: object, listing: Listing, depth: int) -> Iterator[object]:
    """The rings of each polygon. The listing counts the other geometries."""
    if not isinstance(item, dict) or depth > 20:
        raise InputError(f"expected a GeoJSON object, found {quoted(item)}")
    members = {key.lower(): value for key, value in item.items()}
    kind = str(members.get("type")).lower()
    if kind in _LINES:
        listing.add(0, ElementKind.LINE, ())
    elif kind == "feature":
        if members.get("geometry") not in (None, {}):
            yield from _polygons(members["geometry"], listing, depth + 1)
    elif kind in _MEMBERS:
        for member in _list(members, _MEMBERS[kind]):
            yield from _polygons(member, listing, depth + 1)
    elif kind in ("polygon", "multipolygon"):
        given = [] if members.get("coordinates", 0) is None else _list(members, "coordinates")
        for rings in [given] if kind == "polygon" or not given else given:
            if rings in ([], [[]]):
                listing.left_out["empty polygon"] += 1
            else:
                yield rings
    elif members.get("type") is None:
        raise InputError("a GeoJSON object has no type")
    else:
        raise InputError(f"{quoted(members.get('type'))} is not a type of GeoJSON object")


def _list(members: dict[str, object], key: str) -> list[object]:
    if not isinstance(value := members.get(key), list):
        raise InputError(f"{key} must be a list, not {quoted(value)}")
    return value


def _checked(rings: object) -> list[list[Position]]:
    if not (isinstance(rings, list) and rings and all(isinstance(ring, list) for ring in rings)):
        raise InputError(f"expected a polygon's rings [[[x, y], …]], found {quoted(rings)}")
    for point in (point for ring in rings for point in ring):
        if not isinstance(point, list) or not all(type(c) in (int, str) for c in point):
            raise InputError(f"expected a position [x, y], found {quoted(point)}")
    return rings
