"""Meshes written in the format that the extension names."""

import os
import struct
import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from itertools import chain, starmap
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ddrcheck.formats.meshes.typ2 import decimal_text, is_decimal, write_typ2
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.files import write_text

_POLYGON = 7
_VTU = """<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64"
 compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="{points}" NumberOfCells="{cells}">
{body}</Piece></UnstructuredGrid></VTKFile>
"""


def write_mesh(path: Path, mesh: Mesh) -> bool:
    """Returns whether the file reads back with exactly the same coordinates."""
    extension, numbers = path.suffix.lower(), [c for point in mesh.points for c in point]
    points = (f"{decimal_text(x)} {decimal_text(y)} 0" for x, y in mesh.points)
    if extension == ".typ2":
        write_typ2(path, mesh)
    elif extension == ".off":
        faces = (" ".join(map(str, (len(cell), *cell))) for cell in mesh.cells)
        heading = f"OFF\n{len(mesh.points)} {len(mesh.cells)} {len(mesh.edges)}"
        write_text(path, "\n".join([heading, *points, *faces, ""]))
    elif extension == ".obj":
        faces = ("f " + " ".join(str(i + 1) for i in cell) for cell in mesh.cells)
        write_text(path, "\n".join([*("v " + point for point in points), *faces, ""]))
    elif extension == ".vtu":
        write_vtu(path, mesh.coordinates, mesh.cells, {})
    else:
        raise InputError(f"{path}: the extension must be one of .typ2, .off, .obj, .vtu")
    if extension in (".typ2", ".off"):
        return all(map(is_decimal, numbers))
    return all(float(number) == number for number in numbers)


def write_vtu(
    path: str | os.PathLike[str],
    points: NDArray[np.float64],
    cells: Sequence[Sequence[int]],
    point_data: Mapping[str, NDArray[np.float64]],
) -> None:
    """Polygons in their order, with fields at the points, for ParaView."""
    sizes = np.array([len(cell) for cell in cells])
    sections: dict[str, Mapping[str, NDArray[np.generic]]] = {
        "Points": {"Points": np.pad(points, ((0, 0), (0, 1)))},
        "Cells": {
            "connectivity": np.fromiter(chain.from_iterable(cells), np.int64),
            "offsets": np.cumsum(sizes, dtype=np.int64),
            "types": np.full(len(sizes), _POLYGON, np.uint8),
        },
        "PointData": point_data,
    }
    body = "".join(
        f"<{tag}>\n{''.join(starmap(_data_array, arrays.items()))}</{tag}>\n"
        for tag, arrays in sections.items()
    )
    write_text(path, _VTU.format(points=len(points), cells=len(cells), body=body))


def _data_array(name: str, values: NDArray[np.generic]) -> str:
    """As one compressed block, after a header that gives its sizes."""
    raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
    packed = zlib.compress(raw)
    header = struct.pack("<4Q", 1, len(raw), len(raw), len(packed))
    kind = values.dtype.name.title().replace("Uint", "UInt")
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    return (
        f'<DataArray type="{kind}" Name="{name}"{components} format="binary">'
        f"{(b64encode(header) + b64encode(packed)).decode()}</DataArray>\n"
    )
