"""What a command's SOURCE stands for: a named polygon, a generated mesh or a file."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ddrcheck.formats.detection import read_file
from ddrcheck.formats.polygons.catalogue import catalogue_files
from ddrcheck.formats.polygons.rings import Outline
from ddrcheck.geometry.families import MESH_FAMILIES, SizeCheck, generate
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import checked_weld

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

PolygonLike: TypeAlias = Polygon | str | os.PathLike[str] | Iterable[Iterable[object]]


class Loaded(NamedTuple):
    """What a source holds, and the notes on how it was read."""

    found: Polygon | Mesh
    notes: Sequence[str]


def read_source(
    source: str | os.PathLike[str],
    weld: float | None = None,
    hanging_nodes: bool = False,
    check_size: SizeCheck | None = None,
) -> Loaded:
    """A polygon of the catalogue, a generated mesh such as "kershaw:2", or a file's content.

    Its `name` is the source as given, unless the file holds a name. A name of the catalogue or of
    a family wins over a file: write "./square" for a file called square.
    """
    text = os.fspath(source)
    if not text:
        raise InputError("the source is empty; give a file or a name")
    path, weld = Path(text), checked_weld(weld)
    with located(text):
        if isinstance(source, str):
            family, colon, level = text.partition(":")
            if text in catalogue_files():
                path = catalogue_files()[text]
            elif family in MESH_FAMILIES and (colon or not os.path.isfile(text)):  # noqa: PTH113
                if not re.fullmatch(r"[+-]?[0-9]{1,18}", level):
                    raise InputError(f"give the level as a whole number, as in {family}:2")
                return Loaded(generate(family, int(level), check_size), ())
            elif not os.path.lexists(text):
                raise InputError(_unknown(text))
        content = read_file(path)
        if isinstance(content, Outline):
            polygon, notes = content
            return Loaded(polygon if polygon.name else polygon.replace(name=text), notes)
        if check_size:
            check_size(len(content.cells), content.least_corners())
        mesh = content.mesh(weld, hanging_nodes)
    mesh.name = text
    return Loaded(mesh, mesh.notes)


def load_source(
    source: str | os.PathLike[str],
    *,
    weld: float | None = None,
    hanging_nodes: bool = False,
    check_size: SizeCheck | None = None,
) -> Polygon | Mesh:
    """A mesh keeps its notes. A polygon has none, so any doubt about its file is a warning."""
    found, notes = read_source(source, weld, hanging_nodes, check_size)
    if notes and isinstance(found, Polygon):
        warnings.warn(f"{os.fspath(source)}: {'; '.join(notes)}", stacklevel=3)
    return found


def load_polygon(source: str | os.PathLike[str]) -> Polygon:
    """A source that is one polygon, or a mesh of one cell."""
    return sole_polygon(load_source(source))


def load_mesh(
    source: str | os.PathLike[str], *, weld: float | None = None, hanging_nodes: bool = False
) -> Mesh:
    """A source as a mesh. A polygon without holes is a mesh of one cell.

    With `weld`, a file's points that lie within that distance of each other become one. With
    `hanging_nodes`, a cell gains the vertices that lie along its sides.
    """
    return as_mesh(load_source(source, weld=weld, hanging_nodes=hanging_nodes), source)


def sole_polygon(found: Polygon | Mesh) -> Polygon:
    """A polygon itself, or the only cell of a mesh."""
    if isinstance(found, Polygon):
        return found
    if len(found.cells) > 1:
        raise InputError(
            f"{found.name}: expected a polygon, found a mesh of {len(found.cells)} cells"
        )
    return found.polygon(0).replace(name=found.name)


def as_polygon(given: PolygonLike) -> Polygon:
    """A polygon, its vertices, its name or its file."""
    if isinstance(given, str | os.PathLike):
        return load_polygon(given)
    return given if isinstance(given, Polygon) else Polygon(given)


def as_mesh(found: Polygon | Mesh, source: str | os.PathLike[str]) -> Mesh:
    """A mesh itself, or a polygon as its only cell."""
    if not isinstance(found, Polygon):
        return found
    from ddrcheck.geometry.mesh import Mesh

    with located(os.fspath(source)):
        if found.holes:
            raise InputError("a polygon with holes cannot be a cell of a mesh")
        return Mesh(found.vertices, [range(len(found.vertices))], name=found.name)


def _unknown(text: str) -> str:
    if Path(text).suffix or Path(text).name != text:
        return "no such file"
    level = text.partition(":")[2] or "2"
    names = [*catalogue_files(), *(f"{family}:{level}" for family in MESH_FAMILIES)]
    close = get_close_matches(text.lower(), names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"the names are {', '.join(names)}"
    return f"no such file, named polygon or mesh family; {hint}"
