"""VTK's kinds of cells and of grids, which its legacy and XML files share."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import TypeAlias

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing, counted
from ddrcheck.geometry.mesh.seams import JOINT
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

# A cell's type, and its points.
Cell: TypeAlias = tuple[int, Sequence[int]]

# The numbers are those of vtkCellType.h.
_EMPTY, _POLY_VERTEX, _POLY_LINE, _STRIP, _POLYGON, _PIXEL, _QUAD = 0, 2, 4, 6, 7, 8, 9
# The sections of polygonal data, in the order in which VTK numbers their cells.
SECTION_TYPES = (_POLY_VERTEX, _POLY_LINE, _POLYGON, _STRIP)
_SHAPES = {
    **dict.fromkeys((_EMPTY, 1, _POLY_VERTEX, 3, _POLY_LINE, 21, 35, 68, 75), ElementKind.LINE),
    **dict.fromkeys((5, 22, 34, 69, 76), ElementKind.TRIANGLE),
    **dict.fromkeys((_PIXEL, _QUAD, 23, 28, 30, 70, 77), ElementKind.QUADRILATERAL),
    _POLYGON: ElementKind.POLYGON,
    36: ElementKind.QUADRATIC_POLYGON,
    **dict.fromkeys(
        (*range(10, 17), *range(24, 28), 29, 31, 32, 33, 37, 41, 42), ElementKind.SOLID
    ),
    **dict.fromkeys((*range(71, 75), *range(78, 82)), ElementKind.SOLID),
}
# The bits of a ghost array. A cell is not shown if it is a duplicate, is refined or is hidden.
GHOSTS = "vtkGhostType"
_NOT_SHOWN, _HIDDEN_POINT = 1 | 8 | 32, 2


class Dataset:
    """The pieces of one mesh. Cells count on from piece to piece."""

    def __init__(self) -> None:
        self.listing = Listing()
        self._next_cell = 0

    def add_piece(
        self,
        points: Sequence[Sequence[float]],
        cells: Sequence[Cell],
        cell_flags: Sequence[int],
        point_flags: Sequence[int],
    ) -> None:
        """Cells refer to the piece's own points. The flags are its ghost arrays, or are empty."""
        offset, strips = len(self.listing.points), 0
        if offset:
            self.listing.usual_seams = (JOINT,)
        self.listing.add_points(points, first=0)
        hidden = {index for index, flag in enumerate(point_flags) if flag & _HIDDEN_POINT}
        for (kind, nodes), flag in zip(cells, cell_flags or [0] * len(cells), strict=True):
            if flag & _NOT_SHOWN or (hidden and not hidden.isdisjoint(nodes)):
                self.listing.left_out["ghost or hidden cell"] += 1
                self._next_cell += 1
                continue
            if nodes and (min(nodes) < 0 or max(nodes) >= len(points)):
                stray = next(node for node in nodes if not 0 <= node < len(points))
                raise InputError(
                    f"cell {self._next_cell}: vertex index {quoted(stray)} is out of range"
                    f" 0 to {len(points) - 1}"
                )
            nodes = [node + offset for node in nodes] if offset else nodes
            if kind == _STRIP:
                strips += 1
                self._add_strip(nodes)
            elif kind == _PIXEL and len(nodes) == 4:
                self._add(ElementKind.QUADRILATERAL, [nodes[i] for i in (0, 1, 3, 2)])
            elif kind in _SHAPES:
                self._add(_SHAPES[kind], nodes)
            else:
                raise InputError(f"cell {self._next_cell}: type {quoted(kind)} is not supported")
        if strips:
            split = counted(strips, "triangle strip")
            self.listing.notes.append(f"split {split}, and gave each triangle a number")

    def _add(self, shape: ElementKind, nodes: Sequence[int]) -> None:
        self.listing.add(self._next_cell, shape, nodes)
        self._next_cell += 1

    def _add_strip(self, nodes: Sequence[int]) -> None:
        for i, (a, b, c) in enumerate(zip(nodes, nodes[1:], nodes[2:], strict=False)):
            # A strip turns a corner by repeating a point.
            if len({a, b, c}) == 3:
                self._add(ElementKind.TRIANGLE, (b, a, c) if i % 2 else (a, b, c))


def check_types(types: Iterable[int]) -> None:
    """Refuse too many cells by their types alone."""
    check_cell_count(sum(_SHAPES.get(kind) is not ElementKind.LINE for kind in types))


def cell_rows(connectivity: Sequence[int], offsets: Sequence[int]) -> list[Sequence[int]]:
    """The points of each cell. The offsets run from 0 to the length of the connectivity."""
    if offsets[0] or offsets[-1] != len(connectivity) or any(a > b for a, b in pairwise(offsets)):
        raise InputError(f"the offsets of the cells must rise from 0 to {len(connectivity)}")
    return [connectivity[a:b] for a, b in pairwise(offsets)]


def grid_cells(counts: Sequence[int]) -> list[Cell]:
    """The quadrilaterals of a structured grid with so many points along each axis."""
    if min(counts) > 1:
        raise InputError("the mesh is three-dimensional: the grid has cells along x, y and z")
    if min(counts) < 1 or sorted(counts)[1] < 2:
        raise InputError(f"the mesh has no cells: the grid has {quoted(counts)} points")
    across, up = (count for count in counts if count > 1)
    check_cell_count(math.prod((across - 1, up - 1)))
    firsts = (j * across + i for j, i in product(range(up - 1), range(across - 1)))
    return [(_QUAD, (n, n + 1, n + across + 1, n + across)) for n in firsts]


def grid_points(axes: Sequence[Sequence[float]]) -> list[tuple[float, float, float]]:
    """The points of a rectilinear grid, with x running fastest."""
    return [(x, y, z) for z, y, x in product(axes[2], axes[1], axes[0])]
