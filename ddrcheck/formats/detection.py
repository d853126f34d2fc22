"""Which reader a file needs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ddrcheck.formats.polygon_json import parse_polygon_json
from ddrcheck.formats.text import decode, read_bytes
from ddrcheck.geometry.polygon import Polygon

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh


def read_file(path: Path) -> Polygon | Mesh:
    """The polygon or mesh in a file."""
    text = decode(read_bytes(path))
    if path.suffix.lower() == ".typ2":
        from ddrcheck.formats.typ2 import parse_typ2

        return parse_typ2(text)
    return parse_polygon_json(text)
