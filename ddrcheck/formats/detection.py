"""Which reader a file needs, by its content and its extension. Readers load on first use."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ddrcheck.formats.polygons.columns import is_table, parse_columns
from ddrcheck.formats.polygons.rings import Outline
from ddrcheck.formats.rows import COMMENT
from ddrcheck.formats.text import File
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError

if TYPE_CHECKING:
    from ddrcheck.formats.meshes.listing import Listing


@dataclass(frozen=True)
class _Format:
    """`reader` is "module:function" in this package, and `takes` tells what it is called with.

    A `signature` in a file's head outranks its extension, and a `hint` stands in for one.
    """

    name: str
    reader: str
    takes: Literal["text", "data", "file"]
    extensions: str
    signature: str = ""
    hint: str = ""

    def read(self, file: File) -> Outline | Listing:
        module, function = self.reader.split(":")
        parse = getattr(import_module(f"ddrcheck.formats.{module}"), function)
        found: Polygon | Outline | Listing
        found = parse(file if self.takes == "file" else getattr(file, self.takes))
        return Outline(found) if isinstance(found, Polygon) else found


_GEOJSON = (
    r'\A\s*+\{(?s:.*?)"(?:type"\s*:\s*"(?:feature|geometryc|(?:multi)?(?:polygon|linestring|point))'
    r'|features"\s*:\s*\[|coordinates"\s*:\s*\[\s*\[\s*\[)'
)
_GMSH = r"\A\s*\$(?:meshformat|nod\s)|^\$meshformat"
# LS-DYNA's files look alike, but have a *KEYWORD.
_ABAQUS = r"\A(?!(?s:.*?)^ ?\*keyword)(?s:.*?)^ ?\*(?:heading|node)\b"
_VTK_XML = ".vtu .vtp .vts .vtr .vti .vtm .pvtu .pvtp .pvts .pvtr .pvti"
_MEDIT = r"^[ \t]*+meshversionformatted|\A(?:\x01\0\0\0[\x01-\x04]\0\0\0\x03\0\0\0)"
# FreeFEM shares .msh with Gmsh, and starts with three counts.
_FREEFEM = _Format("FreeFEM", "meshes.freefem:parse_freefem", "text", "")
_WKT = _Format(
    "WKT", "polygons.wkt:parse_wkt", "text", ".wkt", hint=r"polygon\s*+[zm]*+\s*+\(\s*\("
)
_TYP2 = _Format("typ2", "meshes.typ2:parse_typ2", "text", ".typ2")
_FORMATS = (
    _Format(
        "JSON",
        "polygons.polygon_json:parse_polygon_json",
        "text",
        ".json",
        hint=r"\A\s*+(?:\{|\[\s*\[)",
    ),
    _Format("GeoJSON", "meshes.geojson:parse_geojson", "text", ".geojson", _GEOJSON),
    _WKT,
    _TYP2,
    _Format("OFF", "meshes.off:parse_off", "text", ".off", hint=r"\A\s*+[cn]?off(?:\b|\d+ \d)"),
    _Format(
        "OBJ", "meshes.obj:parse_obj", "text", ".obj", hint=r"(?:^ ?v(?: [-+.\d]\S*+){3} ?\n){3}"
    ),
    _Format("MATLAB", "meshes.matlab:parse_matlab", "data", ".mat", r"\AMATLAB \d\.\d MAT-file"),
    _Format("Gmsh", "meshes.gmsh:parse_gmsh", "data", ".msh1 .msh2 .msh3 .msh4", _GMSH),
    _Format("VTK", "meshes.vtk.legacy:parse_legacy", "data", ".vtk", r"\A\s*+# vtk datafile"),
    _Format("VTK XML", "meshes.vtk.pieces:parse_pieces", "file", _VTK_XML, r"<VTKFile\b"),
    _Format(
        "Medit",
        "meshes.medit:parse_medit",
        "data",
        ".meshb",
        _MEDIT,
        r"^ ?dimension\s+[23]\s+vertices",
    ),
    _Format("Abaqus", "meshes.abaqus:parse_abaqus", "text", ".inp", hint=_ABAQUS),
    _Format("STL", "meshes.stl:parse_stl", "file", ".stl", hint=r"^ ?facet normal"),
    _FREEFEM,
    _Format("Triangle", "meshes.triangle:parse_triangle", "file", ".node .ele"),
)
_BY_EXTENSION = {extension: kind for kind in _FORMATS for extension in kind.extensions.split()}
# With any other extension, or none, a file may be a polygon in columns.
_NEVER_COLUMNS = (".json", ".wkt", ".typ2", ".off", ".obj", ".mat", ".msh", ".vtk", ".vtu")
_TYP2_CELLS = re.compile(r"\n[ \t]*+(?:cells|control[ \t]+volumes)[ \t:=0-9]*+(?:[#%!\n]|//)")
_ADVICE = {
    ".geo": "a Gmsh script is never run: mesh it with gmsh -2",
    ".vtkhdf": "save VTKHDF as .vtu",
    ".pvd": "give the file of one time step",
}


def read_file(path: Path) -> Outline | Listing:
    """The polygon in a file, or what it lists of a mesh."""
    file = File.read(path)
    if kind := _recognised(file):
        return kind.read(file)
    if not (kind := _BY_EXTENSION.get(file.extension)):
        return _as_columns(file)
    try:
        return kind.read(file)
    except InputError:
        if file.extension not in _NEVER_COLUMNS:
            with suppress(InputError):
                return parse_columns(file.text)
        raise


def _recognised(file: File) -> _Format | None:
    """The format that the content shows."""
    flags = re.IGNORECASE | re.MULTILINE
    for kind in _FORMATS:
        if kind.signature and re.search(kind.signature, file.head, flags):
            return kind
    head = re.sub(r"[ \t]+", " ", COMMENT.sub("", file.head))
    if file.extension == ".msh" and re.match(r"\s*+\d+ \d+ \d+ ?$", head, flags):
        return _FREEFEM
    if file.extension not in _NEVER_COLUMNS:
        for kind in _FORMATS:
            if kind.hint and re.search(kind.hint, head, flags):
                return kind
        if "\0" not in head and _TYP2_CELLS.search(file.text.lower()):
            return _TYP2
    return None


def _as_columns(file: File) -> Outline | Listing:
    """A fault in columns is only worth telling if the file is meant as columns."""
    if "\0" not in file.head and file.extension != ".msh":
        try:
            return parse_columns(file.text)
        except InputError:
            # An earlier column may hide it, by holding what looks like the start of a comment.
            if re.search(rf'[,;|\t]"?(?:multi)?{_WKT.hint}', file.head, re.IGNORECASE):
                return _WKT.read(file)
            if is_table(file.head, file.extension):
                raise
    names = ", ".join(["CSV or columns", *(kind.name for kind in _FORMATS)])
    advice = f" ({_ADVICE[file.extension]})" if file.extension in _ADVICE else ""
    raise InputError(f"the file is in no known format{advice}; the formats are {names}")
