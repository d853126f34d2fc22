"""OBJ, VTU, VTK and Gmsh. meshio reads them, so their coordinates are doubles."""

import io
import re
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import meshio

from ddrcheck.errors import InputError
from ddrcheck.formats.planar import left_out, planar_mesh
from ddrcheck.formats.text import decode
from ddrcheck.geometry.mesh import Mesh

# extension: (its reader, the number of its first cell and vertex). `meshio.read` would exit.
_FORMATS = {
    ".obj": (meshio.obj, 1),
    ".msh": (meshio.gmsh, 1),
    ".vtk": (meshio.vtk, 0),
    ".vtu": (meshio.vtu, 0),
}
_BINARY = re.compile(rb"^BINARY|^[0-9.]+ 1 [48]\s|<AppendedData", re.MULTILINE)
# meshio only warns of these, and returns what is left.
_LOSSES = ("not closed", "cannot handle")


def parse_through_meshio(data: bytes, extension: str) -> Mesh:
    text = None if _BINARY.search(data) else decode(data)
    found, first = (
        _read(data if text is None else _tidied(text, extension), extension),
        _FORMATS[extension][1],
    )
    elements = [(block, row) for block in found.cells for row in block.data]
    numbers = _gmsh_tags(text or "") if extension == ".msh" else []
    if len(numbers) != len(elements):
        numbers = range(first, first + len(elements))
    announced = sum(map(int, re.findall(rb'NumberOfCells="\s*([0-9]{1,18})', data)))
    if announced > len(elements):
        raise InputError(f"only {len(elements)} of {announced} cells can be read; save one piece")
    # A solid is reported before any curved face that it may have.
    for number, (block, _) in zip(numbers, elements, strict=True):
        if block.dim == 3:
            raise InputError(f"the mesh is three-dimensional: cell {number} is a {block.type}")
    cells = {}
    for number, (block, row) in zip(numbers, elements, strict=True):
        if block.type in ("triangle", "quad", "polygon"):
            cells[number] = row.tolist()
        elif block.type == "pixel":
            cells[number] = row[[0, 1, 3, 2]].tolist()
        elif block.dim == 2:
            raise InputError(f"cell {number} is a {block.type}: curved cells are not supported")
    points = found.points[:, :3].tolist() if found.points.ndim == 2 else []
    notes = left_out(len(elements) - len(cells))
    return planar_mesh(
        points, [*cells.values()], [*cells], range(first, first + len(points)), notes
    )


def _tidied(text: str, extension: str) -> bytes:
    if extension == ".vtu":
        text = re.sub(r"\A\s*<\?xml[^>]*>", "", text)
    elif extension == ".obj":
        text = re.sub(r"#.*", "", text.lower())
        # Texture and normal data are not needed, and meshio wants them to match the vertices.
        text = "\n".join(line for line in text.split("\n") if line.split()[:1] in (["v"], ["f"]))
    return (text.strip() + "\n").encode("ascii", "replace")


def _read(data: bytes, extension: str) -> Any:
    chatter = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh" + extension)
        path.write_bytes(data)
        try:
            with (
                redirect_stderr(chatter),
                redirect_stdout(chatter),
                warnings.catch_warnings(action="ignore"),
            ):
                found = _FORMATS[extension][0].read(str(path))
        except (Exception, SystemExit) as error:  # meshio has no single error for a damaged file.
            cause = ascii(str(error)[:120]) if str(error) else type(error).__name__
            raise InputError(
                f"the file is truncated, or is not valid {extension}: {cause}"
            ) from None
    warning = " ".join(chatter.getvalue().split())
    if any(loss in warning for loss in _LOSSES):
        raise InputError(f"the file is truncated, or has cells of an unknown type: {warning[:120]}")
    return found


def _gmsh_tags(text: str) -> Sequence[int]:
    """The number that opens each element's line. meshio does not keep it."""
    section = text.partition("$Elements")[2].partition("$EndElements")[0]
    heading, *rows = [line.split() for line in section.split("\n") if line.strip()] or [[]]
    try:
        if len(heading) == 1:
            return [int(row[0]) for row in rows]
        # Version 4 has blocks, each under a line that ends with its length.
        tags, remaining = [], 0
        for row in rows:
            tags += [int(row[0])] if remaining else []
            remaining = remaining - 1 if remaining else int(row[-1])
    except ValueError:
        return []
    return tags
