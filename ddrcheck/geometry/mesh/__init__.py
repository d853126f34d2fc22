"""A polygonal mesh in exact coordinates."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ddrcheck.geometry.components import representatives
from ddrcheck.geometry.mesh.corners import Corners, clockwise_cells, listed_corners
from ddrcheck.geometry.mesh.hanging import with_hanging_nodes
from ddrcheck.geometry.mesh.overlaps import check_boundary
from ddrcheck.geometry.mesh.seams import seam_warnings
from ddrcheck.geometry.mesh.topology import number_edges
from ddrcheck.geometry.mesh.vertices import Doubles, Indices, MeshPoints, rounded
from ddrcheck.geometry.mesh.welding import suggested_tolerance, welded
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, sides
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import checked_integer, checked_weld

# A pickle from 0.1.0 names Mesh first, and then its parts in the modules that held them then.
sys.modules["ddrcheck.geometry.mesh_points"] = sys.modules[MeshPoints.__module__]
sys.modules["ddrcheck.geometry.mesh_cells"] = sys.modules[Corners.__module__]


class Mesh:
    """Simple polygons that do not overlap, and that touch only in vertices and edges they share.

    `points` are given as for a Polygon, and `cells` list indices into them, either way round.
    Unused points are left out and equal points merged, which renumbers the rest in their order.
    `cell_numbers` and `point_numbers` are what a file calls them; by default they count from 0.
    With `weld`, a point within that distance of an earlier one is replaced by it.
    With `hanging_nodes`, a vertex that lies along a side of a cell is added to that cell.
    `notes` tells what was tidied, and `warnings` repeats those notes that the user may not have
    meant, such as a crack that was closed. `curves` names lines of the mesh. It is given as pairs
    of indices, and kept as the pairs of points at the ends of each segment.
    """

    # For meshes that earlier releases pickled.
    curves: Mapping[str, Sequence[Sequence[Sequence[float]]]] = {}
    warnings: tuple[str, ...] = ()

    def __init__(
        self,
        points: Iterable[Iterable[object]],
        cells: Iterable[Iterable[int]],
        *,
        name: str = "",
        cell_numbers: Sequence[int] | None = None,
        point_numbers: Sequence[int] | None = None,
        weld: float | None = None,
        hanging_nodes: bool = False,
        curves: Mapping[str, Iterable[tuple[int, int]]] | None = None,
    ) -> None:
        given, loops, tolerance = list(points), list(cells), checked_weld(weld)
        self.name = name
        self.cell_numbers = tuple(_numbers("cell_numbers", cell_numbers, len(loops)))
        point_numbers = _numbers("point_numbers", point_numbers, len(given))
        listed = listed_corners(loops, self.cell_numbers, point_numbers)
        used, listed = _compacted(listed)
        chosen = used.tolist()
        found = MeshPoints.checked([given[i] for i in chosen], [point_numbers[i] for i in chosen])
        distinct, vertex_of = np.unique(found.first_copies(), return_inverse=True)
        self._points = found.subset(distinct)
        corners = replace(listed, vertex=vertex_of[listed.vertex]).opened()
        if tolerance:
            corners, first = welded(self._points, corners, tolerance)
            apart, corners = _compacted(corners)
            self._points = self._points.subset(apart)
            vertex_of = np.searchsorted(apart, first[vertex_of])
        self._points.doubles.flags.writeable = False
        clockwise = clockwise_cells(self._points, corners)
        self._corners = corners.turned(clockwise)
        if hanging_nodes:
            self._corners = with_hanging_nodes(self._points, self._corners)
        self._connect()

        moved = self.coordinates[vertex_of]
        farthest = np.hypot(*(moved - found.doubles).T).max()
        tidied = {
            "left out {} unused point{}": len(given) - len(used),
            "merged {} duplicated point{}": len(used) - len(distinct),
            f"welded {{}} point{{}}, moving none by more than {farthest:.2g}": (
                len(distinct) - len(self._points)
            ),
            "reversed {} clockwise cell{}": int(clockwise.sum()),
            "added {} hanging node{} to the neighbouring cells": (
                len(self._corners.vertex) - len(corners.vertex)
            ),
        }
        if len(self._points) < len(used):
            self.warnings = seam_warnings(listed, vertex_of, self.coordinates, bool(tolerance))
        counts = (text.format(n, "s" * (n > 1)) for text, n in tidied.items() if n)
        self.notes = (*counts, *self.warnings)
        if curves:
            self.curves = _placed(curves, given, dict(zip(chosen, moved.tolist(), strict=True)))

    def _connect(self) -> None:
        """Number the edges, and refuse cells that do not fit together."""
        self._edges, self._corner_edges, outer = number_edges(self._points, self._corners)
        try:
            check_boundary(self._points, self._corners, outer)
        except InputError as error:
            if not (advised := suggested_tolerance(self._points, self._corners, outer)):
                raise
            raise InputError(
                f"{error}; to join the points that nearly coincide, use --weld {advised:g}"
                f" (in Python, weld={advised:g})"
            ) from None

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The vertices, exactly."""
        return tuple(map(self._points.exact, range(len(self._points))))

    @property
    def coordinates(self) -> Doubles:
        """The vertices rounded to doubles, as a read-only n × 2 array."""
        return self._points.doubles

    @cached_property
    def cells(self) -> tuple[tuple[int, ...], ...]:
        """The vertices of each cell, counter-clockwise."""
        return self._corners.by_cell(self._corners.vertex)

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """Each edge as (i, j) with i < j; t_E points from i to j."""
        return tuple(zip(*self._edges.T.tolist(), strict=True))

    @cached_property
    def cell_edges(self) -> tuple[tuple[int, ...], ...]:
        """The edges of each cell. Its edge e joins its vertices e and e + 1."""
        return self._corners.by_cell(self._corner_edges)

    @cached_property
    def betti_numbers(self) -> tuple[int, int]:
        """(pieces, holes), by Euler's formula. Cells that touch at a vertex are in one piece."""
        pieces = len(set(representatives(self.edges).values()))
        euler_characteristic = len(self._points) - len(self._edges) + len(self.cell_numbers)
        return pieces, pieces - euler_characteristic

    def polygon(self, index: int) -> Polygon:
        """One cell, numbered as in `cells` and `cell_edges`, with the mesh's edge directions."""
        cell = self.cells[index]
        edges = [(i, j) if cell[i] < cell[j] else (j, i) for i, j in sides(range(len(cell)))]
        name = f"{self.name} cell {self.cell_numbers[index]}".lstrip()
        return Polygon(map(self._points.exact, cell), edges=edges, name=name)

    def __repr__(self) -> str:
        counts = f"{len(self.cell_numbers)} cells, {len(self._points)} vertices"
        return f"<Mesh {quoted(self.name)}: {counts}>"


def _numbers(name: str, numbers: Sequence[int] | None, count: int) -> Sequence[int]:
    if numbers is None:
        return range(count)
    if len(numbers) != count:
        raise InputError(f"{name} has {len(numbers)} entries instead of {count}")
    return numbers


def _placed(
    curves: Mapping[str, Iterable[tuple[int, int]]],
    given: Sequence[Iterable[object]],
    vertices: Mapping[int, list[float]],
) -> dict[str, list[Sequence[Sequence[float]]]]:
    """The ends of each segment, where welding left them. A cell need not use them."""

    def at(index: int) -> tuple[float, ...]:
        index = checked_integer("vertex index", index, 0, len(given) - 1)
        return tuple(vertices.get(index) or map(rounded, given[index]))

    found: dict[str, list[Sequence[Sequence[float]]]] = {}
    for name, segments in curves.items():
        with located(f"curve {quoted(name)}"):
            found[name] = [(at(start), at(end)) for start, end in segments]
    return found


def _compacted(corners: Corners) -> tuple[Indices, Corners]:
    """The vertices in use, and the corners numbered by them."""
    used, vertex = np.unique(corners.vertex, return_inverse=True)
    return used, replace(corners, vertex=vertex)
