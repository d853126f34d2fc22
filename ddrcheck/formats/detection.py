"""Which reader a file needs: by its extension if that is known, otherwise by its content."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ddrcheck.formats.rows import COMMENT
from ddrcheck.formats.text import decode, read_bytes
from ddrcheck.geometry.polygon import Polygon

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

# Each text format is read by `parse_NAME` in the module NAME, imported when it is needed.
_BY_EXTENSION = {".json": "polygon_json", ".typ2": "typ2", ".off": "off", ".wkt": "wkt"}
_BY_CONTENT = {
    "polygon_json": r"\A\s*(?:\{|\[\s*\[)",
    "wkt": r"polygon\s*[zm]*\s*\(\s*\(",
    "off": r"\A\s*[cn]?off\b",
    "typ2": r"^[ \t]*(?:cells|control volumes)[ \t:=0-9]*$",
}


def read_file(path: Path) -> Polygon | Mesh:
    """The polygon or mesh in a file."""
    data, extension = read_bytes(path), path.suffix.lower()
    if extension == ".mat":
        from ddrcheck.formats.matlab import parse_matlab

        return parse_matlab(data)
    if extension in (".obj", ".vtu", ".vtk", ".msh"):
        from ddrcheck.formats.through_meshio import parse_through_meshio

        return parse_through_meshio(data, extension)
    text = decode(data)
    name = _BY_EXTENSION.get(extension) or _by_content(COMMENT.sub("", text))
    found: Polygon | Mesh = getattr(import_module(f"ddrcheck.formats.{name}"), f"parse_{name}")(
        text
    )
    return found


def _by_content(text: str) -> str:
    squeezed = re.sub(r"[ \t]+", " ", text)
    signs = _BY_CONTENT.items()
    return next((name for name, sign in signs if re.search(sign, squeezed, re.I | re.M)), "columns")
