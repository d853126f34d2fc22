"""Meshes written in the format that the extension names."""

import os
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ddrcheck.formats.meshes.typ2 import decimal_text, is_decimal, write_typ2
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.files import replacing, write_text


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
    import meshio

    blocks = [("polygon", np.array(list(run))) for _, run in groupby(cells, len)]
    with replacing(path) as scratch:
        grid = meshio.Mesh(np.pad(points, ((0, 0), (0, 1))), blocks, point_data=dict(point_data))
        meshio.vtu.write(scratch, grid)
