"""What a command's SOURCE stands for: a named polygon, a generated mesh or a file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ddrcheck.errors import InputError, located
from ddrcheck.formats.catalogue import catalogue_files
from ddrcheck.formats.detection import read_file
from ddrcheck.geometry.families import FAMILIES, generate
from ddrcheck.geometry.polygon import Polygon

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

PolygonLike: TypeAlias = Polygon | str | os.PathLike[str] | Iterable[Iterable[object]]


def load_source(source: str | os.PathLike[str]) -> Polygon | Mesh:
    """A polygon of the catalogue, a generated mesh such as "kershaw:2", or a file's content.

    Its `name` is the source as given, unless the file holds a name. A name of the catalogue or of
    a family wins over a file: write "./square" for a file called square.
    """
    text = os.fspath(source)
    if not text:
        raise InputError("the source is empty; give a file or a name")
    with located(text):
        if isinstance(source, str):
            if text in catalogue_files():
                return read_file(catalogue_files()[text])
            family, colon, level = text.partition(":")
            if family in FAMILIES and (colon or not os.path.isfile(text)):  # noqa: PTH113
                if not re.fullmatch(r"[+-]?[0-9]{1,18}", level):
                    raise InputError(f"give the level as a whole number, as in {family}:2")
                return generate(family, int(level))
            if not os.path.lexists(text):
                raise InputError(_unknown(text))
        found = read_file(Path(text))
    if isinstance(found, Polygon):
        return found if found.name else found.replace(name=text)
    found.name = text
    return found


def load_polygon(source: str | os.PathLike[str]) -> Polygon:
    """A source that is one polygon, or a mesh of one cell."""
    found = load_source(source)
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


def load_mesh(source: str | os.PathLike[str]) -> Mesh:
    """A source as a mesh. A polygon without holes is a mesh of one cell."""
    found = load_source(source)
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
    names = [*catalogue_files(), *(f"{family}:{level}" for family in FAMILIES)]
    close = get_close_matches(text.lower(), names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"the names are {', '.join(names)}"
    return f"no such file, named polygon or mesh family; {hint}"
